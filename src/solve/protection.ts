/**
 * Tests that may be what keeps a bad value from a use, in a way that only the author knows.
 *
 *     if self.is_remote: link = connect()        decides whether `link` is bound
 *     if self.needs_flush: link.flush()          only decides whether the use runs
 *
 * The two tests are different atoms, so the conditions allow the fault. But both are about `self`, and the second may well
 * imply the first. So a fault counts only if it happens however such a test comes out.
 */

import { type Branch, BranchKind } from "../bodies/points.ts";
import { type Definition, isGlobal, Op, Term } from "../bodies/summary.ts";
import type { Atom, Condition } from "../flow/conditions.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { contains, holds } from "../syntax/spans.ts";
import { isNone } from "../types/build.ts";
import { testsOnTheWay } from "./beliefs.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { testedBy } from "./treatment.ts";
import type { Suspect } from "./uses.ts";
import { firstStep, isAbsence, type Possibility, type Step, stepsOf, type Value } from "./values.ts";

interface Asked {
  readonly branch: Branch;
  /** Those that the fault depends on, and that no earlier branch has tested. */
  readonly atoms: readonly Atom[];
}

export function protectiveAtoms(suspect: Suspect, fails: Condition, passes: Condition, failed: Condition): Set<Atom> {
  const { conditions, analysis } = suspect.frame;
  const { culprit } = suspect;
  const involved = conditions.support(fails);
  const deciding = new Set([...involved].filter((atom) => conditions.separates(atom, fails, passes)));
  const unclaimed = new Set(involved);
  const askedIn = (frame: Frame, time: number): Asked[] =>
    frame.summary.branches.flatMap((branch) => {
      const condition = branch.time <= time ? frame.branches.get(branch) : undefined;
      const atoms =
        condition === undefined ? [] : [...conditions.support(condition)].filter((atom) => unclaimed.has(atom));
      for (const atom of atoms) if (!deciding.has(atom)) unclaimed.delete(atom);
      return atoms.length > 0 ? { branch, atoms } : [];
    });

  const isNothing = culprit.type !== null && isNone(culprit.type);
  const isOwn = (atom: Atom): boolean => isNothing && analysis.subjects[atom] === culprit.value;
  const protective = new Set<Atom>();
  const testedByRoot = new Set<Atom>();
  const way = wayTo(suspect);
  for (const { frame, place, subjects } of way) {
    const asked = askedIn(frame, place.id);
    const deciders = asked.filter(({ atoms }) => atoms.some((atom) => deciding.has(atom))).map(({ branch }) => branch);
    const mayProtect = protectors(suspect, frame, place, subjects, deciders);
    for (const { branch, atoms } of asked) {
      if (frame.depth === 0) for (const atom of atoms) testedByRoot.add(atom);
      const isOpen = (atom: Atom): boolean =>
        frame.depth === 0 ? !deciding.has(atom) : !isOwn(atom) && !testedByRoot.has(atom);
      // Who writes `if a and b` provides for each without the other.
      if (frame.depth === 0 && deciders.includes(branch) && isConjunction(branch, place)) continue;
      if (mayProtect(branch)) for (const atom of atoms.filter(isOpen)) protective.add(atom);
    }
  }

  for (const atom of [...involved, ...conditions.support(failed)])
    if (isOfKnownValue(analysis.subjects[atom], culprit)) protective.add(atom);
  if (culprit.type === null) return protective;
  // Its class is known, so a test of it has one answer, if only the other class were.
  if (!isNothing)
    for (const atom of involved)
      if (!deciding.has(atom) && analysis.subjects[atom] === culprit.value) protective.add(atom);

  // A function that returns `None` expects to find nothing at times, unless that is only its answer to some argument. Of any
  // other choice that a callee makes, the caller may know how it comes out.
  const frames = way.map(({ frame }) => frame);
  const isStoredAside = ({ kind, term }: Step): boolean =>
    kind === "stored" && frames.every(({ summary }) => summary.scope !== term.scope);
  const isSearch =
    (isAbsence(culprit.type) || suspect.use.op === Op.Part) && !stepsOf(culprit.trail).some(isStoredAside);
  for (const callee of analysis.frames.filter((frame) => frame.depth > 0 && !frames.includes(frame))) {
    if (hasLost(callee, culprit))
      for (const test of callee.branches.values())
        for (const atom of conditions.support(test)) if (!deciding.has(atom)) protective.add(atom);
    for (const atom of choicesOf(callee)) {
      const isOfArgument = (analysis.subjects[atom]?.frame.depth ?? callee.depth) < callee.depth;
      if (deciding.has(atom) && !isOwn(atom) && (!isSearch || (isOfArgument && !testedByRoot.has(atom))))
        protective.add(atom);
    }
  }
  return protective;
}

/** It takes the value among its `*args` or `**kwargs`, so any of its tests may be of that. */
function hasLost(callee: Frame, { value }: Possibility): boolean {
  const { invocation, summary } = callee;
  const isIn =
    (frame: Frame) =>
    (term: Term): boolean =>
      evaluate(term, frame).some((one) => one.value === value);
  return !!invocation?.call.parts.slice(1).some(isIn(invocation.caller)) && !summary.parameters.some(isIn(callee));
}

/** A test such as `is_valid(value)` or `key in value` has a definite answer for the culprit or for a literal, only it is not modelled. */
function isOfKnownValue(result: Value | undefined, culprit: Possibility): boolean {
  if (result?.isMade && result === culprit.value) return true;
  if (result?.term.op !== Op.Call || result.owner || result === culprit.value) return false;
  const [callee, ...args] = result.term.parts;
  const isKnown = ({ value }: Possibility): boolean =>
    value === culprit.value || (value.isMade && value.term.op === Op.Make);
  const operands = callee.op === Op.Attribute ? [callee.parts[0], ...args] : args;
  return operands
    .flatMap((term) => (term.op === Op.Make ? term.parts : term))
    .some((term) => term.op === Op.Read && term.definitions.length > 1 && evaluate(term, result.frame).some(isKnown));
}

function isConjunction({ term, extent }: Branch, place: Term): boolean {
  return term?.node.kind === NodeKind.Boolean && term.node.operator === "and" && !contains(extent, place.node);
}

function choicesOf({ branches, conditions }: Frame): Atom[] {
  return [...branches].flatMap(([{ isValidation }, condition]) =>
    isValidation ? [] : [...conditions.support(condition)],
  );
}

interface Stop {
  readonly frame: Frame;
  /** The use, or the call that leads to it. */
  readonly place: Term;
  /** What holds the value there. */
  readonly subjects: readonly Term[];
}

/** From the root to the use. */
export function wayTo({ frame, use, operand, culprit }: Suspect): Stop[] {
  const stops: Stop[] = [{ frame, place: use, subjects: [operand] }];
  for (let { invocation } = frame; invocation; invocation = invocation.caller.invocation) {
    const { caller, call } = invocation;
    const subjects = call.parts.filter((part) => evaluate(part, caller).some(({ value }) => value === culprit.value));
    stops.unshift({ frame: caller, place: call, subjects });
  }
  return stops;
}

function protectors(
  suspect: Suspect,
  frame: Frame,
  place: Term,
  subjects: readonly Term[],
  deciders: readonly Branch[],
): (branch: Branch) => boolean {
  const { culprit } = suspect;
  const sources = new Set<unknown>(deciders);
  for (const term of [
    ...subjects.flatMap((term) => carriersOf(culprit, term, frame)),
    ...deciders.flatMap(({ term }) => term ?? []),
  ])
    addSources(term, sources);
  const isFromOutside = culprit.value.term.op === Op.Parameter || culprit.value.owner !== null;
  // Whatever came before the choice was known to the author, who still provided for both outcomes.
  const chosenAt = isFromOutside || frame.depth > 0 ? -1 : Math.max(-1, ...deciders.map(({ time }) => time));
  // So was whatever came before a test of the value that every path to the use passes.
  const tests = frame.depth > 0 ? [] : testsOnTheWay(suspect).filter(({ point }) => point.dominates(place.point));
  const knownUntil = Math.max(chosenAt, ...tests.map(({ id }) => id + 1));
  const isDefault = firstStep(culprit.trail).kind === "default" && !stepsOf(culprit.trail).some(({ holder }) => holder);
  const isAfterException = deciders.some(({ kind }) => kind === BranchKind.Chance);
  // A callee's handler is there for the kinds of value on which its first attempt fails.
  const isInFallback =
    frame.depth > 0 &&
    culprit.type !== null &&
    !isNone(culprit.type) &&
    frame.summary.narrowHandlers.some(({ body }) => holds(body, place.node));
  return ({ kind, term, time, extent, isValidation }) => {
    if (kind === BranchKind.Chance) return isInFallback;
    if (!term || kind !== BranchKind.Test || time < knownUntil) return false;
    if (isAfterException && !isOfFlagOrCount(term)) return false;
    // A setting that says whether to raise again provides for going on.
    if (isAfterException && isValidation && testedBy(term).some(({ op }) => op === Op.Attribute)) return false;
    const own = [...addSources(term, new Set())];
    const isRelated = own.some((source) => sources.has(source));
    const restsOn = (op: Op): boolean => own.some((source) => source instanceof Term && source.op === op);
    // A loop over what the body has gathered runs only if something was.
    if (term.op === Op.HasItems) return chosenAt >= 0 && restsOn(Op.Make);
    if (isRelated) return true;
    // A test of what earlier turns of a loop have assigned may tell its first turn from the others.
    const isInLoop = deciders.some((one) => one.kind === BranchKind.LaterTurn && contains(one.extent, extent));
    if (isInLoop && restsOn(Op.Opaque)) return true;
    // Arguments go together, as a mode does with what it needs.
    return frame.depth > 0 ? !isValidation : isDefault && (contains(extent, place.node) || isOfOptional(term, frame));
  };
}

/** Only such a test can tell that there has been an exception, or one too many. */
function isOfFlagOrCount(test: Term): boolean {
  const isResult = (term: Term): boolean =>
    term.op === Op.Call || term.op === Op.Subscript || (term.op === Op.Attribute && isResult(term.parts[0]));
  const isVariable = ({ op, definitions }: Term): boolean =>
    op === Op.Attribute || (op === Op.Read && !definitions.some(({ term }) => isResult(term)));
  return (
    testedBy(test).some(isVariable) || (test.op === Op.Test && !test.name.endsWith("in") && test.parts.some(isVariable))
  );
}

/** The definitions by which the value gets into a variable. */
function carriersOf(culprit: Possibility, term: Term, frame: Frame): readonly Term[] {
  if (term.op !== Op.Read) return [term];
  const carries = ({ term: one }: Definition): boolean =>
    evaluate(one, frame).some(({ value }) => value === culprit.value);
  return term.definitions.filter(carries).flatMap((one) => carriersOf(culprit, one.term, frame));
}

function isOfOptional({ inputs }: Term, { summary: { parameters, parameterNodes } }: Frame): boolean {
  return parameters.some((parameter, position) => parameter.inputs & inputs && parameterNodes[position].defaultValue);
}

/** What a term is computed from: parameters, calls, outer names, and the branches that chose among its definitions. */
function addSources(term: Term, sources: Set<unknown>): Set<unknown> {
  const pending = [term];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { op, name, node, parts, definitions, point } = next;
    const isLiteral =
      op === Op.Make && parts.length === 0 && node.kind !== NodeKind.List && node.kind !== NodeKind.Dict;
    if (isLiteral || sources.has(next)) continue;
    if (node.kind !== NodeKind.Comprehension) sources.add(op === Op.Outer ? name : next);
    // That two tests call the same function relates nothing.
    pending.push(
      ...(name === "isinstance" || name === "hasattr"
        ? parts.filter((part, position) => position === 0 || part.inputs !== 0)
        : op === Op.Call && isGlobal(parts[0])
          ? parts.slice(1)
          : parts),
    );
    for (const definition of definitions) {
      pending.push(definition.term);
      for (let at = definition.point; name !== "" && at.dominator && !at.dominates(point); at = at.dominator)
        sources.add(at.branch ?? at);
    }
  }
  return sources;
}
