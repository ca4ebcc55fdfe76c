/** The flow graph. Edges point backwards, so a read finds the assignments and tests that reach it. */

import type { Expression, MatchCase, MatchNode, WithNode } from "../syntax/nodes.ts";
import type { Declaration, Scope } from "./scope.ts";

export enum FlowKind {
  Start,
  Unreachable,
  Assignment,
  /** `test` was true, or false. */
  Condition,
  /** A `case` matched, or did not. */
  Pattern,
  Join,
  /** The first antecedent enters the loop; the others come back from its body. */
  Loop,
  /** A call statement, which may never return. */
  Call,
  /** Taken only if a context manager swallows an exception. */
  Swallow,
  /** The end of a `finally` block, whose `bypass` is the way in that raised nothing. */
  Finally,
}

export class FlowNode {
  antecedents: FlowNode[] = NO_ANTECEDENTS;
  /** The reference that is assigned. */
  key = "";
  /** The references that a condition or pattern can narrow. */
  keys: readonly string[] = NO_KEYS;
  declaration: Declaration | null = null;
  test: Expression | null = null;
  statement: MatchNode | WithNode | null = null;
  matchCase: MatchCase | null = null;
  positive = false;
  /** No branch was taken: the end of an `if` chain without `else`, or of a `match`. */
  isFallThrough = false;
  /** A reference untouched by the nodes `regionStart` to `regionEnd` has the type that it has here. */
  bypass: FlowNode | null = null;
  regionStart = 0;
  regionEnd = 0;
  /** Made when a long walk first needs it. */
  stretch: Stretch | null = null;

  constructor(
    readonly kind: FlowKind,
    readonly id: number,
    readonly antecedent: FlowNode | null,
    readonly scope: Scope | null,
  ) {}
}

/** A part of the straight way back, which covers the nodes after `to`, up to `lastId`. */
export interface Stretch {
  readonly from: FlowNode;
  readonly to: FlowNode;
  readonly steps: number;
  readonly lastId: number;
  /** The two halves that follow its first step. */
  readonly near: Stretch | null;
  readonly far: Stretch | null;
}

const NO_ANTECEDENTS: FlowNode[] = [];
const NO_KEYS: readonly string[] = [];

export const UNREACHABLE = new FlowNode(FlowKind.Unreachable, 0, null, null);

/** Whether the ascending `ids` hold one from `first` to `last`. */
export function hasEventIn(ids: readonly number[] | undefined, first: number, last: number): boolean {
  if (ids === undefined) return false;
  let low = 0;
  let high = ids.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ids[middle] < first) low = middle + 1;
    else high = middle;
  }
  return low < ids.length && ids[low] <= last;
}
