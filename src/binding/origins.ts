/** What a name was imported as, so that an alias means the same as the name that it stands for. Needs no other file. */

import type { CallNode, Expression, Identifier } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "./scope.ts";

const MAX_ALIASES = 8;

/**
 * The dotted name: `sys.platform`, `abc.abstractmethod`, or `setattr` for a builtin. Null for what the file defines
 * itself. A relative import keeps its dots.
 */
export function originOf(node: Expression, scope: Scope): string | null {
  if (node.kind === NodeKind.Attribute) {
    const owner = originOf(node.value, scope);
    return owner === null ? null : dotted(owner, node.name);
  }
  if (node.kind !== NodeKind.Name) return null;
  const declaration = scope.lookUp(scope.mangle(node.name))?.declarations[0];
  if (declaration === undefined) return node.name;
  const { source } = declaration;
  if (source.kind === SourceKind.Import) return source.node.alias ? pathOf(source.node.path) : node.name;
  if (source.kind !== SourceKind.ImportFrom) return null;
  return dotted(".".repeat(source.detail.level) + pathOf(source.detail.path), source.node.name.name);
}

function pathOf(path: readonly Identifier[]): string {
  return path.map(({ name }) => name).join(".");
}

function dotted(module: string, name: string): string {
  if (module === "builtins") return name;
  return `${module === "typing_extensions" ? "typing" : module}.${name}`;
}

/** The last part of a name, past `import ... as` and `alias = name`. Empty for anything but a dotted name. */
export function originalName(node: Expression, scope: Scope, aliases = 0): string {
  if (node.kind === NodeKind.Attribute) return node.name;
  if (node.kind !== NodeKind.Name) return "";
  const declarations = scope.lookUp(scope.mangle(node.name))?.declarations;
  const first = declarations?.[0];
  if (first?.source.kind === SourceKind.ImportFrom) return first.source.node.name.name;
  const isFixed = declarations?.length === 1 && first?.scope.kind === ScopeKind.Module && aliases < MAX_ALIASES;
  const value = isFixed && first.source.kind === SourceKind.Assign ? first.source.node.value : null;
  return (value && first && originalName(value, first.scope, aliases + 1)) || node.name;
}

/** Whether a function or class has the decorator, under any alias. */
export function isDecoratedWith({ source, scope }: Declaration, name: string): boolean {
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return false;
  return source.node.decorators.some((decorator) => originalName(decorator, scope) === name);
}

/** `reveal_type` and `assert_type`, which are asked of code that never runs. */
export function isQuestionToChecker({ callee }: CallNode, scope: Scope): boolean {
  const name = originalName(callee, scope);
  return name === "reveal_type" || name === "assert_type";
}
