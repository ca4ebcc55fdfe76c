/** From the types of several values to the one that a person would write for them. */

import { classOf, instance, isKnown, isNone, pastVariable, tuple, tupleOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import { expand, upcast } from "../types/substitute.ts";
import { type InstanceType, isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { membersOf, union } from "../types/unions.ts";
import { withoutLiterals } from "../types/widen.ts";

const LONGEST_UNION = 2;
/** Types that only their own definitions end, such as that of JSON, are cut here. */
const MAX_DEPTH = 3;
/** What so many classes share says nothing of them. */
const MEANINGLESS_BASES = ["object", "typing.Generic", "typing.Protocol", "abc.ABC", "enum.Enum"];

export function casesOf(types: readonly Type[]): Type[] {
  const members = types.flatMap((type) => membersOf(withoutLiterals(expand(type))));
  return [...new Set(members.map(pastSelf))].filter((type) => type !== NEVER);
}

export function pastSelf(type: Type): Type {
  return type.kind !== TypeKind.TypeVar ? type : type.definition.form === "Self" ? pastVariable(type) : type.original;
}

/** What is known of some values stands for the rest, unless it is only `None`. */
export function mergedIfKnown(types: readonly Type[]): Type | undefined {
  const known = casesOf(types).filter((type) => !isDynamic(type));
  return known.every(isNone) ? undefined : merged(known);
}

/** A common base rather than a long union, with `None` kept apart. Undefined if there is no short way to say it. */
export function merged(types: readonly Type[], depth = 0): Type | undefined {
  const all = casesOf(types);
  if (all.length === 0 || all.some(saysNothing) || depth > MAX_DEPTH) return undefined;
  const values = withoutPromoted(all.filter((type) => !isNone(type)));
  if (values.length === 1 && values[0].kind === TypeKind.TypeVar) return union(all);
  const instances = values.filter((type) => type.kind === TypeKind.Instance);
  const classes = values.flatMap((type) => (type.kind === TypeKind.Class ? type.instance : []));
  if (instances.length + classes.length < values.length || instances.some(({ payload }) => payload)) return undefined;
  const madeByClasses = classes.length > 0 ? merged(classes, depth + 1) : NEVER;
  if (!madeByClasses) return undefined;
  const base = commonBase(instances);
  const groups = base ? [base] : [...new Set(instances.map(({ cls }) => cls))];
  const members = [
    ...groups.map((cls) => asInstanceOf(cls, base ? instances : instances.filter((one) => one.cls === cls), depth)),
    ...(madeByClasses === NEVER ? [] : membersOf(madeByClasses).map(classOf)),
  ];
  return members.length > LONGEST_UNION ? undefined : union([...members, ...all.filter(isNone)]);
}

const saysNothing = (type: Type): boolean => isDynamic(type) || isKnown(type, "object");

/** An `int` is accepted where a `float` is written. */
function withoutPromoted(types: readonly Type[]): readonly Type[] {
  return types.some((type) => isKnown(type, "float")) ? types.filter((type) => !isKnown(type, "int")) : types;
}

function commonBase([first, ...others]: readonly InstanceType[]): ClassInfo | undefined {
  if (!first || others.length === 0) return first?.cls;
  const base = first.cls.mro.find(({ cls }) => others.every((other) => other.cls.derivesFrom(cls)))?.cls;
  if (!base || MEANINGLESS_BASES.includes(base.standardName)) return undefined;
  // Text is a sequence, but code that also takes a list tells the two apart.
  const hasText = [first, ...others].some((one) => isKnown(one, "str") || isKnown(one, "bytes"));
  const isAbstract = base.standardName.startsWith("typing.") || base.is(ClassFlag.Protocol);
  return hasText && isAbstract ? undefined : base;
}

function asInstanceOf(cls: ClassInfo, values: readonly InstanceType[], depth: number): InstanceType {
  // An empty container says nothing of the items.
  const column = (types: readonly Type[]): Type =>
    merged(
      types.filter((type) => type !== UNKNOWN),
      depth + 1,
    ) ?? UNKNOWN;
  const [{ shape }] = values;
  const isRecord = values.every((one) => one.shape?.variadic === -1 && one.shape.items.length === shape?.items.length);
  if (shape && isRecord && shape.items.length > 0)
    return tuple(shape.items.map((_, index) => column(values.map((one) => one.shape?.items[index] ?? UNKNOWN))));
  const rows = values.map((one) => upcast(one, cls)?.args ?? []);
  const args = cls.typeParameters.map((_, index) => column(rows.map((row) => row[index] ?? UNKNOWN)));
  return cls.knownAs === "tuple" ? tupleOf(args[0]) : instance(cls, args);
}
