/** What code could touch, read from its text, for when it is not followed. */

import type { SourceModule } from "../../modules/source-module.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";

export interface Mentions {
  readonly read: Set<string>;
  readonly bound: Set<string>;
  /** Those that are arguments of a call, or items that a loop goes over. */
  readonly passed: Set<string>;
  /** Those that are used as more than the owner of an attribute. */
  readonly bare: Set<string>;
  /** Such as `self.items`. */
  readonly attributes: Set<string>;
  hasReturn: boolean;
  hasJump: boolean;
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
    bare: new Set(),
    attributes: new Set(),
    hasReturn: false,
    hasJump: false,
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
    if (node.kind === NodeKind.Return) found.hasReturn = true;
    else if (node.kind === NodeKind.Break || node.kind === NodeKind.Continue) found.hasJump = true;
    else if (node.kind === NodeKind.Call) for (const { value } of node.args) addNames(value, found.passed);
    else if (node.kind === NodeKind.For) {
      addNames(node.iterable, found.passed);
      addNames(node.target, found.bound);
    } else addBound(node, found.bound);
    forEachChild(node, push);
  }
  mentionsByNode.set(root, found);
  return found;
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
export interface Stores {
  readonly onSelf: Set<string>;
  /** On anything else, outside the hooks that run only while a class is created. */
  readonly onOthers: Set<string>;
  /** Those of `onOthers` whose owner, going by its name, may be a class. */
  readonly onClasses: Set<string>;
  /** The attributes whose contents are changed, as by `append`. */
  readonly mutated: Set<string>;
  /** The names of the objects that are given to `setattr`. */
  readonly targets: Set<string>;
}

const storesByModule = new WeakMap<SourceModule, Stores>();
const STORE =
  /\.(\w+)(?=(?:, *[\w.]+)* *(?::[^=\n]+|[-+*|&])?=[^=])|attr\([^,\n]+, *["'](\w+)["'] *,|\.(\w+)(?=\[|\.(?:append|extend|insert|add|update|remove|pop|discard|clear)\()/g;

const CLASS_LIKE = /(?:\b_*[A-Z]\w*|cls|[ck]lass_*|type|model|base|owner|[)\]])$/;
const LONGEST_OWNER = 60;

/** Read from the text, so that the bodies of a dependency need not be parsed. It may find too many. */
export function storesOf(module: SourceModule): Stores {
  let stores = storesByModule.get(module);
  if (stores) return stores;
  const { text } = module;
  const targets = new Set(Array.from(text.matchAll(/setattr\((\w+)/g), (match) => match[1]));
  stores = { onSelf: new Set(), onOthers: new Set(), onClasses: new Set(), mutated: new Set(), targets };
  const hasHook = text.includes("def __init_subclass__");
  for (const { 1: assigned, 2: named, 3: mutated, index } of text.matchAll(STORE)) {
    if (mutated !== undefined) stores.mutated.add(mutated);
    else if (named !== undefined) {
      if (!text.endsWith("get", index) && !text.endsWith("has", index))
        for (const names of [stores.onOthers, stores.onClasses]) names.add(named);
    } else if (text.endsWith("self", index)) stores.onSelf.add(assigned);
    else if (!hasHook || !isInSubclassHook(text, index)) {
      stores.onOthers.add(assigned);
      if (CLASS_LIKE.test(text.slice(Math.max(0, index - LONGEST_OWNER), index))) stores.onClasses.add(assigned);
    }
  }
  // Tests replace attributes by name, as in `patch("app.Client.send")` and `patch.object(Client, "send")`.
  for (const [, call] of text.includes("patch") ? text.matchAll(/patch[\w.]*\(([^)]{0,200})/g) : [])
    for (const [, name] of call.matchAll(/(\w+)["'=]/g))
      for (const names of [stores.onOthers, stores.onClasses]) names.add(name);
  storesByModule.set(module, stores);
  return stores;
}

/** All that other modules learn from `storesOf`, for the cache to compare. */
export function summariseStores(module: SourceModule): string {
  return Object.values(storesOf(module))
    .map((names) => [...names].sort().join())
    .join(";");
}

function isInSubclassHook(text: string, index: number): boolean {
  return text.endsWith(" cls", index) && text.startsWith("def __init_subclass__", text.lastIndexOf("def ", index));
}
