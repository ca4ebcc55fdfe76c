/** What code could touch, for when it is not followed. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";

export interface Mentions {
  readonly read: Set<string>;
  readonly bound: Set<string>;
  /** Those that are arguments of a call, or items that a loop goes over. */
  readonly passed: Set<string>;
  readonly called: Set<string>;
  /** Those that are used as more than the owner of an attribute. */
  readonly bare: Set<string>;
  /** Such as `self.items`. */
  readonly attributes: Set<string>;
  hasReturn: boolean;
  hasJump: boolean;
  hasAwait: boolean;
}

const mentionsByNode = new WeakMap<SyntaxNode, Mentions>();

/** The names are not mangled. Those of nested functions are included. */
export function mentionsOf(root: SyntaxNode): Mentions {
  const known = mentionsByNode.get(root);
  if (known) return known;
  const found: Mentions = {
    read: new Set(),
    bound: new Set(),
    passed: new Set(),
    called: new Set(),
    bare: new Set(),
    attributes: new Set(),
    hasReturn: false,
    hasJump: false,
    hasAwait: false,
  };
  const pending = [root];
  const push = (child: SyntaxNode): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === NodeKind.Name) {
      found.read.add(node.name);
      found.bare.add(node.name);
      continue;
    }
    if (node.kind === NodeKind.Attribute && node.value.kind === NodeKind.Name) {
      found.read.add(node.value.name);
      found.attributes.add(`${node.value.name}.${node.name}`);
      continue;
    }
    if (node.kind === NodeKind.Await) found.hasAwait = true;
    else if (node.kind === NodeKind.Comprehension) found.hasAwait ||= node.clauses.some(({ isAsync }) => isAsync);
    else if (node.kind === NodeKind.Return) found.hasReturn = true;
    else if (node.kind === NodeKind.Break || node.kind === NodeKind.Continue) found.hasJump = true;
    else if (node.kind === NodeKind.Call) {
      addNames(node.callee, found.called);
      for (const { value } of node.args) addNames(value, found.passed);
    } else if (node.kind === NodeKind.For) {
      addNames(node.iterable, found.passed);
      addNames(node.target, found.bound);
    } else addBound(node, found.bound);
    forEachChild(node, push);
  }
  mentionsByNode.set(root, found);
  return found;
}

/** Whether the code, which stands in `scope`, calls the builtin and not something of the file's own by that name. */
export function callsBuiltin({ called }: Mentions, name: string, scope: Scope): boolean {
  if (!called.has(name)) return false;
  const kind = scope.lookUp(name)?.declarations[0]?.source.kind;
  return kind === undefined || kind === SourceKind.ImportFrom;
}

const namesByNode = new WeakMap<SyntaxNode, ReadonlySet<string>>();

/** The `read` of `mentionsOf`, which costs much less by itself. */
export function namesIn(root: SyntaxNode): ReadonlySet<string> {
  const known = namesByNode.get(root);
  if (known) return known;
  const names = new Set<string>();
  const pending = [root];
  const push = (child: SyntaxNode): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === NodeKind.Name) names.add(node.name);
    else forEachChild(node, push);
  }
  namesByNode.set(root, names);
  return names;
}

function addNames(node: Expression | null, names: Set<string>): void {
  if (node?.kind === NodeKind.Name) names.add(node.name);
  else if (node?.kind === NodeKind.Starred) addNames(node.value, names);
  else if (node?.kind === NodeKind.Tuple || node?.kind === NodeKind.List)
    for (const item of node.items) addNames(item, names);
}

function addBound(node: SyntaxNode, names: Set<string>): void {
  const add = (target: Expression | null): void => addNames(target, names);
  switch (node.kind) {
    case NodeKind.Assign:
    case NodeKind.Delete:
      node.targets.forEach(add);
      break;
    case NodeKind.AnnotatedAssign:
    case NodeKind.AugmentedAssign:
    case NodeKind.Walrus:
      add(node.target);
      break;
    case NodeKind.With:
      for (const item of node.items) add(item.target);
      break;
    case NodeKind.Try:
      for (const handler of node.handlers) add(handler.name);
      break;
    case NodeKind.FunctionDef:
    case NodeKind.ClassDef:
    case NodeKind.TypeAlias:
    case NodeKind.CapturePattern:
    case NodeKind.StarPattern:
      add(node.name);
      break;
    case NodeKind.MappingPattern:
      add(node.rest);
      break;
    case NodeKind.Import:
      for (const { alias, path } of node.modules) names.add((alias ?? path[0]).name);
      break;
    case NodeKind.ImportFrom:
      for (const { alias, name } of node.names) add(alias ?? name);
      break;
  }
}

/** The attributes that some code in a module assigns, whenever it may run. */
