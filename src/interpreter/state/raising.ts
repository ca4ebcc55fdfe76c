/** Python's exceptions, as the interpreter throws and catches them. */

import type { Span } from "../../syntax/nodes.ts";
import { builtin } from "../builtins/classes.ts";
import type { Frame } from "./frame.ts";
import { forgetSince, mark } from "./heap.ts";
import { run } from "./run.ts";
import { type ClassValue, isConstant, MAYBE, type Value } from "./values.ts";

/** The step of the data model that refuses. */
export type FaultKind =
  | "missing-argument"
  | "too-many-arguments"
  | "unexpected-keyword"
  | "duplicate-argument"
  | "invalid-base"
  | "inconsistent-mro"
  | "metaclass-conflict"
  | "layout-conflict"
  | "invalid-slots"
  | "invalid-class-creation"
  | "abstract-instantiation"
  | "invalid-super"
  | "missing-attribute"
  | "unassignable-attribute"
  | "missing-special-method"
  | "invalid-special-method"
  | "endless-recursion"
  | "hook-raises";

export interface Fault {
  readonly kind: FaultKind;
  readonly message: string;
  /** The object at fault, and the attribute or keyword. */
  readonly subject?: Value;
  readonly name?: string;
  /** The names that `name` may be a misspelling of. */
  readonly candidates?: readonly string[];
  /** The function that could not be called, or that gave the wrong result. */
  readonly callee?: Value;
  readonly detail?: string;
  readonly help?: string;
}

export interface Link {
  readonly frame: Frame;
  readonly at: Span;
}

export class Raised {
  readonly chain: readonly Link[];
  /**
   * An entry misuses a constant of its own, on a path that may never be taken.
   * The test that could not be decided, or a call that may never return, may be just what rules that constant out.
   */
  readonly isDoubtful: boolean;

  constructor(
    /** Null if it is not known. */
    public cls: ClassValue | null,
    /** Null if it is no business of the data model, and only ends the path. */
    readonly fault: Fault | null,
  ) {
    const { forkDepth, frame, hasReturnedNone, stack, trace } = run();
    this.chain = fault || trace ? stack.map((one) => ({ frame: one, at: one.at })) : [];
    const isOwnConstant = fault?.subject === null ? !hasReturnedNone : isConstant(fault?.subject);
    this.isDoubtful =
      (forkDepth > 0 && frame.isEntry && isOwnConstant) || (frame.mayHaveFailed && isConstant(fault?.subject));
  }
}

/** Thrown to stop following the innermost call. */
export const GIVE_UP = Symbol("give up");

export function raise(exception: string, fault: Fault | null = null): never {
  throw new Raised(builtin(exception), fault);
}

export function typeError(kind: FaultKind, message: string, details: Partial<Fault> = {}): never {
  return raise("TypeError", { kind, message, ...details });
}

/** Notes an operation that may raise for all that is known. */
export function doubt(): void {
  run().doubts++;
}

/** Runs `action` as CPython does where it expects `exception`: the error if that is raised, `MAYBE` if it may be. */
export function catching(exception: string, action: () => Value): Value | Raised {
  const { doubts } = run();
  const start = mark();
  try {
    const value = action();
    if (run().doubts === doubts) return value;
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
    if (run().doubts === doubts && error.cls) {
      if (error.cls.mro.includes(builtin(exception))) return error;
      throw error;
    }
  }
  forgetSince(start);
  doubt();
  return MAYBE;
}
