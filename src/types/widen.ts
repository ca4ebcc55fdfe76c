/** From the type of one value to the type of a place that stores such values, and back to its finite cases. */

import { memoised } from "../query/memo.ts";
import { boolType, classObject, freshLiteral, instance, literal, tuple } from "./build.ts";
import { ClassFlag, type ClassInfo } from "./class-info.ts";
import { Contains, type InstanceType, NamedValue, type Type, TypeKind } from "./type.ts";
import { mapUnion, union } from "./unions.ts";

export function widen(type: Type): Type {
  if ((type.contains & Contains.Fresh) === 0) return type;
  switch (type.kind) {
    case TypeKind.Instance:
      if (type.shape) return tuple(type.shape.items.map(widen), type.shape.variadic);
      return type.literal === undefined ? type : instance(type.cls);
    case TypeKind.Class:
      return classObject(type.instance, { isExact: false, isBare: type.isBare });
    case TypeKind.Union:
      return mapUnion(type, widen);
    default:
      return type;
  }
}

/** Like `widen`, for a name that is bound once: a class that it holds stays that very class. */
export function widenConstant(type: Type): Type {
  if (type.kind === TypeKind.Union) return mapUnion(type, widenConstant);
  if (type.kind !== TypeKind.Instance) return type;
  return type.shape && type.contains & Contains.Fresh
    ? tuple(type.shape.items.map(widenConstant), type.shape.variadic)
    : widen(type);
}

/** The same type with its literals as if declared, so that they stay. */
export function pinLiterals(type: Type): Type {
  if ((type.contains & Contains.Fresh) === 0) return type;
  if (type.kind === TypeKind.Union) return mapUnion(type, pinLiterals);
  if (type.kind !== TypeKind.Instance) return widen(type);
  return type.shape ? tuple(type.shape.items.map(pinLiterals), type.shape.variadic) : type.regular;
}

/** Drops every literal, declared or not. */
export function withoutLiterals(type: Type): Type {
  return mapUnion(widen(type), (member) => {
    const isLiteral = member.kind === TypeKind.Instance && member.literal !== undefined;
    return isLiteral && !isSentinel(member) ? instance(member.cls) : member;
  });
}

export function isSentinel(type: InstanceType): boolean {
  return type.literal instanceof NamedValue && type.literal.isSentinel;
}

const casesOf = memoised((cls: ClassInfo): readonly InstanceType[] | null => {
  const members =
    cls === boolType().cls ? [literal(cls, true), literal(cls, false)] : cls.source.enumMembers(cls).values();
  const distinct = cls.derivesFromKnown("enum.Flag") ? [] : [...new Set(members)];
  return distinct.length === 0 ? null : distinct.map((member) => freshLiteral(cls, member.literal ?? false));
});

/** The literals that make up `bool` or an enum. Flags combine, so they have no such list. */
export function literalCases(type: Type): readonly InstanceType[] | null {
  if (type.kind !== TypeKind.Instance || type.literal !== undefined) return null;
  const cls = type.cls;
  return cls === boolType().cls || cls.is(ClassFlag.Enum) ? casesOf(cls) : null;
}

/** Turns a union that holds all the members of an enum back into the enum. */
export function foldEnums(type: Type): Type {
  if (type.kind !== TypeKind.Union) return type;
  let counts: Map<ClassInfo, number> | null = null;
  for (const member of type.members) {
    if (member.kind !== TypeKind.Instance || !(member.literal instanceof NamedValue) || isSentinel(member)) continue;
    counts ??= new Map();
    counts.set(member.cls, (counts.get(member.cls) ?? 0) + 1);
  }
  if (counts === null) return type;
  const whole = [...counts].filter(([cls, count]) => literalCases(instance(cls))?.length === count);
  return whole.length === 0 ? type : union([...whole.map(([cls]) => instance(cls)), type]);
}
