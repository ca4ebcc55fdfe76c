/** Questions whose answer a use of a name anywhere in a package decides. */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { followBody } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf, loader } from "../query/modules.ts";
import { NodeKind, type Span } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { forEachChild, forEachInHeader, type SyntaxNode } from "../syntax/walk.ts";
import { followAspect, noteAnyUse } from "../types/footprint.ts";

/** The one use that `find` gives is all that the answer then rests on. */
export function isUsedInPackage(
  name: string,
  module: SourceModule,
  find: (module: SourceModule) => Span | undefined,
): boolean {
  if (find(module)) return true;
  for (const other of loader().mentioning(module, name, "package")) {
    const use = other === module ? undefined : find(other);
    if (!use) continue;
    followUse(use, other);
    return true;
  }
  noteAnyUse(name);
  return false;
}

/** Tells the cache that the check rests on this piece of the module being there. */
export function followUse(use: Span, module: SourceModule): void {
  const user = functionAround(use, fileOf(module).scope);
  if (user) followBody(user);
  else followAspect(module, "surface");
}

/** The outermost one. */
function functionAround(at: Span, { execution }: Scope): Declaration | undefined {
  for (const definition of execution.definitions) {
    const { source } = definition;
    if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) continue;
    if (!contains(source.node.body, at)) continue;
    return source.kind === SourceKind.Function ? definition : functionAround(at, bodyScope(definition));
  }
  return undefined;
}

type Matcher = (node: SyntaxNode, receiver: string | undefined) => boolean;

/** Only the bodies that have the word are parsed. `receiver` is that of the method around the node. */
function findWith(word: string, { tree }: SourceModule, matches: Matcher): SyntaxNode | undefined {
  const search = (node: SyntaxNode, receiver: string | undefined, isInClass: boolean): SyntaxNode | undefined => {
    if (matches(node, receiver)) return node;
    const isFunction = node.kind === NodeKind.FunctionDef;
    let found: SyntaxNode | undefined;
    const inner = isFunction && isInClass ? node.parameters[0]?.name.name : receiver;
    const visit = (child: SyntaxNode): void => {
      found ??= search(child, inner, node.kind === NodeKind.ClassDef || (isInClass && !isFunction));
    };
    if (isFunction && !node.body.mayHold(word)) forEachInHeader(node, visit);
    else forEachChild(node, visit);
    return found;
  };
  for (const statement of tree.statements) {
    const found = search(statement, undefined, false);
    if (found) return found;
  }
  return undefined;
}

/** Only the modules that have the word are searched. */
export function hasNodeInPackage(word: string, module: SourceModule, matches: Matcher): boolean {
  return isUsedInPackage(word, module, (one) => findWith(word, one, matches));
}

/** Whether the package reads the attribute from anything but the receiver of a method. */
export function isReadFromOthers(name: string, module: SourceModule): boolean {
  const isRead: Matcher = (node, receiver) =>
    node.kind === NodeKind.Attribute &&
    node.name === name &&
    (node.value.kind !== NodeKind.Name || node.value.name !== receiver);
  return hasNodeInPackage(name, module, isRead);
}

/** Whether the package calls an attribute of that name. */
export function isCalledInPackage(name: string, module: SourceModule): boolean {
  const isCall = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute && node.callee.name === name;
  return hasNodeInPackage(name, module, isCall);
}

export function isDefinedInPackage(name: string, module: SourceModule): boolean {
  const defines = (node: SyntaxNode): boolean => node.kind === NodeKind.FunctionDef && node.name.name === name;
  return hasNodeInPackage(name, module, defines);
}
