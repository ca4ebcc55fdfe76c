/** Memoises a structural relation, and ends its recursion by assuming what is already being asked. */

import { perAnalysis } from "../query/database.ts";
import { cycleCount } from "../query/lazy.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { markMeetings, metSince } from "../types/footprint.ts";
import { type Type, TypeKind } from "../types/type.ts";

/** How often a pair of classes may recur with other arguments, as types that grow without end do. */
const MAX_EXPANSIONS = 3;
const MAX_DEPTH = 48;

interface Verdict {
  readonly holds: boolean;
  /** The classes on which it rests, if a cache needs to know. */
  readonly met: readonly ClassInfo[] | null;
}

const state = perAnalysis(() => ({
  results: new Map<Type, Map<Type, Verdict>>(),
  asked: [] as Type[],
  /** The earliest entry of `asked` that has been assumed. */
  earliestAssumed: Number.POSITIVE_INFINITY,
}));

function sameOrigin(first: Type, second: Type): boolean {
  if (first.kind === TypeKind.Alias && second.kind === TypeKind.Alias) return first.definition === second.definition;
  return first.kind === TypeKind.Instance && second.kind === TypeKind.Instance && first.cls === second.cls;
}

export function assuming<S extends Type, T extends Type>(
  source: S,
  target: T,
  decide: (source: S, target: T) => boolean,
): boolean {
  const memo = state();
  let results = memo.results.get(target);
  const known = results?.get(source);
  if (known !== undefined) {
    if (known.met) for (const cls of known.met) cls.meet();
    return known.holds;
  }
  const { asked } = memo;
  let expansions = 0;
  for (let i = asked.length - 2; i >= 0; i -= 2) {
    const isRepeat = asked[i] === source && asked[i + 1] === target;
    if (sameOrigin(asked[i], source) && sameOrigin(asked[i + 1], target)) expansions++;
    if (isRepeat || expansions >= MAX_EXPANSIONS || asked.length > 2 * MAX_DEPTH) {
      memo.earliestAssumed = Math.min(memo.earliestAssumed, i);
      return true;
    }
  }
  const position = asked.length;
  const outerAssumed = memo.earliestAssumed;
  const cycles = cycleCount();
  memo.earliestAssumed = Number.POSITIVE_INFINITY;
  asked.push(source, target);
  const mark = markMeetings();
  const result = decide(source, target);
  asked.length = position;
  const restsOnOuter = memo.earliestAssumed < position;
  if ((!result || !restsOnOuter) && cycles === cycleCount()) {
    results = memo.results.get(target) ?? new Map();
    memo.results.set(target, results.set(source, { holds: result, met: metSince(mark) }));
  }
  memo.earliestAssumed = restsOnOuter ? Math.min(outerAssumed, memo.earliestAssumed) : outerAssumed;
  return result;
}
