/** Whether one stretch of text lies within another, and where one falls among several. */

import type { Span, Statement } from "./nodes.ts";

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function holds(block: readonly Statement[], at: Span): boolean {
  return block.length > 0 && block[0].start <= at.start && at.end <= block[block.length - 1].end;
}

/** By binary search: the items that pass come first, as those before an offset do in a sorted list. */
export function countWhile<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
