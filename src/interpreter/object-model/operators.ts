/** Binary, in-place, unary and comparison operators: reflection, the priority of subclasses, and `NotImplemented`. */

import type { BinaryOperator, CompareOperator } from "../../syntax/nodes.ts";
import { builtinBinary, builtinComparison } from "../builtins/arithmetic.ts";
import { isSubclass, isTwin, some, typeOf } from "../builtins/classes.ts";
import { opaqueOperation } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import { isOutermostStep, noteSkipped, traced } from "../state/trace.ts";
import {
  Arguments,
  BoundMethod,
  ClassValue,
  Instance,
  isConstant,
  isUnknown,
  Native,
  NOT_IMPLEMENTED,
  type Truth,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { callSpecial, trySpecial } from "./calls.ts";
import { truthOf } from "./conversions.ts";
import { contains } from "./iteration.ts";
import { definerOf, lookUp } from "./lookup.ts";

export const OPERATOR_NAMES: Readonly<Record<BinaryOperator | "divmod", string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "@": "matmul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "<<": "lshift",
  ">>": "rshift",
  "&": "and",
  "|": "or",
  "^": "xor",
  divmod: "divmod",
};

type Attempt = readonly [receiver: Value, method: string, other: Value];

/** The first result that is not `NotImplemented`; undefined if there is none. */
function firstResult(attempts: readonly Attempt[]): Value | undefined {
  for (const [receiver, method, other] of attempts) {
    const result = trySpecial(receiver, method, other);
    // What is not known may be `NotImplemented`, and then the next method runs.
    if (isUnknown(result)) return opaqueOperation(receiver, other);
    if (result !== undefined && result !== NOT_IMPLEMENTED) return result;
  }
  return undefined;
}

/** `None` against a constant, which is what a method that forgets to return leads to. */
function isNoneMisused(left: Value, right: Value): boolean {
  return (left === null && isConstant(right)) || (right === null && typeof left === "number");
}

/** Two builtins settle an operator between themselves, which is shown as the first method that is tried. */
function asStep(left: Value, method: string, right: Value, work: () => Value): Value {
  const type = isOutermostStep() ? typeOf(left) : null;
  const definer = type && definerOf(type, method);
  return definer ? traced(new Native(`${definer.name}.${method}`, work), new Arguments([left, right]), work) : work();
}

function unsupported(operator: string, left: Value, right: Value, attempts: readonly Attempt[]): never {
  const outcomes = attempts.map(([receiver, method]) => {
    const type = typeOf(receiver);
    const isDefined = type !== null && lookUp(type, method) !== undefined;
    return `\`${type?.name}.${method}\` ${isDefined ? "returns `NotImplemented`" : "is not defined"}`;
  });
  const message = `\`${operator}\` is not supported between ${subject(left)} and ${subject(right)}`;
  return typeError("missing-special-method", message, {
    subject: isConstant(left) && left !== null ? right : left,
    detail: outcomes.join(", and "),
  });
}

type Operator = keyof typeof OPERATOR_NAMES;

export function binary(operator: Operator, left: Value, right: Value): Value {
  return combine(operator, left, right, { isInPlace: false });
}

export function binaryInPlace(operator: Operator, left: Value, right: Value): Value {
  return combine(operator, left, right, { isInPlace: true });
}

function combine(operator: Operator, left: Value, right: Value, { isInPlace }: { isInPlace: boolean }): Value {
  const [leftType, rightType] = [typeOf(left), typeOf(right)];
  if (leftType === null) return opaqueOperation(left, right);
  const name = OPERATOR_NAMES[operator];
  if (leftType.stub && (rightType === null || rightType.stub) && !isNoneMisused(left, right))
    return asStep(left, `__${name}__`, right, () => builtinBinary(operator, left, right, isInPlace));
  const inPlace: Attempt[] = isInPlace ? [[left, `__i${name}__`, right]] : [];
  const forward: Attempt = [left, `__${name}__`, right];
  const reflected: Attempt = [right, `__r${name}__`, left];
  const isDerived = isSubclass(rightType, leftType);
  if (rightType === null || isDerived === undefined) {
    const result = firstResult(inPlace);
    return result === undefined ? opaqueOperation(left, right) : result;
  }
  const isSameType = leftType === rightType;
  const goesFirst = isDerived && lookUp(rightType, reflected[1]) !== lookUp(leftType, reflected[1]);
  const attempts = [...inPlace, ...(isSameType ? [forward] : goesFirst ? [reflected, forward] : [forward, reflected])];
  const result = firstResult(attempts);
  if (result !== undefined) return result;
  if (isSameType && lookUp(rightType, reflected[1]) !== undefined)
    noteSkipped(`${rightType.name}.${reflected[1]}`, "both operands have the same type");
  return unsupported(isInPlace ? `${operator}=` : operator, left, right, attempts);
}

const UNARY_METHODS = { "-": "__neg__", "+": "__pos__", "~": "__invert__" } as const;

export function unary(operator: keyof typeof UNARY_METHODS, operand: Value): Value {
  if (typeof operand === "number" && operator === "-") return 0 - operand;
  return callSpecial(operand, UNARY_METHODS[operator], `does not support unary \`${operator}\``);
}

const COMPARISONS = {
  "==": ["__eq__", "__eq__"],
  "!=": ["__ne__", "__ne__"],
  "<": ["__lt__", "__gt__"],
  "<=": ["__le__", "__ge__"],
  ">": ["__gt__", "__lt__"],
  ">=": ["__ge__", "__le__"],
} as const;

export type RichOperator = keyof typeof COMPARISONS;

export function fromTruth(truth: Truth): Value {
  return truth ?? some("bool");
}

export function negated(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

export function compare(operator: CompareOperator, left: Value, right: Value): Value {
  if (operator === "is") return fromTruth(isIdentical(left, right));
  if (operator === "is not") return fromTruth(negated(isIdentical(left, right)));
  if (operator === "in") return fromTruth(contains(right, left));
  if (operator === "not in") return fromTruth(negated(contains(right, left)));
  const [leftType, rightType] = [typeOf(left), typeOf(right)];
  const isOrdering = operator !== "==" && operator !== "!=";
  const isDerived = leftType && isSubclass(rightType, leftType);
  if (leftType === null || rightType === null || isDerived === undefined) return opaqueOperation(left, right);
  if (leftType.stub && rightType.stub && !(left instanceof ClassValue) && !(isOrdering && isNoneMisused(left, right)))
    return asStep(left, COMPARISONS[operator][0], right, () => builtinComparison(operator, left, right));
  const forward: Attempt = [left, COMPARISONS[operator][0], right];
  const reflected: Attempt = [right, COMPARISONS[operator][1], left];
  const attempts = isDerived && leftType !== rightType ? [reflected, forward] : [forward, reflected];
  const result = firstResult(attempts);
  if (result !== undefined) return result;
  if (operator === "==") return fromTruth(isIdentical(left, right));
  if (operator === "!=") return fromTruth(negated(isIdentical(left, right)));
  return unsupported(operator, left, right, attempts);
}

export function isEqual(left: Value, right: Value): Truth {
  return isIdentical(left, right) || truthOf(compare("==", left, right));
}

export function isIdentical(left: Value, right: Value): Truth {
  if (isUnknown(left) || isUnknown(right)) return undefined;
  if (left === right) return typeof left === "string" || typeof left === "number" ? undefined : true;
  if (left instanceof ClassValue && right instanceof ClassValue)
    return isTwin(left, right) || (left.isOpaque && right.isOpaque) ? undefined : false;
  if (left instanceof Native || right instanceof Native || left instanceof BoundMethod)
    return isConstant(left) || isConstant(right) ? false : undefined;
  const [leftType, rightType] = [typeOf(left), typeOf(right)];
  if (leftType?.isOpaque && rightType?.stub && right !== null) return undefined;
  if (rightType?.isOpaque && leftType?.stub && left !== null) return undefined;
  if (leftType !== rightType) return leftType && rightType && isTwin(leftType, rightType) ? undefined : false;
  if (isConstant(left) && isConstant(right)) return false;
  // Two stand-ins for a builtin may be one object, and so may what two runs made of one definition.
  if (!(left instanceof Instance && right instanceof Instance)) return undefined;
  const isAllocated = !left.cls.stub || left.cls.knownAs === "object";
  return isAllocated && left.attributes.owner === right.attributes.owner ? false : undefined;
}
