/** The conditions under which tests pass and calls return. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { isReceiverAt } from "../binding/receivers.ts";
import { listedItems } from "../binding/references.ts";
import type { Declaration } from "../binding/scope.ts";
import { staticTruthIn } from "../binding/static-conditions.ts";
import { type Branch, BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { ADDERS, CAUGHT, ITEMS, Op, type Summary, type Term } from "../bodies/summary.ts";
import { findAttribute, specialMethod } from "../datamodel/attributes.ts";
import { withTruth } from "../datamodel/truth.ts";
import { ALWAYS, type Condition, NEVER } from "../flow/conditions.ts";
import type { Literal } from "../flow/value-tests.ts";
import { listedClasses } from "../inference/expressions/listed-classes.ts";
import { flagTruth } from "../inference/flow/target-flags.ts";
import { pastConstants } from "../inference/written-values.ts";
import { query } from "../query/query.ts";
import { isAssignable } from "../relations/assignable.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { exactClassIn, isNone, markerOf, noneType } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { NamedValue, NEVER as NO_VALUE, type Type, TypeKind } from "../types/type.ts";
import { isOfStub, returnsNormally, targetsOf } from "./calls.ts";
import { evaluate, unknown } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { earlierTest } from "./repeats.ts";
import { hasExactClass } from "./requirements.ts";
import type { Possibility } from "./values.ts";

export function branchCondition({ kind, term }: Branch, frame: Frame): Condition {
  if (term === null) return frame.conditions.fresh();
  return kind === BranchKind.Returns ? returnsNormally(term, frame) : truthOf(term, frame);
}

function truthOf(term: Term, frame: Frame): Condition {
  if (term.op === Op.HasItems) return hasItems(term.parts[0], frame);
  if (isCallOf("len", term)) return truthOf(term.parts[1], frame);
  const fixed = fixedTruth(term);
  if (fixed !== undefined) return fixed;
  const { conditions } = frame;
  const holds = conditions.or(forEach(tested(term, frame), frame, truthOfValue), isFilled(term, frame));
  return conditions.without(holds, guardsAgainstNone(term, frame));
}

/** That it is a call of a type guard, which is given a `None` that it does not let through. */
function guardsAgainstNone(call: Term, frame: Frame): Condition {
  const result = call.op === Op.Call && call.parts.length === 2 ? frame.typeOf(call) : null;
  if (result?.kind !== TypeKind.Instance || markerOf(result) === null || isAssignable(noneType(), result.args[0]))
    return NEVER;
  return forEach(evaluate(call.parts[1], frame), frame, isNothing);
}

function isNothing(one: Possibility): Condition {
  if (one.type && isNone(one.type)) return ALWAYS;
  return isSurelySomething(one) ? NEVER : one.value.frame.analysis.testsOf(one.value).isNone();
}

/** That the body has put an item into the container in that variable, as it does into a list of problems. */
function isFilled({ op, id, name, definitions }: Term, frame: Frame): Condition {
  const stores = frame.summary.stores.get(ITEMS);
  if (!stores || op !== Op.Read || name === "" || definitions.length !== 1 || definitions[0].term.op !== Op.Make)
    return NEVER;
  const isInto = ({ parts: [container] }: Term): boolean => container.definitions[0] === definitions[0];
  const uses = stores.filter((store) => store.id < id && store.node.kind === NodeKind.Call && isInto(store));
  if (uses.length === 0 || mayBeEmptied(name, frame.summary)) return NEVER;
  return uses.reduce((some, { point }) => frame.conditions.or(some, frame.at(point)), NEVER);
}

function mayBeEmptied(variable: string, { terms }: Summary): boolean {
  return terms.some(
    ({ op, name, parts }) => op === Op.Attribute && parts[0].name === variable && !ADDERS.includes(name),
  );
}

/** That a test such as `key in table` would pass. */
export function isMember(item: Term, container: Term, frame: Frame): Condition {
  const containers = evaluate(container, frame);
  return forEach(evaluate(item, frame), frame, (one) => forEach(containers, frame, (other) => isAmong(one, other)));
}

/** What the version and the platform decide. */
export function fixedTruth({ op, node, scope }: Term): Condition | undefined {
  const truth = op <= Op.Await ? (staticTruthIn(node, scope) ?? flagTruth(node, scope)) : undefined;
  return truth === undefined ? undefined : certainly(truth);
}

/** A call whose result is only tested is followed if it is of a small predicate. Any other is one more unknown. */
function tested(term: Term, frame: Frame): readonly Possibility[] {
  if (term.op !== Op.Call || frame.summary.kept.has(term)) return evaluate(term, frame);
  const first = earlierTest(term, frame.summary) ?? term;
  const isFollowed = (): boolean =>
    targetsOf(first, frame).some(({ definition }) => definition?.declaration && isPredicate(definition.declaration));
  if (frame.summary.kept.has(first) || isFollowed()) return evaluate(first, frame);
  frame.results ??= new Map();
  const result = frame.results.get(first) ?? unknown(first, frame);
  frame.results.set(first, result);
  return [result];
}

const MAX_PREDICATE_TERMS = 24;

const isPredicate = query(
  "is predicate",
  (definition: Declaration): boolean => summaryOf(bodyScope(definition)).terms.length <= MAX_PREDICATE_TERMS,
  { unfinished: false },
);

/** Each has an item if its first argument has one. */
const ITEM_KEEPERS = ["enumerate", "sorted", "reversed", "list", "tuple", "set"];
const VIEWS = ["keys", "values", "items"];

function hasItems(source: Term, frame: Frame): Condition {
  const { op, node, parts, scope } = source;
  if (op === Op.Outer && listedItems(pastConstants(node, scope).node).length > 1) return ALWAYS;
  if (op !== Op.Call || node.kind !== NodeKind.Call) return isNotEmpty(source, frame);
  const [callee, first] = parts;
  if (!first && callee.op === Op.Attribute && VIEWS.includes(callee.name)) return truthOf(callee.parts[0], frame);
  const builtin = originOf(node.callee, scope) ?? "";
  if (first && ITEM_KEEPERS.includes(builtin)) return hasItems(first, frame);
  return builtin === "range" && parts.length === 2 ? truthOf(first, frame) : isNotEmpty(source, frame);
}

/** What has no length, such as a generator, is true whether or not it has an item. */
function isNotEmpty(source: Term, frame: Frame): Condition {
  const isTrue = truthOf(source, frame);
  const hasItem = ({ type, value }: Possibility): Condition =>
    value.isMade && type && !isNone(type) && !specialMethod(type, "__len__")
      ? frame.analysis.testsOf(value).independent("has an item")
      : ALWAYS;
  return frame.conditions.and(isTrue, forEach(tested(source, frame), frame, hasItem));
}

function certainly(holds: boolean): Condition {
  return holds ? ALWAYS : NEVER;
}

/** What is known of a value holds only while it is intact. */
function forEach(all: readonly Possibility[], { conditions }: Frame, test: (one: Possibility) => Condition): Condition {
  let holds = NEVER;
  for (const one of all) {
    const when = one.when.get();
    if (when === NEVER) continue;
    const isIntact = one.value.isMade ? one.isIntact.get() : ALWAYS;
    const known = isIntact === NEVER ? NEVER : conditions.and(isIntact, test(one));
    const replaced = isIntact === ALWAYS ? NEVER : conditions.without(test(one.as(null)), isIntact);
    holds = conditions.or(holds, conditions.and(when, conditions.or(known, replaced)));
  }
  return holds;
}

function truthOfValue(one: Possibility): Condition {
  const { value, type } = one;
  const { term, frame } = value;
  const fixed = value.isMade ? undefined : fixedTruth(term);
  if (fixed !== undefined) return fixed;
  if (term.name === CAUGHT && !value.owner) return ALWAYS;
  if (term.op === Op.Test && !value.owner) return outcome(term, frame);
  if (type && (value.isMade || isNone(type))) {
    if (withTruth(type, true) === NO_VALUE) return NEVER;
    if (withTruth(type, false) === NO_VALUE) return ALWAYS;
    // A list may have been filled since, and is seldom emptied.
    if (term.op === Op.Make && term.parts.some(({ op }) => op !== Op.Item && op !== Op.Spread)) return ALWAYS;
    if (term.node.kind === NodeKind.Tuple && term.parts.length === 0) return NEVER;
    return frame.analysis.testsOf(value).independent("is true");
  }
  return frame.analysis.testsOf(value).isTrue();
}

const NEGATIONS = new Map([
  ["is not", "is"],
  ["!=", "=="],
  ["not in", "in"],
  [">=", "<"],
  ["<=", ">"],
]);

/** The comparisons of a length that only tell whether it is zero. */
const TRUE_OF_EMPTY = new Map([
  ...["== 0", "<= 0", "< 1"].map((test) => [test, true] as const),
  ...["!= 0", "> 0", ">= 1"].map((test) => [test, false] as const),
]);

function isCallOf(builtin: "len" | "type", { op, node, parts, scope }: Term): boolean {
  return (
    op === Op.Call && parts.length === 2 && node.kind === NodeKind.Call && originOf(node.callee, scope) === builtin
  );
}

function outcome({ name, parts: [left, right] }: Term, frame: Frame): Condition {
  const { conditions } = frame;
  if (name === "not") return conditions.not(truthOf(left, frame));
  const ofEmpty =
    isCallOf("len", left) && right.node.kind === NodeKind.Number
      ? TRUE_OF_EMPTY.get(`${name} ${right.node.value}`)
      : undefined;
  if (ofEmpty !== undefined) return ofEmpty ? conditions.not(truthOf(left, frame)) : truthOf(left, frame);
  const subjects = tested(left, frame);
  if (name === "isinstance") return forEach(subjects, frame, (one) => isInstance(one, right, frame));
  if (name === "callable") return forEach(subjects, frame, (one) => isCallable(one, right, frame));
  if (name === "hasattr") return forEach(subjects, frame, (one) => hasAttribute(one, probedName(right)));
  const operator = NEGATIONS.get(name) ?? name;
  const others = tested(right, frame);
  const holds =
    (isCallOf("type", left) ? isOfVeryClass(left.parts[1], right, frame) : undefined) ??
    forEach(subjects, frame, (one) => forEach(others, frame, (other) => compare(operator, one, other)));
  return operator === name ? holds : conditions.not(holds);
}

function compare(operator: string, left: Possibility, right: Possibility): Condition {
  if (operator === "in") return isAmong(left, right);
  if (operator === ">") return compare("<", right, left);
  const { analysis } = left.value.frame;
  const [first, second] = [literalOf(left), literalOf(right)];
  if (operator === "<") {
    if (typeof first === "number" && typeof second === "number") return certainly(first < second);
    if (typeof second === "number") return analysis.testsOf(left.value).isBelow(second);
    if (typeof first === "number") return analysis.conditions.not(analysis.testsOf(right.value).isAtMost(first));
    return relation(operator, left, right);
  }
  if (left.value === right.value) return ALWAYS;
  if (first !== undefined && second !== undefined) return certainly(first === second);
  if (first === undefined && second === undefined) return relation("==", left, right);
  const [subject, literal] = first === undefined ? [left, second] : [right, first];
  if (literal === null) return isNothing(subject);
  return literal === undefined ? NEVER : analysis.testsOf(subject.value).equals(literal);
}

/** It is made in sight, by an operator or by the standard library, or is the receiver. */
function isSurelySomething({ type, value }: Possibility): boolean {
  const { term, owner, frame, isMade } = value;
  if (owner || isMade) return isMade && type !== null;
  if (term.op === Op.Call) return type !== null && isOfStub(frame.typeOf(term.parts[0]));
  return (
    term.op === Op.Operator ||
    term.name === CAUGHT ||
    (term === frame.summary.parameters[0] && isReceiverAt(0, frame.summary.scope.declaration))
  );
}

/** Null for `None`. */
function literalOf({ type, value }: Possibility): Literal | null | undefined {
  if (type?.kind !== TypeKind.Instance) return undefined;
  if (isNone(type)) return null;
  const { literal } = type;
  if (literal instanceof NamedValue) return value.owner && value.owner.term.op !== Op.Outer ? undefined : literal;
  return value.isMade && typeof literal !== "symbol" ? literal : undefined;
}

/** An atom that stands for the same test of the same two values. Each `"key"` is a value of its own, so its text counts. */
function relation(operator: string, left: Possibility, right: Possibility): Condition {
  const [first, second] = [left, right].map(
    (one) => (one.value.isMade ? literalOf(one) : undefined) ?? `#${one.value.id}`,
  );
  const { analysis } = left.value.frame;
  return analysis.relation(
    `${first} ${operator} ${second}`,
    operator === "in" && right.value.isMade
      ? right.value
      : left.value.term.op === Op.Call && operator === "=="
        ? left.value
        : null,
  );
}

function isAmong(item: Possibility, container: Possibility): Condition {
  const { term, frame, isMade } = container.value;
  const isListed = isMade && term.op === Op.Make && term.parts.length > 0 && term.node.kind !== NodeKind.Dict;
  if (!isListed || term.parts.some(({ op }) => op === Op.Item)) return relation("in", item, container);
  const equalsPart = (part: Term): Condition =>
    forEach(evaluate(part, frame), frame, (one) => compare("==", item, one));
  return term.parts.reduce((some, part) => frame.conditions.or(some, equalsPart(part)), NEVER);
}

export function probedName({ node }: Term): string {
  return node.kind === NodeKind.String ? node.value : "";
}

export function hasAttribute(one: Possibility, name: string): Condition {
  const { type, value } = one;
  // An instance of the project's class may not have been given what the class declares.
  const isStandard = type?.kind === TypeKind.Instance && type.cls.standardName !== "";
  if (isStandard && hasExactClass(one)) return certainly(findAttribute(type, name) !== undefined);
  return value.frame.analysis.relation(`#${value.id} has ${name}`, null);
}

function isCallable(one: Possibility, builtin: Term, frame: Frame): Condition {
  if (one.type?.kind === TypeKind.Instance && (isNone(one.type) || hasExactClass(one)))
    return certainly(findAttribute(one.type, "__call__") !== undefined);
  return frame.analysis.testsOf(one.value).unlessNone(evaluate(builtin, frame)[0].value);
}

function isInstance(one: Possibility, classes: Term, frame: Frame): Condition {
  const test = ({ type }: { type: Type }): Condition => {
    const tests = frame.analysis.testsOf(one.value);
    if (type.kind !== TypeKind.Class || type.instance.kind !== TypeKind.Instance)
      return one.type && isNone(one.type) ? NEVER : tests.unlessNone(evaluate(classes, frame)[0].value);
    const { cls } = type.instance;
    if (one.type?.kind === TypeKind.Instance) {
      if (one.type.cls.derivesFrom(cls)) return ALWAYS;
      const isNominal =
        !cls.is(ClassFlag.Protocol) && cls.header.metaclass === null && !one.type.cls.is(ClassFlag.UnknownBase);
      if (isNone(one.type) || (isNominal && hasExactClass(one))) return NEVER;
    }
    return isNone(type.instance) ? tests.isNone() : tests.unlessNone(cls);
  };
  return listedClasses(frame.typeOf(classes)).reduce((some, listed) => frame.conditions.or(some, test(listed)), NEVER);
}

/** As `type(subject) in classes` asks. Undefined unless the classes are known. */
function isOfVeryClass(subject: Term, classes: Term, frame: Frame): Condition | undefined {
  const { analysis, conditions } = frame;
  const listed = listedClasses(frame.typeOf(classes)).map(({ type }) => type);
  if (listed.length === 0 || !listed.every((type) => exactClassIn(type))) return undefined;
  return forEach(tested(subject, frame), frame, (one) => {
    const own = one.type?.kind === TypeKind.Instance && hasExactClass(one) ? one.type.cls : null;
    if (own) return certainly(listed.some((type) => exactClassIn(type) === own));
    const isListed = listed.reduce(
      (some, type) => conditions.or(some, analysis.testsOf(one.value).independent(type)),
      NEVER,
    );
    return conditions.and(isInstance(one, classes, frame), isListed);
  });
}
