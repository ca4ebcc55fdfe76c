/** Unions that remember the aliases that they were written with, so that messages can use the user's own names. */

import { perAnalysis } from "../query/database.ts";
import type { Type } from "./type.ts";
import { TypeKind, UnionType } from "./type.ts";
import { idsKey, union } from "./unions.ts";

const spelled = perAnalysis(() => new Map<string, UnionType>());

/** `type`, printed as the union of `parts`. Only a union is long enough to need it. */
export function spelledAs(type: Type, parts: readonly Type[]): Type {
  if (type.kind !== TypeKind.Union) return type;
  const key = `${type.id}:${idsKey(parts)}`;
  let copy = spelled().get(key);
  if (copy === undefined) {
    copy = new UnionType(type.members, type.isLoose, type.contains, type.hasAlias);
    copy.spelling = parts;
    spelled().set(key, copy);
  }
  return copy;
}

export function isSpelled(type: Type): boolean {
  return type.kind === TypeKind.Union && type.spelling !== null;
}

/** The union that an annotation writes out. */
export function writtenUnion(parts: readonly Type[]): Type {
  return parts.some(isSpelled) ? spelledAs(union(parts), parts) : union(parts);
}
