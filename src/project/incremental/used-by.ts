/** What a check used, by step: its stored form, and its revision when some steps are repeated. */

import { NO_STEPS, type Steps } from "../../rules/steps.ts";
import type { UsedBy } from "./journal.ts";

/** The steps go first, as one digit, since stored lines are searched for how a string ends. */
export function writeUsed(used: UsedBy): string[] {
  return Array.from(used, ([key, steps]) => `${steps}${key}`);
}

export function readUsed(stored: readonly string[]): UsedBy {
  const used = new Map<string, Steps>();
  for (const one of stored) used.set(one.slice(1), Number(one[0]));
  return used;
}

/** `before`, in which the `repeated` steps use what `now` says. */
export function withSteps(before: UsedBy | undefined, repeated: Steps, now: UsedBy | undefined): UsedBy {
  const used = new Map(now);
  for (const [key, steps] of before ?? []) {
    const all = (steps & ~repeated) | (used.get(key) ?? NO_STEPS);
    if (all !== NO_STEPS) used.set(key, all);
  }
  return used;
}
