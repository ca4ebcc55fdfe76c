/**
 * What an analysis uses that its files do not spell out, for the cache. A file's text tells which names it can reach;
 * whatever finds a name by other means notes it here.
 */

import type { SourceModule } from "../modules/source-module.ts";
import { Origin } from "../modules/source-module.ts";

/**
 * Something about a module that is read anew for each check:
 * - `imports`: its imports of the project's modules.
 * - `surface`: all but the bodies of its functions.
 * - `classes`: what its classes derive from.
 */
export type Aspect = "imports" | "surface" | "classes";

export class Footprint {
  /** Those of the check that is under way. */
  readonly lookups = new Set<string>();
  readonly aspects = new Map<SourceModule, Set<Aspect>>();
  /** Since these were last emptied, and not noted before. */
  readonly asked: [SourceModule, string][] = [];
  readonly sharedLookups: [SourceModule | null, string][] = [];
  readonly askedBefore = new Map<SourceModule, Set<string>>();
  readonly sharedBefore = new Map<SourceModule | null, Set<string>>();
}

let kept: Footprint | null = null;

/** Outside `work`, nothing is noted. */
export function withFootprint<T>(footprint: Footprint, work: () => T): T {
  kept = footprint;
  try {
    return work();
  } finally {
    kept = null;
  }
}

/** Returns whether it is new. */
function add<K, V>(table: Map<K, Set<V>>, key: K, value: V): boolean {
  const values = table.get(key) ?? new Set();
  const isNew = !values.has(value);
  if (isNew) table.set(key, values.add(value));
  return isNew;
}

export function noteAsked(module: SourceModule, name: string): void {
  if (kept && module.origin === Origin.Project && add(kept.askedBefore, module, name)) kept.asked.push([module, name]);
}

/** For a result that outlives the check. Without a module, it may concern any class, as a protocol's member does. */
export function noteSharedLookup(name: string, module: SourceModule | null = null): void {
  if (kept && add(kept.sharedBefore, module, name)) kept.sharedLookups.push([module, name]);
}

/** Stands for every member, where they are gone through. */
export const EVERY_MEMBER = "*";

export function noteLookup(member: string): void {
  kept?.lookups.add(`.${member}`);
}

export function noteSearch(word: string): void {
  kept?.lookups.add(`?${word}`);
}

export function noteMisspelling(word: string): void {
  kept?.lookups.add(`~${word}`);
}

export function followAspect(module: SourceModule, aspect: Aspect): void {
  if (kept && module.origin === Origin.Project) add(kept.aspects, module, aspect);
}
