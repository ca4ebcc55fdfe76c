/** Unions: flat, without repeats, and interned. */

import { Contains, type InstanceType, NEVER, type Type, TypeKind, UnionType } from "./type.ts";
import { universe } from "./universe.ts";

export function idsKey(types: readonly Type[]): string {
  let key = "";
  for (const type of types) key += `${type.id},`;
  return key;
}

export function membersOf(type: Type): readonly Type[] {
  return type.kind === TypeKind.Union ? type.members : type === NEVER ? [] : [type];
}

export function isLoose(type: Type): boolean {
  return type.kind === TypeKind.Union && type.isLoose;
}

export function union(types: readonly Type[], loose = false): Type {
  if (types.length === 1 && !loose) return types[0];
  if (types.length === 2 && isPlainMember(types[0]) && isPlainMember(types[1]))
    return types[0] === types[1] ? types[0] : internedUnion(types, loose);
  return unite(types, loose);
}

/** It stands in a union as it is, whatever stands beside it. */
function isPlainMember(type: Type): boolean {
  if (type.contains & Contains.Fresh) return false;
  if (type.kind === TypeKind.Instance) return type.literal === undefined;
  return type.kind !== TypeKind.Union && type.kind !== TypeKind.Never;
}

function unite(types: readonly Type[], loose: boolean): Type {
  const members: Type[] = [];
  // Searching the list is quicker than a set, until the list is long.
  let seen: Set<Type> | null = null;
  let hasLiteral = false;
  let staysLoose = loose;
  const add = (member: Type): void => {
    if (member.kind === TypeKind.Never || (seen ? seen.has(member) : members.includes(member))) return;
    members.push(member);
    if (seen) seen.add(member);
    else if (members.length > 16) seen = new Set(members);
    if (member.contains & Contains.Fresh || (member.kind === TypeKind.Instance && member.literal !== undefined)) {
      hasLiteral = true;
    }
  };
  for (const type of types) {
    if (type.kind !== TypeKind.Union) add(type);
    else {
      staysLoose ||= type.isLoose;
      for (const member of type.members) add(member);
    }
  }
  return intern(hasLiteral && members.length > 1 ? absorbLiterals(members) : members, staysLoose);
}

/** A union that is a guess: a use of it passes if any member allows it. */
export function looseUnion(types: readonly Type[]): Type {
  return union(types, true);
}

/** Like `looseUnion`, but even one type stays a guess, so that a container of it takes any other item. */
export function guess(types: readonly Type[]): Type {
  const all = looseUnion(types);
  return all.kind === TypeKind.Union || all.kind <= TypeKind.Never ? all : internedUnion([all], true);
}

export function unionOf(first: Type, second: Type): Type {
  if (first === second || second === NEVER) return first;
  return first === NEVER ? second : union([first, second]);
}

function intern(members: readonly Type[], loose: boolean): Type {
  if (members.length <= 1) return members[0] ?? NEVER;
  return internedUnion(members, loose);
}

function internedUnion(members: readonly Type[], loose: boolean): Type {
  const table = universe().unions;
  const variant = loose ? 1 : 0;
  const known = table.get(members, variant);
  if (known) return known;
  // The copy has no spare capacity.
  const type = new UnionType(members.slice(), loose);
  return table.add(type.members, variant, type);
}

/** Drops a literal beside its class or its declared twin, and turns `True | False` into `bool`. */
function absorbLiterals(members: readonly Type[]): Type[] {
  const present = new Set(members);
  const booleans = members.filter((member): member is InstanceType => {
    return member.kind === TypeKind.Instance && typeof member.literal === "boolean";
  });
  const bool = booleans.some((one) => one.literal !== booleans[0].literal) ? booleans[0].cls.plainInstance : null;
  const kept: Type[] = [];
  for (const member of members) {
    if (member.kind === TypeKind.Class && member.isExact && !member.isBare && "classObject" in member.instance) {
      if (member.instance.classObject && present.has(member.instance.classObject)) continue;
    } else if (member.kind === TypeKind.Instance && member.literal !== undefined) {
      if (member.cls.plainInstance && present.has(member.cls.plainInstance)) continue;
      if (member.regular !== member && present.has(member.regular)) continue;
      if (bool && typeof member.literal === "boolean") {
        present.add(bool);
        kept.push(bool);
        continue;
      }
    }
    kept.push(member);
  }
  return kept;
}

/** Applies `change` to each member, or to a type that is no union. */
export function mapUnion(type: Type, change: (member: Type) => Type): Type {
  if (type.kind !== TypeKind.Union) return type === NEVER ? type : change(type);
  const changed = mapTypes(type.members, change);
  return changed === type.members ? type : union(changed, type.isLoose);
}

export function filterUnion(type: Type, keep: (member: Type) => boolean): Type {
  if (type.kind !== TypeKind.Union) return type !== NEVER && keep(type) ? type : NEVER;
  const kept = type.members.filter(keep);
  return kept.length === type.members.length ? type : intern(kept, type.isLoose);
}

/** Like `map`, but returns the same list if nothing changed. */
export function mapTypes<T>(types: readonly T[], change: (type: T) => T): readonly T[] {
  let result: T[] | null = null;
  for (let i = 0; i < types.length; i++) {
    const changed = change(types[i]);
    if (result === null && changed !== types[i]) result = types.slice(0, i);
    result?.push(changed);
  }
  return result ?? types;
}

/** A long chain of tests takes one member off at a time, and interning each rest would cost more than making it. */
export function withoutMember(type: UnionType, index: number): Type {
  const rest = type.members.toSpliced(index, 1);
  return rest.length > MAX_INTERNED_REST
    ? new UnionType(rest, type.isLoose, type.contains, type.hasAlias)
    : intern(rest, type.isLoose);
}

const MAX_INTERNED_REST = 64;

export function hasMember(type: UnionType, member: Type): boolean {
  const wanted = member.kind === TypeKind.Instance ? member.regular : member;
  if (type.members.length <= 8) return type.members.includes(wanted) || type.members.includes(member);
  type.memberIds ??= new Set(type.members.map((one) => (one.kind === TypeKind.Instance ? one.regular : one).id));
  return type.memberIds.has(wanted.id);
}
