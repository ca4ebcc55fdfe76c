/** Reads an attribute from a class object, where its metaclass has a say. */

import { cycleCount } from "../query/lazy.ts";
import { beginMemo, Memo } from "../query/memo.ts";
import { known, metaclassOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import type { Site } from "../types/findings.ts";
import { mentions } from "../types/substitute.ts";
import { ANY, type ClassType, type InstanceType, isFunction, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { plantedByHook, readDynamic, readFromInstance, throughBound } from "./attributes.ts";
import { isDataDescriptor, type Reader, readMember } from "./descriptors.ts";
import { findInClass, findMember } from "./lookup.ts";

/** `type` holds these in data descriptors, which its stub shows as plain variables. */
const TYPE_DESCRIPTORS = new Set(["__name__", "__qualname__", "__dict__", "__bases__"]);

/** The member of the metaclass that takes precedence over the class's own dictionary. */
export function metaclassDescriptor(metaclass: ClassInfo, name: string): Member | undefined {
  const member = findInClass(metaclass, name);
  if (!member || (member.owner.knownAs === "type" && TYPE_DESCRIPTORS.has(name))) return member;
  return member.flags & MemberFlag.InClassDict && isDataDescriptor(member.type()) ? member : undefined;
}

export function readFromClass(type: ClassType, name: string, site: Site): Type | undefined {
  const of = type.instance;
  if (of.kind === TypeKind.Instance) return type.members?.get(name) ?? readFromKnownClass(type, of, of, name, site);
  const onType = (): Type | undefined => readFromInstance(known("type"), name, type, site);
  if (of.kind !== TypeKind.TypeVar)
    return findInClass(known("object").cls, name) && name !== "__doc__" && name !== "__module__" && name !== "__dict__"
      ? of
      : (onType() ?? of);
  return throughBound(of, site, (bound, self, inner) => {
    if (bound.kind === TypeKind.Instance) return readFromKnownClass(type, bound, self, name, inner);
    return onType() ?? UNKNOWN;
  });
}

function readFromKnownClass(
  type: ClassType,
  holder: InstanceType,
  self: Type,
  name: string,
  site: Site,
): Type | undefined {
  const mark = beginMemo();
  const { cls } = holder;
  const metaclass = metaclassOf(cls);
  const asInstance: Reader = { holder: metaclass, self: type, through: null };
  const overriding = metaclassDescriptor(metaclass.cls, name);
  if (overriding) return readMember(overriding, asInstance, site);
  const found = findMember(cls, name);
  const isInstanceOnly =
    found && found.flags & MemberFlag.OnInstance && !(found.flags & (MemberFlag.InClassDict | MemberFlag.OnClass));
  const isForSubclasses = found && found.flags & MemberFlag.OnSubclasses && found.owner === cls && type.isExact;
  const member = isInstanceOnly || isForSubclasses ? findInClass(cls, name) : found;
  if (member && member.flags & MemberFlag.Slot && !(member.flags & MemberFlag.Annotated))
    return known("types.MemberDescriptorType");
  if (member) {
    if (type.isExact && isGenericInstanceVariable(member, cls))
      site.findings?.push({ kind: "generic-attribute-on-class", at: site.at, member });
    const cycles = cycleCount();
    const result = readMember(member, { holder, self, through: type }, site);
    if (isFunction(result) && holder === self && cycles === cycleCount() && member.flags & MemberFlag.Function) {
      type.members ??= new Memo();
      type.members.set(name, result, mark);
    }
    return result;
  }
  // Every class has these, so the unknown base gives them, and not the metaclass.
  if (cls.is(ClassFlag.UnknownBase) && (name === "__new__" || name === "__init__")) return UNKNOWN;
  const inMetaclass = findMember(metaclass.cls, name);
  if (inMetaclass) return readMember(inMetaclass, asInstance, site);
  if (cls.is(ClassFlag.UnknownMetaclass) || metaclass.cls.is(ClassFlag.UnknownBase)) return UNKNOWN;
  const isAlias = type.isExact && !type.isBare && holder.args.length > 0;
  return (isAlias && ALIAS_ATTRIBUTES.has(name)) || isGenericAttribute(cls, name)
    ? ANY
    : (readDynamic(asInstance, name, site) ?? plantedByHook(cls, name));
}

const ALIAS_ATTRIBUTES = new Set(["__origin__", "__args__"]);

/** `Generic` sets these on its subclasses. */
function isGenericAttribute(cls: ClassInfo, name: string): boolean {
  if (name !== "__parameters__" && name !== "__orig_bases__" && name !== "__class_getitem__") return false;
  return cls.mro.some((entry) => entry.cls.typeParameters.length > 0);
}

/** Its type depends on the instance, as all specialisations share one class object. */
export function isGenericInstanceVariable(member: Member, cls: ClassInfo): boolean {
  const { flags, owner } = member;
  if (owner !== cls || !(flags & MemberFlag.Annotated) || flags & (MemberFlag.ClassVar | MemberFlag.InClassDict))
    return false;
  const type = member.type();
  return mentions(type, cls.typeParameters) && !(type.kind === TypeKind.Instance && findInClass(type.cls, "__get__"));
}
