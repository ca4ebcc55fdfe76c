/** `django.conf.settings`, which has what the project's settings modules and Django's defaults give it. */

import type { Binding } from "../../binding/scope.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { bindingType } from "../../inference/declarations.ts";
import { importedModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { instance, isKnown, isNone, tupleOf } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { InstanceType, Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess, looseUnion, membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { fieldMember, Model } from "../toolkit/model.ts";
import { lastPart } from "../toolkit/reading.ts";
import { isSlipOf, usesOf } from "../toolkit/uses.ts";
import { anchorOf } from "./apps.ts";

const MAX_MODULES = 50;

/** Those that set `INSTALLED_APPS`, and those that they take in or are taken into by a star. Null if a star leads nowhere. */
const settingsModules = memoised((anchor: SourceModule): readonly SourceModule[] | null => {
  const starredBy = (module: SourceModule) => {
    const { scope } = fileOf(module);
    return scope.execution.starImports.map((statement) => importedModule(statement, scope));
  };
  const seeds = modulesNaming(anchor, "INSTALLED_APPS", "roots").filter((module) =>
    fileOf(module).scope.bindings.has("INSTALLED_APPS"),
  );
  const found = new Set<SourceModule | undefined>(seeds);
  for (const module of found) {
    if (!module || found.size > MAX_MODULES) return null;
    const importers = modulesNaming(anchor, lastPart(module.name), "roots");
    for (const other of [...starredBy(module), ...importers.filter((one) => starredBy(one).includes(module))])
      found.add(other);
  }
  return [...found].filter((module) => module !== undefined);
});

/** Django takes only the names in capitals for settings. */
function isSettingName(name: string): boolean {
  return /^[A-Z][A-Z\d_]*$/.test(name);
}

export class Settings extends Model {
  private modules(): readonly SourceModule[] {
    return settingsModules(anchorOf(this.cls.module)) ?? [];
  }

  private defaults(): SourceModule[] {
    const module = loader().resolve(this.cls.module, 0, "django.conf.global_settings");
    return module ? [module] : [];
  }

  addedMember(name: string): Member | undefined {
    const bindings = isSettingName(name)
      ? this.modules().flatMap((module) => fileOf(module).scope.bindings.get(name) ?? [])
      : [];
    if (bindings.length === 0) return undefined;
    const member = fieldMember(
      this.cls,
      name,
      null,
      () => typeOfSetting(bindings),
      () => UNKNOWN,
    );
    return { ...member, declarations: bindings.flatMap(({ declarations }) => declarations) };
  }

  addedNames(): string[] {
    const modules = this.modules().length > 0 ? [...this.modules(), ...this.defaults()] : [];
    return modules.flatMap((module) => [...fileOf(module).scope.bindings.keys()].filter(isSettingName));
  }

  /** Deployments and installed apps add settings out of sight, but hardly one that is a slip away from another. */
  refusesAttribute(_: InstanceType, name: string): boolean {
    const names = isSettingName(name) ? this.addedNames() : [];
    if (names.includes(name) || !isSlipOf(name, names)) return false;
    return usesOf(this.cls, name).size === 0;
  }
}

/** A deployment fills in what is left empty, and adds to containers. */
function typeOfSetting(bindings: readonly Binding[]): Type {
  const members = bindings.flatMap((binding) => membersOf(widen(bindingType(binding))));
  const shapes = members.map((one) => {
    if (one.kind !== TypeKind.Instance) return one;
    if (isNone(one) || isKnown(one, "bool")) return looseUnion([instance(one.cls), UNKNOWN]);
    return isKnown(one, "tuple") ? tupleOf(UNKNOWN) : unknownInstance(one.cls);
  });
  return guess(shapes);
}
