/** Whether a call returns, or may be there to raise or to exit. */

import { bodyScope } from "../binding/bind.ts";
import type { Declaration } from "../binding/scope.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { hasTrivialBody } from "../datamodel/abstract.ts";
import { ALWAYS, type Condition, NEVER, unlessTooComplex } from "../flow/conditions.ts";
import { evaluateIn } from "../inference/context.ts";
import { neverReturns } from "../inference/flow/reachability.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { query } from "../query/query.ts";
import { targetsOf } from "./calls.ts";
import { byTypesAlone } from "./followed-types.ts";
import { Analysis, Frame } from "./frame.ts";

/** A helper that checks its arguments is small. Of any other function, all that matters is whether it can return at all. */
const MOST_CHECKS = 6;

export function returnsNormally(call: Term, frame: Frame): Condition {
  if (call.op !== Op.Call) return ALWAYS;
  const [only, another] = targetsOf(call, frame);
  const { node, declaration } = only.definition ?? {};
  if (node && declaration && !another && mayStop(declaration) && !hasTrivialBody(node)) {
    const callee = frame.depth < 2 ? only.frame() : null;
    if (callee) return callee.summary.exit ? callee.at(callee.summary.exit) : NEVER;
    if (!only.altersOutcome && cannotReturn(declaration)) return NEVER;
  }
  return only.callee.type && isNoReturn(call) ? NEVER : ALWAYS;
}

function isNoReturn({ node, scope }: Term): boolean {
  return evaluateIn(scope, (context) => neverReturns(node, context));
}

/** It tests little, and may raise or exit, or each of its ways out ends in a call. */
const mayStop = query(
  "may stop",
  (definition: Declaration): boolean => {
    const { exit, branches, returns, lastCalls, scope } = summaryOf(bodyScope(definition));
    if (scope.execution.yields.length > 0) return false;
    const tests = branches.filter(({ kind }) => kind !== BranchKind.Returns);
    const endsInCall = returns.every(
      ({ point, term }) => term.op === Op.Nothing && point.branch?.kind === BranchKind.Returns,
    );
    if (exit === null || tests.length > MOST_CHECKS) return exit === null;
    return endsInCall || tests.some(({ isValidation }) => isValidation) || [...lastCalls].some(isNoReturn);
  },
  { unfinished: false },
);

/** Whatever it is given. */
export const cannotReturn = query(
  "cannot return",
  (definition: Declaration): boolean => {
    if (!mayStop(definition) || hasTrivialBody(functionOf(definition).node)) return false;
    const summary = summaryOf(bodyScope(definition));
    return unlessTooComplex(
      false,
      () => !summary.exit || new Frame(new Analysis(byTypesAlone(), 1), summary).at(summary.exit) === NEVER,
    );
  },
  { unfinished: false, cycles: "discard-cycles" },
);
