import { originalName } from "../binding/origins.ts";
import type { Scope } from "../binding/scope.ts";
import type { Expression, IfNode, MatchNode, NameNode, Pattern, Span, Statement } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { holds } from "../syntax/spans.ts";
import { forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import type { End } from "./exception-walk.ts";
import { Cause } from "./handlers.ts";
import { LoopWalk } from "./loop-walk.ts";
import { BranchKind, join, outcomeOf, type Point } from "./points.ts";
import { inputBit, NO_TERMS, Op, placeholderAt, type Term } from "./summary.ts";

export class StatementWalk extends LoopWalk {
  /** The last `if` without `else`: what it compares, and the points where it and those like it before it have failed. */
  private lastCases: { statement: Statement; subject: string; missed: Point[] } | null = null;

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

  protected block(statements: readonly Statement[], from: End, isLast = false): End {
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

  private evaluate(value: Expression, endsBlock: boolean): void {
    const term = this.visit(value);
    if (term.op === Op.Call) this.term(Op.Drop, value, [term]);
    // A framework may run what a generator yields, as `await` does.
    const isYieldedCall = endsBlock && value.kind === NodeKind.Yield && value.value?.kind === NodeKind.Call;
    const yielded = isYieldedCall ? this.summary.calls.findLast(({ node }) => node === value.value) : undefined;
    const call = yielded ?? (term.op === Op.Await ? term.parts[0] : term);
    if (call.op !== Op.Call && !(endsBlock && value.kind === NodeKind.Yield && !value.value)) return;
    this.mayThrow();
    this.point = outcomeOf(this.branch(BranchKind.Returns, call, value, true), true, this.point);
    if (!endsBlock) return;
    this.summary.lastCalls.add(call);
    this.summary.doubts.push({ kind: "last-call", points: [this.point], terms: [call] });
  }

  private statement(node: Statement, isLast: boolean): End {
    switch (node.kind) {
      case NodeKind.Assign:
        this.assignStated(node.targets, this.settled(node.value), node.isIgnored);
        break;
      case NodeKind.AnnotatedAssign:
        if (node.value) this.assignStated([node.target], this.settled(node.value), node.isIgnored);
        break;
      case NodeKind.AugmentedAssign:
        this.assign(
          node.target,
          this.term(Op.Operator, node.target, [this.visit(node.target), this.settled(node.value)], `${node.operator}=`),
        );
        break;
      case NodeKind.Return: {
        const result = node.value ? this.visit(node.value) : this.term(Op.Nothing, placeholderAt(node));
        // Its caller awaits once, and so only gets the inner coroutine.
        if (result.op === Op.Call && isUndeclaredCoroutine(this.scope))
          this.term(Op.Drop, result.node, [result], "return");
        this.leave(result);
        return null;
      }
      case NodeKind.Raise: {
        const { exception, cause } = node;
        const raised = exception && this.visit(exception);
        if (cause) this.visit(cause);
        if (raised) this.term(Op.Raise, raised.node, [raised]);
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

  /** An ignore comment says that the value is more than it seems. */
  private assignStated(targets: readonly Expression[], value: Term, isIgnored: boolean): void {
    for (const target of targets) this.assign(target, isIgnored ? this.term(Op.Opaque, target) : value);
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

  private choose(node: IfNode, isLast: boolean, previous: Statement | undefined): End {
    const { branches, orElse } = node;
    const earlier = this.lastCases;
    let subject = "";
    const ends: End[] = [];
    for (const { test, body } of branches) {
      const isValidation = this.onlyRaises(body) || (branches.length === 1 && this.onlyRaises(orElse));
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

  private onlyRaises(block: readonly Statement[]): boolean {
    return block.at(-1)?.kind === NodeKind.Raise && !this.scope.execution.returns.some((one) => holds(block, one));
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
}

const MAX_CASES = 32;

/** The last name in what a test compares for equality. */
function comparedBy(test: Term | null | undefined): string {
  if (test?.op !== Op.Test || test.name !== "==") return "";
  const [subject] = test.parts;
  return subject.op === Op.Call ? subject.parts[0].name : subject.name;
}

function returnsValue({ branches, orElse }: IfNode): boolean {
  const last = branches[0].body.at(-1);
  return orElse.length === 0 && last?.kind === NodeKind.Return && last.value !== null;
}

function isUndeclaredCoroutine({ node }: Scope): boolean {
  return node?.kind === NodeKind.FunctionDef && node.isAsync && node.returns === null;
}
