/**
 * Composes summaries along an MRO: follows a constructor, or any other method, on an instance that has nothing yet, and
 * finds which attributes it sets and which it reads first. Constant arguments decide the branches of what is called.
 */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { SourceKind } from "../binding/scope.ts";
import { isDataDescriptor } from "../datamodel/descriptors.ts";
import { onlyValueOf } from "../inference/written-values.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { isDynamic } from "../types/type.ts";
import { passesOn } from "./call-chains.ts";
import { callNodeOf, definitionNamed } from "./callees.ts";
import { type Arguments, boundArguments, outsideArguments, Verdict, verdictOn } from "./demands.ts";
import type { Found, Placed } from "./hierarchy.ts";
import { asMethod, Hierarchy } from "./hierarchy.ts";
import type { Method } from "./namespaces.ts";
import { coverAll, exclude, mayFollowInLoop, type Route, testsBeyond } from "./routes.ts";
import { effectsOf } from "./run-time-classes.ts";
import { summarise } from "./summarise.ts";
import type { Effect, MethodCall, Read, Summary, Write } from "./summary.ts";
import { type DeadEnd, type Deletion, leastSure, When } from "./summary.ts";

/** One method that runs, and the chain of calls that led to it. */
export interface Step extends Placed {
  readonly caller: Step | null;
  /** The effect of the caller that leads here. */
  readonly through: Effect | null;
}

export interface Access<E extends Effect> {
  readonly effect: E;
  readonly step: Step;
  /** How sure it is, from the start. */
  readonly when: When;
  readonly route: Route;
  /** The first `raise` or `assert` that may have been met on the way. */
  readonly checkedBy: Access<DeadEnd> | undefined;
}

/** A read that can find the attribute missing. */
export interface Need extends Access<Read | MethodCall> {
  /** The `del` that it follows, or a write that only some ways to it pass. */
  readonly cause: Access<Write | Deletion> | undefined;
}

export const INITIALISERS = new Set(["__new__", "__init__", "__post_init__"]);
const COPIED_FROM_WRAPPED = ["__name__", "__qualname__", "__annotations__", "__type_params__", "__wrapped__"];
/** Calls nested more deeply are not followed, and may set anything. */
const MAX_DEPTH = 200;
/** After so many, a method's further runs are not told apart. */
const MAX_RUNS = 3;

export class Construction {
  /** Every write of each attribute, on any path. */
  readonly writes = new Map<string, Access<Write>[]>();
  readonly ran = new Map<Method, Step>();
  /** It may set attributes that are not in `writes`. */
  isOpen = false;
  /** An initialiser refuses every call, so there is no instance to lack anything. */
  isRefused = false;
  /** It calls a method by a computed name. */
  callsAnyMethod = false;
  /** Those that it asks for with `hasattr`, or reads where their absence is handled. */
  readonly probed = new Set<string>();
  private readonly unmet: Need[] = [];
  private readonly changes = new Map<string, Access<Write | Deletion>[]>();
  private readonly deadEnds: Access<DeadEnd>[] = [];
  /** The writes, and each `raise` that may be met while there is an instance and its writes are known, in order. */
  private readonly history: Access<Write | DeadEnd>[] = [];
  private firstCheck: Access<DeadEnd> | undefined;
  /** Code has run that is not followed, and may have called any method. */
  private isUncertain = false;
  private readonly runs = new Map<Method, number>();
  /** The routes on which each has run at some time that is not followed. */
  private readonly deferred = new Map<Method, readonly Route[]>();
  private readonly helped = new Set<Summary>();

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
    if (placed === undefined) return this;
    const given = outsideArguments(effectsOf(placed.method).parameters);
    this.run({ ...placed, caller: null, through: null }, given, { when: When.Always, route: [] });
    return this;
  }

  /** The reads that can find their attribute missing. */
  get needs(): Need[] {
    return this.unmet.filter(
      ({ effect, route }) => !this.writes.get(effect.name)?.some((write) => mayFollowInLoop(route, write.route)),
    );
  }

  /** What an instance is left with. */
  stateOf(name: string): "set" | "partly set" | "unset" {
    const { writes } = this.changesBefore(name, []);
    return writes.length === 0 ? "unset" : this.surelyPass(writes, []) ? "set" : "partly set";
  }

  /** A `raise` that can be met before any write of the attribute. */
  raiseBefore(name: string): Access<Write | DeadEnd> | undefined {
    const written: Route[] = [];
    for (const access of this.history) {
      const { effect, route } = access;
      if (effect.is === "dead-end" && written.every((one) => exclude(one, route))) return access;
      if (effect.is === "write" && effect.name === name) written.push(route);
    }
    return undefined;
  }

  /** The last `del` that the route is sure to pass, and the writes after it that it may pass. */
  private changesBefore(name: string, route: Route) {
    const changes = (this.changes.get(name) ?? []).filter((one) => !exclude(one.route, route));
    const last = changes.findLastIndex(
      (one) => one.effect.is === "delete" && one.when <= When.Sometimes && testsBeyond(one.route, route).length === 0,
    );
    return { deletion: changes[last], writes: changes.slice(last + 1).filter(({ effect }) => effect.is === "write") };
  }

  private surelyPass(writes: readonly Access<Effect>[], known: Route): boolean {
    const tests = ({ route }: Access<Effect>): Route => testsBeyond(route, known);
    // Neither a loop nor the object's own state shows that a write is passed over.
    // There is an instance only on the paths on which `__new__` makes one.
    const isTakenToRun = ({ route, when, step }: Access<Effect>): boolean =>
      when > When.Sometimes ||
      chainOf(step)[0].name === "__new__" ||
      route.some(({ branch }) => branch.side === "loop");
    return writes.some(isTakenToRun) || coverAll(writes.map(tests), this.deadEnds.map(tests));
  }

  private run(step: Step, given: Arguments, reached: Pick<Access<Effect>, "when" | "route">): void {
    const { method, name, caller } = step;
    const summary = effectsOf(method);
    const callers = caller ? chainOf(caller) : [];
    // A method that calls itself may get to its later writes first.
    const isRecursive = callers.some((one) => one.method === method);
    const runs = this.runs.get(method) ?? 0;
    const mayWait = caller && (method.isWrapped || (summary.isSuspended && !effectsOf(caller.method).isSuspended));
    const isDeferred = mayWait || isRecursive || runs >= MAX_RUNS || reached.when > When.Sometimes;
    const earlier = this.deferred.get(method) ?? [];
    if (isDeferred && earlier.some((route) => testsBeyond(route, reached.route).length === 0)) return;
    const sometime = { when: When.Later, route: earlier.length < MAX_RUNS ? reached.route : [] };
    this.isOpen ||= callers.length >= MAX_DEPTH || (method.isWrapped && INITIALISERS.has(name));
    if (callers.length >= MAX_DEPTH) return;
    if (isDeferred) this.deferred.set(method, [...earlier, sometime.route]);
    else this.runs.set(method, runs + 1);
    if (!this.ran.has(method)) this.ran.set(method, step);
    this.isRefused ||= caller === null && !method.isWrapped && summary.alwaysRaises;
    for (const attribute of summary.probed) this.probed.add(attribute);
    for (const effect of summary.effects) {
      const occasion = isDeferred ? sometime : occasionOf(effect, step, given, reached);
      if (occasion) this.apply({ effect, step, ...occasion, checkedBy: this.firstCheck }, given);
    }
  }

  private apply(access: Access<Effect>, given: Arguments): void {
    const { effect, step } = access;
    switch (effect.is) {
      case "read":
        this.read({ ...access, effect }, given);
        break;
      case "write":
        this.write({ ...access, effect }, given);
        break;
      case "delete":
        if (this.hierarchy.find(effect.name)?.entry.is !== "property") append(this.changes, { ...access, effect });
        break;
      case "call":
        this.call({ ...access, effect }, given);
        break;
      case "other-call":
        this.handOver(effect, effect.receiverAt, step);
        break;
      case "open":
        this.isOpen ||= step.name !== "__setattr__";
        break;
      case "dead-end":
        this.deadEnd({ ...access, effect });
    }
  }

  private deadEnd(access: Access<DeadEnd>): void {
    const { effect, step } = access;
    this.deadEnds.push(access);
    if (effect.cause === "no-else" || effect.when >= When.Later) return;
    this.firstCheck ??= access;
    if (effect.cause === "raise" && !this.isOpen && chainOf(step)[0].name !== "__new__") this.history.push(access);
  }

  private enter({ owner, name }: Found, method: Method | null, from: Access<Effect>, outer: Arguments): void {
    if (method === null) return;
    const given = boundArguments(from.effect, effectsOf(method).parameters, outer);
    this.run({ owner, name, method, caller: from.step, through: from.effect }, given, from);
  }

  private read(access: Access<Read | MethodCall>, given: Arguments): void {
    const { effect, when, route } = access;
    const found = this.hierarchy.find(effect.name);
    if (found?.entry.is === "property") this.enter(found, found.entry.getter, access, given);
    // A bound method that is handed on may be called at once.
    else if (found?.entry.is === "method") this.enter(found, found.entry.method, { ...access, ...SOME_TIME }, given);
    else if (found?.entry.is === "data") {
      if (effect.is === "call" && !found.owner.isNative) this.callData(found, access, given);
    } else if (when <= When.Sometimes && !this.isOpen && !this.isUncertain) {
      const { deletion, writes } = this.changesBefore(effect.name, route);
      // A test of its own may go with the one around the write.
      const isMissable =
        writes.every((one) => testsBeyond(route, one.route).length === 0) && !this.surelyPass(writes, route);
      if (writes.length === 0 || isMissable) this.unmet.push({ ...access, cause: writes[0] ?? deletion });
    }
  }

  /** `base_init = Base.__init__`, in the body of a class, is a method under another name. */
  private callData({ owner, name }: Found, access: Access<Effect>, given: Arguments): void {
    const binding = owner.declaration && bodyScope(owner.declaration).bindings.get(name);
    const value = binding && onlyValueOf(binding);
    const holder = value?.kind === NodeKind.Attribute && binding ? definitionNamed(value.value, binding.scope) : null;
    const base = holder && this.hierarchy.mro.find(({ cls }) => cls.declaration === holder);
    const aliased = base && value?.kind === NodeKind.Attribute ? new Hierarchy(base.cls).find(value.name) : undefined;
    if (aliased?.entry.is === "method") this.enter(aliased, aliased.entry.method, access, given);
    else this.isUncertain = true;
  }

  private write(access: Access<Write>, given: Arguments): void {
    const { effect } = access;
    const hook = effect.isDirect ? undefined : this.hierarchy.find("__setattr__");
    if (hook?.entry.is === "method") this.enter(hook, hook.entry.method, access, given);
    const found = this.hierarchy.find(effect.name);
    if (found?.entry.is === "property" && !effect.isDirect) this.enter(found, found.entry.setter, access, given);
    this.isUncertain ||= found?.entry.is === "data" && mayBeDescriptor(found);
    this.history.push(access);
    append(this.writes, access);
    append(this.changes, access);
  }

  private call(access: Access<MethodCall>, given: Arguments): void {
    const { effect, step } = access;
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
      if (receiver === "instance" || effect.name === "__new__") this.enter(found, method, access, given);
    } else if (effect.via === "self") this.read(access, given);
    else if (found === null && effect.via === "owner" && !effect.name.startsWith("__")) this.handOver(effect, 0, step);
    else this.isOpen ||= found === null || (found?.entry.is === "data" && !found.owner.isNative);
  }

  /** Handing the object on sets nothing, unless the function that takes it does. */
  private handOver(effect: Effect, position: number, step: Step, home = step.method.definition): void {
    const node = callNodeOf(effect);
    if (position < 0 || !node || !home) return;
    const scope = bodyScope(home);
    const definition = definitionNamed(node.callee, scope);
    const later = (inner: Effect): void =>
      this.apply({ effect: inner, step, ...SOME_TIME, checkedBy: undefined }, new Map());
    this.isOpen ||= definition === null;
    if (originOf(node.callee, scope) === "functools.update_wrapper")
      for (const name of COPIED_FROM_WRAPPED) later({ is: "write", name, when: effect.when, at: effect.at });
    if (definition?.source.kind !== SourceKind.Function || definition.scope.file.isStub) return;
    const summary = summarise(definition, position);
    if (this.helped.has(summary)) return;
    this.helped.add(summary);
    for (const inner of summary.effects) {
      if (inner.is === "other-call") this.handOver(inner, inner.receiverAt, step, definition);
      else if (inner.is !== "call" || inner.via === "self") later(inner);
    }
  }
}

/** What happens so counts as done on every route, and is never found to lack anything. */
const SOME_TIME = { when: When.Later, route: [] } as const;

/** Null if the arguments rule the effect out. */
function occasionOf(effect: Effect, step: Step, given: Arguments, reached: Pick<Access<Effect>, "when" | "route">) {
  const route = [...reached.route];
  let worst = Verdict.Met;
  for (const branch of effect.path ?? []) {
    // The branches of `__setattr__` go by the name and the value, which are not followed.
    const verdict = step.name === "__setattr__" ? Verdict.Doubtful : verdictOn(branch.demands, given);
    if (verdict > worst) worst = verdict;
    if (verdict !== Verdict.Met) route.push({ step, branch });
  }
  if (worst === Verdict.Refuted) return null;
  const when = leastSure(reached.when, effect.when);
  return { when: worst === Verdict.Doubtful ? leastSure(when, When.OnState) : when, route };
}

function append<A extends Access<Write | Deletion>>(table: Map<string, A[]>, access: A): void {
  const { name } = access.effect;
  if (!table.get(name)?.push(access)) table.set(name, [access]);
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
