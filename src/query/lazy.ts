/**
 * Memoised values that are safe in cycles, whichever member of the cycle is asked for first:
 * every value on a cycle learns so, and none keeps a result that rests on a half-computed one.
 */

import { database } from "./database.ts";
import { beginReads, finishTrace, NO_READS, note, Source } from "./trace.ts";

/** With `discard-cycles`, a value on a cycle is `unfinished` for good. */
export type CyclePolicy = "keep-cycles" | "discard-cycles";

interface Frame {
  readonly owner: Lazy<unknown>;
  /** The lowest frame on the stack that this one has read while that was unfinished. */
  lowest: number;
  /** The finished values on cycles through this frame. */
  waiting: Lazy<unknown>[] | null;
}

/** Above any real one. Unlike infinity, it is a small integer, which needs no object of its own. */
const NO_FRAME = 2 ** 29;

const stack: Frame[] = [];
let cyclesMet = 0;

/** Changes whenever a half-computed value is read, so that a caller can tell if its own work is sound. */
export function cycleCount(): number {
  return cyclesMet;
}

/** For code that guards against meeting itself on its own, and then gives a half-computed answer. */
export function noteCycle(): void {
  cyclesMet++;
}

export class Lazy<T> {
  /** It turned out to be on a cycle with some other value. */
  sharesCycle = false;
  /** What it was made from. */
  trace: Source | null = null;
  isDone = false;
  private value: T | undefined = undefined;
  /** Its own frame while it runs; afterwards, the head of its cycle until that ends too. */
  private depth = -1;

  constructor(
    private compute: (() => T) | null,
    /** What a reader gets while it is being computed. */
    private readonly unfinished: T,
    private readonly policy: CyclePolicy = "keep-cycles",
  ) {}

  get(): T {
    if (this.depth >= 0) {
      const reader = stack[stack.length - 1];
      reader.lowest = Math.min(reader.lowest, this.depth);
      cyclesMet++;
      // The reader rests on all that this goes on to read.
      if (!this.isDone && database().isRecording) this.trace ??= new Source(NO_READS);
    } else if (!this.isDone) return this.run();
    if (this.trace !== null) note(this.trace);
    return this.isDone ? (this.value as T) : this.unfinished;
  }

  private run(): T {
    const depth = stack.length;
    const frame: Frame = { owner: this, lowest: NO_FRAME, waiting: null };
    stack.push(frame);
    this.depth = depth;
    const mark = beginReads();
    let value: T;
    try {
      value = (this.compute as () => T)();
    } finally {
      this.trace = finishTrace(this.trace, mark);
      stack.pop();
      this.depth = -1;
      if (frame.waiting !== null) for (const other of frame.waiting) other.depth = -1;
    }
    this.value = frame.lowest <= depth && this.policy === "discard-cycles" ? this.unfinished : value;
    this.isDone = true;
    this.compute = null;
    this.sharesCycle = frame.lowest < depth || frame.waiting !== null;
    if (frame.lowest < depth) this.joinCycle(frame, stack[depth - 1]);
    return this.value;
  }

  private joinCycle(frame: Frame, caller: Frame): void {
    caller.lowest = Math.min(caller.lowest, frame.lowest);
    const head = stack[frame.lowest];
    head.waiting ??= [];
    for (const member of [this, ...(frame.waiting ?? [])]) {
      member.depth = frame.lowest;
      head.waiting.push(member);
    }
  }
}

export function lazy<T>(compute: () => T, unfinished: T): () => T {
  const value = new Lazy(compute, unfinished);
  return () => value.get();
}
