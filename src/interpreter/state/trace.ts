/** The steps of an operation, which are recorded only when it is being explained. */

import type { Span } from "../../syntax/nodes.ts";
import { run } from "./run.ts";
import { type Arguments, FunctionValue, isUnknown, type Native, type Value } from "./values.ts";
import { describe, describeArguments } from "./wording.ts";

export interface Step {
  readonly callee: FunctionValue | Native;
  readonly depth: number;
  readonly args: string;
  /** The part of the watched code that leads to it. */
  readonly origin: Span;
  /** It lies on a path that depends on something unknown. */
  readonly isConditional: boolean;
  isFollowed: boolean;
  /** Its parameters do not take the arguments, so its body never runs. */
  isRefused: boolean;
  /** False if it raises. */
  hasEnded: boolean;
  /** Null if it is not known. */
  returns: string | null;
}

export interface Skip {
  readonly name: string;
  readonly reason: string;
}

export class Trace {
  readonly steps: Step[] = [];
  readonly skips: Skip[] = [];
  readonly forkDepth = run().forkDepth;
  readonly frame = run().frame;
  depth = 0;
}

/** Runs `work` as a call of `callee`. */
export function traced(callee: FunctionValue | Native, args: Arguments, work: () => Value): Value {
  const { trace, forkDepth, stack } = run();
  if (trace === null) return work();
  const isConditional = forkDepth > trace.forkDepth || stack.some((one) => !one.isEntry && one.mayHaveReturnedAt >= 0);
  const shown = describeArguments(args);
  const step: Step = {
    callee,
    depth: trace.depth++,
    args: shown,
    origin: trace.frame.at,
    isConditional,
    isFollowed: true,
    isRefused: callee instanceof FunctionValue,
    hasEnded: false,
    returns: null,
  };
  trace.steps.push(step);
  try {
    const result = work();
    step.hasEnded = true;
    step.returns = isUnknown(result) ? null : describe(result);
    return result;
  } finally {
    trace.depth--;
  }
}

/** The innermost call that is under way, if steps are being recorded. */
export function currentStep(): Step | undefined {
  const { trace } = run();
  return trace?.steps.findLast(({ depth }) => depth === trace.depth - 1);
}

/** The operation that is being explained shows even the steps that are usually short cuts. */
export function isOutermostStep(): boolean {
  return run().trace?.depth === 0;
}

export function noteSkipped(name: string, reason: string): void {
  run().trace?.skips.push({ name, reason });
}

/** Runs code that has explanations of its own, such as a class body. */
export function untraced<T>(work: () => T): T {
  const { trace } = run();
  run().trace = null;
  try {
    return work();
  } finally {
    run().trace = trace;
  }
}
