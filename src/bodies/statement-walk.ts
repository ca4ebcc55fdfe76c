/** Follows the control flow of a body's statements. A variable's definitions carry their points, so no state is ever copied. */

import { onlyTidiesUp } from "../binding/handlers.ts";
import { originalName, originOf } from "../binding/origins.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import { staticTruthIn } from "../binding/static-conditions.ts";
import { caughtNames } from "../inference/flow/statements.ts";
import type {
  ExceptHandler,
  Expression,
  ForNode,
  IfNode,
  MatchNode,
  NameNode,
  Pattern,
  Span,
  Statement,
  TryNode,
  WhileNode,
  WithNode,
} from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import { ExpressionWalk } from "./expression-walk.ts";
import { ANY_FAILURE, Cause, catchesAll, causeOf, causesFor } from "./handlers.ts";
import { BranchKind, both, join, outcomeOf, type Point } from "./points.ts";
import { inputBit, NO_TERMS, Op, type Term } from "./summary.ts";

/** Where an exception starts on its way to a handler. */
interface Throw {
  readonly point: Point;
  readonly causes: number;
  /** The class that a `raise` names. */
  readonly raised: string;
}

type End = Point | null;
type Try = Pick<TryNode, "start" | "end" | "handlers" | "orElse">;

export class StatementWalk extends ExpressionWalk {
  /** Of the innermost `try`; null outside any. */
  private throws: Throw[] | null = null;
  /** The first term that `mayThrow` has not looked at. */
  private unthrown = 0;
  private loop: { breaks: End[]; continues: End[] } | null = null;
  /** Every `return`, `break` and `continue` so far, for the `finally` blocks that they pass through. */
  private readonly jumps: Point[] = [];
  /** The last `if` without `else`: what it compares, and the points where it and those like it before it have failed. */
  private lastCases: { statement: Statement; subject: string; missed: Point[] } | null = null;
  private targets: Declaration[] | null = null;

  walkBody(body: readonly Statement[] | Expression, name: Expression): void {
    const { summary } = this;
    for (const [position, parameter] of summary.parameterNodes.entries()) {
      const term = this.term(Op.Parameter, parameter.name, NO_TERMS, parameter.name.name);
      term.inputs = inputBit(position);
      summary.parameters.push(term);
      this.define(parameter.name, term);
    }
    if ("kind" in body) this.leave(this.visit(body));
    else if (this.block(body, this.point, true)) this.leave(this.term(Op.Nothing, name));
    summary.exit = join(summary.returns.map(({ point }) => point));
  }

  private leave(term: Term): void {
    this.mayThrow();
    this.jumps.push(this.point);
    this.summary.returns.push({ point: this.point, term, previous: null });
  }

  /** `isLast`: the function ends with it. */
  private block(statements: readonly Statement[], from: End, isLast = false): End {
    if (!from) return null;
    this.point = from;
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index];
      const endsBlock = index === statements.length - 1;
      if (statement.flow <= 0) return null;
      if (statement.kind === NodeKind.ExpressionStatement) this.evaluate(statement.value, endsBlock);
      else if (statement.kind === NodeKind.If) {
        if (!this.moveTo(this.choose(statement, isLast && endsBlock, statements[index - 1]))) return null;
      } else if (!this.moveTo(this.statement(statement, isLast && endsBlock))) return null;
    }
    this.mayThrow();
    return this.point;
  }

  private moveTo(end: End): end is Point {
    if (end) this.point = end;
    return end !== null;
  }

  private evaluate(value: Expression, endsBlock: boolean): void {
    const term = this.visit(value);
    const call = term.op === Op.Await ? term.parts[0] : term;
    if (call.op !== Op.Call && !(endsBlock && value.kind === NodeKind.Yield && !value.value)) return;
    this.mayThrow();
    this.point = outcomeOf(this.branch(BranchKind.Returns, call, value, true), true, this.point);
    if (!endsBlock) return;
    this.summary.lastCalls.add(call);
    this.summary.doubts.push({ kind: "last-call", points: [this.point], terms: [call] });
  }

  private statement(node: Statement, isLast: boolean): End {
    switch (node.kind) {
      case NodeKind.Assign: {
        const value = this.settled(node.value);
        // An ignore comment says that the value is more than it seems.
        for (const target of node.targets) this.assign(target, node.isIgnored ? this.term(Op.Opaque, target) : value);
        break;
      }
      case NodeKind.AnnotatedAssign:
        if (node.value) this.assign(node.target, this.settled(node.value));
        break;
      case NodeKind.AugmentedAssign:
        this.assign(
          node.target,
          this.term(Op.Operator, node.target, [this.visit(node.target), this.settled(node.value)], `${node.operator}=`),
        );
        break;
      case NodeKind.Return:
        this.leave(node.value ? this.visit(node.value) : this.term(Op.Nothing, placeholderAt(node)));
        return null;
      case NodeKind.Raise: {
        const { exception, cause } = node;
        for (const part of [exception, cause]) if (part) this.visit(part);
        this.raise(
          this.point,
          exception ? originalName(exception.kind === NodeKind.Call ? exception.callee : exception, this.scope) : "",
        );
        return null;
      }
      case NodeKind.Assert: {
        const failed = this.test(node.test, node, true);
        const passed = this.point;
        this.point = failed;
        if (node.message) this.visit(node.message);
        this.raise(failed, "AssertionError");
        return passed;
      }
      case NodeKind.Delete:
        for (const target of node.targets) this.delete(target);
        break;
      case NodeKind.Break:
      case NodeKind.Continue:
        this.mayThrow();
        this.jumps.push(this.point);
        (node.kind === NodeKind.Break ? this.loop?.breaks : this.loop?.continues)?.push(this.point);
        return null;
      case NodeKind.Import:
      case NodeKind.ImportFrom:
        this.mayThrow(Cause.Import);
        if (node.kind === NodeKind.ImportFrom) for (const { name, alias } of node.names) this.bind(alias ?? name);
        else for (const module of node.modules) this.bind(module.alias ?? this.importedName(module));
        break;
      case NodeKind.FunctionDef:
        this.visitAll(node.decorators);
        for (const { defaultValue } of node.parameters) if (defaultValue) this.visit(defaultValue);
        this.define(node.name, this.term(Op.Function, node.name));
        break;
      case NodeKind.ClassDef:
        this.visitAll(node.decorators);
        // With type parameters, the bases have a scope of their own.
        if (node.typeParameters.length === 0) this.visitAll(node.args.map(({ value }) => value));
        this.define(node.name, this.term(Op.Function, node.name));
        break;
      case NodeKind.TypeAlias:
        this.bind(node.name);
        break;
      case NodeKind.While:
      case NodeKind.For:
        return this.repeat(node);
      case NodeKind.With:
        return this.manage(node, isLast);
      case NodeKind.Try:
        return this.attempt(node, isLast);
      case NodeKind.Match:
        return this.match(node, isLast);
    }
    return this.point;
  }

  private bind(name: NameNode | undefined | null): void {
    if (name) this.define(name, this.term(Op.Opaque, name));
  }

  /** The binder makes the node for the `a` of `import a.b`. */
  private importedName(module: Span): NameNode | undefined {
    const target = this.declarationsIn(module)[0]?.target;
    return target?.kind === NodeKind.Name ? target : undefined;
  }

  private delete(target: Expression): void {
    if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List)
      for (const item of target.items) this.delete(item);
    else if (target.kind !== NodeKind.Name) this.assign(target, this.term(Op.Opaque, target));
    else {
      this.visit(target);
      this.define(target, this.term(Op.Unbound, target, NO_TERMS, "del"));
    }
  }

  /** A value whose evaluation has raised nothing. */
  private settled(value: Expression): Term {
    const term = this.visit(value);
    this.mayThrow();
    return term;
  }

  /** Goes on where it is true, and gives the point where it is false. */
  private test(test: Expression, extent: Span, isValidation = false): Point {
    return this.take(this.branch(BranchKind.Test, this.settled(test), extent, isValidation), true);
  }

  private choose(node: IfNode, isLast: boolean, previous: Statement | undefined): End {
    const { branches, orElse } = node;
    const earlier = this.lastCases;
    let subject = "";
    const ends: End[] = [];
    for (const { test, body } of branches) {
      const isValidation = raises(body) || (branches.length === 1 && raises(orElse));
      const otherwise = this.test(test, node, isValidation);
      subject = comparedBy(otherwise.branch?.term);
      ends.push(this.block(body, this.point, isLast));
      this.point = otherwise;
    }
    // An `elif` makes a chain. So do separate tests of one value against literals, and tests that each end in a `return`.
    const missed = [
      ...(earlier && earlier.statement === previous && subject !== "" && earlier.subject === subject
        ? earlier.missed
        : []),
      this.point,
    ];
    this.lastCases = orElse.length === 0 && missed.length < MAX_CASES ? { statement: node, subject, missed } : null;
    const isChain =
      branches.length > 1 || missed.length > 1 || (isLast && previous?.kind === NodeKind.If && returnsValue(previous));
    if (isChain && orElse.length === 0 && (isLast || ends.some((end) => end !== null)))
      this.summary.doubts.push({ kind: "no-case", points: missed, lastCase: branches[branches.length - 1].test });
    return join([...ends, this.block(orElse, this.point, isLast)]);
  }

  private repeat(node: WhileNode | ForNode): End {
    const exits: End[] = [];
    let tested: readonly Term[] = [];
    if (node.kind === NodeKind.For) {
      const source = this.visit(node.iterable);
      const item = this.term(Op.Item, node.iterable, [source], node.isAsync ? "async" : "");
      this.mayThrow();
      exits.push(this.enterLoop(source, node, node.orElse.length === 0));
      const first = this.carryValues(node);
      this.assign(node.target, item);
      this.defineFirstItem(node.target, source, first);
    } else {
      this.mayThrow();
      const first = this.carryValues(node);
      const firstTerm = this.summary.terms.length;
      const done = staticTruthIn(node.test, this.scope) ? null : this.test(node.test, node);
      tested = done ? this.summary.terms.slice(firstTerm) : [];
      if (done) this.summary.doubts.push({ kind: "empty-loop", points: [first, done] });
      exits.push(done);
    }
    const outer = this.loop;
    const loop = { breaks: [], continues: [] };
    this.loop = loop;
    const end = this.block(node.body, this.point);
    this.loop = outer;
    if (node.kind === NodeKind.For) exits.push(end, ...loop.continues);
    else if (end) exits.push(this.lastTurn(tested, end));
    return join([this.block(node.orElse, join(exits)), ...loop.breaks]);
  }

  /**
   * A `while` loop goes back to its test, where a later turn stands for it. It can also end after this very turn, if every
   * turn gives the variables of the test a new value, about which that says too much to keep.
   */
  private lastTurn(tested: readonly Term[], end: Point): End {
    const changed: NameNode[] = [];
    for (const { op, name, definitions } of tested) {
      if (op === Op.Attribute || op === Op.Call) return null;
      const binding = op === Op.Read && name !== "" ? this.scope.lookUp(this.scope.mangle(name)) : undefined;
      const newest = binding && this.summary.variables.get(binding);
      const target = binding?.declarations[0]?.target;
      if (!newest || newest === definitions[0]) continue;
      if (!newest.point.dominates(end) || target?.kind !== NodeKind.Name) return null;
      changed.push(target);
    }
    this.point = end;
    for (const target of changed) this.bind(target);
    return changed.length > 0 ? end : null;
  }

  /** Gives what the loop assigns a value from an earlier turn, and returns the point of the first turn. */
  private carryValues(loop: WhileNode | ForNode): Point {
    const before = this.point;
    const first = this.take(this.branch(BranchKind.LaterTurn, null, loop), true);
    const carried = new Set<unknown>();
    for (const { target, binding, source } of this.declarationsIn({
      start: loop.start,
      end: loop.body.at(-1)?.end ?? 0,
    })) {
      // `total += 1` cannot be what gives `total` its first value.
      if (source.kind === SourceKind.Augmented && binding && !this.summary.variables.has(binding)) continue;
      if (target.kind === NodeKind.Subscript || carried.has(binding ?? target.name)) continue;
      carried.add(binding ?? target.name);
      if (target.kind === NodeKind.Name) this.bind(target);
      else this.store(this.term(Op.StoreAttribute, target, NO_TERMS, this.scope.mangle(target.name)));
    }
    this.point = before;
    return first;
  }

  /** Code often does something special on the first turn, which it knows by a counter or a literal. */
  private defineFirstItem(target: Expression, { op, node, parts }: Term, firstTurn: Point): void {
    const counter = op === Op.Call && node.kind === NodeKind.Call ? originOf(node.callee, this.scope) : null;
    const name = counter === "enumerate" && target.kind === NodeKind.Tuple ? target.items[0] : target;
    if (name?.kind !== NodeKind.Name) return;
    const zero = (): Term =>
      this.term(Op.Make, { ...placeholderAt(node), kind: NodeKind.Number, form: "int", value: 0 });
    if (counter === "enumerate" && name !== target) this.define(name, parts[2] ?? zero(), firstTurn);
    else if (counter === "range") this.define(name, parts.length > 2 ? parts[1] : zero(), firstTurn);
    else if (op === Op.Make && node.kind !== NodeKind.Dict && parts.length > 0) this.define(name, parts[0], firstTurn);
  }

  private declarationsIn({ start, end }: Span): Declaration[] {
    if (this.targets === null) {
      const { bindings, execution, outerNames } = this.summary.scope;
      const outer = [...(outerNames?.keys() ?? [])].flatMap((name) => this.summary.scope.lookUp(name) ?? []);
      this.targets = [...bindings.values(), ...outer]
        .flatMap(({ declarations }) => declarations)
        .concat(execution.stores)
        .filter(({ scope }) => scope.execution === execution)
        .sort((one, other) => one.target.start - other.target.start);
    }
    return this.targets.slice(firstFrom(start, this.targets), firstFrom(end, this.targets));
  }

  private match(node: MatchNode, isLast: boolean): End {
    const subject = this.settled(node.subject);
    const ends: End[] = [];
    let rest: End = this.point;
    for (const { pattern, guard, body } of node.cases) {
      if (!this.moveTo(rest)) break;
      const failed = [this.matchPattern(pattern, subject, node), guard && this.test(guard, node)];
      ends.push(this.block(body, this.point, isLast));
      rest = join(failed);
    }
    if (rest && (isLast || ends.some((end) => end !== null)))
      this.summary.doubts.push({ kind: "no-case", points: [rest], lastCase: node });
    return join([...ends, rest]);
  }

  /** Goes on where it matches, and gives the point where it does not. */
  private matchPattern(pattern: Pattern, subject: Term, extent: Span): End {
    const compare = (other: Expression, operator: string): Point =>
      this.take(
        this.branch(BranchKind.Test, this.term(Op.Test, other, [subject, this.visit(other)], operator), extent),
        true,
      );
    if (pattern.kind === NodeKind.ValuePattern) return compare(pattern.value, "==");
    if (pattern.kind === NodeKind.CapturePattern) {
      const failed = pattern.pattern && this.matchPattern(pattern.pattern, subject, extent);
      if (pattern.name) this.define(pattern.name, subject);
      return failed;
    }
    if (pattern.kind === NodeKind.OrPattern) {
      const matched: Point[] = [];
      let rest: End = this.point;
      for (const alternative of pattern.alternatives) {
        if (!this.moveTo(rest)) break;
        rest = this.matchPattern(alternative, subject, extent);
        matched.push(this.point);
      }
      this.moveTo(join(matched));
      return rest;
    }
    const isClass = pattern.kind === NodeKind.ClassPattern;
    const failed = [isClass ? compare(pattern.cls, "isinstance") : null];
    if (!isClass || pattern.positional.length + pattern.keywords.length > 0)
      failed.push(
        this.take(this.branch(BranchKind.Test, this.term(Op.Opaque, placeholderAt(pattern), [subject]), extent), true),
      );
    const capture = (inner: SyntaxNode): void =>
      inner.kind === NodeKind.Name ? this.bind(inner) : forEachChild(inner, capture);
    forEachChild(pattern, capture);
    return join(failed);
  }

  private manage(node: WithNode, isLast: boolean): End {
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

  private attempt(node: TryNode, isLast: boolean): End {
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
      this.bind(handler.name);
      if (!catchesAll(names[index])) summary.narrowHandlers.push(handler.body);
      const end = this.block(handler.body, this.point, isLast);
      if (end && handler.name) this.define(handler.name, this.term(Op.Unbound, handler.name, NO_TERMS, "except"));
      ends.push(end);
    }
    outer?.push(...pending);
    return join(ends);
  }

  /** Splits off the path on which one of the operations since the last such split has raised. */
  private mayThrow(more = 0): void {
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

  private raise(point: Point, raised: string): void {
    this.unthrown = this.summary.terms.length;
    this.throws?.push({ point, causes: Cause.Statement, raised });
  }
}

const NOWHERE: Span = { start: 0, end: 0 };

export function placeholderAt({ start, end }: Span): Expression {
  return { kind: NodeKind.Invalid, start, end };
}

const MAX_CASES = 32;

/** The last name in what a test compares for equality. */
function comparedBy(test: Term | null | undefined): string {
  if (test?.op !== Op.Test || test.name !== "==") return "";
  const [subject] = test.parts;
  return subject.op === Op.Call ? subject.parts[0].name : subject.name;
}

function raises(block: readonly Statement[]): boolean {
  return block.at(-1)?.kind === NodeKind.Raise;
}

function returnsValue({ branches, orElse }: IfNode): boolean {
  const last = branches[0].body.at(-1);
  return orElse.length === 0 && last?.kind === NodeKind.Return && last.value !== null;
}

function isConstant(terms: readonly Term[]): boolean {
  return terms.every(({ op }) => op !== Op.Read);
}

function firstFrom(offset: number, sorted: readonly Declaration[]): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].target.start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
