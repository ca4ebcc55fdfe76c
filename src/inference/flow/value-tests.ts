/** Narrowing by `is`, `==`, `in` and `len`. */

import { findItemType } from "../../datamodel/iteration.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import { type CompareOperator, type Expression, NodeKind } from "../../syntax/nodes.ts";
import {
  freshLiteral,
  isKnown,
  isNone,
  isTypeVarTuple,
  narrowedVariable,
  noneType,
  objectType,
  stringValue,
  tuple,
  upperBound,
} from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { expand, shapeOf } from "../../types/substitute.ts";
import {
  ANY_LITERAL,
  type InstanceType,
  isDynamic,
  NamedValue,
  NEVER,
  type TupleShape,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../../types/type.ts";
import { filterUnion, looseUnion, mapUnion, membersOf, union, withoutMember } from "../../types/unions.ts";
import { literalCases } from "../../types/widen.ts";
import type { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";

export type Sameness = "is" | "==";

/** A type with one value. */
function isSingleton(type: Type): boolean {
  if (type.kind !== TypeKind.Instance) return false;
  return (
    (type.literal !== undefined && type.literal !== ANY_LITERAL) ||
    isNone(type) ||
    isKnown(type, "types.EllipsisType") ||
    isKnown(type, "types.NotImplementedType")
  );
}

function singletons(types: readonly Type[]): InstanceType[] {
  return types.flatMap((type) => (type.kind === TypeKind.Instance && isSingleton(type) ? type : []));
}

function isSameValue(one: Type, other: InstanceType): boolean {
  return one.kind === TypeKind.Instance && one.cls === other.cls && one.literal === other.literal;
}

/** Applies a narrowing of plain types to the bound of a variable. */
export function narrowVariable(type: Type, narrow: (bound: Type) => Type): Type {
  if (type.kind !== TypeKind.TypeVar) return type;
  const bound = expand(upperBound(type));
  const narrowed = narrow(bound);
  return narrowed === NEVER
    ? NEVER
    : narrowed === bound || isDynamic(narrowed)
      ? type
      : narrowedVariable(type, narrowed);
}

export function narrowByValue(type: Type, value: Type, operator: Sameness, { isSame }: { isSame: boolean }): Type {
  const only =
    value.kind === TypeKind.Instance && literalCases(value)?.length === 1 ? (literalCases(value)?.[0] ?? value) : value;
  if (only.kind === TypeKind.Instance && isSingleton(only))
    return isSame ? keepValue(type, only, operator) : dropValue(type, only, operator);
  if (!isSame)
    return only.kind === TypeKind.Class && only.isExact
      ? filterUnion(type, (member) => member !== only && !isFinalClass(member, only.instance))
      : type;
  if (membersOf(only).some(isDynamic) || only === NEVER) return type;
  if (operator === "==")
    return isAssignable(noneType(), only) ? type : filterUnion(type, (member) => !isNone(member) || type === member);
  const narrowed = mapUnion(type, (member) => {
    if (isDynamic(member)) return member;
    if (only.kind === TypeKind.Class && member.kind === TypeKind.Class && member.instance.kind === TypeKind.TypeVar)
      return member;
    if (member.kind !== TypeKind.TypeVar && membersOf(only).every((one) => isAssignable(one, member)))
      return only.kind === TypeKind.TypeVar ? member : only;
    return membersOf(only).some((one) => isAssignable(member, one) || isAssignable(one, member)) ? member : NEVER;
  });
  return narrowed === NEVER ? type : narrowed;
}

function isFinalClass(member: Type, of: Type): boolean {
  if (member.kind !== TypeKind.Class || member.instance.kind !== TypeKind.Instance || of.kind !== TypeKind.Instance)
    return false;
  return member.instance.cls === of.cls && of.cls.traits.isFinal;
}

/** Where `value` stands in a long union of literals of its own class, which then needs no other look; else -1. */
function indexInLongUnion(type: Type, value: InstanceType): number {
  if (type.kind !== TypeKind.Union || type.members.length <= LONG_UNION || value.literal === undefined) return -1;
  const index = type.members.indexOf(value);
  return index >= 0
    ? index
    : type.members.indexOf(value === value.regular ? freshLiteral(value.cls, value.literal) : value.regular);
}

const LONG_UNION = 32;

function keepValue(type: Type, value: InstanceType, operator: Sameness): Type {
  const index = indexInLongUnion(type, value);
  if (index >= 0) return membersOf(type)[index];
  return mapUnion(type, (member) => {
    if (isDynamic(member)) return member;
    if (member.kind === TypeKind.TypeVar) return narrowVariable(member, (bound) => keepValue(bound, value, operator));
    if (member.kind === TypeKind.Instance && isSingleton(member))
      return isSameValue(member, value) || (operator === "==" && mayEqual(member, value)) ? member : NEVER;
    if (operator === "is" || isNone(value))
      return isAssignable(value, member) ? value : hasOwnEquality(member) && operator === "==" ? member : NEVER;
    if (member.kind !== TypeKind.Instance) return NEVER;
    if (member.cls === value.cls)
      return hasOwnEquality(member) || member.cls.derivesFromKnown("enum.Flag") ? member : value;
    if (isKnown(member, "int") && equalsOnlyItsKind(value)) return NEVER;
    return equalsOnlyItsKind(member) && value.cls.standardName !== "" ? NEVER : member;
  });
}

function equalsOnlyItsKind(type: Type): boolean {
  return (
    type.kind === TypeKind.Instance && ["str", "bytes", "list", "dict", "tuple", "set"].includes(type.cls.standardName)
  );
}

/** `1 == True`, and a member of a `StrEnum` equals its string. */
function mayEqual(one: InstanceType, other: InstanceType): boolean {
  if (one.cls === other.cls || isNone(one) || isNone(other)) return false;
  if (one.literal instanceof NamedValue || other.literal instanceof NamedValue)
    return (["str", "int"] as const).some((base) => one.cls.derivesFromKnown(base) && other.cls.derivesFromKnown(base));
  return typeof one.literal !== "string" && Number(one.literal) === Number(other.literal);
}

function hasOwnEquality(type: Type): boolean {
  return type.kind === TypeKind.Instance && findInClass(type.cls, "__eq__")?.owner.standardName === "";
}

function dropValue(type: Type, value: InstanceType, operator: Sameness): Type {
  // Equal strings and numbers need not be the same object.
  if (operator === "is" && (typeof value.literal === "string" || typeof value.literal === "number")) return type;
  const index = indexInLongUnion(type, value);
  if (index >= 0 && type.kind === TypeKind.Union) return withoutMember(type, index);
  const expanded = membersOf(type).some(
    (member) =>
      member.kind === TypeKind.TypeVar ||
      (member.kind === TypeKind.Instance && member.cls === value.cls && member.literal === undefined),
  )
    ? mapUnion(type, (member) => {
        if (member.kind === TypeKind.TypeVar)
          return narrowVariable(member, (bound) => dropValue(bound, value, operator));
        const cases = member.kind === TypeKind.Instance && member.cls === value.cls ? literalCases(member) : null;
        return cases ? union(cases.filter((one) => !isSameValue(one, value))) : member;
      })
    : type;
  return filterUnion(expanded, (member) => !isSameValue(member, value));
}

/** `subject in container`. */
export function narrowByMembership(type: Type, node: Expression, isIn: boolean, context: Context): Type {
  const isDisplay = node.kind === NodeKind.Tuple || node.kind === NodeKind.List || node.kind === NodeKind.Set;
  const container = isDisplay ? null : infer(node, context);
  const shape = container && shapeOf(container);
  const listed = isDisplay
    ? node.items.map((item) => infer(item, context))
    : shape?.variadic === -1
      ? shape.items
      : null;
  if (!isIn) return singletons(listed ?? []).reduce((rest: Type, value) => dropValue(rest, value, "=="), type);
  const items = listed ?? membersOf(findItemType(container ?? NEVER, SILENT) ?? UNKNOWN);
  if (items.length === 0 || items.some(isDynamic)) return type;
  if (items.every(isSingleton)) return union(singletons(items).map((value) => keepValue(type, value, "==")));
  const held = union(items);
  const kept = filterUnion(
    type,
    (member) => isAssignable(member, held) || items.some((item) => isAssignable(item, member)),
  );
  // Values of unrelated types can be equal, and what was found is as good as an item.
  if (kept === NEVER) return looseUnion([type, held]);
  const isPlain = items.every(equalsOnlyItsKind);
  const equalsNoOtherType = (member: Type): boolean =>
    isNone(member) || (isPlain && (equalsOnlyItsKind(member) || isKnown(member, "bool") || isKnown(member, "int")));
  return filterUnion(type, (member) => membersOf(kept).includes(member) || !equalsNoOtherType(member));
}

/** `"key" in subject`, for a union of typed dicts. */
export function narrowByKey(type: Type, keyType: Type, isIn: boolean): Type {
  const key = stringValue(keyType);
  if (key === undefined || type.kind !== TypeKind.Union) return type;
  const itemOf = (member: Type) =>
    member.kind === TypeKind.Instance && member.cls.is(ClassFlag.TypedDict)
      ? (schemaOf(member).items.get(key) ?? null)
      : undefined;
  if (!type.members.some(itemOf)) return type;
  return filterUnion(type, (member) => (isIn ? itemOf(member) !== null : !itemOf(member)?.isRequired));
}

const MAX_SPELLED_LENGTH = 16;

/** The tuple of exactly `length` items that `shape` can be. */
export function shapeOfLength({ items, variadic }: TupleShape, length: number): readonly Type[] | null {
  if (variadic < 0) return items.length === length ? items : null;
  const copies = length - items.length + 1;
  const repeated = isTypeVarTuple(items[variadic]) ? objectType() : items[variadic];
  return copies < 0 ? null : items.toSpliced(variadic, 1, ...new Array<Type>(copies).fill(repeated));
}

export function narrowByLength(type: Type, operator: CompareOperator, limit: Type, positive: boolean): Type {
  const length = limit.kind === TypeKind.Instance && typeof limit.literal === "number" ? limit.literal : null;
  if (length === null) return type;
  const holds = (count: number): boolean | undefined =>
    ({
      "==": count === length,
      "!=": count !== length,
      "<": count < length,
      "<=": count <= length,
      ">": count > length,
      ">=": count >= length,
    })[operator as string];
  if (holds(0) === undefined) return type;
  const isExactly = (operator === "==") === positive && (operator === "==" || operator === "!=");
  return mapUnion(type, (member) => {
    const shape = shapeOf(member);
    if (shape === null) return member;
    if (shape.variadic < 0) return holds(shape.items.length) === positive ? member : NEVER;
    if (
      !isExactly ||
      length > MAX_SPELLED_LENGTH ||
      !isKnown(member, "tuple") ||
      isTypeVarTuple(shape.items[shape.variadic])
    )
      return member;
    const items = shapeOfLength(shape, length);
    return items ? tuple(items) : NEVER;
  });
}
