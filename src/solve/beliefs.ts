/**
 * Whether a value that can be supplied really arrives, by what the rest of the project believes. Code that tests a value
 * believes that it may be `None`, and code that just uses it believes that it is not. Where most places test, the one that
 * does not is a slip. Where most do not, there is an invariant that the source does not show.
 */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, isDunder } from "../binding/scope.ts";
import { isAskedAbout } from "../bodies/plain-paths.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { FUNCTIONS } from "../index/indexes.ts";
import { someSubclass } from "../inference/classes/subclasses.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { memoised } from "../query/memo.ts";
import { moduleOf } from "../query/modules.ts";
import { isKnown, isNone } from "../types/build.ts";
import { getterOf } from "./attributes.ts";
import { isEverOmitted } from "./defaults.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { isExpectedState, isTestedByMost } from "./habits.ts";
import { hookParametersOf } from "./hook-parameters.ts";
import { givesNoneOnlyForNone } from "./passed-none.ts";
import { wayTo } from "./protection.ts";
import { repeatsTestedCall } from "./repeats.ts";
import { callsOf, FEW, firstSitesAround, isTested, isUsed, readsOf, testedByBranches } from "./treatment.ts";
import type { Suspect } from "./uses.ts";
import { isAbsence, type Possibility, stepsOf } from "./values.ts";

export function isSupplied({ culprit, frame }: Suspect): boolean {
  if (culprit.type === null) return true;
  const steps = stepsOf(culprit.trail);
  const state = steps.find(({ holder }) => holder !== undefined);
  const [first] = steps;
  if (state && first.kind === "default" && !isTestedByMost(state) && !isEverOmitted(first.term)) return false;
  if (state) return !isNone(culprit.type) || isExpectedState(state, frame.analysis.frames[0].summary.scope);
  if (first.kind === "hook") return hookParametersOf(first.term.scope)?.isUsual === true || isAskedByOthers(first.term);
  // The caller has only given the object. That a library may find nothing in it is the callee's concern.
  const isCalleesOwn =
    first.kind === "declared" && culprit.value.frame.depth > 0 && !steps.some(({ kind }) => kind === "returned");
  if (isNone(culprit.type) && isCalleesOwn) return false;
  if (isTestedAfterClosure(first.term, frame.analysis.frames[0])) return false;
  if (first.kind === "default" && culprit.value.frame.depth === 0) return isEverOmitted(first.term);
  if (first.kind === "declared" && isNone(culprit.type) && givesNoneOnlyForNone(first.term)) return false;
  const returner =
    first.kind === "default" ? null : steps.findLast(({ kind }) => kind === "returned")?.term.scope.declaration;
  if (returner && (!isNone(culprit.type) || first.kind === "nothing") && isOverridden(returner)) return false;
  return !returner || !isAbsence(culprit.type) || isExpectedResult(returner, first.kind !== "nothing");
}

/** The caller may know that its object is of a subclass, whose method gives another kind of value. */
function isOverridden(method: Declaration): boolean {
  const { owner, name } = functionOf(method);
  return owner !== null && someSubclass(owner, (cls) => cls.ownMember(name) !== undefined);
}

/** The function around the root tests the value later on, and may call the root only then. */
function isTestedAfterClosure(origin: Term, { closure }: Frame): boolean {
  if (!closure) return false;
  return testedByBranches(closure.frame.summary).some(
    ({ id, definitions }) => id > closure.term.id && definitions.some(({ term }) => term === origin),
  );
}

const treatmentOfResult = memoised((definition: Declaration): { testing: number; trusting: number } => {
  let [testing, trusting] = [0, 0];
  const type = functionOf(definition).type();
  const isProperty = getterOf(type) !== null || isKnown(type, "functools.cached_property");
  for (const { call, summary, isSure } of isProperty ? readsOf(definition) : callsOf(definition)) {
    if (isSure && isTested(call, summary)) testing++;
    else if (isSure && isUsed(call, summary) && (isProperty || !repeatsTestedCall(call, summary))) trusting++;
  }
  return { testing, trusting };
});

/** To write `None` is to expect it. A function that only ends may not be meant to get there. */
function isExpectedResult(definition: Declaration, isWritten: boolean): boolean {
  const { testing, trusting } = treatmentOfResult(definition);
  return trusting <= Math.max(testing, isWritten ? FEW : 1);
}

/** A function returns `None` in so many words, and at least half of its callers test for that. They know it better than one that does not. */
export function isTestedByOtherCallers({ trail, type }: Possibility): boolean {
  const [origin, returned, ...later] = stepsOf(trail);
  const definition =
    returned?.kind === "returned" && returned.term === origin.term ? origin.term.scope.declaration : null;
  if (!definition || !type || !isNone(type) || later.some(({ kind }) => kind !== "passed")) return false;
  const { testing, trusting } = treatmentOfResult(definition);
  return testing >= Math.max(trusting, 1);
}

/** Most of the package's methods of that name ask what they are given there. */
function isAskedByOthers(parameter: Term): boolean {
  const { scope } = parameter;
  const position = summaryOf(scope).parameters.indexOf(parameter);
  let [testing, trusting] = [0, 0];
  for (const { item } of firstSitesAround(FUNCTIONS, moduleOf(scope), scope.declaration?.binding?.name ?? "")) {
    const summary = summaryOf(bodyScope(item));
    const given = summary.parameters.at(position);
    if (!given) continue;
    const reads = summary.terms.filter(
      ({ op, name, parts }) => op === Op.Attribute && parts[0].name === given.name && !isDunder(name),
    );
    if (reads.length === 0) continue;
    if (
      isTested(given, summary) ||
      reads.every(({ parts, caught }) => caught.length > 0 || isAskedAbout(parts[0], summary))
    )
      testing++;
    else trusting++;
  }
  return testing >= Math.max(trusting, FEW);
}

/** Where the function that is being checked has itself asked whether the value is `None`, before it comes to the fault. */
export function testsOnTheWay(suspect: Suspect): Term[] {
  const { type, value } = suspect.culprit;
  const [{ frame, place }] = wayTo(suspect);
  const isOfValue = (tested: Term): boolean =>
    tested.id < place.id && evaluate(tested, frame).some((one) => one.value === value);
  return type !== null && isNone(type) ? testedByBranches(frame.summary).filter(isOfValue) : [];
}
