/**
 * Memoises a structural relation, and ends its recursion by assuming what is already being asked.
 *
 * Say `A0` has a field of `A1` and `A1` one of `A0`, and so for `B0` and `B1`. To decide `A0 <: B0` we ask `A1 <: B1`,
 * which asks `A0 <: B0` again and is told yes. So `A1 <: B1` holds if the first does, and stays assumed until that is
 * decided: then both are kept, or the second is forgotten. Each pair is walked once, however many paths lead to it.
 */

import { perAnalysis } from "../query/database.ts";
import { cycleCount } from "../query/lazy.ts";
import { beginMemo, Cell } from "../query/memo.ts";
import { type Type, TypeKind } from "../types/type.ts";

/** How often a pair of classes may recur with other arguments, as types that grow without end do. */
const MAX_EXPANSIONS = 3;
const MAX_DEPTH = 48;

/** A pair that is being decided, or that holds if one still being decided does. */
interface Assumption {
  readonly source: Type;
  readonly target: Type;
  /** Its index in `assumed`. */
  readonly position: number;
}

const state = perAnalysis(() => ({
  results: new Map<Type, Map<Type, Cell<boolean> | Assumption>>(),
  assumed: [] as Assumption[],
  /** Those of `assumed` that are being decided. */
  asked: [] as Assumption[],
  /** The earliest position on which the innermost decision rests. */
  earliest: Number.POSITIVE_INFINITY,
}));

function sameOrigin(first: Type, second: Type): boolean {
  if (first.kind === TypeKind.Alias && second.kind === TypeKind.Alias) return first.definition === second.definition;
  return first.kind === TypeKind.Instance && second.kind === TypeKind.Instance && first.cls === second.cls;
}

/** The question to fall back on, where the types grow without end or are nested too deeply to follow. */
function cutOff(asked: readonly Assumption[], source: Type, target: Type): Assumption | undefined {
  if (asked.length > MAX_DEPTH) return asked[0];
  let expansions = 0;
  for (let i = asked.length - 1; i >= 0; i--) {
    const isAlike = sameOrigin(asked[i].source, source) && sameOrigin(asked[i].target, target);
    if (isAlike && ++expansions >= MAX_EXPANSIONS) return asked[i];
  }
  return undefined;
}

export function assuming<S extends Type, T extends Type>(
  source: S,
  target: T,
  decide: (source: S, target: T) => boolean,
): boolean {
  const memo = state();
  const { results, assumed, asked } = memo;
  const known = results.get(target)?.get(source) ?? cutOff(asked, source, target);
  if (known instanceof Cell) return known.get() === true;
  if (known !== undefined) {
    memo.earliest = Math.min(memo.earliest, known.position);
    return true;
  }
  const own = { source, target, position: assumed.length };
  results.set(target, (results.get(target) ?? new Map()).set(source, own));
  assumed.push(own);
  asked.push(own);
  const outer = memo.earliest;
  memo.earliest = Number.POSITIVE_INFINITY;
  const cycles = cycleCount();
  const mark = beginMemo();
  const holds = decide(source, target);
  asked.pop();
  if (holds && memo.earliest < own.position) {
    memo.earliest = Math.min(outer, memo.earliest);
    return true;
  }
  memo.earliest = outer;
  const verdict = cycles === cycleCount() ? new Cell<boolean>().set(holds, mark) : null;
  for (const one of assumed.splice(own.position)) {
    if (verdict && (holds || one === own)) results.get(one.target)?.set(one.source, verdict);
    else results.get(one.target)?.delete(one.source);
  }
  return holds;
}
