/** Searches along an MRO whose answers are kept, so that a class with one base need look only at itself. */

import { cycleCount } from "../query/lazy.ts";
import { Memo, memoised } from "../query/memo.ts";
import type { ClassInfo } from "./class-info.ts";

/** A question that each class can answer for itself, and the answers so far for whole MROs. Null is "none". */
export interface MroSearch<Key, Found> {
  own(cls: ClassInfo, key: Key): Found | null | undefined;
  table(cls: ClassInfo): Memo<Key, Found | null>;
}

/** The base whose MRO is all the rest of this class's, if there is one. */
export function onlyBase({ header: { bases, mro } }: ClassInfo): ClassInfo | null {
  return bases.length === 1 && bases[0].cls.mro.length === mro.length - 1 ? bases[0].cls : null;
}

export function searchMro<Key, Found>(cls: ClassInfo, key: Key, search: MroSearch<Key, Found>): Found | null {
  const { mro } = cls;
  const table = search.table(cls);
  const known = table.get(key);
  if (known !== undefined) return known;
  const mark = table.begin();
  const cycles = cycleCount();
  let isSettled = true;
  let found: Found | null = null;
  for (let index = 0; index < mro.length && found === null; index++) {
    const owner = mro[index].cls;
    isSettled &&= owner.isSettled;
    const isRest = index === 1 && onlyBase(cls) === owner;
    const ofRest = isRest ? search.table(owner).get(key) : undefined;
    found = ofRest === undefined ? (search.own(owner, key) ?? null) : ofRest;
    if (ofRest !== undefined) break;
  }
  if (isSettled && cycles === cycleCount()) table.set(key, found, mark);
  return found;
}

/** Gives what `own` gives for the first class of an MRO for which that is not null. */
export function firstInMro<Found>(own: (cls: ClassInfo) => Found | null): (cls: ClassInfo) => Found | null {
  const search: MroSearch<null, Found> = { own, table: memoised((_: ClassInfo) => new Memo()) };
  return (cls) => searchMro(cls, null, search);
}

export function someInMro(test: (cls: ClassInfo) => boolean): (cls: ClassInfo) => boolean {
  const first = firstInMro((cls) => test(cls) || null);
  return (cls) => first(cls) !== null;
}
