/**
 * Whether a read can be reached past all the assignments that would have given it a value. The flow graph has many
 * paths that never run, so one counts only if nothing in the body suggests that its author has ruled it out.
 */

import { bodyScope } from "../../binding/bind.ts";
import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import type { Declaration } from "../../binding/scope.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import type { Context } from "../../inference/context.ts";
import { infer } from "../../inference/expressions/expressions.ts";
import { controlPasses, isImpossible } from "../../inference/flow/reachability.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import { definitionNamed } from "../../summaries/callees.ts";
import type { AttributeNode, Expression, NameNode, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { isKnown } from "../../types/build.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { BodyShape } from "./body-shape.ts";
import { isExit } from "./branching.ts";
import { lastTestsThatHold } from "./complete-chains.ts";
import { asksBeforeSetting, asksWhetherAssigned, isOnlyMark } from "./first-values.ts";
import { loopsThatRun } from "./loop-turns.ts";
import { isRuledOut, isUnderTiedTest } from "./ruled-out.ts";
import { MARKS } from "./test-subjects.ts";

export interface PathQuery {
  readonly read: NameNode | AttributeNode;
  readonly context: Context;
  /** The assignments that the path must miss. */
  readonly rescues: readonly Declaration[];
  /** Where the path starts. */
  isOrigin(flow: FlowNode): boolean;
  isBarrier(flow: FlowNode): boolean;
}

/** The origin of such a path. */
export function findOpenPath(query: PathQuery): FlowNode | null {
  if (!search(query)) return null;
  const shape = new BodyShape(query);
  const expectsFirstValue = asksWhetherAssigned(shape) || asksBeforeSetting(shape);
  if (isOnlyMark(shape) || (expectsFirstValue && !isUnderTiedTest(shape))) return search(query, new Set());
  if (isRuledOut(shape)) return null;
  const holding = lastTestsThatHold(shape);
  const isBarrier = (flow: FlowNode): boolean => query.isBarrier(flow) || holding.some((test) => fails(flow, test));
  return search({ ...query, isBarrier }, loopsThatRun(shape));
}

/** Whether the flow is a way out of the test, or of a part of it, that may make the whole false. */
function fails({ kind, test: part, positive }: FlowNode, test: Expression): boolean {
  if (kind !== FlowKind.Condition || !part || !contains(test, part)) return false;
  const isDenied = (node: Expression): boolean => {
    if (node === part) return false;
    if (node.kind === NodeKind.Unary) return !isDenied(node.operand);
    const operand = node.kind === NodeKind.Boolean ? node.operands.find((one) => contains(one, part)) : undefined;
    return operand !== undefined && isDenied(operand);
  };
  return positive === isDenied(test);
}

/** Without `loopsThatRun` it is a quick look, which follows every edge and asks for no types. */
function search(
  { read, context, isOrigin, isBarrier }: PathQuery,
  loopsThatRun?: ReadonlySet<FlowNode>,
): FlowNode | null {
  const pending = [context.scope.file.flows[read.flow]];
  const seen = new Set(pending);
  for (let flow = pending.pop(); flow !== undefined; flow = pending.pop()) {
    if (isOrigin(flow)) return flow;
    if (isBarrier(flow) || (loopsThatRun && !isTaken(flow, context))) continue;
    // The way through a `finally` that raised nothing goes round its block, and still runs what is in it.
    if (
      flow.kind === FlowKind.Finally &&
      context.scope.file.flows.slice(flow.regionStart, flow.regionEnd).some(isBarrier)
    )
      continue;
    for (const earlier of waysInto(flow).slice(loopsThatRun?.has(flow) ? 1 : 0)) {
      if (seen.has(earlier) || (loopsThatRun && flow.kind === FlowKind.Join && mayNotReturn(earlier, context)))
        continue;
      seen.add(earlier);
      pending.push(earlier);
    }
  }
  return null;
}

function waysInto(flow: FlowNode): readonly FlowNode[] {
  if (flow.kind === FlowKind.Join || flow.kind === FlowKind.Loop) return flow.antecedents;
  if (flow.kind === FlowKind.Swallow && flow.statement?.kind === NodeKind.With && flow.antecedent) {
    // Nothing is swallowed before the first statement that can raise.
    const start = flow.statement.body.find((statement) => !cannotRaise(statement))?.flow ?? flow.id;
    const isGathered = flow.antecedent.kind === FlowKind.Join && flow.antecedent.id > start;
    if (isGathered) return flow.antecedent.antecedents.filter(({ id }) => id >= start);
  }
  const earlier = flow.kind === FlowKind.Finally ? flow.bypass : flow.antecedent;
  return earlier ? [earlier] : [];
}

function cannotRaise(node: Statement): boolean {
  if (node.kind !== NodeKind.Assign || node.targets.some(({ kind }) => kind !== NodeKind.Name)) return false;
  const { value } = node;
  if (value.kind === NodeKind.List || value.kind === NodeKind.Tuple) return value.items.length === 0;
  return value.kind === NodeKind.Dict ? value.entries.length === 0 : MARKS.includes(value.kind);
}

function isTaken(flow: FlowNode, outer: Context): boolean {
  const context = outer.silent.within(flow.scope ?? outer.scope);
  if (!controlPasses(flow, context)) return false;
  if (flow.kind === FlowKind.Condition || flow.kind === FlowKind.Pattern) return !isImpossible(flow, context);
  // Any other manager that swallows is there to expect one particular failure.
  if (flow.kind !== FlowKind.Swallow || flow.statement?.kind !== NodeKind.With) return true;
  return flow.statement.items.some(({ manager }) => isKnown(infer(manager, context), "contextlib.suppress"));
}

/** A branch that ends by calling something unknown may well end the program. */
function mayNotReturn({ kind, test, scope }: FlowNode, context: Context): boolean {
  if (kind !== FlowKind.Call || test?.kind !== NodeKind.Call) return false;
  const callee = infer(test.callee, context.silent.within(scope ?? context.scope));
  if (callee.kind !== TypeKind.Callable) return membersOf(callee).some(isDynamic);
  if (knownNameOf(callee) === "exec") return true;
  const declaration = callee.definition?.module.isStub ? null : callee.definition?.declaration;
  if (!declaration) return !callee.definition && isDynamic(callee.returnType);
  const body = bodyScope(declaration);
  return (callee.returns === null || body.execution.returns.length === 0) && mayRaise(body);
}

/** By itself, or through a helper that it calls by name. */
function mayRaise(body: Scope, depth = 0): boolean {
  const { raised, calls, returns } = body.execution;
  if (raised.length > 0 || calls.some(isExit)) return true;
  if (depth > 0 || returns.length > 0) return false;
  return calls.some(({ callee }) => {
    const helper = definitionNamed(callee, body);
    if (helper?.source.kind !== SourceKind.Function || helper.scope.file.isStub) return false;
    const inner = bodyScope(helper);
    return inner.execution.returns.length === 0 && mayRaise(inner, depth + 1);
  });
}
