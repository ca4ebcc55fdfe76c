/** Questions whose answer a use of a name anywhere in a package decides. */

import { loader } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { findNode, forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import { followAspect, noteAnyUse } from "../types/footprint.ts";

/** One module that `uses` the name is all that the answer then rests on. */
export function isUsedInPackage(name: string, module: SourceModule, uses: (module: SourceModule) => boolean): boolean {
  if (uses(module)) return true;
  const user = loader()
    .mentioning(module, name, "package")
    .find((other) => other !== module && uses(other));
  if (user) followAspect(user, "text");
  else noteAnyUse(name);
  return user !== undefined;
}

/** Whether the package reads the attribute from anything but the receiver of a method. */
export function isReadFromOthers(name: string, module: SourceModule): boolean {
  const readsIn = (node: SyntaxNode, receiver: string | undefined, isInClass: boolean): boolean => {
    const isRead = node.kind === NodeKind.Attribute && node.name === name;
    if (isRead && (node.value.kind !== NodeKind.Name || node.value.name !== receiver)) return true;
    const isFunction = node.kind === NodeKind.FunctionDef;
    if (isFunction && !node.body.mayHold(name)) return false;
    const inner = isFunction && isInClass ? node.parameters[0]?.name.name : receiver;
    let reads = false;
    forEachChild(node, (child) => {
      reads ||= readsIn(child, inner, node.kind === NodeKind.ClassDef || (isInClass && !isFunction));
    });
    return reads;
  };
  return isUsedInPackage(name, module, ({ tree }) => tree.statements.some((one) => readsIn(one, undefined, false)));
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

/** Only the modules that have the word are searched. */
export function hasNodeInPackage(word: string, module: SourceModule, matches: (node: SyntaxNode) => boolean): boolean {
  return isUsedInPackage(word, module, ({ tree }) => tree.statements.some((one) => findNode(one, matches)));
}
