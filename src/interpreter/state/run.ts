/** The state of one execution. Like the universe, the current one is ambient. */

import type { Scope } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Frame } from "./frame.ts";
import type { Linker } from "./host.ts";
import type { Raised } from "./raising.ts";
import type { Trace } from "./trace.ts";
import type { Arguments, ClassStatement, ClassValue, FunctionValue, Instance, Table, Value } from "./values.ts";

/** A write, kept so that it can be forgotten if it turns out to lie on only some paths. */
export type Change =
  | { readonly table: Table; readonly key: string; readonly old: Value | undefined }
  | { readonly table: Table; readonly key: null; readonly container: Instance };

export interface Observer {
  /** A statement of the checked code raises on every path. */
  crashed?(raised: Raised): void;
  called?(callee: FunctionValue, args: Arguments): void;
  created?(cls: ClassValue): void;
  /** The node to explain. `perform` carries out its own operation, on operands that may be replaced first. */
  readonly watched?: Span;
  /** The watched call is of a method, and finding that is part of it: its one operand is the receiver. */
  readonly watchesLookup?: boolean;
  watch?(operands: readonly Value[], perform: (operands: readonly Value[]) => Value): Value;
  /** Stands around each statement. */
  execute?<T>(statement: Span, perform: () => T): T;
}

/** What the runs that start from one module share. */
export interface Memory {
  /** How often following each function has come to nothing. */
  readonly failures: Map<object, number>;
  /** The names of modules that have finished running. */
  readonly globals: Map<Scope, Map<string, Value>>;
}

export class Run {
  readonly stack: Frame[] = [];
  readonly changes: (Change | null)[] = [];
  /** Its own copies of the namespaces that it changes and another run made. */
  overlays: Map<ClassValue, Table> | null = null;
  /** The attributes that it has assigned on objects which are not known. */
  blindStores: Set<string> | null = null;
  /** Counts the operations that may have raised without the interpreter knowing. */
  doubts = 0;
  /** Counts the places where more than one path was possible, and how many of them are open. */
  forks = 0;
  forkDepth = 0;
  /** How many were open at the current statement of an entry. */
  entryForkDepth = 0;
  /** How many more statements may be followed for the current statement of an entry. */
  fuel = 0;
  /** Those that are running, innermost last. */
  readonly classStatements: ClassStatement[] = [];
  /** How deep the evaluation of expressions and calls is. */
  nesting = 0;
  /** Some function that was followed has returned `None`. */
  hasReturnedNone = false;
  /** Some class has been made a virtual subclass. */
  hasRegistered = false;
  trace: Trace | null = null;

  constructor(
    readonly host: Linker,
    /** The module whose code it starts from. */
    readonly module: SourceModule,
    readonly observer: Observer | null,
    readonly fuelPerStatement: number,
    readonly memory: Memory = { failures: new Map(), globals: new Map() },
  ) {}

  get frame(): Frame {
    return this.stack[this.stack.length - 1];
  }
}

let current: Run | null = null;

export function run(): Run {
  if (current === null) throw new Error("the interpreter is not running");
  return current;
}

export function within<T>(next: Run, work: () => T): T {
  const previous = current;
  current = next;
  try {
    return work();
  } finally {
    current = previous;
  }
}

export function inFrame<T>(frame: Frame, work: () => T): T {
  const { stack } = run();
  stack.push(frame);
  try {
    return work();
  } finally {
    stack.pop();
  }
}

/** Carries out the operation of `node`, once its operands have been evaluated. */
export function perform(node: Span, operands: readonly Value[], work: (operands: readonly Value[]) => Value): Value {
  const { frame, observer } = run();
  frame.at = node;
  return observer?.watch && observer.watched === node ? observer.watch(operands, work) : work(operands);
}
