/** The strings that the name in `setattr(self, name, value)` can be, where the function lists them itself. */

import { listedItems } from "../binding/references.ts";
import { assignedNode, type Scope, SourceKind } from "../binding/scope.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";

/** Null if they cannot be told. */
export function writtenKeys(node: Expression, scope: Scope): readonly string[] | null {
  switch (node.kind) {
    case NodeKind.String:
      return [node.value];
    case NodeKind.Name:
      return loopValues(node.name, scope);
    case NodeKind.Binary:
      return node.operator === "+" ? joined([node.left, node.right].map((side) => writtenKeys(side, scope))) : null;
    case NodeKind.FormattedString:
      return joined(
        node.parts.map((part) => {
          if (typeof part === "string") return [part];
          return part.conversion || part.formatSpec ? null : writtenKeys(part.value, scope);
        }),
      );
    default:
      return null;
  }
}

function joined(parts: readonly (readonly string[] | null)[]): readonly string[] | null {
  const varying = parts.filter((part) => part === null || part.length > 1);
  if (varying.length > 1 || varying[0] === null) return null;
  return (varying[0] ?? [""]).map((key) => parts.map((part) => (part === varying[0] ? key : part?.[0])).join(""));
}

/** Of a variable that only `for name in ("a", "b")` assigns, in one loop or several. */
function loopValues(name: string, scope: Scope): readonly string[] | null {
  const binding = scope.bindings.get(name);
  if (!binding || binding.isAssignedElsewhere) return null;
  const values: string[] = [];
  for (const { source, target } of binding.declarations) {
    const isWholeTarget = source.kind === SourceKind.For && source.node.target === target;
    const items = isWholeTarget ? listedItems(tupleNamedBy(source.node.iterable, scope)) : [];
    const strings = items.flatMap((item) => (item.kind === NodeKind.String ? item.value : []));
    if (strings.length === 0 || strings.length < items.length) return null;
    values.push(...strings);
  }
  return values;
}

/** A list that has a name may be added to. */
function tupleNamedBy(node: Expression, scope: Scope): Expression {
  const [only, another] = (node.kind === NodeKind.Name && scope.bindings.get(node.name)?.declarations) || [];
  const value = only && !another ? assignedNode(only) : null;
  return value?.kind === NodeKind.Tuple ? value : node;
}
