/** Builds the flow graph through the statements of one body. Nested bodies are bound when first used. */

import {
  ArgumentKind,
  type ClassDefNode,
  type Expression,
  type ForNode,
  type FunctionDefNode,
  type IfNode,
  type ImportFromNode,
  type ImportNode,
  type MatchCase,
  type MatchNode,
  type NameNode,
  NodeKind,
  type ParameterNode,
  type Pattern,
  type Statement,
  type TryNode,
  type WhileNode,
  type WithNode,
} from "../syntax/nodes.ts";
import { ExpressionBinder, type Outcome } from "./expression-binder.ts";
import { FlowKind, type FlowNode, UNREACHABLE } from "./flow.ts";
import { matchedExpressions } from "./references.ts";
import { appended, ScopeKind, type Source, SourceKind } from "./scope.ts";
import { asksAfterBuiltins } from "./static-conditions.ts";

interface LoopExits {
  readonly breaks: FlowNode[];
  readonly continues: FlowNode[];
}

export class StatementBinder extends ExpressionBinder {
  private loop: LoopExits | null = null;

  bindBody(parameters: readonly ParameterNode[], statements: readonly Statement[]): void {
    this.declareParameters(parameters);
    if (this.scope.kind === ScopeKind.Module && this.file.tree.isInteractive) this.interactiveBlock(statements);
    else this.block(statements);
    this.scope.execution.end = this.flow;
  }

  /** What follows a statement that never finishes goes on from wherever that was stopped. */
  private interactiveBlock(statements: readonly Statement[]): void {
    for (const statement of statements) {
      const before = this.flow;
      const regionStart = this.file.flows.length;
      const states = this.guarded(() => this.block([statement]));
      const isStopped = this.flow === UNREACHABLE || this.flow.kind === FlowKind.Swallow;
      if (isStopped) this.flow = this.join(states, before, regionStart);
      else if (this.flow.kind === FlowKind.Call) this.flow = this.flow.antecedent ?? before;
    }
  }

  private block(statements: readonly Statement[]): void {
    for (const statement of statements) {
      statement.flow = this.flow.id;
      if (this.flow !== UNREACHABLE || !this.file.isStub) this.statement(statement);
    }
  }

  private statement(node: Statement): void {
    switch (node.kind) {
      case NodeKind.ExpressionStatement:
        this.visit(node.value);
        this.mayNotReturn(node.value);
        break;
      case NodeKind.Assign: {
        if (!this.file.isStub) this.visit(node.value);
        const source: Source = { kind: SourceKind.Assign, node, detail: null };
        for (const target of node.targets) this.bindTarget(target, source);
        this.noteAliasedTest(node.targets[0], node.value);
        break;
      }
      case NodeKind.AnnotatedAssign:
        if (!this.file.isStub) this.visit(node.value);
        this.bindTarget(node.target, { kind: SourceKind.Annotated, node, detail: null });
        break;
      case NodeKind.AugmentedAssign:
        this.visit(node.value);
        this.bindTarget(node.target, { kind: SourceKind.Augmented, node, detail: null });
        break;
      case NodeKind.TypeAlias:
        this.declare(node.name, { kind: SourceKind.TypeAlias, node, detail: null });
        break;
      case NodeKind.Return:
        this.visit(node.value);
        if (this.flow !== UNREACHABLE) this.scope.execution.returns.push(node);
        this.flow = UNREACHABLE;
        break;
      case NodeKind.Raise:
        this.visit(node.exception);
        this.visit(node.cause);
        if (node.exception) this.scope.execution.raised = appended(this.scope.execution.raised, node.exception);
        this.flow = UNREACHABLE;
        break;
      case NodeKind.Assert: {
        const [holds, fails] = this.split(node.test);
        this.flow = fails;
        this.visit(node.message);
        this.flow = holds;
        break;
      }
      case NodeKind.Delete:
        for (const target of node.targets) this.bindTarget(target, { kind: SourceKind.Delete, node, detail: null });
        break;
      case NodeKind.Break:
      case NodeKind.Continue:
        (node.kind === NodeKind.Break ? this.loop?.breaks : this.loop?.continues)?.push(this.flow);
        this.flow = UNREACHABLE;
        break;
      case NodeKind.Global:
      case NodeKind.Nonlocal:
        if (this.scope.kind === ScopeKind.Module) break;
        this.scope.outerNames ??= new Map();
        for (const { name } of node.names) {
          this.scope.outerNames.set(this.scope.mangle(name), node.kind === NodeKind.Global);
        }
        break;
      case NodeKind.Import:
        this.importModules(node);
        break;
      case NodeKind.ImportFrom:
        this.importNames(node);
        break;
      case NodeKind.If:
        this.ifChain(node);
        break;
      case NodeKind.While:
      case NodeKind.For:
        this.loopStatement(node);
        break;
      case NodeKind.With:
        this.withStatement(node);
        break;
      case NodeKind.Try:
        this.tryStatement(node);
        break;
      case NodeKind.Match:
        this.matchStatement(node);
        break;
      case NodeKind.FunctionDef:
      case NodeKind.ClassDef:
        this.definition(node);
        break;
    }
  }

  private split(test: Expression): [whenTrue: FlowNode, whenFalse: FlowNode] {
    const whenTrue: FlowNode[] = [];
    const whenFalse: FlowNode[] = [];
    this.branch(test, whenTrue, whenFalse);
    return [this.join(whenTrue), this.join(whenFalse)];
  }

  private mayNotReturn(value: Expression): void {
    const call = value.kind === NodeKind.Await ? value.value : value;
    if (call.kind !== NodeKind.Call || this.flow === UNREACHABLE) return;
    this.flow = this.addNode(FlowKind.Call, this.flow);
    this.flow.test = value;
  }

  private noteAliasedTest(target: Expression, value: Expression): void {
    if (target.kind !== NodeKind.Name || this.scope.kind !== ScopeKind.Function || !isTest(value)) return;
    this.aliasedTests ??= new Map();
    this.aliasedTests.set(target.name, value);
  }

  private importModules(node: ImportNode): void {
    for (const module of node.modules) {
      const first = module.path[0];
      if (first === undefined) continue;
      const { name, start, end } = first;
      const target: NameNode = module.alias ?? { kind: NodeKind.Name, start, end, name, flow: -1, declaration: -1 };
      this.declare(target, { kind: SourceKind.Import, node: module, detail: null });
    }
  }

  private importNames(node: ImportFromNode): void {
    if (node.isStar && this.flow !== UNREACHABLE) this.scope.execution.starImports.push(node);
    const isFuture = node.level === 0 && node.path[0]?.name === "__future__";
    for (const imported of node.names) {
      if (isFuture && imported.name.name === "annotations") this.file.postponesAnnotations = true;
      this.declare(imported.alias ?? imported.name, { kind: SourceKind.ImportFrom, node: imported, detail: node });
    }
  }

  private definition(node: FunctionDefNode | ClassDefNode): void {
    if (!this.file.isStub) {
      this.visitAll(node.decorators);
      if (node.kind === NodeKind.ClassDef) for (const argument of node.args) this.visit(argument.value);
      else for (const parameter of node.parameters) this.visit(parameter.defaultValue);
    }
    const isLive = this.flow !== UNREACHABLE;
    const declaration = this.declare(
      node.name,
      node.kind === NodeKind.ClassDef
        ? { kind: SourceKind.Class, node, detail: null }
        : { kind: SourceKind.Function, node, detail: null },
    );
    const { execution } = this.scope;
    if (isLive) execution.definitions.push(declaration);
    else execution.hiddenDefinitions = appended(execution.hiddenDefinitions, declaration);
  }

  private ifChain(node: IfNode): void {
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const ends: FlowNode[] = [];
    for (const { test, body } of node.branches) {
      const [taken, skipped] = this.split(test);
      this.flow = taken;
      this.block(body);
      ends.push(this.flow);
      this.flow = skipped;
    }
    const isChain = node.branches.length > 1 && node.orElse.length === 0;
    if (isChain && this.flow.kind === FlowKind.Condition && this.flow.id >= regionStart) this.flow.isFallThrough = true;
    this.block(node.orElse);
    ends.push(this.flow);
    this.flow = this.join(ends, before, regionStart);
  }

  private loopStatement(node: WhileNode | ForNode): void {
    if (node.kind === NodeKind.For) this.visit(node.iterable);
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const head = before === UNREACHABLE ? UNREACHABLE : this.addNode(FlowKind.Loop, before);
    this.scope.execution.hasLoop = true;
    this.flow = head;
    let finished = head;
    if (node.kind === NodeKind.While) [this.flow, finished] = this.split(node.test);
    else this.bindTarget(node.target, { kind: SourceKind.For, node, detail: null });
    const outer = this.loop;
    const exits: LoopExits = { breaks: [], continues: [] };
    this.loop = exits;
    this.block(node.body);
    this.loop = outer;
    if (head !== UNREACHABLE) {
      head.antecedents = [before, ...exits.continues, this.flow].filter((flow) => flow !== UNREACHABLE);
      head.bypass = before;
      head.regionStart = regionStart;
      head.regionEnd = this.file.flows.length - 1;
    }
    this.flow = finished;
    this.block(node.orElse);
    this.flow = this.join([this.flow, ...exits.breaks], before, regionStart);
  }

  /** Binds `body`, and returns every state in which it may raise. */
  private guarded(body: () => void): FlowNode[] {
    const outer = this.raisingStates;
    const states = [this.flow];
    this.raisingStates = states;
    body();
    this.raisingStates = outer;
    if (outer) for (const state of states) outer.push(state);
    return states;
  }

  private withStatement(node: WithNode): void {
    for (const item of node.items) {
      this.visit(item.manager);
      if (item.target) this.bindTarget(item.target, { kind: SourceKind.With, node: item, detail: node });
    }
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const states = this.guarded(() => this.block(node.body));
    if (before === UNREACHABLE) return;
    const swallowed = this.addNode(FlowKind.Swallow, this.join(states, before, regionStart));
    swallowed.statement = node;
    this.flow = this.join([this.flow, swallowed], before, regionStart);
  }

  private tryStatement(node: TryNode): void {
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const ends: FlowNode[] = [];
    const allStates = this.guarded(() => {
      const states = this.guarded(() => this.block(node.body));
      // Nothing is left to raise once the last statement has assigned.
      const last = node.body.at(-1);
      const endsByAssigning = last?.kind === NodeKind.Assign || last?.kind === NodeKind.AnnotatedAssign;
      const raised = this.join(
        states.filter((state, index) => index === 0 || !endsByAssigning || state.declaration?.source.node !== last),
        before,
        regionStart,
      );
      this.block(node.orElse);
      ends.push(this.flow);
      const wasInHandler = this.isInHandler;
      this.isInHandler = true;
      for (const handler of node.handlers) {
        this.flow = asksAfterBuiltins(node.body) ? UNREACHABLE : raised;
        this.visit(handler.type);
        if (handler.name) this.declare(handler.name, { kind: SourceKind.Except, node: handler, detail: node });
        this.block(handler.body);
        ends.push(this.flow);
      }
      this.isInHandler = wasInHandler;
    });
    const completed = this.join(ends, before, regionStart);
    this.flow = completed;
    if (node.finalBody.length === 0) return;
    this.flow = this.join([completed, ...allStates], before, regionStart);
    const finallyStart = this.file.flows.length;
    this.block(node.finalBody);
    if (completed === UNREACHABLE || this.flow === UNREACHABLE) {
      this.flow = UNREACHABLE;
      return;
    }
    this.flow = this.addNode(FlowKind.Finally, this.flow);
    this.flow.bypass = completed;
    this.flow.regionStart = finallyStart;
    this.flow.regionEnd = this.flow.id;
  }

  private matchStatement(node: MatchNode): void {
    this.visit(node.subject);
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const subjects = matchedExpressions(node.subject, this.scope);
    const ends: FlowNode[] = [];
    for (const matchCase of node.cases) {
      const tried = this.flow;
      const missed = [
        isIrrefutable(matchCase.pattern) ? UNREACHABLE : this.caseNode(node, matchCase, subjects, "failed"),
      ];
      this.flow = tried;
      this.flow = this.caseNode(node, matchCase, subjects, "passed");
      this.pattern(matchCase.pattern, { kind: SourceKind.Case, node: matchCase, detail: node });
      if (matchCase.guard) {
        const [holds, fails] = this.split(matchCase.guard);
        missed.push(fails);
        this.flow = holds;
      }
      this.block(matchCase.body);
      ends.push(this.flow);
      this.flow = this.join(missed);
    }
    if (this.flow.kind === FlowKind.Pattern) this.flow.isFallThrough = true;
    ends.push(this.flow);
    this.flow = this.join(ends, before, regionStart);
  }

  private caseNode(match: MatchNode, matchCase: MatchCase, subjects: Expression[], outcome: Outcome): FlowNode {
    if (this.flow === UNREACHABLE) return UNREACHABLE;
    const node = this.addNode(FlowKind.Pattern, this.flow);
    node.statement = match;
    node.matchCase = matchCase;
    node.positive = outcome === "passed";
    this.noteTested(node, subjects);
    return node;
  }

  private pattern(node: Pattern, source: Source): void {
    switch (node.kind) {
      case NodeKind.ValuePattern:
        this.visitUnnarrowed(node.value);
        break;
      case NodeKind.CapturePattern:
      case NodeKind.StarPattern:
        if (node.kind === NodeKind.CapturePattern && node.pattern) this.pattern(node.pattern, source);
        if (node.name) this.declare(node.name, source);
        break;
      case NodeKind.SequencePattern:
        for (const item of node.items) this.pattern(item, source);
        break;
      case NodeKind.MappingPattern:
        for (const entry of node.entries) {
          this.visitUnnarrowed(entry.key);
          this.pattern(entry.pattern, source);
        }
        if (node.rest) this.declare(node.rest, source);
        break;
      case NodeKind.ClassPattern:
        this.visitUnnarrowed(node.cls);
        for (const item of node.positional) this.pattern(item, source);
        for (const keyword of node.keywords) this.pattern(keyword.pattern, source);
        break;
      case NodeKind.OrPattern: {
        const before = this.flow;
        const ends = node.alternatives.map((alternative) => {
          this.flow = before;
          this.pattern(alternative, source);
          return this.flow;
        });
        this.flow = ends.every((end) => end === before) ? before : this.join(ends);
        break;
      }
    }
  }

  /** What a pattern compares with is read before the pattern has narrowed or bound anything. */
  private visitUnnarrowed(node: Expression): void {
    const current = this.flow;
    while (this.flow.kind !== FlowKind.Pattern && this.flow !== UNREACHABLE) {
      this.flow = this.flow.antecedent ?? this.flow.antecedents[0];
    }
    this.flow = this.flow.antecedent ?? UNREACHABLE;
    this.visit(node);
    this.flow = current;
  }
}

function isTest(node: Expression): boolean {
  if (node.kind === NodeKind.Boolean) return node.operands.some(isTest);
  if (node.kind === NodeKind.Unary) return node.operator === "not";
  if (node.kind !== NodeKind.Call) return node.kind === NodeKind.Compare;
  // Any function may be a guard, and only its type can say.
  return node.args[0]?.kind === ArgumentKind.Positional;
}

export function isIrrefutable(pattern: Pattern): boolean {
  if (pattern.kind === NodeKind.OrPattern) return pattern.alternatives.some(isIrrefutable);
  return pattern.kind === NodeKind.CapturePattern && (pattern.pattern === null || isIrrefutable(pattern.pattern));
}
