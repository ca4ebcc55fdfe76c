/** `if` chains that are written to leave no case out, though they have no `else`. */

import { SourceKind } from "../../binding/scope.ts";
import type { Expression, IfNode, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import type { BodyShape, Choice } from "./body-shape.ts";
import { testsForFirstValue } from "./first-values.ts";
import { isJump } from "./survey.ts";
import { caseSubject, coversBothWays, keysIn } from "./test-subjects.ts";

/** The last tests of the `if` chains before the read that are written to be complete, though they have no `else`. */
export function lastTestsThatHold(shape: BodyShape): Expression[] {
  return shape.choices.flatMap((choice) => {
    const { node } = choice;
    if (node.kind !== NodeKind.If || node.end > shape.query.read.start || shape.rescuesIn(node).length === 0) return [];
    const isComplete =
      coversBothWays(node, shape.scope) || listsEveryCase(shape, choice) || splitsOuterTest(shape, node);
    return isComplete ? node.branches[node.branches.length - 1].test : [];
  });
}

/** Inside `if a or b`, the chain `if a ... elif b` leaves nothing out. */
function splitsOuterTest(shape: BodyShape, chain: IfNode): boolean {
  const subjects = (tests: readonly Expression[]): string =>
    tests
      .map((test) => keysIn(test, shape.scope).join())
      .sort()
      .join(" ");
  const inner = subjects(chain.branches.map(({ test }) => test));
  const isSplit = ({ test, body }: IfNode["branches"][number]): boolean =>
    holds(body, chain) && test.kind === NodeKind.Boolean && test.operator === "or" && subjects(test.operands) === inner;
  return shape.choices.some(({ node }) => node.kind === NodeKind.If && node.branches.some(isSplit));
}

/**
 * An `if` chain with no `else` that lists the cases of one value is written to be complete. That says nothing of a
 * parameter, which a caller may give any value, unless an outer `if` has tested it.
 */
function listsEveryCase(shape: BodyShape, { node }: Choice): boolean {
  if (node.kind !== NodeKind.If || node.branches.length < 2 || node.orElse.length > 0) return false;
  const { rescues } = shape.query;
  const isSettled = (body: readonly Statement[]): boolean =>
    rescues.some(({ target }) => holds(body, target)) || body.some(isJump);
  const [first, ...others] = node.branches.map(({ test }) => caseSubject(test, shape.scope));
  const isParameter = first && shape.scope.lookUp(first)?.declarations[0]?.source.kind === SourceKind.Parameter;
  const restricts = (outer: Choice): boolean =>
    outer.node !== node && outer.node.kind === NodeKind.If && contains(outer.node, node) && outer.keys.has(first ?? "");
  const isOwnValue = first && (!isParameter || shape.choices.some(restricts));
  return (
    Boolean(isOwnValue) &&
    others.every((subject) => subject === first) &&
    node.branches.every(({ body }) => isSettled(body)) &&
    !testsForFirstValue(shape)
  );
}
