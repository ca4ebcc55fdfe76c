/** The paths that exceptions take: out of the operations of a `try` block, into its handlers, and through its `finally`. */

import { onlyTidiesUp } from "../binding/handlers.ts";
import { originOf } from "../binding/origins.ts";
import { caughtNames } from "../inference/flow/statements.ts";
import type { ExceptHandler, Expression, NameNode, Span, Statement, TryNode, WithNode } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { ExpressionWalk } from "./expression-walk.ts";
import { ANY_FAILURE, Cause, catchesAll, causeOf, causesFor } from "./handlers.ts";
import { BranchKind, both, join, outcomeOf, type Point } from "./points.ts";
import { CAUGHT, NO_TERMS, Op, type Term } from "./summary.ts";

/** Where an exception starts on its way to a handler. */
interface Throw {
  readonly point: Point;
  readonly causes: number;
  /** The class that a `raise` names. */
  readonly raised: string;
}

export type End = Point | null;
type Try = Pick<TryNode, "start" | "end" | "handlers" | "orElse">;

export abstract class ExceptionWalk extends ExpressionWalk {
  /** Of the innermost `try`; null outside any. */
  private throws: Throw[] | null = null;
  /** The first term that `mayThrow` has not looked at. */
  private unthrown = 0;
  /** Every `return`, `break` and `continue` so far, for the `finally` blocks that they pass through. */
  protected readonly jumps: Point[] = [];

  /** `isLast`: the function ends with it. */
  protected abstract block(statements: readonly Statement[], from: End, isLast?: boolean): End;

  protected moveTo(end: End): end is Point {
    if (end) this.point = end;
    return end !== null;
  }

  protected bind(name: NameNode | undefined | null): void {
    if (name) this.define(name, this.term(Op.Opaque, name));
  }

  /** A value whose evaluation has raised nothing. */
  protected settled(value: Expression): Term {
    const term = this.visit(value);
    this.mayThrow();
    return term;
  }

  /** Goes on where it is true, and gives the point where it is false. */
  protected test(test: Expression, extent: Span, isValidation = false): Point {
    return this.take(this.branch(BranchKind.Test, this.settled(test), extent, isValidation), true);
  }

  protected manage(node: WithNode, isLast: boolean): End {
    const handlers: ExceptHandler[] = [];
    for (const { manager, target } of node.items) {
      const entered = this.term(Op.Enter, manager, [this.visit(manager)], node.isAsync ? "async" : "");
      this.mayThrow();
      if (target) this.assign(target, entered);
      if (manager.kind !== NodeKind.Call || originOf(manager.callee, this.scope) !== "contextlib.suppress") continue;
      for (const { value, start, end } of manager.args)
        handlers.push({ type: value, name: null, body: [], start, end });
    }
    if (handlers.length === 0) return this.block(node.body, this.point, isLast);
    return this.handle(node.body, { start: node.start, end: node.end, handlers, orElse: [] }, isLast);
  }

  protected attempt(node: TryNode, isLast: boolean): End {
    this.mayThrow();
    if (node.finalBody.length === 0) return this.handle(node.body, node, isLast);
    const outer = this.throws;
    const throws: Throw[] = [];
    const firstJump = this.jumps.length;
    this.unthrown = this.summary.terms.length;
    this.throws = throws;
    const normal = this.handle(node.body, node, false);
    this.throws = outer;
    for (const { point, causes } of throws)
      if (!(causes & ANY_FAILURE)) this.summary.doubts.push({ kind: "unexplained-exception", points: [point] });
    const entries = [normal, ...this.jumps.slice(firstJump), ...throws.map(({ point }) => point)];
    const end = this.block(node.finalBody, join(entries));
    for (const thrown of throws) {
      const point = outer && both(end, thrown.point);
      if (point) outer.push({ ...thrown, point });
    }
    return both(end, normal);
  }

  private handle(body: readonly Statement[], node: Try, isLast: boolean): End {
    const { throws: outer, caught, scope, summary } = this;
    const names = node.handlers.map(({ type }) => caughtNames(type, scope));
    const firstTerm = summary.terms.length;
    const throws: Throw[] = [];
    this.unthrown = firstTerm;
    this.throws = throws;
    this.caught = caught.concat(
      names.flatMap((some, index) => (onlyTidiesUp(node.handlers[index], scope) ? [] : some)),
    );
    const completed = this.block(body, this.point, isLast && node.orElse.length === 0);
    this.throws = outer;
    this.caught = caught;
    // A block that works on constants and keeps nothing is there in order to fail.
    if (
      completed &&
      body.every(({ kind }) => kind === NodeKind.ExpressionStatement) &&
      isConstant(summary.terms.slice(firstTerm))
    )
      summary.doubts.push({ kind: "no-exception", points: [completed] });
    const ends = [this.block(node.orElse, completed, isLast)];

    const present = throws.reduce((all, { causes }) => all | causes, 0);
    const raised = throws.map((thrown) => thrown.raised);
    let pending = throws;
    for (const [index, handler] of node.handlers.entries()) {
      const matches = this.branch(BranchKind.Chance, null, node);
      const causes = causesFor(names[index], present, raised);
      const entries: Point[] = [];
      pending = pending.flatMap((thrown) => {
        const isNamed = names[index].includes(thrown.raised);
        const isCertain = isNamed || catchesAll(names[index]);
        entries.push(isCertain ? thrown.point : outcomeOf(matches, true, thrown.point));
        if (!isNamed && !(thrown.causes & causes))
          summary.doubts.push({ kind: "unexplained-exception", points: entries.slice(-1) });
        return isCertain ? [] : { ...thrown, point: outcomeOf(matches, false, thrown.point) };
      });
      if (!this.moveTo(join(entries))) continue;
      if (handler.name) this.define(handler.name, this.term(Op.Opaque, handler.name, NO_TERMS, CAUGHT));
      if (!catchesAll(names[index])) summary.narrowHandlers.push({ tried: body, body: handler.body });
      const end = this.block(handler.body, this.point, isLast);
      if (end && handler.name) this.define(handler.name, this.term(Op.Unbound, handler.name, NO_TERMS, "except"));
      ends.push(end);
    }
    outer?.push(...pending);
    return join(ends);
  }

  /** Splits off the path on which one of the operations since the last such split has raised. */
  protected mayThrow(more = 0): void {
    const { terms } = this.summary;
    if (!this.throws) return;
    const recent = terms.slice(this.unthrown);
    const causes = recent.reduce((all, term) => all | causeOf(term), more);
    this.unthrown = terms.length;
    if (causes === 0) return;
    const point = this.take(this.branch(BranchKind.Chance, null, terms[terms.length - 1]?.node ?? NOWHERE), false);
    this.throws.push({ point, causes, raised: "" });
    const calls = recent.filter((term) => causeOf(term) & ~Cause.Attribute);
    if (calls.length > 0 && calls.every(({ op }) => op === Op.Call))
      this.summary.doubts.push({ kind: "harmless-calls", points: [point], terms: calls });
  }

  protected raise(point: Point, raised: string): void {
    this.unthrown = this.summary.terms.length;
    this.throws?.push({ point, causes: Cause.Statement, raised });
  }
}

const NOWHERE: Span = { start: 0, end: 0 };

function isConstant(terms: readonly Term[]): boolean {
  return terms.every(
    ({ op, definitions }) => op !== Op.Read || definitions.every(({ term }) => term.op === Op.Unbound),
  );
}
