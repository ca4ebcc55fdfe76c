/** Binary, comparison, in-place and unary operators, by the special methods that CPython tries. */

import { type Operand, positional, RigidOperand } from "../calls/arguments.ts";
import type { BinaryOperator, CompareOperator } from "../syntax/nodes.ts";
import { boolType, concatenate, freshLiteral, isKnown, upperBound } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { SILENT, type Site } from "../types/findings.ts";
import { expand } from "../types/substitute.ts";
import { type InstanceType, isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { filterUnion, isLoose, looseUnion, membersOf } from "../types/unions.ts";
import { withoutLiterals } from "../types/widen.ts";
import { readEach, specialMethod } from "./attributes.ts";
import { callSpecial, trySpecial } from "./invoke.ts";
import { findItemType } from "./iteration.ts";
import { findInClass } from "./lookup.ts";

export interface OperatorMethods {
  readonly forward: string;
  readonly reflected: string;
  readonly inPlace: string | null;
}

function arithmetic(name: string): OperatorMethods {
  return { forward: `__${name}__`, reflected: `__r${name}__`, inPlace: `__i${name}__` };
}

function comparison(name: string, reflected: string): OperatorMethods {
  return { forward: `__${name}__`, reflected: `__${reflected}__`, inPlace: null };
}

export type MethodOperator = BinaryOperator | Exclude<CompareOperator, "is" | "is not" | "in" | "not in">;

export const OPERATOR_METHODS: Record<MethodOperator, OperatorMethods> = {
  "+": arithmetic("add"),
  "-": arithmetic("sub"),
  "*": arithmetic("mul"),
  "@": arithmetic("matmul"),
  "/": arithmetic("truediv"),
  "//": arithmetic("floordiv"),
  "%": arithmetic("mod"),
  "**": arithmetic("pow"),
  "<<": arithmetic("lshift"),
  ">>": arithmetic("rshift"),
  "&": arithmetic("and"),
  "|": arithmetic("or"),
  "^": arithmetic("xor"),
  "==": comparison("eq", "eq"),
  "!=": comparison("ne", "ne"),
  "<": comparison("lt", "gt"),
  "<=": comparison("le", "ge"),
  ">": comparison("gt", "lt"),
  ">=": comparison("ge", "le"),
};

export const UNARY_METHODS = { "-": "__neg__", "+": "__pos__", "~": "__invert__" } as const;

export function binaryOperation(operator: MethodOperator, left: Type, right: Operand, site: Site): Type {
  return operation(operator, left, right, site, { isInPlace: false });
}

export function inPlaceOperation(operator: MethodOperator, left: Type, right: Operand, site: Site): Type {
  return operation(operator, left, right, site, { isInPlace: true });
}

function operation(
  operator: MethodOperator,
  left: Type,
  right: Operand,
  site: Site,
  { isInPlace }: { isInPlace: boolean },
): Type {
  // An unknown member would suit the left side's method, and hide the reflected one of a member that is known.
  if (isLoose(right.type) && membersOf(right.type).some(isDynamic)) {
    const known = filterUnion(right.type, (member) => !isDynamic(member));
    return known === NEVER ? UNKNOWN : operation(operator, left, new RigidOperand(known), SILENT, { isInPlace });
  }
  const lacking: Type[] = [];
  const type = readEach(splitConstraints(left), site, lacking, (one, inner) => {
    const whole = applyOperator(operator, one, right, inner, isInPlace);
    const cases = whole === undefined ? expand(splitConstraints(right.type)) : NEVER;
    if (cases.kind !== TypeKind.Union) return whole;
    const failed: Type[] = [];
    const each = readEach(cases, inner, failed, (other, innermost) =>
      applyOperator(operator, one, new RigidOperand(other), innermost, isInPlace),
    );
    return failed.length > 0 ? undefined : each;
  });
  if (lacking.length === 0) return type;
  site.findings?.push({
    kind: "bad-operands",
    at: site.at,
    operator: isInPlace ? `${operator}=` : operator,
    operands: [left, right.type],
  });
  return UNKNOWN;
}

/** Both sides of `x + y` take the same constraint, so it is enough that some pair of them works. */
function splitConstraints(type: Type): Type {
  if (type.kind !== TypeKind.TypeVar) return type;
  const bound = upperBound(type);
  return type.definition.constraints().length > 0 ? looseUnion([bound]) : bound.kind === TypeKind.Union ? bound : type;
}

function applyOperator(
  operator: MethodOperator,
  left: Type,
  right: Operand,
  site: Site,
  isInPlace: boolean,
): Type | undefined {
  if (left.kind <= TypeKind.Never) return left;
  const { forward, reflected, inPlace } = OPERATOR_METHODS[operator];
  const other = right.type;
  const isEquality = operator === "==" || operator === "!=";
  if (isEquality && hasPlainEquality(left) && membersOf(other).every(hasPlainEquality)) return boolType();
  if (other === NEVER) return other;
  // An unknown right side may have a reflected method, which can return anything.
  if (isDynamic(other) && !isInPlace && !(operator === "%" && (isKnown(left, "str") || isKnown(left, "bytes")))) {
    if (inPlace !== null || left.kind !== TypeKind.Instance || !left.cls.standardName) return other;
    // A number is as often compared with an array, which gives another.
    return isKnown(left, "int") || isKnown(left, "float") ? looseUnion([boolType(), other]) : boolType();
  }
  if (
    operator === "+" &&
    left.kind === TypeKind.Instance &&
    other.kind === TypeKind.Instance &&
    left.shape &&
    other.shape
  ) {
    if (left.shape.variadic < 0 || other.shape.variadic < 0)
      return isInPlace ? appended(left, other) : concatenate([left.shape, other.shape]);
  }
  const args = [positional(right)];
  const updated = isInPlace && inPlace ? trySpecial(left, inPlace, args, site) : undefined;
  if (updated) return updated;
  if (isDynamic(other) && isInPlace) return other;
  const reflect = (): Type | undefined =>
    other.kind === TypeKind.Union || (inPlace !== null && isSameSourceClass(left, other))
      ? undefined
      : trySpecial(other, reflected, [positional(left)], site);
  // An unknown base lets a value pass for whatever the left side takes, which is no reason to think that it does.
  const isStranger =
    inPlace !== null &&
    operator !== "%" &&
    other.kind === TypeKind.Instance &&
    other.cls.is(ClassFlag.UnknownBase) &&
    left.kind === TypeKind.Instance &&
    left.cls.standardName !== "";
  const result =
    isStranger || hasPriority(other, left, reflected)
      ? (reflect() ?? trySpecial(left, forward, args, site))
      : ((isEquality && hasPlainEquality(left) ? reflect() : undefined) ??
        trySpecial(left, forward, args, site) ??
        reflect());
  return result ?? (isEquality ? boolType() : undefined);
}

/** `items += (x,)` usually stands in a loop, where the length does not settle. */
function appended(left: InstanceType, right: InstanceType): Type {
  return concatenate([{ items: [looseUnion([...left.args, ...right.args])], variadic: 0 }]);
}

function hasPlainEquality(type: Type): boolean {
  if (type.kind === TypeKind.TypeVar) return membersOf(upperBound(type)).every(hasPlainEquality);
  if (type.kind !== TypeKind.Instance) return !isDynamic(type);
  return findInClass(type.cls, "__eq__")?.owner.standardName !== "";
}

/** A stub may spread over two methods what one slot does at run time. */
function isSameSourceClass(left: Type, right: Type): boolean {
  return (
    left.kind === TypeKind.Instance &&
    right.kind === TypeKind.Instance &&
    left.cls === right.cls &&
    !left.cls.module.isStub
  );
}

/** A subclass on the right goes first, if it has a reflected method of its own. */
function hasPriority(right: Type, left: Type, reflected: string): boolean {
  if (right.kind !== TypeKind.Instance || left.kind !== TypeKind.Instance) return false;
  if (right.cls === left.cls || !right.cls.derivesFrom(left.cls)) return false;
  return findInClass(right.cls, reflected) !== findInClass(left.cls, reflected);
}

/** `item in container`: `__contains__`, or else iteration. */
export function membership(operator: string, item: Operand, container: Type, site: Site): Type {
  const lacking: Type[] = [];
  readEach(container, site, lacking, (one, inner) => {
    if (specialMethod(one, "__contains__") === undefined) return findItemType(one, SILENT);
    const accepts = (type: Operand | Type): Type | undefined =>
      trySpecial(one, "__contains__", [positional(type)], inner);
    return accepts(item) ?? (membersOf(splitConstraints(item.type)).every(accepts) ? boolType() : undefined);
  });
  if (lacking.length > 0)
    site.findings?.push({ kind: "bad-operands", at: site.at, operator, operands: [item.type, container] });
  return boolType();
}

export function unaryOperation(operator: keyof typeof UNARY_METHODS, operand: Type, site: Site): Type {
  if (operand.kind === TypeKind.Instance && operand.cls.knownAs === "int" && operator !== "~") {
    const value = operand.literal;
    if (typeof value === "number" || typeof value === "bigint") {
      return freshLiteral(operand.cls, operator === "+" || value === 0 ? value : -value);
    }
  }
  const lacking: Type[] = [];
  const type = readEach(withoutLiterals(operand), site, lacking, (one, inner) =>
    callSpecial(one, UNARY_METHODS[operator], [], inner),
  );
  if (lacking.length > 0) site.findings?.push({ kind: "bad-operands", at: site.at, operator, operands: [operand] });
  return type;
}
