/** Who else could give an instance an attribute: a subclass, or a write whose receiver may be of its class. */

import { bodyScope, everyExecution } from "../binding/bind.ts";
import { receiverKindOf, receiverNamedBy } from "../binding/receivers.ts";
import type { Source } from "../binding/scope.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind, unmangled } from "../binding/scope.ts";
import { findMember } from "../datamodel/lookup.ts";
import { allocates, attributeWrites } from "../index/attribute-writes.ts";
import { storeFactsAbout } from "../index/stores.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { isPlantedByHook } from "../inference/classes/dynamic-classes.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { followBody } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf, loader, moduleOf } from "../query/modules.ts";
import type { Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { upperBound } from "../types/build.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../types/class-info.ts";
import { followAspect } from "../types/footprint.ts";
import { expand } from "../types/substitute.ts";
import type { Type } from "../types/type.ts";
import { isDynamic, TypeKind } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { classesIn } from "./classes-in.ts";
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
  const modules = suspicion === Suspicion.High ? [...new Set([...near, ...modulesAround(cls, name)])] : [...near];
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
  // The others are left alone, as to meet a class is to depend on it.
  const maySupply = ({ node }: ClassInfo): boolean =>
    !!node && (node.args.length > 1 || node.body.mayHold(unmangled(name)));
  const modules = [cls.module, ...modulesAround(cls, name)];
  for (const module of modules) followAspect(module, "bases");
  return modules
    .flatMap((module) => classesIn(fileOf(module).scope))
    .some(
      (other) =>
        other !== cls &&
        maySupply(other) &&
        other.derivesFrom(cls) &&
        other.mro.some((one) => !cls.derivesFrom(one.cls) && supplies(one.cls)),
    );
}

/** A script can be changed only by those beside it that name it. */
export function modulesAround({ module }: ClassInfo, name: string): readonly SourceModule[] {
  const found = loader().mentioning(module, unmangled(name), "package");
  if (module.isPackage || module.name.includes(".")) return found;
  const importers = loader().mentioning(module, module.name, "package");
  return found.filter((other) => importers.includes(other));
}

/** `counts` is given null where there is no owner to infer. */
function writesOn(
  module: SourceModule,
  cls: ClassInfo,
  name: string,
  counts: (owner: Type | null) => boolean,
): boolean {
  const file = fileOf(module);
  if (!storeFactsAbout(name, file, module.text).onOthers.has(name)) return false;
  const stores = everyExecution(file).flatMap((execution) => execution.stores);
  const owners = stores.flatMap(({ target, scope, source }) => {
    const isNamed = target.kind === NodeKind.Attribute && scope.mangle(target.name) === name;
    return isNamed && receiverNamedBy(target.value, scope) !== "instance" ? { node: target.value, scope, source } : [];
  });
  // It is set by its name in a string.
  if (owners.length === 0) return counts(null);
  return owners.some(({ node, scope, source }) => {
    if (isOnCopy(node, scope, source, cls, name)) return false;
    if (scope.execution.scope.declaration?.source.kind === SourceKind.Function) followOutermost(scope);
    const type = typeIn(scope, node);
    return membersOf(expand(type)).some((member) => counts(member));
  });
}

/** A method of the class fills in another instance that it has just made. */
function isOnCopy(owner: Expression, scope: Scope, source: Source, cls: ClassInfo, name: string): boolean {
  const method = scope.declaration;
  const home = method && receiverKindOf(method) !== null ? method.scope.declaration : null;
  if (!method || !home || owner.kind !== NodeKind.Name || !cls.derivesFrom(classOfDeclaration(home))) return false;
  const isMade = ({ source: made }: Declaration): boolean =>
    made.kind === SourceKind.Assign && made.node.value.kind === NodeKind.Call;
  followBody(method);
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
    attributeWrites(bodyScope(home))
      .get(name)
      ?.some(({ method }) => method.name.name === "__init__") === true
  );
}

function followOutermost(inner: Scope): void {
  for (let scope: Scope | null = inner; scope; scope = scope.parent)
    if (scope.kind === ScopeKind.Function && scope.declaration) followBody(scope.declaration);
}

/** Undefined if nothing is known of the object. */
function mayBeOf(type: Type, cls: ClassInfo): boolean | undefined {
  if (type.kind === TypeKind.Class) return mayBeOf(type.instance, cls);
  if (type.kind === TypeKind.TypeVar) return mayBeOf(upperBound(type), cls);
  if (type.kind !== TypeKind.Instance) return isDynamic(type) || type.kind === TypeKind.Union ? undefined : false;
  const other = type.cls;
  if (other.knownAs === "object" || other.is(ClassFlag.Protocol | ClassFlag.UnknownBase)) return undefined;
  return other.derivesFromKnown("type") ? undefined : other.derivesFrom(cls) || cls.derivesFrom(other);
}
