/** Paths that the control flow allows, and that nothing in the code says are ever taken. */

import { type Branch, BranchKind, type Point } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { type Doubt, isGlobal, Op, type Term } from "../bodies/summary.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { ALWAYS, type Condition, NEVER } from "../flow/conditions.ts";
import { hasSiteAround, sitesIn } from "../index/index.ts";
import { CALLS, FUNCTIONS } from "../index/indexes.ts";
import { evaluateIn } from "../inference/context.ts";
import { subjectAfter } from "../inference/flow/patterns.ts";
import { truthByTypes } from "../inference/flow/reachability.ts";
import { moduleOf } from "../query/modules.ts";
import { type CallNode, NodeKind } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { NEVER as NO_VALUE } from "../types/type.ts";
import { isLibraryCall, type Target, targetsOf } from "./calls.ts";
import { cannotReturn } from "./exits.ts";
import type { Analysis, Frame } from "./frame.ts";
import { isTested } from "./treatment.ts";
import type { Suspect } from "./uses.ts";

export interface DoubtedPaths {
  /** Those that the types rule out. */
  readonly impossible: Condition;
  readonly doubted: Condition;
}

/** Within `runs`, and among the branches on which that or `bad` depends. */
export function doubtedPaths(
  { conditions, frames }: Analysis,
  use: Term,
  runs: Condition,
  bad: Condition,
): DoubtedPaths {
  const involved = new Set([...conditions.support(runs), ...conditions.support(conditions.and(runs, bad))]);
  let [impossible, doubted] = [NEVER, NEVER];
  for (const frame of frames.slice()) {
    const matters = ({ branch }: Point): boolean => {
      const condition = branch ? frame.branches.get(branch) : ALWAYS;
      return (
        condition !== undefined &&
        (condition <= ALWAYS || [...conditions.support(condition)].some((atom) => involved.has(atom)))
      );
    };
    if (
      frame.depth > 0 &&
      ![...frame.branches.values()].some((condition) => involved.has(conditions.atomOf(condition)))
    )
      continue;
    for (const doubt of frame.summary.doubts) {
      if (!doubt.points.every(matters) || !applies(doubt, frame, use)) continue;
      const taken = doubt.points.reduce((all, point) => conditions.and(all, frame.reaches(point)), runs);
      // The use is there to be reached, so what every path to it passes is not in doubt.
      if (taken !== runs) doubted = conditions.or(doubted, taken);
      if (taken !== NEVER && isRuledOutByTypes(doubt, frame)) impossible = conditions.or(impossible, taken);
    }
  }
  return { impossible, doubted };
}

function applies({ kind, points, terms = [] }: Doubt, frame: Frame, use: Term): boolean {
  if (kind === "empty-loop") return !isEmptinessExpected(points[0], frame, use);
  if (kind === "harmless-calls") return terms.every((call) => cannotFail(call, frame));
  if (kind !== "last-call") return true;
  return terms.every((last) => (last.scope !== use.scope || last.id < use.id) && mayNotReturn(last, frame));
}

/** The body asks whether there are items, or whether the loop has left a value. */
function isEmptinessExpected({ branch: loop }: Point, frame: Frame, use: Term): boolean {
  const { conditions, summary, branches } = frame;
  if (loop?.term?.op !== Op.HasItems || frame.depth > 0) return false;
  // A generator may be sure to give an item, of which the test then asks.
  const [source] = loop.term.parts;
  const isLastItem =
    source.op === Op.Call && use.definitions.some(({ term }) => term.op === Op.Item && term.parts[0] === source);
  if (use.op === Op.Read && !isLastItem && isTested(use, summary)) return true;
  const atom = conditions.atomOf(frame.conditionOf(loop));
  const asks = ([{ term, time }, condition]: [Branch, Condition]): boolean =>
    time < loop.time && term?.op !== Op.HasItems && conditions.support(condition).has(atom);
  return [...branches].some(asks);
}

/** The standard library, where it is given nothing to refuse, as in `time.time()`, or only works on the text of a path. */
function cannotFail(call: Term, frame: Frame): boolean {
  const isHarmless = (target: Target): boolean =>
    isLibraryCall(target) &&
    (call.parts.length === 1 ||
      (target.callee.type !== null && definitionOf(target.callee.type)?.module.name === "posixpath"));
  return isGlobal(call.parts[0]) && targetsOf(call, frame).every(isHarmless);
}

/**
 * A generator may be left at a bare `yield`. An unknown function may be there to raise, unless the file goes on after a call of
 * that name with the same keywords and no function of that name in the package is.
 */
function mayNotReturn(last: Term, frame: Frame): boolean {
  if (last.op !== Op.Call || last.node.kind !== NodeKind.Call) return true;
  if (targetsOf(last, frame).every(({ callee }) => callee.type !== null)) return false;
  if (hasSiteAround(FUNCTIONS, moduleOf(last.scope), last.parts[0].name, ({ item }) => cannotReturn(item))) return true;
  const keywords = keywordsOf(last.node);
  return !sitesIn(CALLS, last.scope.file.scope, last.parts[0].name).some(({ item, scope }) => {
    const { branches, lastCalls } = summaryOf(scope);
    const goesOn = ({ kind, term }: Branch): boolean =>
      kind === BranchKind.Returns && term?.node === item && !lastCalls.has(term);
    return keywordsOf(item) === keywords && branches.some(goesOn);
  });
}

function keywordsOf({ args }: CallNode): string {
  return args
    .flatMap(({ name }) => name || [])
    .sort()
    .join();
}

function isRuledOutByTypes({ lastCase }: Doubt, { summary: { scope } }: Frame): boolean {
  if (!lastCase) return false;
  return evaluateIn(scope, (context) =>
    lastCase.kind === NodeKind.Match
      ? subjectAfter(lastCase, lastCase.cases[lastCase.cases.length - 1], context) === NO_VALUE
      : truthByTypes(lastCase, context) === true,
  );
}

/**
 * The turns of a loop on which an invariant may well keep the use safe: the later ones, if it runs on the first and never fails
 * there, and the first, if the value only keeps a place until the loop assigns one.
 */
export function unexpectedTurns(
  { frame, use, operand, culprit }: Suspect,
  fails: Condition,
  passes: Condition,
): Condition {
  const { conditions } = frame;
  let turns = NEVER;
  for (const [loop, isLater] of frame.branches) {
    if (loop.kind !== BranchKind.LaterTurn || !contains(loop.extent, use.node)) continue;
    if (conditions.implies(fails, isLater) && !conditions.implies(passes, isLater))
      turns = conditions.or(turns, isLater);
    const { term, frame: home, isMade } = culprit.value;
    const start = operand.definitions.find(({ point }) => point.branch === loop)?.point.dominator;
    if (!start || !isMade || home !== frame || term.id >= loop.time) continue;
    const firstTurn = conditions.without(frame.at(start), isLater);
    if (!conditions.implies(firstTurn, fails)) turns = conditions.or(turns, firstTurn);
  }
  return turns;
}

/** Several `if` statements that each assign the variable are a chain without the `elif`, and the last of them is not meant to fail. */
export function isAssignedByCases(read: Term): boolean {
  const cases = read.definitions.flatMap(({ point, term }) => {
    while (point.dominator && !point.dominator.dominates(read.point)) point = point.dominator;
    return term.op === Op.Unbound || point.branch?.kind === BranchKind.LaterTurn ? [] : point;
  });
  const isCase = ({ branch, outcome }: Point): boolean =>
    branch?.kind === BranchKind.Test && outcome && branch.term?.op !== Op.HasItems;
  return cases.every(isCase) && new Set(cases.map(({ branch }) => branch?.extent)).size > 1;
}
