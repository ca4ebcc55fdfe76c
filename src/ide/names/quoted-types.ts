/** Which strings hold a type, and so are code. */

import { deferredMeaningOf, isExplicitAlias } from "../../inference/annotations/meanings.ts";
import { indexItems } from "../../inference/annotations/type-expressions.ts";
import type { SubscriptNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Spot } from "./spots.ts";
import { declarationOf, isAt } from "./spots.ts";
import { standardNameOf } from "./standard-names.ts";

/** The calls that take types, with the test for an argument that is one. */
const TYPE_ARGUMENTS = new Map<string, (index: number, keyword: string) => boolean>([
  ["typing.cast", (index, keyword) => (keyword === "" ? index === 0 : keyword === "typ")],
  ["typing.ForwardRef", (index) => index === 0],
  ["typing.TypeForm", (index) => index === 0],
  ...["assert_type", "TypeVar", "TypeVarTuple", "ParamSpec", "NewType", "TypeAliasType", "NamedTuple", "TypedDict"].map(
    (name) => [`typing.${name}`, (index: number, keyword: string) => index > 0 && keyword !== "name"] as const,
  ),
]);

export function standsForType(spot: Spot): boolean {
  const { node, parent, isType } = spot;
  if (!parent) return false;
  const subscript = isAt(parent, NodeKind.Tuple) ? parent.parent : parent;
  if (isAt(subscript, NodeKind.Subscript) && subscript.node.value !== node) return isTypeArgument(spot, subscript);
  const outer = parent.node;
  switch (outer.kind) {
    case NodeKind.Call: {
      const index = outer.args.findIndex(({ value }) => value === node);
      const takesType = index >= 0 && TYPE_ARGUMENTS.get(standardNameOf(outer.callee, parent.scope));
      return takesType ? takesType(index, outer.args[index].name) : false;
    }
    case NodeKind.Tuple: {
      // `NamedTuple("Pair", [("left", "Node")])` lists names with their types.
      const isFieldName = outer.items[0] === node && isAt(parent.parent?.parent, NodeKind.Call);
      return !isFieldName && standsForType(parent);
    }
    case NodeKind.Dict:
      return outer.entries.some(({ value }) => value === node) && standsForType(parent);
    case NodeKind.Binary:
      return outer.operator === "|" && standsForType(parent);
    case NodeKind.List:
    case NodeKind.Starred:
      return standsForType(parent);
    case NodeKind.AnnotatedAssign: {
      const declaration = outer.target.kind === NodeKind.Name && declarationOf(outer.target, parent.scope);
      return isType || (declaration ? isExplicitAlias(declaration) : false);
    }
    default:
      return isType;
  }
}

function isTypeArgument({ node, isType }: Spot, { node: subscript, scope }: Spot<SubscriptNode>): boolean {
  const head = deferredMeaningOf(subscript.value, scope);
  if (head.is === "special")
    return head.name !== "Literal" && (head.name !== "Annotated" || indexItems(subscript)[0] === node);
  if (head.is !== "class") return isType || head.is === "alias";
  return isType || head.cls.typeParameters.length > 0 || head.cls.knownAs === "type";
}
