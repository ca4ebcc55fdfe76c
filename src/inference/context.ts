/** Where an expression is evaluated, and what is known so far of the body around it. */

import type { FlowNode } from "../binding/flow.ts";
import type { Declaration, Execution, Scope } from "../binding/scope.ts";
import { perAnalysis } from "../query/database.ts";
import { cycleCount } from "../query/lazy.ts";
import type { MatchCase, Span } from "../syntax/nodes.ts";
import type { Finding, Site } from "../types/findings.ts";
import type { Substitution } from "../types/substitute.ts";
import { substitute } from "../types/substitute.ts";
import type { Type } from "../types/type.ts";

/** The types of one reference at the flow nodes that have been visited. */
export interface ReferenceTypes {
  readonly initial: Type | null;
  readonly at: Map<FlowNode, Type>;
  /** The loops whose type is being worked out, or was under an earlier guess. */
  loops: Map<FlowNode, { type: Type; isRunning: boolean; wasRead: boolean }> | null;
}

export class FlowState {
  /** The value that each declaration assigns. */
  readonly assigned = new Map<Declaration, Type>();
  readonly references = new Map<string, ReferenceTypes[]>();
  /** Whether control passes a call, a swallowed exception or a fall-through. */
  readonly passes = new Map<FlowNode, boolean>();
  readonly reachable = new Map<FlowNode, boolean>();
  /** Set while a body is checked for one choice among the constraints of its type variables. */
  constraints: Substitution | null = null;
  /** How many loops are being worked out. What is learnt meanwhile rests on a guess. */
  guesses = 0;
  private matchSubjects: Map<MatchCase, Type> | null = null;
  private readonly provisional: [Map<object, unknown>, object][] = [];

  constructor(
    readonly execution: Execution,
    /** The state of the enclosing body; null to use the shared one. */
    readonly outer: FlowState | null,
  ) {}

  /** What is left of the subject of a `match` after each case. */
  get subjects(): Map<MatchCase, Type> {
    this.matchSubjects ??= new Map();
    return this.matchSubjects;
  }

  remember<K extends object, V>(table: Map<K, V>, key: K, value: V): V {
    table.set(key, value);
    if (this.guesses > 0) this.provisional.push([table, key]);
    return value;
  }

  get mark(): number {
    return this.provisional.length;
  }

  /** Drops what was learnt under a guess that turned out wrong. */
  forgetSince(mark: number): void {
    for (const [table, key] of this.provisional.splice(mark)) table.delete(key);
  }
}

export class Context {
  private silenced: Context | null = null;

  constructor(
    readonly scope: Scope,
    readonly state: FlowState,
    /** Null when only types are wanted. */
    readonly findings: Finding[] | null,
    /** Checks that wait for the end of the statement, as a lambda waits for its parameter types. */
    readonly deferred: (() => void)[] | null = null,
  ) {}

  /** A written type, for the choice of constraints that is being checked. */
  chosen<T extends Type | null>(type: T): T | Type {
    const { constraints } = this.state;
    return constraints && type ? substitute(type, constraints) : type;
  }

  site(at: Span): Site {
    return { at, findings: this.findings };
  }

  report(finding: Finding): void {
    this.findings?.push(finding);
  }

  within(scope: Scope): Context {
    return scope === this.scope ? this : new Context(scope, this.state, this.findings, this.deferred);
  }

  get silent(): Context {
    if (this.findings === null) return this;
    this.silenced ??= new Context(this.scope, this.state, null);
    return this.silenced;
  }
}

const idleStates = perAnalysis(() => new Map<Execution, FlowState>());

/**
 * Evaluates something in `scope` on behalf of other code. A state serves one such request at a time, and is
 * dropped if it met a cycle, so no half-computed type outlives its cycle.
 */
export function evaluateIn<T>(scope: Scope, evaluate: (context: Context) => T): T {
  const { execution } = scope;
  const idle = idleStates();
  const state = idle.get(execution) ?? new FlowState(execution, null);
  idle.delete(execution);
  const cycles = cycleCount();
  const result = evaluate(new Context(scope, state, null));
  if (cycles === cycleCount()) idle.set(execution, state);
  return result;
}
