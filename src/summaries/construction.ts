/** Composes summaries along an MRO: the attributes that a new instance gets, and the order in which it gets them. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { SourceKind } from "../binding/scope.ts";
import { isDataDescriptor } from "../datamodel/descriptors.ts";
import { onlyValueOf } from "../inference/written-values.ts";
import type { ArgumentNode } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { isDynamic } from "../types/type.ts";
import { passesOn } from "./call-chains.ts";
import { callNodeOf, definitionNamed } from "./callees.ts";
import type { Found, Placed } from "./hierarchy.ts";
import { asMethod, Hierarchy } from "./hierarchy.ts";
import type { Method } from "./namespaces.ts";
import { effectsOf } from "./run-time-classes.ts";
import { summarise } from "./summarise.ts";
import type { Effect, MethodCall, Read, Summary, Write } from "./summary.ts";
import { leastSure, When } from "./summary.ts";

/** One method that runs, and the chain of calls that led to it. */
export interface Step extends Placed {
  readonly caller: Step | null;
  /** The effect of the caller that leads here. */
  readonly through: Effect | null;
}

export interface Access<E extends Effect> {
  readonly effect: E;
  readonly step: Step;
}

const INITIALISERS = new Set(["__new__", "__init__", "__post_init__"]);
const COPIED_FROM_WRAPPED = ["__name__", "__qualname__", "__annotations__", "__type_params__", "__wrapped__"];
/** Calls nested more deeply are not followed, and may set anything. */
const MAX_DEPTH = 200;

export class Construction {
  /** Every write of each attribute, on any path. */
  readonly writes = new Map<string, Access<Write>[]>();
  readonly ran = new Map<Method, Step>();
  /** Reads of what nothing can have set by then. */
  readonly earlyReads: Access<Read | MethodCall>[] = [];
  /** The same, where they depend on the object's state or on a branch of a helper. */
  readonly doubtfulReads: Access<Read | MethodCall>[] = [];
  /** The same, after code that is not followed and may have called any method. */
  readonly uncertainReads: Access<Read | MethodCall>[] = [];
  /** It may set attributes that are not in `writes`. */
  isOpen = false;
  /** An initialiser refuses every call, so there is no instance to lack anything. */
  isRefused = false;
  /** It calls a method by a computed name. */
  callsAnyMethod = false;
  /** Those that it asks for with `hasattr`, or reads where their absence is handled. */
  readonly probed = new Set<string>();
  /** Code has run that is not followed, and may have called any method. */
  private isUncertain = false;
  private readonly judged = new Set<Method>();
  private readonly helped = new Set<Summary>();
  private depth = 0;

  constructor(private readonly hierarchy: Hierarchy) {}

  static of(hierarchy: Hierarchy): Construction {
    const construction = new Construction(hierarchy);
    for (const name of ["__new__", "__init__"]) {
      const found = hierarchy.find(name);
      construction.isOpen ||= found?.entry.is === "data" && !found.owner.isNative;
      construction.start(asMethod(found));
    }
    return construction;
  }

  start(placed: Placed | undefined): this {
    if (placed) this.run({ ...placed, caller: null, through: null }, When.Always);
    return this;
  }

  /** `reached` is how sure it is that the step runs, as a part of the initialisers. */
  private run(step: Step, reached: When): void {
    const { method, name } = step;
    const summary = effectsOf(method);
    const when = method.isWrapped || summary.isSuspended ? When.Later : reached;
    const isJudged = when <= When.Sometimes;
    // A method that calls itself may get to its later writes first.
    const isRecursive = step.caller !== null && chainOf(step.caller).some((one) => one.method === method);
    this.isUncertain ||= isRecursive && summary.effects.some((effect) => mayLeadToWrite(effect, name));
    if (isJudged ? this.judged.has(method) : this.ran.has(method)) return;
    this.isOpen ||= this.depth >= MAX_DEPTH;
    if (this.depth >= MAX_DEPTH) return;
    if (isJudged) this.judged.add(method);
    if (!this.ran.has(method)) this.ran.set(method, step);
    this.isOpen ||= method.isWrapped && INITIALISERS.has(name);
    this.isRefused ||= step.caller === null && !method.isWrapped && summary.alwaysRaises;
    for (const attribute of summary.probed) this.probed.add(attribute);
    this.depth++;
    for (const effect of summary.effects) {
      const own = effect.when === When.Sometimes && !takesAnyBranch(step) ? When.OnState : effect.when;
      this.apply(effect, step, leastSure(when, own));
    }
    this.depth--;
  }

  private apply(effect: Effect, step: Step, when: When): void {
    if (effect.is === "read") this.read(effect, step, when);
    else if (effect.is === "write") this.write(effect, step, when);
    else if (effect.is === "call") this.call(effect, step, when);
    else if (effect.is === "other-call") this.handOver(effect, effect.receiverAt, step);
    else this.isOpen ||= step.name !== "__setattr__";
  }

  private enter({ owner, name }: Found, method: Method | null, through: Effect, caller: Step, when: When): void {
    if (method) this.run({ owner, name, method, caller, through }, when);
  }

  private read(effect: Read | MethodCall, step: Step, when: When): void {
    const found = this.hierarchy.find(effect.name);
    if (found?.entry.is === "property") this.enter(found, found.entry.getter, effect, step, when);
    // A bound method that is handed on may be called at once.
    else if (found?.entry.is === "method") this.enter(found, found.entry.method, effect, step, When.Later);
    else if (found?.entry.is === "data") {
      if (effect.is === "call" && !found.owner.isNative) this.callData(found, effect, step, when);
    } else if (when <= When.OnState && !this.writes.has(effect.name) && !this.isOpen) {
      const sure = when === When.OnState ? this.doubtfulReads : this.earlyReads;
      (this.isUncertain ? this.uncertainReads : sure).push({ effect, step });
    }
  }

  /** `base_init = Base.__init__`, in the body of a class, is a method under another name. */
  private callData({ owner, name }: Found, effect: MethodCall, step: Step, when: When): void {
    const binding = owner.declaration?.bodyScope?.bindings.get(name);
    const value = binding && onlyValueOf(binding);
    const holder = value?.kind === NodeKind.Attribute && binding ? definitionNamed(value.value, binding.scope) : null;
    const base = holder && this.hierarchy.mro.find(({ cls }) => cls.declaration === holder);
    const aliased = base && value?.kind === NodeKind.Attribute ? new Hierarchy(base.cls).find(value.name) : undefined;
    if (aliased?.entry.is === "method") this.enter(aliased, aliased.entry.method, effect, step, when);
    else this.isUncertain = true;
  }

  private write(effect: Write, step: Step, when: When): void {
    const hook = effect.isDirect ? undefined : this.hierarchy.find("__setattr__");
    if (hook?.entry.is === "method") this.enter(hook, hook.entry.method, effect, step, when);
    const found = this.hierarchy.find(effect.name);
    if (found?.entry.is === "property" && !effect.isDirect) this.enter(found, found.entry.setter, effect, step, when);
    this.isUncertain ||= found?.entry.is === "data" && mayBeDescriptor(found);
    if (!this.writes.get(effect.name)?.push({ effect, step })) this.writes.set(effect.name, [{ effect, step }]);
  }

  private call(effect: MethodCall, step: Step, when: When): void {
    // The fallback runs only for a name that is missing.
    if (effect.via === "operation" && effect.name === "__getattr__") return;
    this.callsAnyMethod ||= effect.via === "operation" && effect.name === "__getattribute__";
    this.isUncertain ||= this.callsAnyMethod;
    const found = this.hierarchy.target(effect, step.owner);
    // A mixin hands its arguments to whichever class follows it, which may set anything.
    this.isUncertain ||=
      effect.via === "super" && found?.owner.cls.knownAs === "object" && effect.name === "__init__" && passesOn(effect);
    if (found?.entry.is === "method") {
      const { method, receiver } = found.entry;
      if (receiver === "instance" || effect.name === "__new__") this.enter(found, method, effect, step, when);
    } else if (effect.via === "self") this.read(effect, step, when);
    else if (found === null && effect.via === "owner" && !effect.name.startsWith("__")) this.handOver(effect, 0, step);
    else this.isOpen ||= found === null || (found?.entry.is === "data" && !found.owner.isNative);
  }

  /** Handing the object on sets nothing, unless the function that takes it does. */
  private handOver(effect: Effect, position: number, step: Step, scope = step.method.definition?.bodyScope): void {
    const node = callNodeOf(effect);
    if (position < 0 || !node || !scope) return;
    const definition = definitionNamed(node.callee, scope);
    this.isOpen ||= definition === null;
    if (originOf(node.callee, scope) === "functools.update_wrapper")
      for (const name of COPIED_FROM_WRAPPED)
        this.write({ is: "write", name, when: effect.when, at: effect.at }, step, effect.when);
    if (definition?.source.kind !== SourceKind.Function || definition.scope.file.isStub) return;
    const body = bodyScope(definition);
    const summary = summarise(definition, position);
    if (this.helped.has(summary)) return;
    this.helped.add(summary);
    for (const inner of summary.effects) {
      if (inner.is === "other-call") this.handOver(inner, inner.receiverAt, step, body);
      else if (inner.is !== "call" || inner.via === "self") this.apply(inner, step, When.Later);
    }
  }
}

/** A helper has other callers too, and its branches may be meant for those, unless it is given the constructor's own input. */
function takesAnyBranch({ name, caller, through, method }: Step): boolean {
  if (INITIALISERS.has(name)) return !leavesAllToDefaults(through, method);
  const call = through?.is === "call" ? callNodeOf(through) : null;
  const scope = caller?.method.definition?.bodyScope;
  if (!call || !caller || !scope || !takesAnyBranch(caller)) return false;
  const isInput = ({ value }: ArgumentNode): boolean => value.kind === NodeKind.Name && scope.bindings.has(value.name);
  return (
    call.args.length > 0 && call.args.length === method.summary().parameters.length - 1 && call.args.every(isInput)
  );
}

/** As `super().__init__()` does where the base goes over the items that it may be given. */
function leavesAllToDefaults(through: Effect | null, method: Method): boolean {
  if (through?.is !== "call" || through.via !== "super") return false;
  const { positional, keywords, star, doubleStar } = through.shape;
  const givesNothing = positional === 0 && keywords.length === 0 && star === "none" && doubleStar === "none";
  return givesNothing && method.summary().parameters.length > 1;
}

function mayLeadToWrite(effect: Effect, method: string): boolean {
  return effect.is === "write" || effect.is === "open" || (effect.is === "call" && effect.name !== method);
}

function mayBeDescriptor({ owner, name }: Found): boolean {
  const type = owner.isNative ? undefined : owner.cls.ownMember(name)?.type();
  return type !== undefined && (isDynamic(type) || isDataDescriptor(type));
}

export function chainOf(step: Step): Step[] {
  const chain: Step[] = [];
  for (let link: Step | null = step; link; link = link.caller) chain.push(link);
  return chain.reverse();
}
