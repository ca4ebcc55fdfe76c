/** Where an expression is evaluated, and what is known so far of the body around it. */

import type { Execution, Scope } from "../binding/scope.ts";
import { memoised } from "../query/memo.ts";
import type { Span } from "../syntax/nodes.ts";
import type { Finding, Site } from "../types/findings.ts";
import { substitute } from "../types/substitute.ts";
import type { Type } from "../types/type.ts";
import { FlowState, FlowTables } from "./flow/flow-state.ts";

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

const tablesOf = memoised((_: Execution) => new FlowTables());

/** For checking a body, inside the one that `outer` is checking. */
export function checkingState(execution: Execution, outer: FlowState | null): FlowState {
  return outer?.isApart ? FlowState.apart(execution, outer) : FlowState.shared(execution, tablesOf(execution), "check");
}

/** Evaluates something in `scope` on behalf of other code. Only what it needs of the body is inferred, and only once. */
export function evaluateIn<T>(scope: Scope, evaluate: (context: Context) => T): T {
  const { execution } = scope;
  return evaluate(new Context(scope, FlowState.shared(execution, tablesOf(execution), "request"), null));
}

/**
 * Many requests on behalf of one check or query. They also share what a single one must keep to itself, such as the types in a loop
 * whose variables feed each other. So it must not outlive whatever made it, nor serve another query.
 */
export class Inquiry {
  private readonly contexts = new Map<Execution, Context>();

  contextIn(scope: Scope): Context {
    const { execution } = scope;
    let context = this.contexts.get(execution);
    if (context === undefined) {
      context = new Context(execution.scope, FlowState.shared(execution, tablesOf(execution), "request"), null);
      this.contexts.set(execution, context);
    }
    return context.within(scope);
  }
}
