/** Narrowing by `isinstance`, `issubclass`, `callable`, `type(x) is C` and `TypeIs`. */

import { intersection } from "../../datamodel/class-header.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { argumentsFor } from "../../relations/instantiate.ts";
import {
  classOf,
  gradualCallable,
  instance,
  intType,
  isKnown,
  known,
  noneType,
  objectType,
  unknownArgument,
  upperBound,
} from "../../types/build.ts";
import { ClassFlag, type ClassInfo, isFinalClass } from "../../types/class-info.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { expand, unknownInstance } from "../../types/substitute.ts";
import {
  ANY,
  Contains,
  type InstanceType,
  isDynamic,
  isFunction,
  NEVER,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../../types/type.ts";
import { filterUnion, looseUnion, mapUnion, membersOf, union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { listedClasses } from "../expressions/listed-classes.ts";
import { narrowVariable } from "./value-tests.ts";

/** One class of the second argument of `isinstance`. */
export interface Filter {
  /** Its instances. */
  readonly type: Type;
  /** It is that very class, so a failed test rules it out. */
  readonly isExact: boolean;
}

const UNKNOWN_FILTER: Filter = { type: UNKNOWN, isExact: false };

function filterOf(type: Type, isExact: boolean): Filter {
  return { type: type.kind === TypeKind.Instance && type.args.length > 0 ? unknownInstance(type.cls) : type, isExact };
}

export function filtersOf(classes: Type): Filter[] {
  if (classes === NEVER) return [UNKNOWN_FILTER];
  return listedClasses(classes).flatMap(({ type, isOneOf }) => filtersOfOne(type, isOneOf));
}

function filtersOfOne(value: Type, isOneOf: boolean): Filter[] {
  if (value.kind === TypeKind.Class)
    return [filterOf(value.instance, !isOneOf && value.instance.kind === TypeKind.Instance)];
  if (value.kind !== TypeKind.Instance) return [UNKNOWN_FILTER];
  const { payload } = value;
  if (payload?.is === "form") return membersOf(expand(payload.type)).map((member) => filterOf(member, !isOneOf));
  if (payload?.is === "specialForm" && payload.name === "Callable")
    return [{ type: gradualCallable(UNKNOWN), isExact: true }];
  return [value === noneType() ? { type: value, isExact: true } : UNKNOWN_FILTER];
}

export function narrowToClasses(type: Type, filters: readonly Filter[], positive: boolean): Type {
  return positive ? keepClasses(type, filters) : dropClasses(type, filters);
}

export function dropClasses(type: Type, filters: readonly Filter[]): Type {
  const rest = mapUnion(type, (member) => withoutClasses(member, filters));
  // A class that is not known may have ruled out any member.
  return rest.kind === TypeKind.Union && filters.some((filter) => isDynamic(filter.type)) ? looseUnion([rest]) : rest;
}

export function keepClasses(type: Type, filters: readonly Filter[]): Type {
  const overlaps = (part: Type): Type =>
    mapUnion(part, (member) => union(filters.map((filter) => overlap(member, filter.type))));
  const related = overlaps(type);
  // Unannotated code lists what it can meet, and goes on to tell those apart in ways of its own.
  if (type === UNKNOWN) return looseUnion([related]);
  if (related !== NEVER)
    return type.kind === TypeKind.Union
      ? withoutAccidents(related, overlaps(filterUnion(type, isNominal)), type)
      : related;
  // No member is related, so the value is of a class that derives from both.
  return mapUnion(type, (member) => union(filters.map((filter) => crossing(member, filter.type))));
}

function isNominal(type: Type): boolean {
  return type.kind !== TypeKind.Instance || !type.cls.is(ClassFlag.Protocol);
}

/**
 * For `Mapping[str, int] | Iterable[Pair]`, the test for `dict` is not after a `dict[Pair, Unknown]`.
 * For `Unit | Iterable[Unit]`, where `Unit` is some literals, the test for `str` is not after any other string.
 */
function withoutAccidents(related: Type, nominal: Type, whole: Type): Type {
  const intended = membersOf(nominal);
  const isAccident = (member: Type): boolean =>
    member.kind === TypeKind.Instance &&
    !intended.includes(member) &&
    intended.some((one) => one.kind === TypeKind.Instance && one.cls === member.cls) &&
    ((member.contains & Contains.Unknown) !== 0 || !isAssignable(member, whole));
  return membersOf(related).some(isAccident)
    ? union([nominal, filterUnion(related, (one) => !isAccident(one))])
    : related;
}

/** Whether every value of `member` passes the test for `filter`. */
function alwaysPasses(member: Type, filter: Type): boolean {
  if (isFunction(filter)) return !isDynamic(member) && asCallable(member) !== undefined;
  if (filter.kind !== TypeKind.Instance) return filter.kind === TypeKind.Class && member.kind === TypeKind.Class;
  if (member.kind !== TypeKind.Instance) {
    const isUnsure = isFunction(member) && filter.cls.module.name === "types";
    return (
      !isDynamic(member) &&
      member.kind !== TypeKind.TypeVar &&
      !isUnsure &&
      !isVagueClass(member, filter) &&
      isAssignable(member, filter)
    );
  }
  if (member.cls.is(ClassFlag.TypedDict)) return known("dict").cls.derivesFrom(filter.cls);
  if (member.cls.derivesFrom(filter.cls) || isRegisteredNumber(member.cls, filter.cls)) return true;
  return filter.cls.is(ClassFlag.Protocol) && !member.cls.is(ClassFlag.UnknownBase) && isAssignable(member, filter);
}

/** The builtin numbers are registered with these classes, which no stub can say. */
const NUMERIC_TOWER = new Map<KnownClass, KnownClass>([
  ["int", "numbers.Integral"],
  ["float", "numbers.Real"],
  ["complex", "numbers.Complex"],
]);

function isRegisteredNumber(cls: ClassInfo, abstract: ClassInfo): boolean {
  if (!abstract.standardName.startsWith("numbers.")) return false;
  return [...NUMERIC_TOWER].some(
    ([builtin, level]) => cls.derivesFromKnown(builtin) && knownClass(level).derivesFrom(abstract),
  );
}

/** `type[Any]` may or may not have a given metaclass. */
function isVagueClass(member: Type, filter: InstanceType): boolean {
  return (
    member.kind === TypeKind.Class &&
    isDynamic(member.instance) &&
    filter.cls.knownAs !== "type" &&
    filter.cls.knownAs !== "object"
  );
}

function withoutClasses(member: Type, filters: readonly Filter[]): Type {
  if (member.kind === TypeKind.TypeVar) return narrowVariable(member, (bound) => dropClasses(bound, filters));
  const isRuledOut = (one: Type): boolean => filters.some((filter) => filter.isExact && alwaysPasses(one, filter.type));
  if (!isRuledOut(member)) return member;
  return union(promotedCases(member).filter((one) => !isRuledOut(one)));
}

/** What else an annotation of `float` or `complex` admits. */
function promotedCases(member: Type): Type[] {
  return isKnown(member, "float") ? [intType()] : isKnown(member, "complex") ? [known("float"), intType()] : [];
}

/** The values of `member` that pass, if one of the two classes derives from the other. */
function overlap(member: Type, filter: Type): Type {
  if (isDynamic(filter)) return isKnown(member, "types.NoneType") ? NEVER : filter;
  if (member === ANY && filter.kind === TypeKind.Instance && filter.args.length > 0) {
    return instance(
      filter.cls,
      filter.args.map((argument) => (argument === UNKNOWN ? ANY : argument)),
    );
  }
  if (isDynamic(member)) return isKnown(filter, "type") ? classOf(member) : filter;
  if (member.kind === TypeKind.TypeVar && filter.kind !== TypeKind.TypeVar) {
    return narrowVariable(member, (bound) => keepClasses(bound, [{ type: filter, isExact: true }]));
  }
  if (filter.kind === TypeKind.TypeVar) {
    return member === filter || keepClasses(member, filtersOf(classOf(upperBound(filter)))) !== NEVER ? filter : NEVER;
  }
  if (alwaysPasses(member, filter)) return member;
  if (isFunction(filter)) return member === objectType() ? filter : NEVER;
  if (filter.kind !== TypeKind.Instance) return isAssignable(filter, member) ? filter : NEVER;
  if (member.kind !== TypeKind.Instance) {
    const mayBe =
      member.kind === TypeKind.Class
        ? filter.cls.derivesFromKnown("type")
        : isFunction(member) && findInClass(filter.cls, "__call__");
    return mayBe ? asValue(filter) : NEVER;
  }
  if (member.literal !== undefined) return NEVER;
  const isBelow =
    filter.cls.derivesFrom(member.cls) || (member.cls.is(ClassFlag.Protocol) && isAssignable(filter, member));
  if (isBelow || promotedCases(member).some((one) => alwaysPasses(filter, one)))
    return asValue(specialisedFor(filter, member));
  return member.cls.is(ClassFlag.UnknownBase) || filter.cls.is(ClassFlag.UnknownBase)
    ? crossing(member, filter)
    : NEVER;
}

/** An instance of `type` is a class object. */
function asValue(type: Type): Type {
  return isKnown(type, "type") ? classOf(UNKNOWN) : type;
}

/** `list`, for a `Sequence[int]`, is `list[int]`. */
export function specialisedFor(filter: InstanceType, member: InstanceType): Type {
  const { cls } = filter;
  if (cls.typeParameters.length === 0 || member.args.length === 0) return filter;
  const solved = argumentsFor(cls.mro[0], member);
  return instance(
    cls,
    cls.typeParameters.map((variable, index) => solved[index] ?? unknownArgument(variable)),
  );
}

function crossing(member: Type, filter: Type): Type {
  if (member.kind !== TypeKind.Instance)
    return isFunction(member) && filter.kind === TypeKind.Instance && !isClosed(filter.cls) ? filter : NEVER;
  if (isClosed(member.cls) || member.literal !== undefined) return NEVER;
  // The value keeps what its class has, and can be called too.
  if (filter.kind !== TypeKind.Instance) return isFunction(filter) ? looseUnion([member, filter]) : NEVER;
  if (filter.cls.traits.isFinal && !filter.cls.is(ClassFlag.UnknownBase) && !member.cls.is(ClassFlag.UnknownBase))
    return NEVER;
  const [one, other] = [disjointBase(member.cls), disjointBase(filter.cls)];
  return one.derivesFrom(other) || other.derivesFrom(one) ? intersection(member, filter) : NEVER;
}

function isClosed(cls: ClassInfo): boolean {
  return isFinalClass(cls) || cls.is(ClassFlag.TypedDict);
}

/** The nearest ancestor that no unrelated such class can be combined with. */
export function disjointBase(cls: ClassInfo): ClassInfo {
  const isDisjoint = (one: ClassInfo): boolean =>
    one.traits.isDisjointBase ||
    (one.source.slots(one)?.some((name) => name !== "__dict__" && name !== "__weakref__") ?? false);
  return cls.mro.find((entry) => isDisjoint(entry.cls))?.cls ?? objectType().cls;
}

export function narrowToSubclasses(type: Type, filters: readonly Filter[], positive: boolean): Type {
  const whole = union(membersOf(type).map((member) => (member.kind === TypeKind.Class ? member.instance : NEVER)));
  const kept = whole === NEVER ? NEVER : narrowToClasses(whole, filters, positive);
  return mapUnion(type, (member) => {
    if (member.kind === TypeKind.TypeVar)
      return narrowVariable(member, (bound) => narrowToSubclasses(bound, filters, positive));
    if (member.kind !== TypeKind.Class) return positive ? union(filters.map((filter) => classOf(filter.type))) : member;
    const narrowed = narrowToClasses(member.instance, filters, positive);
    return narrowed === member.instance
      ? member
      : classOf(filterUnion(narrowed, (one) => membersOf(kept).includes(one)));
  });
}

export function narrowToCallable(type: Type, positive: boolean): Type {
  return narrowToClasses(type, [{ type: gradualCallable(UNKNOWN), isExact: true }], positive);
}

/** `type(subject) is cls`. */
export function narrowByExactClass(type: Type, cls: Type, isSame: boolean): Type {
  if (cls.kind !== TypeKind.Class || isDynamic(cls.instance) || (isDynamic(type) && !cls.isExact)) return type;
  const filters = filtersOf(cls);
  if (isSame) return keepClasses(type, filters);
  return filterUnion(
    type,
    (member) =>
      !(
        member.kind === TypeKind.Instance &&
        isClosed(member.cls) &&
        cls.isExact &&
        alwaysPasses(member, filters[0].type)
      ),
  );
}

/** `TypeIs[wanted]`. */
export function narrowToType(type: Type, wanted: Type, positive: boolean): Type {
  return positive ? keepType(type, wanted) : dropType(type, wanted);
}

function isWithin(member: Type, wanted: Type): boolean {
  if (isDynamic(member) || (member.kind === TypeKind.Instance && member.cls.is(ClassFlag.UnknownBase))) return false;
  return isAssignable(member, wanted);
}

function dropType(type: Type, wanted: Type): Type {
  const known = filterUnion(expand(wanted), (option) => !isDynamic(option));
  if (known === NEVER) return type;
  return mapUnion(type, (member) =>
    isWithin(member, known) ? NEVER : narrowVariable(member, (bound) => dropType(bound, known)),
  );
}

function keepType(type: Type, wanted: Type): Type {
  const options = membersOf(expand(wanted));
  if (options.some(isDynamic)) {
    const known = union(options.filter((option) => !isDynamic(option)));
    return known === NEVER ? wanted : looseUnion([keepType(type, known), UNKNOWN]);
  }
  const hasClass = membersOf(type).some(({ kind }) => kind === TypeKind.Class);
  const related = mapUnion(type, (member) => {
    // What is read from a class and turns out to be bound is not the plain function that was declared.
    if (member.kind === TypeKind.Callable && member.binding === "instance" && isKnown(wanted, "types.MethodType"))
      return wanted;
    if (isWithin(member, wanted)) return member;
    // In `type[T] | T`, the test for a class is after the first.
    if (member.kind === TypeKind.TypeVar)
      return hasClass && wanted.kind === TypeKind.Class
        ? NEVER
        : narrowVariable(member, (bound) => keepType(bound, wanted));
    return union(options.filter((option) => isAssignable(option, member)));
  });
  if (related !== NEVER) return related;
  return mapUnion(type, (member) =>
    union(
      options.map((option) =>
        option.kind === TypeKind.Instance && option.literal === undefined ? crossing(member, option) : option,
      ),
    ),
  );
}
