/** Whether one stretch of text lies within another. */

import type { Span, Statement } from "./nodes.ts";

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function holds(block: readonly Statement[], at: Span): boolean {
  return block.length > 0 && block[0].start <= at.start && at.end <= block[block.length - 1].end;
}
