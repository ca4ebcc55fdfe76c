/** Which expressions and names may be assigned to or deleted. */

import { type Expression, type Identifier, NodeKind } from "./nodes.ts";
import type { Parser } from "./parser.ts";

export function describeExpression(node: Expression): string {
  switch (node.kind) {
    case NodeKind.Attribute:
      return "an attribute";
    case NodeKind.Subscript:
      return "a subscript";
    case NodeKind.Call:
      return "a function call";
    case NodeKind.Number:
    case NodeKind.String:
    case NodeKind.FormattedString:
    case NodeKind.Set:
    case NodeKind.Dict:
      return "a literal";
    case NodeKind.Constant:
      return `\`${node.value}\``;
    case NodeKind.Tuple:
      return "a tuple";
    case NodeKind.List:
      return "a list";
    case NodeKind.Comprehension:
      return "a comprehension";
    case NodeKind.Compare:
      return "a comparison";
    case NodeKind.Lambda:
      return "a lambda";
    case NodeKind.Starred:
      return "a starred expression";
    default:
      return "an expression";
  }
}

export function checkBoundName(p: Parser, name: Identifier): void {
  if (name.name === "__debug__") p.reportAt(name, "cannot assign to `__debug__`");
}

/** The target of `=`, `for` or `as`. */
export function checkAssignTarget(p: Parser, target: Expression): void {
  if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List) {
    let stars = 0;
    for (const item of target.items) {
      if (item.kind !== NodeKind.Starred) checkAssignTarget(p, item);
      else if (++stars === 2) p.reportAt(item, "only one target can be starred");
      else checkAssignTarget(p, item.value);
    }
  } else if (target.kind === NodeKind.Starred) {
    p.reportAt(target, "a starred target must stand in a list or tuple");
  } else {
    checkSingleTarget(p, target, "assign to");
  }
}

/** A target that cannot be unpacked. `action` completes "cannot …". */
export function checkSingleTarget(p: Parser, target: Expression, action: string): void {
  if (target.kind === NodeKind.Name || target.kind === NodeKind.Attribute) checkBoundName(p, target);
  else if (target.kind !== NodeKind.Subscript) {
    p.fail(target.start, target.end, `cannot ${action} ${describeExpression(target)}`);
  }
}

export function checkDeleteTarget(p: Parser, target: Expression): void {
  if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List) {
    for (const item of target.items) checkDeleteTarget(p, item);
  } else if (target.kind !== NodeKind.Attribute) {
    checkSingleTarget(p, target, "delete");
  }
}

/** Up to this length, comparing every pair is quicker than filling a set. */
const SHORT_LIST = 12;

/** Visits each item whose name an earlier one has. Empty names do not count. */
export function forEachRepeat<T extends { readonly name: string }>(
  items: readonly T[],
  visit: (item: T) => void,
): void {
  const seen = items.length > SHORT_LIST ? new Set<string>() : null;
  for (let index = 0; index < items.length; index++) {
    const name = items[index].name;
    if (name === "") continue;
    let isRepeat = false;
    if (seen === null) for (let earlier = 0; earlier < index; earlier++) isRepeat ||= items[earlier].name === name;
    else isRepeat = seen.size === seen.add(name).size;
    if (isRepeat) visit(items[index]);
  }
}
