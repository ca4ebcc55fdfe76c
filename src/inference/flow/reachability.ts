/** Whether control can get somewhere, given the calls that never return and the tests that cannot fail. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { referenceKey, testedExpressions } from "../../binding/references.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { awaited, swallowsExceptions } from "../../datamodel/iteration.ts";
import { beginMemo, type Mark } from "../../query/memo.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { SILENT } from "../../types/findings.ts";
import { type CallableType, isFunction, NEVER, signaturesOf, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import type { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { FunctionDefinition } from "../functions/functions.ts";
import { alwaysRaises } from "../functions/inferred-returns.ts";
import { narrowByTest } from "./narrowing.ts";
import { subjectAfter } from "./patterns.ts";
import { flagTruth } from "./target-flags.ts";

/** Whether control that reaches `flow` goes on past it. */
export function controlPasses(flow: FlowNode, outer: Context): boolean {
  if (
    flow.kind === FlowKind.Condition &&
    flow.test &&
    flagTruth(flow.test, flow.scope ?? outer.scope) === !flow.positive
  )
    return false;
  if (flow.kind !== FlowKind.Call && flow.kind !== FlowKind.Swallow && !flow.isFallThrough)
    return flow.kind !== FlowKind.Unreachable;
  const { state } = outer;
  const known = state.recall(state.tables.passes, flow);
  if (known !== undefined) return known;
  // In a loop, the question can come up again while it is being answered.
  if (state.asking.includes(flow)) {
    state.keepPrivate();
    return flow.kind !== FlowKind.Swallow;
  }
  state.asking.push(flow);
  const reads = beginMemo();
  const context = outer.silent.within(flow.scope ?? outer.scope);
  const passes =
    flow.kind === FlowKind.Call
      ? !neverReturns(flow.test, context)
      : flow.kind === FlowKind.Swallow
        ? swallows(flow, context)
        : !isImpossible(flow, context);
  state.asking.pop();
  return state.remember(state.tables.passes, flow, passes, reads);
}

export function neverReturns(statement: Expression | null, context: Context): boolean {
  const call = statement?.kind === NodeKind.Await ? statement.value : statement;
  if (call?.kind !== NodeKind.Call) return false;
  const isNever = (signature: CallableType): boolean => {
    const { returns, definition } = signature;
    if (returns === null) return definition instanceof FunctionDefinition && alwaysRaises(definition);
    return (call !== statement && returns.kind === TypeKind.Instance ? awaited(returns, SILENT) : returns) === NEVER;
  };
  const callees = membersOf(infer(call.callee, context));
  const signatures = callees.map((callee) => (callee.kind === TypeKind.Class ? undefined : asCallable(callee)));
  if (!signatures.every((type) => type !== undefined && isFunction(type) && signaturesOf(type).some(isNever)))
    return false;
  const isAlways = (type: Type | undefined): boolean =>
    type !== undefined && isFunction(type) && signaturesOf(type).every(isNever);
  return callees.length > 0 && (signatures.every(isAlways) || infer(call, context) === NEVER);
}

function swallows({ statement }: FlowNode, context: Context): boolean {
  if (statement?.kind !== NodeKind.With) return false;
  return statement.items.some(({ manager }) => swallowsExceptions(infer(manager, context), statement.isAsync));
}

/** Whether a test or a `case` cannot come out this way, as it leaves nothing of what it is about. */
export function isImpossible(flow: FlowNode, context: Context): boolean {
  const { statement, matchCase, test } = flow;
  if (statement?.kind === NodeKind.Match && matchCase)
    return !flow.positive && subjectAfter(statement, matchCase, context) === NEVER;
  return test !== null && leavesNothing(test, flow, flow, context);
}

/** The outcome that the types of its subjects leave a test with. */
export function truthByTypes(test: Expression, context: Context): boolean | undefined {
  const [subject] = testedExpressions(test);
  if (!subject || !("flow" in subject) || subject.flow <= 0) return undefined;
  const flow = context.scope.file.flows[subject.flow];
  return [true, false].find((truth) => leavesNothing(test, { positive: !truth }, flow, context.silent));
}

function leavesNothing(
  test: Expression,
  { positive }: Pick<FlowNode, "positive">,
  flow: FlowNode,
  context: Context,
): boolean {
  return testedExpressions(test).some((subject) => {
    const key = "flow" in subject && subject.flow === -1 ? null : referenceKey(subject, context.scope);
    return key !== null && narrowByTest(infer(subject, context), key, test, positive, flow, context) === NEVER;
  });
}

function earlierNodes(flow: FlowNode): readonly FlowNode[] {
  if (flow.kind === FlowKind.Join || flow.kind === FlowKind.Loop) return flow.antecedents;
  return flow.antecedent ? [flow.antecedent] : [];
}

/** Whether some way back from `from` meets a goal before it meets a barrier. */
export function reachesBack(
  from: FlowNode,
  context: Context,
  isGoal: (flow: FlowNode) => boolean,
  isBarrier: (flow: FlowNode) => boolean,
): boolean {
  const pending = [from];
  const seen = new Set(pending);
  for (let flow = pending.pop(); flow !== undefined; flow = pending.pop()) {
    if (isGoal(flow)) return true;
    if (isBarrier(flow) || !controlPasses(flow, context) || leavesOnlyByRaising(flow, context)) continue;
    for (const earlier of earlierNodes(flow)) {
      if (!seen.has(earlier)) pending.push(earlier);
      seen.add(earlier);
    }
  }
  return false;
}

export function isReachable(from: FlowNode, context: Context): boolean {
  const { state } = context;
  const answer = from.kind === FlowKind.Start || state.recall(state.tables.reachable, from);
  if (answer !== undefined) return answer;
  const pending = [from];
  const reads = beginMemo();
  let seen: Set<FlowNode> | null = null;
  for (let flow = pending.pop(); flow !== undefined; flow = pending.pop()) {
    const known = flow.kind === FlowKind.Start || state.recall(state.tables.reachable, flow);
    if (known) return markReachable(from, flow, context, reads);
    if (known === false || !controlPasses(flow, context) || leavesOnlyByRaising(flow, context)) continue;
    // A loop is reached through its entry or not at all.
    if (flow.antecedent) pending.push(flow.antecedent);
    else if (!seen?.has(flow)) {
      seen ??= new Set();
      seen.add(flow);
      for (const branch of flow.antecedents) pending.push(branch);
    }
  }
  return state.remember(state.tables.reachable, from, false, reads);
}

/** The tests on the straight way back are marked too, as the next branch of a long chain starts from them. */
function markReachable(from: FlowNode, known: FlowNode, { state }: Context, reads: Mark): true {
  state.remember(state.tables.reachable, from, true, reads);
  for (let flow = from.antecedent; flow !== null && flow !== known; flow = flow.antecedent)
    if (flow.kind === FlowKind.Condition || flow.kind === FlowKind.Pattern)
      state.remember(state.tables.reachable, flow, true, reads);
  return true;
}

function leavesOnlyByRaising(flow: FlowNode, context: Context): boolean {
  return flow.kind === FlowKind.Finally && flow.bypass !== null && !isReachable(flow.bypass, context);
}

/** Like `isReachable`, but any test that the types rule out is a barrier too. For findings about falling off the end. */
export function isReachableByTypes(flow: FlowNode, context: Context): boolean {
  const isBarrier = (one: FlowNode): boolean =>
    (one.kind === FlowKind.Condition || one.kind === FlowKind.Pattern) &&
    isImpossible(one, context.silent.within(one.scope ?? context.scope));
  return reachesBack(flow, context, (one) => one.kind === FlowKind.Start, isBarrier);
}
