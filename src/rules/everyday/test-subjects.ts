/** What the test of an `if` is about, and which of its cases a chain of tests covers. */

import type { FlowNode } from "../../binding/flow.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { referenceKey } from "../../binding/references.ts";
import type { Scope } from "../../binding/scope.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode, forEachChild } from "../../syntax/walk.ts";

export const MARKS = [NodeKind.Constant, NodeKind.Number, NodeKind.String];

const DIRECTIONS = new Map([
  ["<", "below"],
  ["<=", "below"],
  [">", "above"],
  [">=", "above"],
  ["==", "same"],
  ["is", "same"],
  ["in", "same"],
  ["!=", "other"],
  ["is not", "other"],
  ["not in", "other"],
]);
const OPPOSITES = [
  ["below", "above"],
  ["same", "other"],
  ["true", "false"],
];

/** An `if` chain that tests one thing in both directions is written to be complete, though it has no `else`. */
export function coversBothWays(node: SyntaxNode, scope: Scope): boolean {
  if (node.kind !== NodeKind.If || node.branches.length < 2 || node.orElse.length > 0) return false;
  const tested = new Map<string, string[]>();
  const note = (test: Expression): void => {
    if (test.kind === NodeKind.Boolean) {
      test.operands.forEach(note);
      return;
    }
    const truth = test.kind === NodeKind.Unary ? "false" : "true";
    const direction = test.kind === NodeKind.Compare ? DIRECTIONS.get(test.operators[0]) : truth;
    const key = keysIn(test, scope)[0] ?? "";
    tested.set(key, [...(tested.get(key) ?? []), direction ?? ""]);
  };
  for (const { test } of node.branches) note(test);
  return [...tested.values()].some((seen) =>
    OPPOSITES.some((pair) => pair.every((direction) => seen.includes(direction))),
  );
}

export function asksAbout(test: Expression, read: Span): boolean {
  if (test.kind === NodeKind.Boolean) return test.operands.some((operand) => asksAbout(operand, read));
  if (test.kind === NodeKind.Unary) return test.operator === "not" && asksAbout(test.operand, read);
  if (test.kind !== NodeKind.Compare) return test === read;
  return test.operands[0] === read && isNoneConstant(test.operands[1]);
}

/** The reference that a test sorts by its value or its class. */
export function caseSubject(test: Expression, scope: Scope): string | undefined {
  if (test.kind === NodeKind.Boolean && test.operator === "or") return caseSubject(test.operands[0], scope);
  const isByValue = test.kind === NodeKind.Compare && DIRECTIONS.get(test.operators[0]) === "same";
  const isByClass = test.kind === NodeKind.Call && originOf(test.callee, scope) === "isinstance";
  return isByValue || isByClass ? keysIn(test, scope)[0] : undefined;
}

/** The references that a test reads. What a method is called on counts, and a function's own name does not. */
export function keysIn(test: Expression, scope: Scope): string[] {
  const keys: string[] = [];
  const visit = (node: SyntaxNode): void => {
    const key = node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? referenceKey(node, scope) : null;
    if (key !== null) keys.push(key);
    else if (node.kind !== NodeKind.Call) forEachChild(node, visit);
    else {
      const { callee } = node;
      if (callee.kind === NodeKind.Attribute) visit(receiverNamedBy(callee.value, scope) ? callee : callee.value);
      else if (node.args.length === 0) visit(callee);
      for (const { value } of node.args) visit(value);
    }
  };
  visit(test);
  return keys;
}

/** Whether `None` takes this way out of a test of the variable, as it does where `isinstance` is false. */
export function letsNoneThrough({ test, positive, scope }: FlowNode): boolean {
  if (!test || !scope) return false;
  if (test.kind === NodeKind.Call) {
    const mayNameNone = (node: SyntaxNode): boolean =>
      node.kind === NodeKind.Call || ("name" in node && node.name === "NoneType");
    return (
      !positive &&
      originOf(test.callee, scope) === "isinstance" &&
      !findNode(test.args.at(-1)?.value ?? test, mayNameNone)
    );
  }
  if (test.kind !== NodeKind.Compare || test.operators.length > 1 || test.operands[0].kind !== NodeKind.Name)
    return false;
  const [, other] = test.operands;
  const isLiteral = MARKS.includes(other.kind) && !isNoneConstant(other);
  return isLiteral && DIRECTIONS.get(test.operators[0]) === (positive ? "other" : "same");
}

/** Which of two values is greater says nothing of what else was given. */
export function isOrdering(test: Expression): boolean {
  const direction = test.kind === NodeKind.Compare ? DIRECTIONS.get(test.operators[0]) : undefined;
  return (
    (direction === "below" || direction === "above") &&
    !findNode(test, ({ kind }) => kind === NodeKind.Call || kind === NodeKind.Number)
  );
}
