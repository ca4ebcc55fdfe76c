/** Looks back from a read for what was last stored in an attribute or a container, through the calls that had the object. */

import { bodyScope } from "../binding/bind.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import type { Point } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { ITEMS, NO_TERMS, Op, type Term } from "../bodies/summary.ts";
import { hasTrivialBody } from "../datamodel/abstract.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { ALWAYS, NEVER } from "../flow/conditions.ts";
import { hasSiteAround, type Site, sitesIn } from "../index/index.ts";
import { CALLS, STORES } from "../index/indexes.ts";
import { enclosingClass } from "../inference/annotations/special-forms.ts";
import { Origin } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { countWhile } from "../syntax/spans.ts";
import { ClassFlag } from "../types/class-info.ts";
import { isFunction, signaturesOf, TypeKind } from "../types/type.ts";
import { classBodiesOf } from "./attribute-states.ts";
import { isLibraryCall, isSuper, type Target, targetsOf } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import {
  type Guard,
  guarded,
  guardOf,
  intactIf,
  NO_PATH,
  type Possibility,
  plain,
  UNGUARDED,
  type Value,
  withStep,
} from "./values.ts";

/** Of one body, looking back from one read. */
const MAX_EVENTS = 32;

interface Moment {
  readonly id: number;
  readonly point: Point;
}

/** Looks back through this frame and then its callers. `initial` is what it holds where none of them has stored anything. */
export function storedBefore(
  owner: Possibility,
  name: string,
  frame: Frame,
  moment: Moment,
  initial: () => readonly Possibility[],
): readonly Possibility[] {
  const { found: own, isStored, isComplete, isUntouched } = storesIn(owner, name, frame, moment);
  const found = own.length === 0 ? own : own.map((one) => one.atDepth(Math.min(one.depth, frame.depth)));
  if (isComplete) return found;
  const { invocation } = frame;
  const earlier =
    invocation && owner.value.frame !== frame
      ? storedBefore(owner, name, invocation.caller, invocation.call, initial)
      : initial();
  if (found.length === 0) return isUntouched === UNGUARDED ? earlier : earlier.map((one) => intactIf(one, isUntouched));
  const isLeft = name === ITEMS ? UNGUARDED : guardOf(() => frame.conditions.not(isStored.get()));
  return [...found, ...earlier.map((one) => guarded(intactIf(one, isUntouched), isLeft))];
}

interface Stores {
  readonly found: readonly Possibility[];
  /** That a path has passed one of them. */
  readonly isStored: Guard;
  /** Every path has. */
  readonly isComplete: boolean;
  /** That no code which is not followed may have stored it since the frame was entered. */
  readonly isUntouched: Guard;
}

export function storesAtExit(owner: Possibility, name: string, frame: Frame): Stores {
  const { terms, exit, entry } = frame.summary;
  return storesIn(owner, name, frame, { id: terms.length, point: exit ?? entry });
}

function storesIn(owner: Possibility, name: string, frame: Frame, moment: Moment): Stores {
  const events = eventsBefore(owner, name, frame, moment);
  if (events.length > 0) return storesAmong(events, owner, name, frame, moment);
  const isUntouched = owner.value.isMade ? UNGUARDED : untouchedBetween(owner, name, frame, -1, moment);
  return { found: NO_POSSIBILITIES, isStored: NO_PATH, isComplete: false, isUntouched };
}

const NO_POSSIBILITIES: readonly Possibility[] = [];

/** The newest first. */
function eventsBefore(owner: Possibility, name: string, frame: Frame, moment: Moment): readonly Term[] {
  const { stores, calls } = frame.summary;
  // Calls are followed for an object whose whole life is in sight. For any other, they only may have stored something.
  let events = owner.value.isMade ? latest(calls, moment) : NO_TERMS;
  for (const [stored, terms] of stores)
    if (stored === name || isSetThrough(stored, owner, name)) events = events.concat(latest(terms, moment));
  return events.length > 1 ? events.toSorted((one, other) => other.id - one.id) : events;
}

function storesAmong(events: readonly Term[], owner: Possibility, name: string, frame: Frame, moment: Moment): Stores {
  const { isMade } = owner.value;
  const untouchedSince = (id: number): Guard => (isMade ? UNGUARDED : untouchedBetween(owner, name, frame, id, moment));
  const found: Possibility[] = [];
  const { conditions } = frame;
  let isStored = NO_PATH;
  for (const [index, event] of events.entries()) {
    const isTooFar = index === MAX_EVENTS - 1;
    const stored = isTooFar ? replaced(owner, name, event) : storedBy(event, owner, name, frame);
    if (stored === null) continue;
    const [runs, isUntouched] = [isTooFar ? UNGUARDED : frame.guardAt(event.point), untouchedSince(event.id)];
    const wasStored = isStored;
    // A container keeps its earlier items.
    const isLast = name === ITEMS ? runs : guardOf(() => conditions.without(runs.get(), wasStored.get()));
    found.push(...stored.found.map((one) => guarded(intactIf(one, isUntouched), isLast)));
    isStored = guardOf(() =>
      conditions.or(
        wasStored.get(),
        stored.isComplete ? runs.get() : conditions.and(runs.get(), stored.isStored.get()),
      ),
    );
    if (isTooFar || (stored.isComplete && event.point.dominates(moment.point)))
      return { found, isStored, isComplete: true, isUntouched };
  }
  return { found, isStored, isComplete: false, isUntouched: untouchedSince(-1) };
}

/** It is a property whose setter stores to the attribute. */
function isSetThrough(property: string, { type }: Possibility, name: string): boolean {
  const member = type?.kind === TypeKind.Instance && name !== ITEMS ? findInClass(type.cls, property) : undefined;
  return (
    member?.owner.module.isStub === false &&
    member.declarations.some(
      (one) => one.source.kind === SourceKind.Function && summaryOf(bodyScope(one)).stores.has(name),
    )
  );
}

function latest(terms: readonly Term[], { id }: Moment): readonly Term[] {
  if (terms.length === 0 || terms[0].id >= id) return NO_TERMS;
  const end = countWhile(terms, (term) => term.id < id);
  return terms.slice(Math.max(end - MAX_EVENTS, 0), end);
}

function replaced({ value }: Possibility, name: string, event: Term): Omit<Stores, "isUntouched"> {
  return {
    found: [intactIf(plain(value.attribute(name, event), null), NO_PATH)],
    isStored: UNGUARDED,
    isComplete: true,
  };
}

/** Null if the store or the call leaves the attribute alone. */
function storedBy(event: Term, owner: Possibility, name: string, frame: Frame): Omit<Stores, "isUntouched"> | null {
  if (event.op === Op.StoreAttribute || event.op === Op.StoreItem) {
    if (event.parts.length === 0) return replaced(owner, name, event);
    const owners = evaluate(event.parts[0], frame);
    if (!owners.some(({ value }) => value === owner.value)) {
      const mayBeAlias =
        owner.value.isMade &&
        name !== ITEMS &&
        owners.some(({ value }) => !value.isMade && value.term.op !== Op.Parameter);
      return mayBeAlias ? replaced(owner, name, event) : null;
    }
    if (event.name !== name) return replaced(owner, name, event);
    return {
      found: evaluate(event.parts[1], frame).map((one) => withStep(one, "stored", event)),
      isStored: UNGUARDED,
      isComplete: name !== ITEMS,
    };
  }
  if (event.op !== Op.Call || !(isGiven(owner, event, frame) || comesFrom(owner.value, event, frame))) return null;
  const [only, another] = targetsOf(event, frame);
  const callee = another ? null : only.frame();
  if (callee) {
    const stores = storesAtExit(owner, name, callee);
    return stores.found.length > 0 ? stores : null;
  }
  return !another && (name === ITEMS ? isLibraryCall(only) : storesNothing(only)) ? null : replaced(owner, name, event);
}

function comesFrom({ term, frame: home }: Value, call: Term, frame: Frame): boolean {
  for (let inner: Frame | undefined = home; inner; inner = inner.invocation?.caller)
    if (inner.invocation?.call === call && inner.invocation.caller === frame) return true;
  return term === call && home === frame;
}

/** Whether the call gets the object, a method of it, or an object that it was read from. */
export function isGiven(owner: Possibility, { parts }: Term, frame: Frame): boolean {
  const receiver = parts[0].op === Op.Attribute ? parts[0].parts[0] : null;
  if (receiver) {
    const term = (isSuper(receiver) && frame.summary.parameters[0]) || receiver;
    const isFollowed = isNamed(term) || (term.op === Op.Call && owner.value.isMade);
    if (isFollowed && mayHold(term, owner, frame)) return true;
  }
  for (let position = 1; position < parts.length; position++)
    if (isNamed(parts[position]) && mayHold(parts[position], owner, frame)) return true;
  return false;
}

function isNamed({ op }: Term): boolean {
  return op === Op.Read || op === Op.Attribute || op === Op.Parameter || op === Op.Outer;
}

function mayHold(term: Term, owner: Possibility, frame: Frame): boolean {
  for (const { value, type, receiver: boundTo } of evaluate(term, frame)) {
    const given = type && boundTo && isFunction(type) ? boundTo.value : value;
    for (let holder: Possibility | null = owner; holder; holder = holder.receiver)
      if (holder.value === given) return true;
  }
  return false;
}

/** A builtin stores nothing in a user's attribute, short of `setattr`. The rest of the library may call back, as a thread does. */
function storesNothing(called: Target): boolean {
  const { type, receiver } = called.callee;
  if (!isLibraryCall(called) || !type) return false;
  if (!isFunction(type))
    return (
      type.kind === TypeKind.Class &&
      type.instance.kind === TypeKind.Instance &&
      !type.instance.cls.standardName.includes(".")
    );
  const { definition } = signaturesOf(type)[0];
  const isInherited = receiver?.type?.kind === TypeKind.Instance && receiver.type.cls.standardName === "";
  return definition?.name !== "setattr" && (definition?.module.name === "builtins" || !isInherited);
}

function untouchedBetween(owner: Possibility, name: string, frame: Frame, since: number, moment: Moment): Guard {
  const [first] = frame.summary.calls;
  if (!first || first.id >= moment.id) return UNGUARDED;
  return guardOf(() => {
    const calls = latest(frame.summary.calls, moment).filter(({ id }) => id > since);
    const { conditions } = frame;
    if (calls.length === MAX_EVENTS) return isStoredOnlyHere(owner, name, frame) ? ALWAYS : NEVER;
    // Code that has just stored a placeholder may be waiting for a callback to replace it.
    const mayReplace = (call: Term): boolean =>
      call.op !== Op.Call
        ? since >= 0
        : isGiven(owner, call, frame)
          ? mayStore(owner, name, call, frame)
          : since >= 0 && isOnPartOf(owner, call, frame) && !targetsOf(call, frame).every(storesNothing);
    const replacing = calls.filter(mayReplace);
    if (replacing.length === 0 || isStoredOnlyHere(owner, name, frame)) return ALWAYS;
    return replacing.reduce((left, { point }) => conditions.without(left, frame.at(point)), ALWAYS);
  });
}

/** Then whatever else runs, it has no statement that could replace the value. */
function isStoredOnlyHere({ type }: Possibility, name: string, { summary }: Frame): boolean {
  const cls = type?.kind === TypeKind.Instance ? type.cls : null;
  if (!cls || cls.module.origin !== Origin.Project || cls.is(ClassFlag.UnknownBase) || !summary.stores.has(name))
    return false;
  const bodies = classBodiesOf(cls);
  const mayBeOfOwner = ({ item: { target }, scope }: Site<Declaration>): boolean => {
    if (scope === summary.scope || target.kind !== NodeKind.Attribute) return false;
    const holder = receiverNamedBy(target.value, scope) ? enclosingClass(scope) : null;
    return !holder || cls.derivesFrom(holder) || holder.derivesFrom(cls);
  };
  return (
    !bodies.some((body) => sitesIn(CALLS, body, "setattr").length > 0) &&
    !hasSiteAround(STORES, cls.module, name, mayBeOfOwner)
  );
}

function isOnPartOf(owner: Possibility, call: Term, frame: Frame): boolean {
  const holdsOwner = ({ receiver }: Possibility): boolean =>
    receiver !== null && (receiver.value === owner.value || holdsOwner(receiver));
  return call.parts.some(
    (part) =>
      part.op === Op.Attribute &&
      evaluate(part, frame).some(
        (one) =>
          holdsOwner(one) &&
          (one.type === null || isFunction(one.type)) &&
          (part !== call.parts[0] || one.type === null),
      ),
  );
}

function mayStore(owner: Possibility, name: string, call: Term, frame: Frame): boolean {
  return targetsOf(call, frame).some((called) => {
    const callee = called.frame();
    if (!callee) return !storesNothing(called);
    const { stores, calls } = callee.summary;
    const { node, owner: cls } = called.definition ?? {};
    if (stores.has(name) || (node && cls && hasTrivialBody(node))) return true;
    return calls.some(
      (inner) => inner.op === Op.Call && isGiven(owner, inner, callee) && mayStore(owner, name, inner, callee),
    );
  });
}
