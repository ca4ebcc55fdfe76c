/** Strings that stand for a name: those in `__all__`, `__slots__` and `__match_args__`, and some arguments and keys. */

import { originalName } from "../../binding/origins.ts";
import { type Scope, ScopeKind } from "../../binding/scope.ts";
import type { CallNode, Expression, StringNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Spot } from "./spots.ts";
import { isAt } from "./spots.ts";
import { standardNameOf } from "./standard-names.ts";

export type StringRole =
  /** A name of the scope that the string stands in, as in `__all__` and `T = TypeVar("T")`. */
  | { readonly names: "variable" }
  /** A member of the class whose body it stands in. */
  | { readonly names: "member" }
  /** An attribute of a value, as in `getattr(value, "name")`. */
  | { readonly names: "attribute"; readonly of: Expression }
  /** An item of a value, which has a declaration if that is a typed dict or an enum. */
  | { readonly names: "key"; readonly of: Expression };

const MEMBER_LISTS = ["__slots__", "__match_args__"];
const ATTRIBUTE_FUNCTIONS = ["getattr", "setattr", "hasattr", "delattr"].map((name) => `builtins.${name}`);
const ATTRIBUTE_METHODS = ["__setattr__", "__getattribute__", "__delattr__", "setattr", "delattr"];
export const KEY_METHODS = ["get", "pop", "setdefault"];
const CONTAINERS = [NodeKind.List, NodeKind.Tuple, NodeKind.Set, NodeKind.Binary, NodeKind.Starred];
/** What is made by one of these must be assigned to the name that it is given. */
const FACTORY_MODULES = /^(?:typing|enum|collections|dataclasses)\./;

export function roleOfString(spot: Spot<StringNode>): StringRole | undefined {
  const { node, parent, scope } = spot;
  const list = listHolding(spot);
  if (list === "__all__" && scope.kind === ScopeKind.Module) return { names: "variable" };
  if (MEMBER_LISTS.includes(list) && scope.kind === ScopeKind.Class) return { names: "member" };
  if (isAt(parent, NodeKind.Subscript) && parent.node.index === node) return { names: "key", of: parent.node.value };
  return isAt(parent, NodeKind.Call) ? roleInCall(node, parent) : undefined;
}

/** The variable to which the string is assigned or added, alone or in a display. Empty if there is none. */
function listHolding({ node, parent }: Spot): string {
  if (!parent) return "";
  const outer = parent.node;
  const nameOf = (target: Expression) => (target.kind === NodeKind.Name ? target.name : "");
  switch (outer.kind) {
    case NodeKind.Assign:
      return nameOf(outer.targets[0]);
    case NodeKind.AnnotatedAssign:
    case NodeKind.AugmentedAssign:
      return outer.value === node ? nameOf(outer.target) : "";
    case NodeKind.Call:
      return outer.callee.kind === NodeKind.Attribute ? nameOf(outer.callee.value) : "";
    case NodeKind.Dict:
      return outer.entries.some(({ key }) => key === node) ? listHolding(parent) : "";
    default:
      return CONTAINERS.includes(outer.kind) ? listHolding(parent) : "";
  }
}

/** It takes an object and the name of one of its attributes, as `getattr` and `mock.patch.object` do. */
export function takesAttributeName(callee: Expression, scope: Scope): boolean {
  if (callee.kind === NodeKind.Attribute && ATTRIBUTE_METHODS.includes(callee.name)) return true;
  if (callee.kind === NodeKind.Attribute && callee.name === "object")
    return originalName(callee.value, scope) === "patch";
  return ATTRIBUTE_FUNCTIONS.includes(standardNameOf(callee, scope));
}

function roleInCall(
  node: StringNode,
  { node: { callee, args }, parent, scope }: Spot<CallNode>,
): StringRole | undefined {
  const method = callee.kind === NodeKind.Attribute ? callee : undefined;
  if (args[1]?.value === node) {
    const takesAttribute = takesAttributeName(callee, scope) && args[0].value.kind !== NodeKind.String;
    return takesAttribute ? { names: "attribute", of: args[0].value } : undefined;
  }
  if (args[0]?.value !== node) return undefined;
  if (method && KEY_METHODS.includes(method.name)) return { names: "key", of: method.value };
  const target = isAt(parent, NodeKind.Assign) ? parent.node.targets[0] : undefined;
  const repeatsTarget = target?.kind === NodeKind.Name && target.name === node.value;
  return repeatsTarget && FACTORY_MODULES.test(standardNameOf(callee, scope)) ? { names: "variable" } : undefined;
}
