/**
 * What is known of the flow of a body. Its check, its inferred result and the types of the attributes that it assigns
 * all read and fill one set of tables, so each assignment and test is worked out once, by whoever asks first.
 *
 * No answer may depend on who that is. So each request has a `FlowState` of its own over the shared tables, and keeps
 * to itself whatever rests on something unfinished:
 *
 *     a, b = 0, ""
 *     for item in items:      # `a` here is first guessed to be `int`; the guess is private until the loop settles
 *         a, b = b, a         # `a` and `b` need each other's guess, so they stay private even then
 */

import type { FlowNode } from "../../binding/flow.ts";
import type { Declaration, Execution } from "../../binding/scope.ts";
import { cycleCount } from "../../query/lazy.ts";
import type { Mark } from "../../query/memo.ts";
import { Memo } from "../../query/memo.ts";
import type { Expression, MatchCase, ParameterNode } from "../../syntax/nodes.ts";
import type { Substitution } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import type { Context } from "../context.ts";

/** The types of one reference at the tests, joins and loops that have been visited. */
export type ReferenceTypes = Memo<FlowNode, Type>;

export class FlowTables {
  /** The value that each declaration assigns. */
  readonly assigned = new Memo<Declaration, Type>();
  private referenceTable: Map<string, Map<Type | null, ReferenceTypes>> | null = null;
  private passTable: Memo<object, boolean> | null = null;
  private reachableTable: Memo<FlowNode, boolean> | null = null;
  private subjectTable: Memo<MatchCase, Type> | null = null;

  /** What is known of a member depends on its `initial` type, which its owner gives it at the read. */
  reference(key: string, initial: Type | null): ReferenceTypes {
    this.referenceTable ??= new Map();
    const byInitial = tableIn(this.referenceTable, key);
    const types = byInitial.get(initial) ?? new Memo();
    byInitial.set(initial, types);
    return types;
  }

  /** Whether control passes a call, a swallowed exception, a fall-through or a whole stretch. */
  get passes(): Memo<object, boolean> {
    this.passTable ??= new Memo();
    return this.passTable;
  }

  get reachable(): Memo<FlowNode, boolean> {
    this.reachableTable ??= new Memo();
    return this.reachableTable;
  }

  /** What is left of the subject of a `match` after each case. */
  get subjects(): Memo<MatchCase, Type> {
    this.subjectTable ??= new Memo();
    return this.subjectTable;
  }
}

function tableIn<Outer, K, V>(tables: Map<Outer, Map<K, V>>, key: Outer): Map<K, V> {
  let table = tables.get(key);
  if (table === undefined) {
    table = new Map();
    tables.set(key, table);
  }
  return table;
}

/** The type of a reference at the head of a loop, while it is being worked out or as it was under an earlier guess. */
export interface Guess {
  readonly key: string;
  type: Type;
  wasRead: boolean;
}

/** Guesses that stand in where a type is not known. Undefined where there is none. */
export interface Assumptions {
  parameter(definition: Declaration, node: ParameterNode): Type | undefined;
  /** `type` is what is known of it otherwise. */
  expression(node: Expression, type: Type, context: Context): Type | undefined;
}

type Table = Memo<object, unknown>;

export class FlowState {
  /** Set while a body is checked for one choice among the constraints of its type variables. */
  constraints: Substitution | null = null;
  /** No check has any. */
  assumptions: Assumptions | null = null;
  /** The loops that are being worked out, innermost last. What is learnt meanwhile rests on them. */
  readonly guesses: Guess[] = [];
  /** The flow nodes of which it is being asked whether control passes them. */
  readonly asking: FlowNode[] = [];
  /** Where the reads of the assignment that is being run begin. */
  assignmentReads: Mark = 0;
  private guessTable: Map<string, Map<ReferenceTypes, Map<FlowNode, Guess>>> | null = null;
  /** For each table, the entries that only this request may see. */
  private own: Map<Table, Map<object, unknown>> | null = null;
  private provisional: [Table, object][] | null = null;
  private isPrivate = false;

  private constructor(
    readonly execution: Execution,
    public tables: FlowTables,
    /** Whether the tables are its own, as they hold other types than anyone else would find. */
    public isApart: boolean,
    /** The state of the enclosing body; null to use the shared one. */
    readonly outer: FlowState | null,
    /** The count of cycles when it began, unless it is part of no computation that could be on one. */
    private readonly cycles: number | null,
  ) {}

  static shared(execution: Execution, tables: FlowTables, purpose: "check" | "request"): FlowState {
    return new FlowState(execution, tables, false, null, purpose === "check" ? null : cycleCount());
  }

  static apart(execution: Execution, outer: FlowState): FlowState {
    return new FlowState(execution, new FlowTables(), true, outer, null);
  }

  static assuming(execution: Execution, assumptions: Assumptions): FlowState {
    const state = new FlowState(execution, new FlowTables(), true, null, null);
    state.assumptions = assumptions;
    return state;
  }

  recall<K extends object, V>(table: Memo<K, V>, key: K): V | undefined {
    return this.own === null ? table.get(key) : ((this.own.get(table)?.get(key) as V | undefined) ?? table.get(key));
  }

  /** `reads` marks where the work on the value began. */
  remember<K extends object, V>(table: Memo<K, V>, key: K, value: V, reads: Mark): V {
    if (this.guesses.length > 0) {
      this.provisional ??= [];
      this.provisional.push([table, key]);
    } else if (this.mayShare()) return table.set(key, value, reads);
    this.own ??= new Map();
    tableIn(this.own, table).set(key, value);
    return value;
  }

  /** Nothing that it has found so far rests on what it keeps to itself. */
  get isAllShared(): boolean {
    return this.own === null && !this.isApart && this.mayShare();
  }

  private mayShare(): boolean {
    return !this.isPrivate && (this.cycles === null || this.cycles === cycleCount());
  }

  /** From now on it may find what a request that began elsewhere would not. */
  keepPrivate(): void {
    this.isPrivate = true;
  }

  /** From now on it may contradict what others have found, so it starts afresh. */
  setApart(): void {
    if (this.isApart) return;
    this.isApart = true;
    this.tables = new FlowTables();
  }

  /** The guesses for one key, by the table of the reference and the head of the loop. */
  guessesFor(key: string): Map<ReferenceTypes, Map<FlowNode, Guess>> {
    this.guessTable ??= new Map();
    return tableIn(this.guessTable, key);
  }

  get checkpoint(): number {
    return this.provisional?.length ?? 0;
  }

  /** Drops what was learnt under a guess that turned out wrong. */
  forgetSince(checkpoint: number): void {
    for (const [table, key] of this.provisional?.splice(checkpoint) ?? []) this.own?.get(table)?.delete(key);
  }

  /** Ends the innermost guess. Once none is left, what was learnt under them is no longer provisional. */
  settle(reads: Mark): void {
    this.guesses.pop();
    if (this.guesses.length > 0) return;
    if (this.mayShare()) {
      for (const [table, entries] of this.own ?? []) for (const [key, value] of entries) table.set(key, value, reads);
      this.own = null;
    }
    this.provisional = null;
    this.guessTable = null;
  }
}
