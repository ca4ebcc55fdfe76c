/** One activation of a module, a class body, a function or a comprehension. */

import type { Scope } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import type { Raised } from "./raising.ts";
import { type Arguments, type FunctionValue, type Instance, Table, type Value } from "./values.ts";

export class Frame {
  variables = new Table();
  /** What is being done, for the chain of a crash. */
  at: Span = { start: 0, end: 0 };
  /** Its statements are judged one by one: it is what is being checked, not something that was called. */
  isEntry = false;
  /** How many `try` and `with` blocks, which may catch an exception, are open in it. */
  guards = 0;
  /** How many loops are being unrolled in it. */
  loops = 0;
  /** The exception that is being handled. */
  handling: Raised | null = null;
  /** For a comprehension: CPython does not run it inline. */
  isOwnFunction = false;
  callee: FunctionValue | null = null;
  args: Arguments | null = null;
  /** Where the run stood when it was called. */
  startedAt = 0;
  forksAtStart = 0;
  readonly results: Value[] = [];
  /** Where in the run's changes some path first returned while another went on; -1 if none did. */
  mayHaveReturnedAt = -1;
  /** Some path left the current loop, or its turn, while another went on. */
  mayHaveJumped = false;
  /** A branch that it took ended in a call that was not followed, which may be one that never returns. */
  mayHaveFailed = false;
  /** Names that code which was not followed can reach. */
  exposedNames: Set<string> | null = null;
  /** In a class body: the `__class__` cell, and the prepared namespace if that is no plain dict. */
  cell: Instance | null = null;
  annotations: Map<string, Expression> | null = null;
  mapping: Value | undefined = undefined;

  constructor(
    readonly kind: "module" | "class" | "function" | "inline",
    /** For a lambda or a comprehension, the scope around it. */
    readonly scope: Scope,
    readonly module: SourceModule,
    /** The frame in which its code was defined. */
    readonly parent: Frame | null,
  ) {}
}
