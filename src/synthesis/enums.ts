/** Which names of an enum's body are members, and the enums that a call builds. */

import { fixedMembers, syntheticClass } from "../datamodel/class-header.ts";
import { findInClass } from "../datamodel/lookup.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { freshLiteral, intType, isKnown, literal, strType } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { ANY, type InstanceType, isFunction, NamedValue, type Type, TypeKind } from "../types/type.ts";
import { synthesizedVariable } from "./synthesis.ts";

const isDunder = (name: string): boolean => /^__[^_](.*[^_])?__$/.test(name);
const isSunder = (name: string): boolean => /^_[^_](.*[^_])?_$/.test(name);

function isPrivate(name: string, className: string): boolean {
  return name.startsWith(`_${className.replace(/^_+/, "")}__`) && !name.endsWith("__");
}

/** Private, `_sunder_` and `__dunder__` names are never members. `name` is mangled. */
export function canBeMemberName(name: string, className: string): boolean {
  return !isDunder(name) && !isSunder(name) && !isPrivate(name, className);
}

/** The `_sunder_` names that a body may assign, with the minor version that allowed each. */
const SUNDER_NAMES = new Map([
  ["_order_", 0],
  ["_missing_", 0],
  ["_ignore_", 0],
  ["_generate_next_value_", 0],
  ["_create_pseudo_member_", 0],
  ["_numeric_repr_", 11],
  ["_iter_member_", 11],
  ["_iter_member_by_value_", 11],
  ["_iter_member_by_def_", 11],
  ["_add_alias_", 13],
  ["_add_value_alias_", 13],
]);

/** A name that `Enum` keeps for itself. */
export function isReservedName(name: string, className: string, minor: number): boolean {
  if (!isSunder(name) || (minor >= 11 && isPrivate(name, className))) return false;
  if (minor >= 13 && name.startsWith("_repr_")) return false;
  return (SUNDER_NAMES.get(name) ?? Number.POSITIVE_INFINITY) > minor;
}

/** Functions and other descriptors stay what they are. */
export function canBeMemberValue(value: Type): boolean {
  if (value.kind !== TypeKind.Instance) return !isFunction(value);
  return !isKnown(value, "enum.nonmember") && findInClass(value.cls, "__get__") === undefined;
}

/** The `value` of a member of `cls` that is assigned `assigned`. */
export function memberValue(cls: ClassInfo, assigned: Type): Type {
  const isCustom = (name: string): boolean => findInClass(cls, name)?.owner.standardName === "";
  if (isCustom("__new__") || isKnown(assigned, "types.EllipsisType") || cls.header.metaclass?.cls.standardName === "")
    return ANY;
  if (assigned.kind === TypeKind.Instance && isKnown(assigned, "enum.member")) return assigned.args[0];
  if (!isKnown(assigned, "enum.auto")) return assigned;
  if (isCustom("_generate_next_value_")) return ANY;
  return cls.derivesFromKnown("str") ? strType() : intType();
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
