/** Sets of facts, as their hashes in ascending order. */

export type Hashes = Int32Array;

export const NO_HASHES: Hashes = new Int32Array(0);

export function hashesOf(...lists: readonly ArrayLike<number>[]): Hashes {
  const all = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const list of lists) {
    all.set(list, end);
    end += list.length;
  }
  all.sort();
  end = 0;
  for (let at = 0; at < all.length; at++) if (at === 0 || all[at] !== all[end - 1]) all[end++] = all[at];
  return all.slice(0, end);
}

/** Where the hash is or would be, from `low` on. */
function positionOf(hash: number, hashes: Hashes, low: number): number {
  let [first, end] = [low, hashes.length];
  while (first < end) {
    const middle = (first + end) >> 1;
    if (hashes[middle] < hash) first = middle + 1;
    else end = middle;
  }
  return first;
}

export function holds(hashes: Hashes, hash: number): boolean {
  return hashes[positionOf(hash, hashes, 0)] === hash;
}

/** Calls `visit` with each hash that both have, until it returns true. Returns whether it did. */
export function someShared(first: Hashes, second: Hashes, visit: (hash: number) => boolean): boolean {
  const few = first.length < second.length ? first : second;
  const many = few === first ? second : first;
  for (let at = 0, position = 0; at < few.length && position < many.length; at++) {
    position = positionOf(few[at], many, position);
    if (many[position] === few[at] && visit(few[at])) return true;
  }
  return false;
}
