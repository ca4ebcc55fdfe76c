/** Assigning to a target, and deleting one. */

import { type AugmentedAssignNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { sequence, some } from "../builtins/classes.ts";
import { getAttribute, setAttribute } from "../object-model/attributes.ts";
import { getItem, iterate, setItem } from "../object-model/iteration.ts";
import { binaryInPlace } from "../object-model/operators.ts";
import type { Frame } from "../state/frame.ts";
import { raise } from "../state/raising.ts";
import { perform } from "../state/run.ts";
import { ANYTHING, type Value } from "../state/values.ts";
import { evaluate } from "./expressions.ts";
import { bindName } from "./variables.ts";

/** Undefined deletes. */
export function assign(target: Expression, value: Value | undefined, frame: Frame): void {
  switch (target.kind) {
    case NodeKind.Name:
      frame.at = target;
      bindName(target.name, value, frame);
      break;
    case NodeKind.Attribute:
      perform(target, [evaluate(target.value, frame)], ([owner]) => {
        setAttribute(owner, frame.scope.mangle(target.name), value);
        return null;
      });
      break;
    case NodeKind.Subscript:
      perform(target, [evaluate(target.value, frame), evaluate(target.index, frame)], ([container, key]) => {
        setItem(container, key, value);
        return null;
      });
      break;
    case NodeKind.Tuple:
    case NodeKind.List:
      frame.at = target;
      if (value === undefined) for (const item of target.items) assign(item, undefined, frame);
      else unpack(target.items, iterate(value), frame);
      break;
  }
}

function unpack(targets: readonly Expression[], items: readonly Value[] | null, frame: Frame): void {
  const star = targets.findIndex(({ kind }) => kind === NodeKind.Starred);
  const extra = items ? items.length - targets.length : 0;
  if (star < 0 ? extra !== 0 : extra < -1) raise("ValueError");
  targets.forEach((target, index) => {
    if (target.kind === NodeKind.Starred)
      assign(target.value, items ? sequence("list", items.slice(index, index + extra + 1)) : some("list"), frame);
    else assign(target, items ? items[star >= 0 && index > star ? index + extra : index] : ANYTHING, frame);
  });
}

/** The operands of the target are evaluated once. */
export function augment(node: AugmentedAssignNode, frame: Frame): void {
  const { target, operator } = node;
  const combine = (old: Value): Value =>
    perform(node, [old, evaluate(node.value, frame)], ([left, right]) => binaryInPlace(operator, left, right));
  if (target.kind === NodeKind.Attribute) {
    const [owner, name] = [evaluate(target.value, frame), frame.scope.mangle(target.name)];
    frame.at = target;
    const result = combine(getAttribute(owner, name));
    frame.at = target;
    setAttribute(owner, name, result);
  } else if (target.kind === NodeKind.Subscript) {
    const [container, key] = [evaluate(target.value, frame), evaluate(target.index, frame)];
    frame.at = target;
    const result = combine(getItem(container, key));
    frame.at = target;
    setItem(container, key, result);
  } else assign(target, combine(evaluate(target, frame)), frame);
}
