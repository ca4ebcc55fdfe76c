/** Who else could give an instance an attribute: a subclass, or a write whose receiver may be of its class. */

import { bodyScope } from "../binding/bind.ts";
import { receiverKindOf, receiverNamedBy } from "../binding/receivers.ts";
import type { Source } from "../binding/scope.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { findMember } from "../datamodel/lookup.ts";
import { allocates, writesTo } from "../index/attribute-writes.ts";
import { sitesAround, sitesIn } from "../index/index.ts";
import { NAMES } from "../index/indexes.ts";
import { OUTSIDE_STORES, storesIn } from "../index/stores.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { isPlantedByHook } from "../inference/classes/dynamic-classes.ts";
import { someSubclass } from "../inference/classes/subclasses.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import type { Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { upperBound } from "../types/build.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../types/class-info.ts";
import { expand } from "../types/substitute.ts";
import type { Type } from "../types/type.ts";
import { isDynamic, TypeKind } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { summarise } from "./summarise.ts";

/** How much is held against a write of the same name on some other object. */
export enum Suspicion {
  /** Only one whose receiver is known to be the class itself counts. */
  None,
  /** So does one on what is known to be an instance, and any in the class's own module. */
  Low,
  /** One whose receiver is not known counts too, anywhere in the package. */
  High,
}

export function mayBeSetElsewhere(hierarchy: Hierarchy, name: string, suspicion: Suspicion): boolean {
  const { cls } = hierarchy;
  const flags = findMember(cls, name)?.flags ?? 0;
  if (flags & MemberFlag.OnClass || isPlantedByHook(cls, name)) return true;
  const inherited = hierarchy.mro.flatMap(({ declaration }) => (declaration ? moduleOf(declaration.scope) : []));
  const near = new Set(inherited);
  const modules = suspicion === Suspicion.High ? [...new Set([...near, ...storersAround(cls, name)])] : [...near];
  const counts = (owner: Type | null, module: SourceModule): boolean => {
    if (suspicion === Suspicion.None) return owner?.kind === TypeKind.Class && mayBeOf(owner, cls) === true;
    return (owner && mayBeOf(owner, cls)) ?? (suspicion === Suspicion.High || module === cls.module);
  };
  return modules.some((module) => writesOn(module, cls, name, (owner) => counts(owner, module)));
}

/** Whether a class of the package that derives from `cls` defines or assigns the attribute. */
export function isSuppliedBySubclass(cls: ClassInfo, name: string): boolean {
  const supplies = (other: ClassInfo): boolean =>
    ((other.ownMember(name)?.flags ?? 0) & MemberFlag.InClassDict) !== 0 ||
    other.source.assignedMember(other, name) !== undefined ||
    (other.traits.dataclass !== null && other.ownMember(name) !== undefined);
  return someSubclass(cls, (other) => other.mro.some((one) => !cls.derivesFrom(one.cls) && supplies(one.cls)));
}

/** Those that store to the name on something other than their own instances. A script is in reach only of those that name it. */
function storersAround({ module }: ClassInfo, name: string): SourceModule[] {
  const found = new Set(sitesAround(OUTSIDE_STORES, module, name).map(({ scope }) => moduleOf(scope)));
  const isScript = !module.isPackage && !module.name.includes(".");
  return [...found].filter((other) => !isScript || sitesIn(NAMES, fileOf(other).scope, module.name).length > 0);
}

/** `counts` is given null where there is no owner to infer. */
function writesOn(
  module: SourceModule,
  cls: ClassInfo,
  name: string,
  counts: (owner: Type | null) => boolean,
): boolean {
  if (!storesIn(module, name).onOthers) return false;
  const owners = sitesIn(OUTSIDE_STORES, fileOf(module).scope, name).flatMap(
    ({ item: { owner, scope, declaration } }) =>
      owner && declaration && receiverNamedBy(owner, scope) !== "instance"
        ? { owner, scope, source: declaration.source }
        : [],
  );
  // It is set by its name in a string.
  if (owners.length === 0) return counts(null);
  return owners.some(
    ({ owner, scope, source }) =>
      !isOnCopy(owner, scope, source, cls, name) &&
      membersOf(expand(typeIn(scope, owner))).some((member) => counts(member)),
  );
}

/** A method of the class fills in another instance that it has just made. */
function isOnCopy(owner: Expression, scope: Scope, source: Source, cls: ClassInfo, name: string): boolean {
  const method = scope.declaration;
  const home = method && receiverKindOf(method) !== null ? method.scope.declaration : null;
  if (!method || !home || owner.kind !== NodeKind.Name || !cls.derivesFrom(classOfDeclaration(home))) return false;
  const isMade = ({ source: made }: Declaration): boolean =>
    made.kind === SourceKind.Assign && made.node.value.kind === NodeKind.Call;
  // What its `__new__` gives the object that it allocates is a part of the construction.
  const isOwnAllocator = findMember(cls, "__new__")?.declarations.includes(method);
  if (isOwnAllocator && scope.bindings.get(owner.name)?.declarations.every(allocates)) return true;
  const readsItsOwn = summarise(method).effects.some((effect) => effect.is === "read" && effect.name === name);
  return (
    source.kind === SourceKind.Assign &&
    (receiverKindOf(method) === "class"
      ? isSetByConstructor(home, name)
      : readsItsOwn || method.binding?.name.endsWith("__") === true) &&
    scope.bindings.get(owner.name)?.declarations.every(isMade) === true
  );
}

/** Then a class method that sets it is another way to build an instance, and no step of the usual one. */
function isSetByConstructor(home: Declaration, name: string): boolean {
  return (
    writesTo(name, bodyScope(home))?.some(
      ({ method, declaration }) => method.name.name === "__init__" && declaration.givesValue,
    ) === true
  );
}

/** Undefined if nothing is known of the object. */
export function mayBeOf(type: Type, cls: ClassInfo): boolean | undefined {
  if (type.kind === TypeKind.Instance && type.payload?.is === "super") return false;
  if (type.kind === TypeKind.Class) return mayBeOf(type.instance, cls);
  if (type.kind === TypeKind.TypeVar) return mayBeOf(upperBound(type), cls);
  if (type.kind !== TypeKind.Instance) return isDynamic(type) || type.kind === TypeKind.Union ? undefined : false;
  const other = type.cls;
  if (other.knownAs === "object" || other.is(ClassFlag.Protocol | ClassFlag.UnknownBase)) return undefined;
  return other.derivesFromKnown("type") ? undefined : other.derivesFrom(cls) || cls.derivesFrom(other);
}
