/** What follows from the bases of a class: its MRO, its metaclass and the kind of class that it is. */

import type { SourceModule } from "../modules/source-module.ts";
import { perAnalysis } from "../query/database.ts";
import { memoised } from "../query/memo.ts";
import { asArgument, instance, objectType } from "../types/build.ts";
import {
  ClassFlag,
  type ClassHeader,
  ClassInfo,
  type ClassSource,
  type Member,
  plainTraits,
} from "../types/class-info.ts";
import { type InstanceType, NO_TYPES, type TypeVarType } from "../types/type.ts";
import { linearise } from "./mro.ts";

const INHERITED = ClassFlag.TypedDict | ClassFlag.Enum | ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass;

/** The most derived of the candidates. If they conflict, the first of those that nothing derives from. */
export function mostDerivedMetaclass(candidates: readonly (InstanceType | null)[]): InstanceType | null {
  let winner: InstanceType | null = null;
  for (const candidate of candidates) {
    if (candidate && candidate.cls !== winner?.cls && (!winner || candidate.cls.derivesFrom(winner.cls)))
      winner = candidate;
  }
  return winner?.cls.knownAs === "type" ? null : winner;
}

export function buildHeader(
  cls: ClassInfo,
  typeParameters: readonly TypeVarType[],
  written: readonly InstanceType[],
  declaredMetaclass: InstanceType | null,
  ownFlags: number,
): ClassHeader {
  const bases = written.length > 0 || cls.knownAs === "object" ? written : [objectType()];
  const { ancestors, isConsistent } = linearise(bases);
  const candidates = [declaredMetaclass, ...bases.map((base) => base.cls.header.metaclass)];
  // The abstract bases in a stub are often fictions, so their `ABCMeta` gives way to any other metaclass.
  const isAbstract = (candidate: InstanceType | null): boolean => candidate?.cls.knownAs === "abc.ABCMeta";
  const isBuiltin = cls.standardName !== "" && cls.module.name === "builtins";
  const metaclass = isBuiltin
    ? null
    : mostDerivedMetaclass(candidates.toSorted((a, b) => Number(isAbstract(a)) - Number(isAbstract(b))));
  let flags = ownFlags | (isConsistent ? 0 : ClassFlag.InconsistentMro);
  for (const base of bases) flags |= base.cls.header.flags & INHERITED;
  if (flags & ClassFlag.UnknownBase) flags |= ClassFlag.UnknownMetaclass;
  if (declaredMetaclass?.cls.derivesFromKnown("enum.EnumMeta")) flags |= ClassFlag.Enum;
  const own = instance(cls, typeParameters.map(asArgument));
  return { typeParameters, bases, mro: ancestors.toSpliced(0, 0, own), metaclass, flags };
}

/** A class that no `class` statement defines. `parts` replaces the parts of an empty one. */
export function syntheticClass(
  name: string,
  module: SourceModule,
  bases: (cls: ClassInfo) => readonly InstanceType[],
  flags: number,
  parts: Partial<ClassSource> = {},
): ClassInfo {
  const traits = plainTraits();
  return new ClassInfo(name, name, module, null, null, "", {
    header: (cls) => buildHeader(cls, NO_TYPES, bases(cls), null, flags),
    provisionalHeader: (cls) => buildHeader(cls, NO_TYPES, [], null, flags | ClassFlag.UnknownBase),
    typeParameters: () => NO_TYPES,
    traits: () => traits,
    member: () => undefined,
    memberNames: () => [],
    assignedMember: () => undefined,
    assignedNames: () => [],
    slots: () => null,
    enumMembers: () => new Map(),
    schema: () => ({ items: new Map(), extra: null }),
    fields: () => [],
    ...parts,
  });
}

/** The parts of a `ClassSource` for members that are all made at once, on first use. */
export function fixedMembers(make: (cls: ClassInfo) => readonly Member[]): Pick<ClassSource, "member" | "memberNames"> {
  const all = memoised((cls: ClassInfo) => new Map(make(cls).map((member) => [member.name, member])));
  return { member: (cls, name) => all(cls).get(name), memberNames: (cls) => [...all(cls).keys()] };
}

const intersections = perAnalysis(() => new Map<string, InstanceType>());

/** The values that are instances of both, as a test can show of two unrelated classes. */
export function intersection(first: InstanceType, second: InstanceType): InstanceType {
  const key = `${first.id},${second.id}`;
  let type = intersections().get(key);
  if (type === undefined) {
    const bases = [...(first.cls.is(ClassFlag.Intersection) ? first.cls.header.bases : [first]), second];
    const name = bases.map((base) => base.cls.name).join(" & ");
    // A class that mixes a builtin with one in source is there to replace the builtin's methods.
    const order = first.cls.module.name === "builtins" && !second.cls.module.isStub ? bases.toReversed() : bases;
    type = instance(syntheticClass(name, first.cls.module, () => order, ClassFlag.Intersection));
    intersections().set(key, type);
  }
  return type;
}
