/** What the instances of one concrete class have once they are built, and what their methods then do with it. */

import { SourceKind } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { Construction, INITIALISERS, type Need } from "./construction.ts";
import type { Placed } from "./hierarchy.ts";
import { Hierarchy, placedIn } from "./hierarchy.ts";
import type { Method } from "./namespaces.ts";
import { runsItsOwnConstructor } from "./plain-classes.ts";
import { effectsOf } from "./run-time-classes.ts";
import type { Effect, MethodCall, Read, Write } from "./summary.ts";
import { When } from "./summary.ts";

export interface Use<E extends Effect> {
  readonly effect: E;
  readonly placed: Placed;
}

export interface Uses {
  /** Reads of what the method has not surely written itself. */
  readonly reads: Use<Read | MethodCall>[];
  readonly writes: Use<Write>[];
  /** Some method asks whether it is there. */
  isProbed: boolean;
}

/** They are given a whole state, which is no sign that other code leaves attributes to them. */
const RESTORERS = new Set(["__setstate__", "__setattr__", "__copy__", "__deepcopy__", "__getstate__", "__reduce__"]);

export class MethodUses {
  private readonly byName = new Map<string, Uses>();
  /** Some method sets attributes by computed names. */
  readonly isOpen: boolean = false;
  /** Some method calls an `__init__`, as one that makes up for a skipped one does. */
  readonly initialisesLater: boolean = false;

  constructor(methods: readonly Placed[]) {
    for (const placed of methods) {
      const { effects, probed } = effectsOf(placed.method);
      const isRestorer = RESTORERS.has(placed.name);
      for (const name of probed) this.of(name).isProbed = true;
      for (const effect of effects) {
        this.initialisesLater ||=
          !isRestorer && effect.is === "call" && effect.via === "owner" && effect.name === "__init__";
        if (effect.is === "open") this.isOpen ||= !isRestorer;
        else if (effect.is === "write") {
          if (!isRestorer) this.of(effect.name).writes.push({ effect, placed });
        } else if (effect.is === "read" || (effect.is === "call" && effect.via === "self"))
          this.of(effect.name).reads.push({ effect, placed });
      }
    }
  }

  of(name: string): Uses {
    let uses = this.byName.get(name);
    if (uses === undefined) {
      uses = { reads: [], writes: [], isProbed: false };
      this.byName.set(name, uses);
    }
    return uses;
  }
}

export class Instances {
  readonly construction: Construction;
  /** With a `__getattr__`, only what that hook itself needs can be missed. Null without one. */
  private readonly neededByFallback: ReadonlySet<string> | null;

  private readonly needsByMethod = new Map<Method, readonly Need[]>();

  private constructor(readonly hierarchy: Hierarchy) {
    this.construction = Construction.of(hierarchy);
    this.neededByFallback = hierarchy.overrides("__getattr__")
      ? new Set(fallbackReads(hierarchy).map(({ effect }) => effect.name))
      : null;
  }

  /** Null for a class whose attributes cannot be told from its methods. */
  static of(cls: ClassInfo): Instances | null {
    if (!runsItsOwnConstructor(cls) || cls.derivesFromKnown("type")) return null;
    const hierarchy = new Hierarchy(cls);
    // A stub invents the hook for a class that others fill, as `argparse` does a `Namespace`.
    if (findInClass(cls, "__getattr__")?.owner.module.isStub && !hierarchy.overrides("__getattr__")) return null;
    const isIntercepted = hierarchy.find("__getattribute__")?.owner.isNative === false;
    return isIntercepted && !looksUpFirst(hierarchy.method("__getattribute__")) ? null : new Instances(hierarchy);
  }

  /** Neither the class nor any path through its constructor provides it. */
  lacks(name: string): boolean {
    const isUnset = (one: string): boolean => !this.construction.writes.has(one) && this.isSlotOrAbsent(one);
    // A fallback that lacks what it needs itself provides nothing.
    return isUnset(name) && (!this.mayComeFromFallback(name) || [...(this.neededByFallback ?? [])].some(isUnset));
  }

  isLeftToInstances(name: string): boolean {
    return !this.mayComeFromFallback(name) && this.isSlotOrAbsent(name);
  }

  private isSlotOrAbsent(name: string): boolean {
    return (this.hierarchy.find(name)?.entry.is ?? "slot") === "slot";
  }

  private mayComeFromFallback(name: string): boolean {
    if (this.neededByFallback?.has(name) !== false) return false;
    return !findInClass(this.hierarchy.cls, "__getattr__")?.owner.source.fallbackRefuses?.(name);
  }

  /** What a method needs of an instance, itself or through those that it calls. */
  needsOf(placed: Placed): readonly Need[] {
    const needs = this.needsByMethod.get(placed.method) ?? new Construction(this.hierarchy).start(placed).needs;
    this.needsByMethod.set(placed.method, needs);
    return needs;
  }

  /** The reads of an attribute that a call from outside leads to before any write, the surest first. */
  needsFor(name: string, uses: MethodUses): Need[] {
    const users = new Set([name]);
    for (const used of users)
      if (used === name || !isPublic(used))
        for (const { effect, placed } of uses.of(used).reads) if (effect.when <= When.Sometimes) users.add(placed.name);
    const isHandedOn = (user: string): boolean =>
      this.hierarchy.find(user)?.entry.is === "method" &&
      uses.of(user).reads.some(({ effect }) => effect.is === "read");
    return [...users]
      .filter((user) => !INITIALISERS.has(user) && (isPublic(user) || isHandedOn(user)))
      .flatMap((user) => placedIn(this.hierarchy.find(user)).flatMap((placed) => this.needsOf(placed)))
      .filter(({ effect }) => effect.name === name)
      .sort((a, b) => a.when - b.when);
  }

  /** Of the methods that can run once an instance is built. */
  laterUses(isLeftOut: (placed: Placed) => boolean = () => false): MethodUses {
    const isConstructor = ({ name }: Placed): boolean => name === "__init__" || name === "__new__";
    return new MethodUses(this.hierarchy.effectiveMethods((placed) => isConstructor(placed) || isLeftOut(placed)));
  }
}

/** A `__getattribute__` that begins with the usual look-up, outside any `try`, supplies no attribute of its own. */
function looksUpFirst(hook: Placed | undefined): boolean {
  const definition = hook?.method.definition;
  if (definition?.source.kind !== SourceKind.Function) return false;
  const { parameters, body } = definition.source.node;
  const first = body.statements.find((one) => one.kind !== NodeKind.ExpressionStatement);
  const call = first?.kind === NodeKind.Assign || first?.kind === NodeKind.Return ? first.value : null;
  if (call?.kind !== NodeKind.Call || call.callee.kind !== NodeKind.Attribute) return false;
  const asked = call.args.at(-1)?.value;
  return (
    call.callee.name === "__getattribute__" && asked?.kind === NodeKind.Name && asked.name === parameters[1]?.name.name
  );
}

/** What `__getattr__` reads on every path, itself or through other methods, that only the instance can have. */
export function fallbackReads(hierarchy: Hierarchy): Need[] {
  return new Construction(hierarchy)
    .start(hierarchy.method("__getattr__"))
    .needs.filter(({ when }) => when === When.Always);
}

/** Anyone may call it, unlike a private one, whose callers know the object's state. */
function isPublic(name: string): boolean {
  return !name.startsWith("_") || name.endsWith("__");
}

/** The method cannot get to this write unless the attribute is there already. */
export function needsItFirst({ placed, effect }: Use<Write>): boolean {
  const first = placed.method.summary().effects.find((one) => "name" in one && one.name === effect.name);
  return first !== undefined && first.is !== "write" && (first.when === When.Always || first.at === effect.at);
}
