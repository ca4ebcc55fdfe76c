/** Questions whose answer a use of a name anywhere in a package decides. */

import { type Scope, ScopeKind } from "../binding/scope.ts";
import { hasSiteAround } from "../index/index.ts";
import { CALLS, FUNCTIONS, NAMES } from "../index/indexes.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";

/** `receiver` is the first parameter of the method around the node. */
type Matcher = (node: SyntaxNode, receiver: string | undefined) => boolean;

function receiverIn(inner: Scope): string | undefined {
  for (let scope: Scope | null = inner; scope !== null; scope = scope.parent)
    if (scope.node?.kind === NodeKind.FunctionDef && scope.enclosing?.kind === ScopeKind.Class)
      return scope.node.parameters[0]?.name.name;
  return undefined;
}

/** `matches` is given each node that spells the word, and the node around that. */
export function hasNodeInPackage(word: string, module: SourceModule, matches: Matcher): boolean {
  return hasSiteAround(NAMES, module, word, ({ item, parent, scope }) =>
    [item, parent].some((node) => node !== undefined && matches(node, receiverIn(scope))),
  );
}

/** Whether the package reads the attribute from anything but the receiver of a method. */
export function isReadFromOthers(name: string, module: SourceModule): boolean {
  return hasSiteAround(
    NAMES,
    module,
    name,
    ({ item, scope }) =>
      item.kind === NodeKind.Attribute && (item.value.kind !== NodeKind.Name || item.value.name !== receiverIn(scope)),
  );
}

/** Whether the package calls an attribute of that name. */
export function isCalledInPackage(name: string, module: SourceModule): boolean {
  return hasSiteAround(CALLS, module, name, ({ item }) => item.callee.kind === NodeKind.Attribute);
}

export function isDefinedInPackage(name: string, module: SourceModule): boolean {
  return hasSiteAround(FUNCTIONS, module, name, () => true);
}
