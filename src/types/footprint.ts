/**
 * What an analysis uses that its files do not spell out, for the cache. A file's text tells which names it can reach;
 * whatever finds a name by other means notes it here.
 */

import type { Binding, Declaration } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Origin } from "../modules/source-module.ts";
import type { ClassInfo } from "./class-info.ts";

/**
 * Something about a module that is read anew for each check:
 * - `imports`: its imports of the project's modules, as they are written.
 * - `imported modules`: which modules those run, and in what order.
 * - `takes from name`: the names that they take from one module.
 * - `order`: the order of its statements.
 * - `binding name`: the statements that bind the name.
 * - `surface`: all but the bodies of its functions.
 * - `bases`: the headers of its classes.
 * - `found`: that a search found it, which holds until nothing that is known of the module does.
 * - `names`: what any of its names means.
 * - `text`: anything at all.
 */
export type Aspect =
  | "imports"
  | "imported modules"
  | `takes from ${string}`
  | "order"
  | `binding ${string}`
  | "surface"
  | "bases"
  | "found"
  | "names"
  | "text";

/** What the interpreter used to find the value of a module's name, which it keeps from one check to the next. */
export class Evaluation {
  readonly values = new Set<Binding>();
  readonly bodies = new Set<Declaration>();
  readonly members = new Set<string>();

  constructor(readonly binding: Binding) {}
}

export class Footprint {
  /** Those of the check that is under way. */
  readonly lookups = new Set<string>();
  readonly aspects = new Map<SourceModule, Set<Aspect>>();
  readonly values = new Set<Binding>();
  /** The classes that it has met, by the offset of the code that met them, and those that have no place yet. */
  readonly placed: [offset: number, classes: readonly ClassInfo[]][] = [];
  met: ClassInfo[] = [];
  /** The innermost one that is under way. */
  evaluation: Evaluation | null = null;
  /** Since these were last emptied, and not noted before. */
  readonly evaluations: Evaluation[] = [];
  readonly asked: [module: SourceModule, name: string, asker: string][] = [];
  readonly sharedLookups = new Set<string>();
  readonly askedBefore = new Map<SourceModule, Map<string, Set<string>>>();
}

let kept: Footprint | null = null;

/** A class notes itself once in each round, so that using it again costs one comparison. */
export const meetings = { round: 0 };

/** That of the analysis in use. Without one, nothing is noted. */
export function enterFootprint(footprint: Footprint | null): void {
  kept = footprint;
}

/** Returns whether it is new. */
function add<K, V>(table: Map<K, Set<V>>, key: K, value: V): boolean {
  const values = table.get(key) ?? new Set();
  const isNew = !values.has(value);
  if (isNew) table.set(key, values.add(value));
  return isNew;
}

/** Stands for every importer that spells the name. */
export const ANY_ASKER = "";

/** `asker` is the module whose text spells the name, where that is known. */
export function noteAsked(module: SourceModule, name: string, asker?: SourceModule): void {
  if (!kept || module.origin !== Origin.Project) return;
  const path = asker?.path ?? ANY_ASKER;
  const earlier = kept.askedBefore.get(module) ?? new Map<string, Set<string>>();
  if (!add(earlier, path, name)) return;
  kept.askedBefore.set(module, earlier);
  kept.asked.push([module, name, path]);
}

/** For a member that may be asked of any class, as a protocol's is, for a result that outlives the check. */
export function noteSharedLookup(name: string): void {
  kept?.sharedLookups.add(name);
}

export function noteMeeting(cls: ClassInfo): void {
  cls.metIn = meetings.round;
  if (kept && cls.module.origin === Origin.Project) kept.met.push(cls);
}

/** The offset for what only the file's diagnostics rest on. */
export const NOWHERE = -1;

/** The classes that have been met since the last call belong to the checked file's code at this offset. */
export function placeMeetings(offset: number): void {
  if (!kept || kept.met.length === 0) return;
  kept.placed.push([offset, kept.met]);
  kept.met = [];
  meetings.round++;
}

/** Begins some work whose result is kept. Whoever reuses that must meet the classes of `metSince` again. */
export function markMeetings(): number {
  if (!kept) return 0;
  meetings.round++;
  return kept.met.length;
}

export function metSince(mark: number): readonly ClassInfo[] | null {
  return kept && kept.met.length > mark ? [...new Set(kept.met.slice(mark))] : null;
}

export function evaluating<T>(binding: Binding, work: () => T): T {
  const footprint = kept;
  if (!footprint) return work();
  const outer = footprint.evaluation;
  footprint.evaluation = new Evaluation(binding);
  footprint.evaluations.push(footprint.evaluation);
  try {
    return work();
  } finally {
    footprint.evaluation = outer;
  }
}

/** The interpreter uses the value of a module's name. */
export function noteValue(binding: Binding): void {
  (kept?.evaluation ?? kept)?.values.add(binding);
}

export function isEvaluating(): boolean {
  return kept?.evaluation != null;
}

/** Returns whether an evaluation is under way, which then rests on the body. */
export function noteEvaluatedBody(definition: Declaration): boolean {
  return kept?.evaluation?.bodies.add(definition) !== undefined;
}

/** Stands for every member, where they are gone through. */
export const EVERY_MEMBER = "*";

export function noteLookup(member: string): void {
  if (kept?.evaluation) kept.evaluation.members.add(member);
  else kept?.lookups.add(`.${member}`);
}

/** For a member of a class that the check has met. */
export function noteLookupInMetClass(member: string): void {
  if (kept?.evaluation) kept.evaluation.members.add(member);
  else kept?.lookups.add(`:${member}`);
}

export function noteSearch(word: string): void {
  kept?.lookups.add(`?${word}`);
}

/** For a search in which any new use of the word counts, even inside a body. */
export function noteAnyUse(word: string): void {
  kept?.lookups.add(`!${word}`);
}

export function noteMisspelling(word: string): void {
  kept?.lookups.add(`~${word}`);
}

export function followAspect(module: SourceModule, aspect: Aspect): void {
  if (kept && module.origin === Origin.Project) add(kept.aspects, module, aspect);
}
