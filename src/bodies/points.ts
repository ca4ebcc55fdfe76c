/** Places in a body's control flow. Each stands for the set of paths that get there, which `solve/` works out on demand. */

import type { Span } from "../syntax/nodes.ts";
import type { Term } from "./summary.ts";

export enum PointKind {
  Entry,
  /** One outcome of a branch. */
  Outcome,
  /** Any of `sources`. */
  Join,
  /** All of `sources`, as when a `finally` block ends on a path that raised nothing. */
  Both,
}

export enum BranchKind {
  /** Whether `term` is true. */
  Test,
  /** Whether the call `term`, a statement by itself, returns. */
  Returns,
  /** Whether a loop is past its first turn. */
  LaterTurn,
  /** Whether something raises, a handler matches, or a pattern that is not modelled does. */
  Chance,
}

export interface Branch {
  readonly kind: BranchKind;
  readonly term: Term | null;
  /** The number of terms before it. */
  readonly time: number;
  /** The statement or expression within which its outcomes stay apart. */
  readonly extent: Span;
  /** One outcome only raises. */
  readonly isValidation: boolean;
}

export class Point {
  readonly depth: number;
  /** A far dominator, as in a skew-binary list, so that a climb takes logarithmic time. */
  private readonly jump: Point;

  constructor(
    readonly kind: PointKind,
    /** The nearest point that every path to this one passes. */
    readonly dominator: Point | null,
    readonly branch: Branch | null = null,
    readonly outcome = true,
    readonly sources: readonly Point[] = NO_POINTS,
  ) {
    this.depth = dominator ? dominator.depth + 1 : 0;
    const far = dominator?.jump;
    const isEven = dominator && far && dominator.depth - far.depth === far.depth - far.jump.depth;
    this.jump = isEven ? far.jump : (dominator ?? this);
  }

  /** The points that a path has passed just before. */
  get predecessors(): readonly Point[] {
    return this.kind === PointKind.Outcome && this.dominator ? [this.dominator] : this.sources;
  }

  dominates(other: Point): boolean {
    let point = other;
    while (point.depth > this.depth && point.dominator)
      point = point.jump.depth >= this.depth ? point.jump : point.dominator;
    return point === this;
  }
}

const NO_POINTS: readonly Point[] = [];

export function outcomeOf(branch: Branch, outcome: boolean, before: Point): Point {
  return new Point(PointKind.Outcome, before, branch, outcome);
}

/** Null stands for code that cannot be reached. */
export function join(points: readonly (Point | null)[]): Point | null {
  const sources: Point[] = [];
  for (let point of points) {
    // The two outcomes of a branch are together the point before it.
    for (; point && areOpposite(point, sources.at(-1)); sources.pop()) point = point.dominator;
    if (point) sources.push(point);
  }
  if (sources.length <= 1) return sources[0] ?? null;
  let [dominator] = sources;
  for (const source of sources)
    while (dominator.dominator && !dominator.dominates(source)) dominator = dominator.dominator;
  return new Point(PointKind.Join, dominator, null, true, sources);
}

export function areOpposite({ branch, dominator, outcome }: Point, other: Point | undefined): boolean {
  return branch !== null && branch === other?.branch && dominator === other.dominator && outcome !== other.outcome;
}

export function both(point: Point | null, earlier: Point | null): Point | null {
  return point && earlier && new Point(PointKind.Both, point, null, true, [point, earlier]);
}
