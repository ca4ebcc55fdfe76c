/** Which names of an enum's body are members, and the enums that a call builds. */

import { fixedMembers, syntheticClass } from "../datamodel/class-header.ts";
import { findInClass } from "../datamodel/lookup.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { freshLiteral, intType, isKnown, literal, strType } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { ANY, type InstanceType, isFunction, NamedValue, type Type, TypeKind } from "../types/type.ts";
import { synthesizedVariable } from "./synthesis.ts";

/** Private, `_sunder_` and `__dunder__` names are never members. */
export function canBeMemberName(written: string): boolean {
  return !written.startsWith("__") && !(written.length > 2 && written.startsWith("_") && written.endsWith("_"));
}

/** Functions and other descriptors stay what they are. */
export function canBeMemberValue(value: Type): boolean {
  if (value.kind !== TypeKind.Instance) return !isFunction(value);
  return !isKnown(value, "enum.nonmember") && findInClass(value.cls, "__get__") === undefined;
}

/** The `value` of a member of `cls` that is assigned `assigned`. */
export function memberValue(cls: ClassInfo, assigned: Type): Type {
  const isCustom = (name: string): boolean => findInClass(cls, name)?.owner.knownAs === "";
  if (isCustom("__new__") || isKnown(assigned, "types.EllipsisType") || cls.header.metaclass?.cls.knownAs === "")
    return ANY;
  if (assigned.kind === TypeKind.Instance && isKnown(assigned, "enum.member")) return assigned.args[0];
  if (!isKnown(assigned, "enum.auto")) return assigned;
  return isCustom("_generate_next_value_") ? ANY : cls.derivesFromKnown("str") ? strType() : intType();
}

export function enumLiteral(cls: ClassInfo, name: string, assigned: () => Type): InstanceType {
  return literal(cls, new NamedValue(name, false, () => memberValue(cls, assigned())));
}

export function enumMember(cls: ClassInfo, name: string, value: InstanceType): Member {
  return synthesizedVariable(cls, name, () => freshLiteral(cls, value.literal ?? false), MemberFlag.InClassDict);
}

/** The class that `Enum("Name", members)` makes. */
export function enumClass(
  name: string,
  module: SourceModule,
  base: InstanceType,
  values: ReadonlyMap<string, Type>,
): ClassInfo {
  const members = new Map<string, InstanceType>();
  const cls = syntheticClass(name, module, () => [base], ClassFlag.Enum, {
    enumMembers: () => members,
    ...fixedMembers((owner) => [...members].map(([key, value]) => enumMember(owner, key, value))),
  });
  for (const [key, value] of values)
    members.set(
      key,
      enumLiteral(cls, key, () => value),
    );
  return cls;
}
