/** Looks back from a read for what was last stored in an attribute or a container, through the calls that had the object. */

import { bodyScope } from "../binding/bind.ts";
import { SourceKind } from "../binding/scope.ts";
import type { Point } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { ITEMS, NO_TERMS, Op, type Term } from "../bodies/summary.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { countWhile } from "../syntax/spans.ts";
import { TypeKind } from "../types/type.ts";
import { getterOf } from "./attributes.ts";
import { isLibraryCall, targetsOf } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { isGiven, storesNothing, untouchedBetween } from "./unseen-stores.ts";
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
export const MAX_EVENTS = 32;

export interface Moment {
  readonly id: number;
  readonly point: Point;
}

/** Looks back through this frame, and then its callers or the function around it. `initial` is what it holds where none of them has stored anything. */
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
  const { invocation, closure } = frame;
  const [outer, entry] = invocation ? [invocation.caller, invocation.call] : [closure?.frame, closure?.term];
  const earlier =
    outer && entry && owner.value.frame !== frame ? storedBefore(owner, name, outer, entry, initial) : initial();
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

/** It is a property whose setter, or else whose getter, stores to the attribute. */
export function isSetThrough(property: string, { type }: Possibility, name: string, byGetter = false): boolean {
  const member = type?.kind === TypeKind.Instance && name !== ITEMS ? findInClass(type.cls, property) : undefined;
  if (member?.owner.module.isStub !== false || (byGetter && !getterOf(member.type()))) return false;
  return member.declarations
    .slice(0, byGetter ? 1 : undefined)
    .some((one) => one.source.kind === SourceKind.Function && summaryOf(bodyScope(one)).stores.has(name));
}

export function latest(terms: readonly Term[], { id }: Moment): readonly Term[] {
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
      // An instance reads what its class holds.
      const isOnClass = name !== ITEMS && owners.some(({ type }) => type?.kind === TypeKind.Class);
      return mayBeAlias || isOnClass ? replaced(owner, name, event) : null;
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
