/** The things that completion offers, and those of them that a scope, a module or a value has. */

import { UNREACHABLE } from "../../binding/flow.ts";
import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { allMemberNames, modelledNames } from "../../datamodel/lookup.ts";
import { evaluateIn } from "../../inference/context.ts";
import { nameAt, visibleNames } from "../../inference/expressions/names.ts";
import type { Export } from "../../inference/imports.ts";
import { dottedName, exportOf, importedModule, unscopedName } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import type { Span } from "../../syntax/nodes.ts";
import { known } from "../../types/build.ts";
import { SILENT } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { describe, roleOf } from "../descriptions/describe.ts";
import { documentationOf } from "../descriptions/docstrings.ts";
import { typeOfTargets } from "../descriptions/hover.ts";
import { topPackage } from "../imports/module-summary.ts";
import type { Importable } from "../imports/name-index.ts";
import { casesOf, holdersOf, memberIn } from "../names/receivers.ts";
import type { Referent } from "../names/targets.ts";
import { attributeTargets, followed } from "../names/targets.ts";
import type { SymbolRole } from "../navigation/symbols.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";

export interface Candidate {
  /** An argument's keyword ends in `=`. */
  readonly label: string;
  readonly role: SymbolRole | "argument" | "keyword" | "string";
  /** For a name that is yet to be imported: the statement that will. */
  readonly imported?: Importable;
  /** A method that is written in place of the label. Its body is one `unit` deeper than `indent`. */
  readonly insertion?: { readonly head: string; readonly body: string; readonly indent: string; readonly unit: string };
  /** What must change elsewhere in the text. */
  readonly edits?: readonly ModuleEdit[];
  /** Evaluated only for the candidate that the user looks at. */
  details(view: View): { readonly code: string; readonly documentation: string | null } | null;
}

export interface Completion {
  /** What a candidate replaces: the part of the name before the cursor. */
  readonly span: Span;
  /** The likeliest first. */
  readonly candidates: readonly Candidate[];
  /** A name that is yet to be imported could stand there too. */
  readonly takesImports: boolean;
}

const MODULE_ATTRIBUTES = [
  "__name__",
  "__file__",
  "__doc__",
  "__package__",
  "__spec__",
  "__loader__",
  "__annotations__",
  "__debug__",
];

export const plain = (label: string, role: Candidate["role"]): Candidate => ({ label, role, details: () => null });

export function named(label: string, targets: readonly Referent[], typeOf = () => typeOfTargets(targets)): Candidate {
  return {
    label,
    role: roleOf(targets),
    details: (view) => ({ code: describe(label, typeOf(), targets), documentation: documentationOf(view, targets) }),
  };
}

/** A private name as the code of its class writes it. */
function asWrittenIn(name: string, scope: Scope): string {
  const written = name.slice(Math.max(0, name.indexOf("__", 1)));
  return scope.mangle(written) === name ? written : name;
}

export function namesInScope(scope: Scope): Candidate[] {
  const lookUp = (name: string): Export => scope.lookUp(name) ?? unscopedName(scope, name);
  const bound = [...visibleNames(scope), ...starredNames(scope.file.scope)].flatMap((name) => {
    const found = lookUp(name);
    return found ? named(asWrittenIn(name, scope), followed(found)) : [];
  });
  const implicit = [
    ...MODULE_ATTRIBUTES,
    ...(moduleOf(scope).isPackage ? ["__path__"] : []),
    ...(scope.kind === ScopeKind.Class ? ["__module__", "__qualname__"] : []),
  ];
  const typeOf = (name: string) =>
    evaluateIn(scope, (context) => nameAt(name, undefined, UNREACHABLE, context)) ?? UNKNOWN;
  return [...bound, ...implicit.map((name) => named(name, [], () => typeOf(name)))];
}

/** All that the star imports of a module might bring. */
function starredNames(scope: Scope, visited = new Set([scope])): string[] {
  return scope.execution.starImports.flatMap((statement) => {
    const module = importedModule(statement, scope);
    const other = module && fileOf(module).scope;
    if (!other || visited.has(other)) return [];
    return [...other.bindings.keys(), ...starredNames(other, visited.add(other))];
  });
}

export function exportsOf(module: SourceModule): Candidate[] {
  const { scope } = fileOf(module);
  return [...scope.bindings.keys(), ...starredNames(scope)].flatMap((name) => {
    const found = exportOf(module, name);
    return found ? named(name, followed(found)) : [];
  });
}

export function membersOfValue(receiver: Type, scope: Scope): Candidate[] {
  return casesOf(receiver)
    .flatMap(holdersOf)
    .flatMap((holder) => {
      if ("module" in holder)
        return [
          ...exportsOf(holder.module),
          ...importedSubmodules(holder.module, scope),
          ...membersOfValue(known("types.ModuleType"), scope),
        ];
      return [
        ...[...allMemberNames(holder.cls)].filter((name) => memberIn(holder, name)),
        ...modelledNames(receiver),
      ].map((name) =>
        named(asWrittenIn(name, scope), attributeTargets(receiver, name), () => attributeOf(receiver, name, SILENT)),
      );
    });
}

/** `import a.b` makes `b` an attribute of `a`. */
function importedSubmodules(parent: SourceModule, { file }: Scope): Candidate[] {
  const prefix = `${parent.name}.`;
  return file.declarations.flatMap(({ source }) => {
    const path = source.kind === SourceKind.Import ? dottedName(source.node.path) : "";
    const name = topPackage(path.slice(prefix.length));
    const module = path.startsWith(prefix) ? loader().submodule(parent, name) : undefined;
    return module ? named(name, [module]) : [];
  });
}
