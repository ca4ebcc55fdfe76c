/** The conditions under which comparisons and tests of a class pass. */

import { originOf } from "../binding/origins.ts";
import { isReceiverAt } from "../binding/receivers.ts";
import { CAUGHT, isCarried, Op, type Term } from "../bodies/summary.ts";
import { findAttribute } from "../datamodel/attributes.ts";
import { ALWAYS, type Condition, NEVER } from "../flow/conditions.ts";
import type { Literal } from "../flow/value-tests.ts";
import { listedClasses } from "../inference/expressions/listed-classes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { exactClassIn, isNone } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { NamedValue, type Type, TypeKind } from "../types/type.ts";
import { isOfStub } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import { hasExactClass } from "./exact-classes.ts";
import type { Frame } from "./frame.ts";
import { certainly, forEach, tested, truthOf } from "./truth.ts";
import type { Possibility } from "./values.ts";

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

export function isCallOf(builtin: "len" | "type", { op, node, parts, scope }: Term): boolean {
  return (
    op === Op.Call && parts.length === 2 && node.kind === NodeKind.Call && originOf(node.callee, scope) === builtin
  );
}

export function outcome({ name, parts: [left, right] }: Term, frame: Frame): Condition {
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
    forEach(subjects, frame, (one) =>
      forEach(others, frame, (other) =>
        operator === "==" && (isPlaceholder(one, left, other) || isPlaceholder(other, right, one))
          ? NEVER
          : compare(operator, one, other),
      ),
    );
  const mayHold =
    isCallOf("type", left) && isCallOf("type", right) ? areNoneAlike(left.parts[1], right.parts[1], frame) : ALWAYS;
  const passes = asForZero(conditions.and(holds, mayHold), operator, left, right, frame);
  return operator === name ? passes : conditions.not(passes);
}

/** The `None` that stands for the previous item on a loop's first turn is chosen because no item equals it. */
function isPlaceholder({ type }: Possibility, read: Term, other: Possibility): boolean {
  return type !== null && isNone(type) && other.value.term.op !== Op.Make && isCarried(read);
}

/** A length, or a number that has an order, is zero where it is false. */
function asForZero(passes: Condition, operator: string, left: Term, { node }: Term, frame: Frame): Condition {
  const isOrder = operator === "<" || operator === ">";
  if (node.kind !== NodeKind.Number || !(isOrder || (operator === "==" && isCallOf("len", left)))) return passes;
  const zeroPasses = operator === "<" && node.value > 0;
  const isTrue = truthOf(left, frame);
  return zeroPasses ? frame.conditions.or(passes, frame.conditions.not(isTrue)) : frame.conditions.and(passes, isTrue);
}

/** As two values of one class are. */
function areNoneAlike(first: Term, second: Term, frame: Frame): Condition {
  const { conditions } = frame;
  const [one, other] = [first, second].map((term) => forEach(tested(term, frame), frame, isNothing));
  return conditions.not(conditions.or(conditions.without(one, other), conditions.without(other, one)));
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

export function isNothing(one: Possibility): Condition {
  if (one.type && isNone(one.type)) return ALWAYS;
  return isSurelySomething(one) ? NEVER : one.value.frame.analysis.testsOf(one.value).isNone();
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

export function isAmong(item: Possibility, container: Possibility): Condition {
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
