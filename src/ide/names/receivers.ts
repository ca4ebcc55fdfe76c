/** Where the attributes of a value are found: in which classes and modules. */

import type { Declaration } from "../../binding/scope.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { known, metaclassOf, upperBound } from "../../types/build.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { expand } from "../../types/substitute.ts";
import { isDynamic, type Type, TypeKind } from "../../types/type.ts";

export type Holder =
  | { readonly module: SourceModule }
  /** `after` is the class in which `super()` stands. */
  | { readonly cls: ClassInfo; readonly after: ClassInfo | null };

/** The types that a value may have, with unions, aliases and type variables opened up. */
export function casesOf(type: Type): Type[] {
  const whole = expand(type);
  if (whole.kind === TypeKind.Union) return whole.members.flatMap(casesOf);
  return whole.kind === TypeKind.TypeVar ? casesOf(upperBound(whole)) : [whole];
}

/** The classes of which the value is an instance. */
export function classesOfInstance(type: Type): ClassInfo[] {
  return casesOf(type).flatMap((one) => (one.kind === TypeKind.Instance ? one.cls : []));
}

/** The classes that the value is. */
export function classesOfObject(type: Type): ClassInfo[] {
  return casesOf(type).flatMap((one) => (one.kind === TypeKind.Class ? classesOfInstance(one.instance) : []));
}

/** For a value of one case, in the order in which they are searched. */
export function holdersOf(type: Type): Holder[] {
  const whole = (cls: ClassInfo): Holder => ({ cls, after: null });
  switch (type.kind) {
    case TypeKind.Module:
      return [{ module: type.module }];
    case TypeKind.Class:
      if (isDynamic(type.instance)) return [whole(known("type").cls)];
      return classesOfObject(type).flatMap((cls) => [whole(cls), whole(metaclassOf(cls).cls)]);
    case TypeKind.Callable:
    case TypeKind.Overloaded:
      return [whole(known("types.FunctionType").cls)];
    case TypeKind.Instance: {
      if (type.payload?.is !== "super") return [whole(type.cls)];
      const { receiver, after } = type.payload;
      const cls = [...classesOfInstance(receiver), ...classesOfObject(receiver)].find((one) => one.derivesFrom(after));
      return [{ cls: cls ?? after, after }];
    }
    default:
      return [];
  }
}

export function memberIn({ cls, after }: Extract<Holder, { cls: ClassInfo }>, name: string): Member | undefined {
  return after ? findInClass(cls, name, after) : findMember(cls, name);
}

/** The declarations of `name` in the class and in each of its ancestors, nearest first. */
export function inheritedDeclarations(cls: ClassInfo, name: string): Declaration[] {
  return cls.mro.flatMap(({ cls: owner }) => [
    ...(owner.ownMember(name)?.declarations ?? []),
    ...(owner.source.assignedMember(owner, name)?.declarations ?? []),
  ]);
}
