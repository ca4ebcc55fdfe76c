/** What a module offers to importers, read from its own text alone. Plain data, which keeps no tree alive. */

import { bindFile } from "../../binding/bind.ts";
import type { Source } from "../../binding/scope.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { exportList } from "../../index/exports.ts";
import { dottedName } from "../../inference/imports.ts";
import type { ImportFromNode } from "../../syntax/nodes.ts";
import { parseModule } from "../../syntax/parse.ts";
import type { Target } from "../../syntax/target.ts";
import type { SymbolRole } from "../navigation/symbols.ts";
import { variableRole } from "../navigation/symbols.ts";

export interface ModuleText {
  readonly name: string;
  readonly isPackage: boolean;
  readonly isStub: boolean;
  readonly text: string;
}

export interface SummarisedName {
  /** Only for a name that the module itself defines. */
  readonly role?: SymbolRole;
  readonly isPublic: boolean;
  /** For an imported name: its module, and its name there. */
  readonly from?: readonly [module: string, name: string];
}

export interface ModuleSummary {
  readonly names: ReadonlyMap<string, SummarisedName>;
  /** The modules whose names it takes with `*`, and whether it hands them on. */
  readonly stars: readonly string[];
  readonly exportsStars: boolean;
  /** As in `import numpy as np`. */
  readonly aliases: readonly (readonly [alias: string, module: string])[];
}

export const topPackage = (dotted: string): string => dotted.split(".", 1)[0];

export function summarise(module: ModuleText, target: Target): ModuleSummary {
  const { text, isStub, isPackage } = module;
  const file = bindFile(parseModule(text, { minor: target.minor, deferBodies: true, isStub }), text, isStub, target);
  const list = exportList(file);
  const listed = new Set(list?.names.keys());
  const isListComplete = list !== null && listed.size > 0 && !list.isOpen && list.included.length === 0;
  const names = new Map<string, SummarisedName>([...listed].map((name) => [name, { isPublic: true }]));
  const aliases: [string, string][] = [];
  for (const { name, declarations } of file.scope.bindings.values()) {
    const [first] = declarations;
    if (!first || declarations.at(-1)?.source.kind === SourceKind.Delete) continue;
    const { source } = first;
    const isPublic = listed.has(name) || (!isListComplete && !name.startsWith("_") && isMeantForOthers(first, module));
    if (source.kind === SourceKind.Import && source.node.alias) aliases.push([name, dottedName(source.node.path)]);
    const from =
      source.kind === SourceKind.ImportFrom && ([absoluteName(source.detail, module), source.node.name.name] as const);
    names.set(name, from ? { isPublic, from } : { isPublic, role: roleOfSource(source, name) });
  }
  const stars = file.scope.execution.starImports.map((statement) => absoluteName(statement, module));
  // A copy, since a slice of a string holds on to the whole of it.
  return structuredClone({ names, stars, exportsStars: !isListComplete && (isPackage || isStub), aliases });
}

/** An import is, if it repeats its name with `as`, or if a package takes it from within itself. */
function isMeantForOthers({ source }: Declaration, module: ModuleText): boolean {
  if (source.kind === SourceKind.Import) return false;
  if (source.kind !== SourceKind.ImportFrom)
    return ![SourceKind.For, SourceKind.With, SourceKind.Except].includes(source.kind);
  if (source.node.alias?.name === source.node.name.name) return true;
  return module.isPackage && !module.isStub && `${absoluteName(source.detail, module)}.`.startsWith(`${module.name}.`);
}

function roleOfSource({ kind }: Source, name: string): SymbolRole {
  if (kind === SourceKind.Class) return "class";
  if (kind === SourceKind.Function) return "function";
  return kind === SourceKind.TypeAlias ? "type" : variableRole(name, false);
}

export function absoluteName(
  { level, path }: ImportFromNode,
  { name, isPackage }: Pick<ModuleText, "name" | "isPackage">,
): string {
  const parts = name.split(".");
  const base = level === 0 ? [] : parts.slice(0, Math.max(0, parts.length - level + Number(isPackage)));
  return [...base, ...path.map((part) => part.name)].join(".");
}
