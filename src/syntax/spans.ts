/** Whether one stretch of text lies within another, and where one falls among several. */

import { NodeKind, type Span, type Statement } from "./nodes.ts";
import type { SyntaxNode } from "./walk.ts";

/** The decorators of a definition stand before its span. */
export function startWithDecorators(node: SyntaxNode): number {
  const isDefinition = node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef;
  return isDefinition && node.decorators.length > 0 ? node.decorators[0].start : node.start;
}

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
