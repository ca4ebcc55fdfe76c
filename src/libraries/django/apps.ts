/** What Django learns from the whole project: its settings, its apps, and the class that a string names. */

import { type Binding, type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { importedClass } from "../../inference/classes/run-time-classes.ts";
import { importedModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { instance } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { findClass } from "../toolkit/classes.ts";
import type { Written } from "../toolkit/reading.ts";
import { textOf, writtenValue } from "../toolkit/reading.ts";
import type { Use } from "../toolkit/uses.ts";
import { usesInModule } from "../toolkit/uses.ts";

export const MODEL = "django.db.models.base.Model";

/** The module on whose behalf the project is searched. Whatever uses a model rests on it. */
export function anchorOf(from: SourceModule): SourceModule {
  return loader().resolve(from, 0, "django.db.models.base") ?? from;
}

/** Each value that some module of the project gives the setting. */
function settingValues(anchor: SourceModule, name: string): Written[] {
  return modulesNaming(anchor, name, "roots")
    .flatMap((module) => fileOf(module).scope.bindings.get(name)?.declarations ?? [])
    .flatMap((declaration) => writtenValue(declaration) ?? []);
}

/** The strings in the lists that make up `INSTALLED_APPS`. Null if the project has no settings, as a reusable app has none. */
const installedApps = memoised((anchor: SourceModule): readonly string[] | null => {
  const values = settingValues(anchor, "INSTALLED_APPS");
  const names = new Set<string>();
  const seen = new Set<Binding>();
  const visit = (node: SyntaxNode, scope: Scope): void => {
    if (node.kind === NodeKind.String) names.add(node.value);
    const binding = node.kind === NodeKind.Name ? scope.bindings.get(node.name) : undefined;
    if (binding && !seen.has(binding)) {
      seen.add(binding);
      for (const { source } of binding.declarations)
        if ("value" in source.node && source.node.value) visit(source.node.value, scope);
    }
    forEachChild(node, (child) => visit(child, scope));
  };
  for (const { scope } of values) {
    const first = scope.bindings.get("INSTALLED_APPS")?.declarations[0];
    if (first) visit(first.target, scope);
  }
  return values.length > 0 ? [...names] : null;
});

export function hasSettings(from: SourceModule): boolean {
  return installedApps(anchorOf(from)) !== null;
}

/** The label of the app that holds a module, unless its configuration gives another. */
export function appLabelOf({ name, isPackage }: SourceModule): string {
  const parts = name.split(".");
  const models = parts.lastIndexOf("models");
  if (models > 0) return parts[models - 1];
  return parts.at(isPackage || parts.length === 1 ? -1 : -2) ?? "";
}

/** Django imports the `models` of each app, and a model elsewhere that matters to others has a relation. */
const RELATION_WORDS = ["ForeignKey", "OneToOneField", "ManyToManyField"];
const ALWAYS_CONSIDERED = ["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sites"];

export interface AppModules {
  readonly modules: readonly SourceModule[];
  /** Some installed app could not be found, so it may add relations to any model that it can know of. */
  readonly isComplete: boolean;
}

export const appModules = memoised((anchor: SourceModule): AppModules => {
  const search = (word: string) => modulesNaming(anchor, word, "roots");
  const isIn = ({ name }: SourceModule, folder: string): boolean => name.split(".").includes(folder);
  const conventional = loader()
    .around(anchor, "roots")
    .filter((module) => isIn(module, "models"));
  const others = RELATION_WORDS.flatMap(search).filter((module) => !isIn(module, "migrations"));
  const apps = [...(installedApps(anchor) ?? []), ...ALWAYS_CONSIDERED].map((app) => appPackage(anchor, app));
  const installed = apps.flatMap((app) => (app && app.origin !== Origin.Project ? modelModulesOf(app) : []));
  return { modules: [...new Set([...conventional, ...others, ...installed])], isComplete: !apps.includes(undefined) };
});

/** An entry names a package, or the configuration class in its `apps`. */
function appPackage(anchor: SourceModule, entry: string): SourceModule | undefined {
  return (
    loader().resolve(anchor, 0, entry.replace(/\.apps\.\w+$/, "")) ??
    loader().resolve(anchor, 0, entry.replace(/\.\w+$/, ""))
  );
}

function modelModulesOf(app: SourceModule): SourceModule[] {
  const models = loader().resolve(app, 0, `${app.name}.models`);
  if (!models?.isPackage) return models ? [models] : [];
  const imports = models.tree.statements.filter((statement) => statement.kind === NodeKind.ImportFrom);
  const parts = imports.flatMap((statement) => importedModule(statement, fileOf(models).scope) ?? []);
  return [models, ...parts.filter(({ name }) => name.startsWith(`${app.name}.`))];
}

export function classesOfModule(module: SourceModule): Declaration[] {
  return module.isOpaque
    ? []
    : fileOf(module).scope.execution.definitions.filter(({ source }) => source.kind === SourceKind.Class);
}

/** By their names in lower case. It evaluates no base, so a base may itself be found this way. */
const classesByName = memoised((anchor: SourceModule) => {
  const found = new Map<string, Declaration[]>();
  for (const declaration of appModules(anchor).modules.flatMap(classesOfModule)) {
    const name = declaration.binding?.name.toLowerCase() ?? "";
    found.set(name, [...(found.get(name) ?? []), declaration]);
  }
  return found;
});

/** The class that `"Book"` or `"shop.Book"` names in a module. Null if it is not found, or not one alone. */
export function modelNamed(reference: string, from: SourceModule): ClassInfo | null {
  const [name, written] = reference.toLowerCase().split(".").reverse();
  const label = written ?? appLabelOf(from).toLowerCase();
  const isInApp = (module: SourceModule): boolean => appLabelOf(module).toLowerCase() === label;
  const near = isInApp(from)
    ? classesOfModule(from).findLast(({ binding }) => binding?.name.toLowerCase() === name)
    : undefined;
  if (near) return importedClass(classOfDeclaration(near));
  const named = classesByName(anchorOf(from)).get(name) ?? [];
  const inApp = named.filter(({ scope }) => isInApp(moduleOf(scope)));
  const [found, rival] = inApp.length > 0 ? inApp : named.filter(({ scope }) => mayHaveLabel(moduleOf(scope), label));
  return found && !rival ? classOfDeclaration(found) : null;
}

/** The `label` of an app's configuration, or the `app_label` of a model, replaces the name of its package. */
function mayHaveLabel(module: SourceModule, label: string): boolean {
  const app = module.name.replace(/\.models(\..*)?$/, "");
  const naming = modulesNaming(anchorOf(module), label, "roots");
  const labelling = naming.filter((one) => one === module || one.name.startsWith(`${app}.`) || one.name === app);
  return labelling.some((one) =>
    ["value:label", "value:app_label"].some((use) => usesInModule(one, label).has(use as Use)),
  );
}

/** Null where the project does not settle it. */
export const userModel = memoised((anchor: SourceModule): ClassInfo | null => {
  // Other modules only copy the setting under its own name.
  const isSetting = ({ node, scope }: Written): boolean =>
    node.kind === NodeKind.String || scope.bindings.has("INSTALLED_APPS");
  const names = new Set(settingValues(anchor, "AUTH_USER_MODEL").filter(isSetting).map(textOf));
  if (names.size === 0) return hasSettings(anchor) ? standardUser(anchor) : null;
  const [name] = names;
  return names.size === 1 && name ? modelNamed(name, anchor) : null;
});

function standardUser(from: SourceModule): ClassInfo | null {
  return findClass(from, "django.contrib.auth.models.User") ?? null;
}

/** A user of a project that is not in sight is probably like the standard one, and may be anything. */
export function userType(from: SourceModule): Type {
  const configured = userModel(anchorOf(from));
  const standard = configured ? null : standardUser(from);
  return configured ? instance(configured) : looseUnion([...(standard ? [instance(standard)] : []), UNKNOWN]);
}
