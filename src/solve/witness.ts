/**
 * When a fault is worth a warning. That a path can run is not enough, since valid data never takes many of them. The project
 * must itself give evidence that it is taken, a witness:
 *
 * - A caller, a default, a store or a `return` supplies the value, and either the function tests for it or the rest of the
 *   project does not show that it never arrives: `beliefs.ts`.
 * - The path leads through outcomes that the author has written code for. An empty loop, a last `elif` that fails, and an
 *   exception that the handler is not there for are none: `doubts.ts`.
 * - No other test on the way may be what keeps the value from the use: `protection.ts`. That excuse
 *   is not given for a result which the function's other callers test.
 *
 * A use that fails whenever it runs is its own witness.
 */

import { catchesAll } from "../bodies/handlers.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { type Condition, NEVER } from "../flow/conditions.ts";
import { holds } from "../syntax/spans.ts";
import { isSupplied, isTestedByOtherCallers, testsOnTheWay } from "./beliefs.ts";
import { doubtedPaths, isAssignedByCases, unexpectedTurns } from "./doubts.ts";
import type { Frame } from "./frame.ts";
import { protectiveAtoms } from "./protection.ts";
import type { Suspect } from "./uses.ts";

export type Verdict = "impossible" | "expected" | "conceivable" | "witnessed" | "certain";

export function failingPaths({ frame, use, culprit }: Suspect): Condition {
  const { conditions } = frame;
  return conditions.and(frame.reaches(use.point), conditions.and(culprit.when.get(), culprit.isIntact.get()));
}

/** What earlier uses have made of the same value. */
export interface History {
  /** The paths on which one has failed. */
  readonly failed: Condition;
  /** Those that cannot go on as if it had not, since a handler has taken over. */
  readonly handled: Condition;
  /** Those on which one has failed under a handler that names the error, and so shows that the value arrives. */
  readonly foreseen: Condition;
}
export const NO_HISTORY: History = { failed: NEVER, handled: NEVER, foreseen: NEVER };

export function verdictOn(
  suspect: Suspect,
  errors: readonly string[],
  { failed, handled, foreseen }: History,
): Verdict {
  const { frame, use, culprit } = suspect;
  const { conditions } = frame;
  if (failingPaths(suspect) === NEVER) return "impossible";
  const { impossible, doubted } = doubtedPaths(frame.analysis, use, frame.reaches(use.point), culprit.when.get());
  const runs = conditions.without(frame.reaches(use.point), conditions.or(impossible, handled));
  const fails = conditions.and(runs, failingPaths(suspect));
  if (fails === NEVER) return "impossible";
  if (isCaught(errors, use, frame, culprit.trail.kind !== "unbound")) return "expected";
  // A test may have shown that a value is more than its declared type, but not that a call of an `async def` is.
  const isAsItSeems = !["declared", "inherited"].includes(culprit.trail.kind) || use.op === Op.Drop;
  if (fails === runs && frame.depth === 0 && isAsItSeems) return "certain";

  if (!conditions.implies(conditions.and(fails, foreseen), doubted)) return "witnessed";
  const passes = conditions.without(runs, culprit.when.get());
  // A handler of one exception knows which statement raises it, and so what has been assigned.
  const isInHandler = frame.summary.narrowHandlers.some(
    ({ tried, body }) => holds(body, use.node) && use.definitions.some(({ term }) => holds(tried, term.node)),
  );
  if (culprit.trail.kind === "unbound" && isInHandler && !conditions.implies(passes, doubted)) return "conceivable";
  if (culprit.trail.kind === "unbound" && isAssignedByCases(use)) return "conceivable";
  const unforeseen = conditions.or(doubted, unexpectedTurns(suspect, fails, passes));
  if (conditions.implies(fails, unforeseen) || !(isSupplied(suspect) || testsOnTheWay(suspect).length > 0))
    return "conceivable";
  if (isTestedByOtherCallers(culprit)) return "witnessed";
  const regardless = conditions.forAll(protectiveAtoms(suspect, fails, passes, failed), conditions.or(fails, failed));
  return conditions.implies(conditions.and(regardless, fails), unforeseen) ? "conceivable" : "witnessed";
}

/** Nobody writes a handler of every exception in order to meet a variable that has no value. */
function isCaught(errors: readonly string[], { caught }: Term, { invocation }: Frame, isByAny: boolean): boolean {
  if ((isByAny && catchesAll(caught)) || errors.some((error) => caught.includes(error))) return true;
  return invocation !== null && isCaught(errors, invocation.call, invocation.caller, isByAny);
}
