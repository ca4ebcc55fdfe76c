/**
 * Lets a walk back through a long body pass any number of statements that do not concern it in a few steps.
 *
 * Each flow node has a straight way back: to its antecedent, or round the whole of an `if` or a loop. Its stretch
 * covers 1, 3, 7, 15… steps of that way, being either one step, or one step and the two equal stretches that follow
 * (skew-binary jump pointers). Along seven assignments, the stretches cover 1, 1, 3, 1, 1, 3 and 7 steps.
 */

import { FlowKind, type FlowNode, type Stretch } from "../../binding/flow.ts";
import { beginMemo } from "../../query/memo.ts";
import type { Context } from "../context.ts";
import { controlPasses } from "./reachability.ts";

function stepBack(flow: FlowNode): FlowNode | null {
  return flow.kind === FlowKind.Join ? flow.bypass : (flow.bypass ?? flow.antecedent);
}

/** Null where there is no straight way back. */
export function stretchFrom(start: FlowNode): Stretch | null {
  const missing: [from: FlowNode, to: FlowNode][] = [];
  for (let from = start, to = stepBack(from); to !== null && from.stretch === null; from = to, to = stepBack(from))
    missing.push([from, to]);
  for (const [from, to] of missing.reverse()) {
    const [near, far] = [to.stretch, to.stretch?.to.stretch];
    const lastId = Math.max(from.id, from.regionEnd);
    from.stretch =
      near && near.steps === far?.steps
        ? { from, to: far.to, steps: 2 * far.steps + 1, lastId: Math.max(lastId, near.lastId, far.lastId), near, far }
        : { from, to, steps: 1, lastId, near: null, far: null };
  }
  return start.stretch;
}

/** The earliest call is asked about first, since what a later one calls may depend on it. */
export function controlPassesAll(stretch: Stretch, context: Context): boolean {
  const { from, near, far } = stretch;
  if (near === null || far === null) return controlPasses(from, context);
  const { state } = context;
  const known = state.recall(state.tables.passes, stretch);
  if (known !== undefined) return known;
  const reads = beginMemo();
  const passes = controlPassesAll(far, context) && controlPassesAll(near, context) && controlPasses(from, context);
  return state.remember(state.tables.passes, stretch, passes, reads);
}
