/** Where more than one path is possible. Each is run in turn, and what not all of them do is forgotten. */

import type { Frame } from "../state/frame.ts";
import { commonValue, forgetSince, mark } from "../state/heap.ts";
import { FORK_COST } from "../state/limits.ts";
import { Raised } from "../state/raising.ts";
import { run } from "../state/run.ts";
import type { Value } from "../state/values.ts";

/** How a statement ends, unless it raises. */
export enum Exit {
  Normal,
  Return,
  Break,
  Continue,
}

/** Runs a path that may not be taken. */
export function attempt<T>(path: () => T): T | Raised {
  const current = run();
  current.forks++;
  current.fuel -= FORK_COST;
  current.forkDepth++;
  try {
    return path();
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
    current.doubts++;
    return error;
  } finally {
    current.forkDepth--;
  }
}

/** Every path raises. Unless they agree on why, nothing is said. */
function rethrow(errors: readonly Raised[]): never {
  const [first] = errors;
  if (errors.every(({ fault, cls }) => fault?.message === first.fault?.message && cls === first.cls)) throw first;
  throw new Raised(errors.every(({ cls }) => cls === first.cls) ? first.cls : null, null);
}

export function noteUncertainExit(exit: Exit, frame: Frame): void {
  if (exit === Exit.Return && frame.mayHaveReturnedAt < 0) frame.mayHaveReturnedAt = mark();
  else if (exit === Exit.Break || exit === Exit.Continue) frame.mayHaveJumped = true;
}

/** Exactly one of the paths is taken. */
export function eitherPath(frame: Frame, paths: readonly (() => Exit)[]): Exit {
  const exits: Exit[] = [];
  const errors: Raised[] = [];
  for (const path of paths) {
    const start = mark();
    const outcome = attempt(path);
    // The last path need not be forgotten if it is the only one that goes on.
    if (path !== paths[paths.length - 1] || exits.includes(Exit.Normal) || outcome instanceof Raised)
      forgetSince(start);
    if (outcome instanceof Raised) errors.push(outcome);
    else {
      exits.push(outcome);
      noteUncertainExit(outcome, frame);
    }
  }
  if (exits.length === 0) rethrow(errors);
  if (exits.includes(Exit.Normal)) return Exit.Normal;
  return exits.every((exit) => exit === Exit.Return) ? Exit.Return : Exit.Continue;
}

/** Exactly one of the expressions is evaluated. */
export function eitherValue(frame: Frame, choices: readonly (() => Value)[]): Value {
  const values: Value[] = [];
  const paths = choices.map((choice) => () => {
    values.push(choice());
    return Exit.Normal;
  });
  eitherPath(frame, paths);
  return commonValue(values);
}

/** Undefined if it raises. */
export function perhaps<T>(path: () => T): T | undefined {
  const start = mark();
  const outcome = attempt(path);
  forgetSince(start);
  return outcome instanceof Raised ? undefined : outcome;
}
