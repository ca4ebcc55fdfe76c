/** The way into the binder: a file's scope at once, and the scope of each definition when it is asked for. */

import { NodeKind, type SyntaxTree } from "../syntax/nodes.ts";
import type { Target } from "../syntax/target.ts";
import {
  Binding,
  type BindingWatcher,
  BoundFile,
  Declaration,
  type Execution,
  Scope,
  ScopeKind,
  SourceKind,
} from "./scope.ts";
import { StatementBinder } from "./statement-binder.ts";

export function bindFile(
  tree: SyntaxTree,
  text: string,
  isStub: boolean,
  target: Target,
  watcher: BindingWatcher | null = null,
): BoundFile {
  const file = new BoundFile(tree, isStub, target, watcher);
  if (!isStub)
    file.outerNameSites = { global: statementSites("global", text), nonlocal: statementSites("nonlocal", text) };
  bind(file.scope, () => new StatementBinder(file.scope).bindBody([], tree.statements));
  return file;
}

/** The offsets at which the text may have a statement that begins with the keyword. That only spares binding other bodies. */
function statementSites(keyword: string, text: string): number[] {
  const sites: number[] = [];
  for (let at = text.indexOf(keyword); at >= 0; at = text.indexOf(keyword, at + keyword.length)) {
    let before = at - 1;
    while (before >= 0 && " \t\f".includes(text[before])) before--;
    const beginsStatement = before < 0 || "\n\r:;".includes(text[before]);
    if (beginsStatement && " \t\f\\".includes(text.charAt(at + keyword.length))) sites.push(at);
  }
  return sites;
}

function bind(scope: Scope, bindBody: () => void): void {
  const { watcher } = scope.file;
  if (watcher !== null) watcher.bind(scope, bindBody, () => bindOuterAssignments(scope));
  else {
    bindBody();
    bindOuterAssignments(scope);
  }
}

/** A scope's names are complete only with what inner bodies assign through `global` and `nonlocal`. */
function bindOuterAssignments(scope: Scope): void {
  const { global, nonlocal } = scope.file.outerNameSites;
  const offsets = nonlocal.length > 0 && isInFunction(scope) ? [...global, ...nonlocal] : global;
  if (offsets.length > 0) for (const definition of definitionsAt(offsets, scope.execution)) bodyScope(definition);
}

export function isInFunction(inner: Scope): boolean {
  let scope: Scope | null = inner;
  while (scope !== null && scope.kind !== ScopeKind.Function) scope = scope.parent;
  return scope !== null;
}

/** A body and all those inside it, which this binds. */
export function executionsIn(execution: Execution, into: Execution[] = []): Execution[] {
  into.push(execution);
  for (const definition of execution.definitions) executionsIn(bodyScope(definition).execution, into);
  for (const definition of execution.hiddenDefinitions) executionsIn(bodyScope(definition).execution, into);
  for (const lambda of execution.lambdas) executionsIn(lambda, into);
  execution.isWhollyBound = true;
  return into;
}

function definitionsAt(offsets: readonly number[], { definitions, hiddenDefinitions }: Execution): Declaration[] {
  return [...definitions, ...hiddenDefinitions].filter(({ source }) => {
    if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return false;
    const { start, end } = source.node;
    return offsets.some((at) => start <= at && at < end);
  });
}

export function everyExecution(file: BoundFile): Execution[] {
  return executionsIn(file.scope.execution);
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
  const bound = definition.bodyScope;
  if (bound !== null) return bound;
  const { source } = definition;
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) {
    throw new Error("only a function or a class has a body");
  }
  const node = source.node;
  const kind = node.kind === NodeKind.ClassDef ? ScopeKind.Class : ScopeKind.Function;
  const scope = new Scope(kind, definition.scope.file, headerScope(definition), node, definition, definition.flow);
  definition.boundBody = scope;
  const parameters = node.kind === NodeKind.FunctionDef ? node.parameters : [];
  bind(scope, () => new StatementBinder(scope).bindBody(parameters, node.body.statements));
  return scope;
}
