/** Finds a name along the MRO, and gives its type for one receiver. */

import { memoised } from "../query/memo.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import type { MroSearch } from "../types/mro-search.ts";
import { onlyBase, searchMro } from "../types/mro-search.ts";
import { type Substitution, substitute, upcast } from "../types/substitute.ts";
import { Contains, type InstanceType, type Type, TypeKind } from "../types/type.ts";

/** The member that an instance of `cls` has under `name`, be it the class's or assigned by a method. */
export function findMember(cls: ClassInfo, name: string): Member | undefined {
  let member = cls.lookups.get(name);
  if (member === undefined) {
    const mark = cls.lookups.begin();
    member = search(cls, name) ?? cls.model?.addedMember?.(name) ?? null;
    if (cls.isSettled) cls.lookups.set(name, member, mark);
  }
  return member ?? undefined;
}

function search(cls: ClassInfo, name: string): Member | undefined {
  const inClass = findInClass(cls, name);
  if (inClass && inClass.flags & MemberFlag.Function) return inClass;
  // A written type holds for subclasses too, so it wins over what their methods assign.
  let inferred: Member | undefined;
  for (const { cls: owner } of cls.mro) {
    const own = owner.ownMember(name);
    if (own && own.flags & MemberFlag.Declared) return inClass ? own : inferred;
    const assigned = owner.source.assignedMember(owner, name);
    if (assigned && assigned.flags & MemberFlag.Declared) return assigned;
    if (own && !(own.flags & MemberFlag.Slot))
      return inferred && !isDescriptorMember(own) ? merged(inferred, own) : own;
    inferred ??= assigned;
  }
  return inferred ?? inClass;
}

function isDescriptorMember(member: Member): boolean {
  const type = member.type();
  return type.kind === TypeKind.Instance && findInClass(type.cls, "__get__") !== undefined;
}

/** A subclass assigns what a base gives a default in its body. */
function merged(assigned: Member, inBase: Member): Member {
  const { name, owner, flags, type } = assigned;
  return {
    name,
    owner,
    type,
    flags: flags | inBase.flags,
    get declarations() {
      return assigned.declarations;
    },
  };
}

const IN_CLASS: MroSearch<string, Member> = {
  own: (cls, name) => cls.ownMember(name),
  table: (cls) => cls.lookupsInClass,
};

/** The first class in the MRO, after `after` if given, whose body has `name`. */
export function findInClass(cls: ClassInfo, name: string, after: ClassInfo | null = null): Member | undefined {
  const start = after === null ? cls : after === cls ? onlyBase(cls) : null;
  if (start !== null) {
    const member = searchMro(start, name, IN_CLASS);
    return member === null || mayBeShadowed(cls, member) ? undefined : member;
  }
  let isSearching = false;
  for (const { cls: owner } of cls.mro) {
    const member = isSearching ? owner.ownMember(name) : undefined;
    if (member) return mayBeShadowed(cls, member) ? undefined : member;
    isSearching ||= owner === after;
  }
  return undefined;
}

/** An unknown base may stand before a known one, and very likely has its own constructor. */
function mayBeShadowed(cls: ClassInfo, { owner, name }: Member): boolean {
  if (!cls.is(ClassFlag.UnknownBase) || owner.is(ClassFlag.UnknownBase)) return false;
  return owner.knownAs === "object" || name === "__init__" || name === "__new__";
}

/** The first member in the MRO whose type is written. */
export function findDeclared(cls: ClassInfo, name: string, after: ClassInfo | null = null): Member | undefined {
  for (const { cls: owner } of cls.mro) {
    if (owner === after) continue;
    const own = owner.ownMember(name);
    const member = own && own.flags & MemberFlag.Declared ? own : owner.source.assignedMember(owner, name);
    if (member && member.flags & MemberFlag.Declared) return member;
  }
  return undefined;
}

/** Replaces the type parameters of `owner` by the arguments that `holder` gives them, and `Self` by `self`. */
export function specialisation(owner: ClassInfo, holder: InstanceType, self: Type): Substitution {
  const variables = owner.typeParameters;
  const args = variables.length === 0 ? variables : upcast(holder, owner)?.args;
  return (variable) => {
    if (variable.definition.form === "Self") return variable === owner.selfType ? self : undefined;
    const index = variables.indexOf(variable);
    return index < 0 ? undefined : args?.[index];
  };
}

export function specialise(type: Type, owner: ClassInfo, holder: InstanceType, self: Type): Type {
  return type.contains & Contains.TypeVar ? substitute(type, specialisation(owner, holder, self)) : type;
}

/** Every name that an instance of `cls` has, for suggestions and completion. */
export const allMemberNames = memoised((cls: ClassInfo): ReadonlySet<string> => {
  const own = cls.mro.flatMap(({ cls: one }) => [...one.source.memberNames(one), ...one.source.assignedNames(one)]);
  return new Set([...own, ...(cls.model?.addedNames?.() ?? [])]);
});

/** A `dataclass_transform` promises it, and the library may not really write it. */
export function isImagined({ flags, owner }: Member): boolean {
  return (flags & MemberFlag.Synthesized) !== 0 && owner.traits.dataclass?.isStandard === false;
}

/** What a model knows that this very object holds. */
export function modelledNames(type: Type): string[] {
  const payload = type.kind === TypeKind.Instance ? type.payload : null;
  return payload?.is === "modelled" ? [...(payload.contents.attributeNames?.() ?? [])] : [];
}
