/** Methods, properties and hooks that lead straight back into themselves. */

import { bodyScope } from "../../binding/bind.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import { receiverKindOf } from "../../binding/receivers.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import { sitesIn } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import { callNodeOf } from "../../summaries/callees.ts";
import { chainOf } from "../../summaries/construction.ts";
import { finalHeirs } from "../../summaries/heirs.ts";
import { Hierarchy } from "../../summaries/hierarchy.ts";
import { fallbackReads, MethodUses } from "../../summaries/instances.ts";
import type { Entry, Method } from "../../summaries/namespaces.ts";
import { methodsOf } from "../../summaries/namespaces.ts";
import { isSuppliedBySubclass, mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { runTimeClassOf } from "../../summaries/run-time-classes.ts";
import { SPECIAL_METHODS } from "../../summaries/special-methods.ts";
import type { Effect, MethodCall, Read } from "../../summaries/summary.ts";
import { When } from "../../summaries/summary.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { spanOfEffect } from "./class-fault.ts";
import type { MethodFault } from "./definitions.ts";

export function recursionFaults(cls: ClassInfo): MethodFault[] {
  if (cls.is(ClassFlag.UnknownMetaclass | ClassFlag.Protocol)) return [];
  const own = runTimeClassOf(cls);
  return own.names().flatMap((name) => {
    const entry = own.entry(name);
    return methodsOf(entry).flatMap((method) => {
      const { definition } = method;
      if (definition?.source.kind !== SourceKind.Function || method.isWrapped || definition.binding?.name !== name)
        return [];
      const isOnInstance = receiverKindOf(definition) === "instance";
      if (!isOnInstance || !(SPECIAL_METHODS.has(name) || sitesIn(NAMES, bodyScope(definition), name).length > 0))
        return [];
      const effect = wayBack(cls, method, leadsBack(cls, name, entry, method));
      return effect ? faultOf(definition, name, effect) : [];
    });
  });
}

/** Which of its effects would run the method again. */
function leadsBack(
  cls: ClassInfo,
  name: string,
  entry: Entry | undefined,
  method: Method,
): (effect: Effect) => boolean {
  const isLookup = (effect: Effect): effect is Read | MethodCall =>
    effect.is === "read" || (effect.is === "call" && effect.via === "self");
  if (entry?.is === "property") {
    // What a `cached_property` has stored in the meantime is found first.
    const isData = method.definition !== null && isDecoratedWith(method.definition, "property");
    if (method === entry.getter) return (effect) => isData && isLookup(effect) && effect.name === name;
    // A `__setattr__` comes first, and need not hand the value on to the property.
    const isIntercepted = findInClass(cls, "__setattr__")?.owner.module.isStub === false;
    return (effect) => effect.is === "write" && effect.name === name && !effect.isDirect && !isIntercepted;
  }
  const isByName = (effect: Effect, hook: string): boolean =>
    effect.is === "call" && effect.name === hook && passesOwnName(effect, method);
  if (name === "__setattr__") return (effect) => (effect.is === "write" && !effect.isDirect) || isByName(effect, name);
  if (name === "__getattribute__") return (effect) => isLookup(effect) || isByName(effect, "__getattr__");
  if (name === "__getattr__") {
    // The instances of a metaclass get their attributes from class bodies.
    const needed = isPlainlyBuilt(cls) && !cls.derivesFromKnown("type") ? fallbackReads(new Hierarchy(cls)) : [];
    const missing = needed.filter(
      ({ effect: { name: attribute } }) =>
        isNeverSet(cls, attribute) && !cls.source.fallbackRefuses?.(attribute) && everyHeirLacks(cls, attribute),
    );
    return (effect) =>
      isByName(effect, name) || missing.some((read) => (chainOf(read.step)[1]?.through ?? read.effect) === effect);
  }
  // `object.__str__` calls `__repr__`.
  const isSameMethod = (called: string): boolean =>
    called === name || (called === "__str__" && name === "__repr__" && isPlainlyBuilt(cls) && keepsStrOfObject(cls));
  return (effect) =>
    effect.is === "call" && (effect.via === "self" || effect.via === "operation") && isSameMethod(effect.name);
}

/** Stubs leave `__str__` out, so of their classes only those are taken that are known to have none. */
function keepsStrOfObject(cls: ClassInfo): boolean {
  const lacksIt = (one: ClassInfo): boolean =>
    one.module.isStub ? WITHOUT_STR.includes(one.standardName) : !one.ownMember("__str__");
  return cls.mro.every((entry) => lacksIt(entry.cls)) && !isSuppliedBySubclass(cls, "__str__");
}

const WITHOUT_STR = ["object", "int", "float", "tuple", "list", "dict", "set", "frozenset"];

/** As `getattr(self, name)` does in a hook whose parameter is `name`. */
function passesOwnName(effect: MethodCall, { definition }: Method): boolean {
  const key = effect.via === "operation" ? callNodeOf(effect)?.args[1]?.value : undefined;
  const declarations = key?.kind === NodeKind.Name ? definition?.bodyScope?.bindings.get(key.name)?.declarations : [];
  return declarations?.length === 1 && declarations[0].source.kind === SourceKind.Parameter;
}

function isNeverSet(cls: ClassInfo, name: string): boolean {
  if (findMember(cls, name)) return false;
  const hierarchy = new Hierarchy(cls);
  const uses = new MethodUses(hierarchy.allMethods());
  if (uses.isOpen || uses.of(name).writes.length > 0) return false;
  return !mayBeSetElsewhere(hierarchy, name, Suspicion.High) && !isSuppliedBySubclass(cls, name);
}

/** A mixin may find it in a class that is put beside it. */
function everyHeirLacks(cls: ClassInfo, name: string): boolean {
  const heirs = finalHeirs(cls);
  return heirs.every((heir) => isNeverSet(heir, name));
}

function wayBack(cls: ClassInfo, method: Method, isBack: (effect: Effect) => boolean): Effect | undefined {
  const { effects, isSuspended } = method.summary();
  const index = isSuspended ? -1 : effects.findIndex((effect) => effect.when === When.Always && isBack(effect));
  const effect = effects[index];
  const mayRemake = (earlier: Effect): boolean => {
    const helper =
      earlier.is === "call" && earlier.via === "self" ? new Hierarchy(cls).method(earlier.name) : undefined;
    return [earlier, ...(helper?.method.summary().effects ?? [])].some(({ is }) => is === "open");
  };
  if (effect === undefined || effects.slice(0, index).some(mayRemake)) return undefined;
  // A fallback that loads what is missing asks again afterwards.
  const mayLoad = (earlier: Effect): boolean =>
    earlier.is === "write" || earlier.is === "other-call" || (earlier.is === "call" && earlier.via !== "operation");
  if (effect.is === "call" && effect.name === "__getattr__" && effects.slice(0, index).some(mayLoad)) return undefined;
  // The method may have put something else under its own name first.
  const isReplaced = effect.is === "call" && cls.source.assignedMember(cls, effect.name) !== undefined;
  return isReplaced ? undefined : effect;
}

function faultOf(definition: Declaration, name: string, effect: Effect): MethodFault {
  const help = {
    write: name === "__setattr__" ? "use `super().__setattr__`" : "store the value under another name",
    read: name === "__getattribute__" ? "use `super().__getattribute__`" : undefined,
  };
  return {
    rule: "self-recursion",
    definition,
    at: spanOfEffect(effect),
    message: `this runs \`${name}\` again, on every path that does not raise`,
    details: {
      notes: [["CPython raises RecursionError"]],
      help: effect.is === "write" || effect.is === "read" ? help[effect.is] : undefined,
    },
  };
}
