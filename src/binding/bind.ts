/** The way into the binder: a file's scope at once, and the scope of each definition when it is asked for. */

import { NodeKind, type SyntaxTree } from "../syntax/nodes.ts";
import type { Target } from "../syntax/target.ts";
import { hasEventIn } from "./flow.ts";
import { Binding, BoundFile, Declaration, Scope, ScopeKind, SourceKind } from "./scope.ts";
import { StatementBinder } from "./statement-binder.ts";

export function bindFile(tree: SyntaxTree, text: string, isStub: boolean, target: Target): BoundFile {
  const file = new BoundFile(tree, isStub, target);
  if (!isStub) file.outerNameOffsets = outerNameOffsets(text);
  new StatementBinder(file.scope).bindBody([], tree.statements);
  bindOuterAssignments(file.scope);
  return file;
}

function outerNameOffsets(text: string): number[] {
  if (!text.includes("global ") && !text.includes("nonlocal ")) return [];
  return Array.from(text.matchAll(/[\n\r;:][ \t]*(?:global|nonlocal) /g), (match) => match.index + match[0].length);
}

/** A scope's names are complete only with what inner bodies assign through `global` and `nonlocal`. */
function bindOuterAssignments(scope: Scope): void {
  const offsets = scope.file.outerNameOffsets;
  if (offsets.length === 0) return;
  for (const definition of scope.execution.definitions) {
    const { source } = definition;
    if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) continue;
    if (hasEventIn(offsets, source.node.start, source.node.end)) bodyScope(definition);
  }
}

/** Where the annotations or bases of a function, class or `type` statement are evaluated. */
export function headerScope(definition: Declaration): Scope {
  if (definition.headerScope) return definition.headerScope;
  const { source, scope: outer } = definition;
  const isDefinition =
    source.kind === SourceKind.Function || source.kind === SourceKind.Class || source.kind === SourceKind.TypeAlias;
  if (!isDefinition || source.node.typeParameters.length === 0) return outer;
  const scope = new Scope(ScopeKind.TypeParameters, outer.file, outer, source.node, definition, definition.flow);
  for (const node of source.node.typeParameters) {
    const name = scope.mangle(node.name.name);
    const binding = new Binding(name, `${name}#${node.start}`, scope);
    const declaration = new Declaration(node.name, { kind: SourceKind.TypeParameter, node, detail: null }, scope);
    declaration.binding = binding;
    node.name.declaration = outer.file.declarations.push(declaration) - 1;
    binding.declarations.push(declaration);
    scope.bindings.set(name, binding);
  }
  definition.headerScope = scope;
  return scope;
}

/** The scope of the body of a function or class. */
export function bodyScope(definition: Declaration): Scope {
  if (definition.bodyScope) return definition.bodyScope;
  const { source } = definition;
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) {
    throw new Error("only a function or a class has a body");
  }
  const node = source.node;
  const kind = node.kind === NodeKind.ClassDef ? ScopeKind.Class : ScopeKind.Function;
  const scope = new Scope(kind, definition.scope.file, headerScope(definition), node, definition, definition.flow);
  definition.bodyScope = scope;
  new StatementBinder(scope).bindBody(node.kind === NodeKind.FunctionDef ? node.parameters : [], node.body.statements);
  bindOuterAssignments(scope);
  return scope;
}
