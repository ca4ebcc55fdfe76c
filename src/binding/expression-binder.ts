/** Builds the flow graph through expressions, and declares the targets of assignments. */

import type { CallNode } from "../syntax/nodes.ts";
import {
  type AttributeNode,
  type ComprehensionNode,
  type Expression,
  type Interpolation,
  type LambdaNode,
  type NameNode,
  NodeKind,
  type ParameterNode,
  type SubscriptNode,
} from "../syntax/nodes.ts";
import { FlowKind, FlowNode, UNREACHABLE } from "./flow.ts";
import { originOf } from "./origins.ts";
import { referenceKey, subjectsOf } from "./references.ts";
import { appended, Binding, type BoundFile, Declaration, Scope, ScopeKind, type Source, SourceKind } from "./scope.ts";
import { staticTruthIn } from "./static-conditions.ts";

/** Of a test or a pattern. */
export type Outcome = "passed" | "failed";

export class ExpressionBinder {
  protected readonly file: BoundFile;
  protected flow: FlowNode;
  /** The states from which an exception can reach the innermost `try` or `with`. */
  protected raisingStates: FlowNode[] | null = null;
  protected isInHandler = false;
  /** Names that stand for a condition, as after `ok = x is not None`. */
  protected aliasedTests: Map<string, Expression> | null = null;

  constructor(protected scope: Scope) {
    this.file = scope.file;
    this.flow = this.addNode(FlowKind.Start, null);
  }

  protected addNode(kind: FlowKind, antecedent: FlowNode | null): FlowNode {
    const node = new FlowNode(kind, this.file.flows.length, antecedent, this.scope);
    this.file.flows.push(node);
    return node;
  }

  /** Where `branches` meet. With `bypass`, they all come from there through the nodes from `regionStart` on. */
  protected join(branches: readonly FlowNode[], bypass: FlowNode | null = null, regionStart = 0): FlowNode {
    const live = branches.filter((branch) => branch !== UNREACHABLE);
    if (live.length <= 1) return live[0] ?? UNREACHABLE;
    const node = this.addNode(FlowKind.Join, null);
    node.antecedents = live.slice();
    node.bypass = bypass;
    node.regionStart = regionStart;
    node.regionEnd = node.id;
    return node;
  }

  protected noteTested(node: FlowNode, subjects: readonly Expression[]): void {
    const keys: string[] = [];
    for (const subject of subjects) {
      const key = referenceKey(subject, this.scope);
      if (key === null || keys.includes(key)) continue;
      keys.push(key);
      this.noteEvent(this.scope.execution.tested, key, subject, node);
    }
    node.keys = keys.slice();
  }

  private noteEvent(events: Map<string, number[]>, key: string, subject: Expression, node: FlowNode): void {
    const ids = events.get(key);
    if (ids) {
      ids.push(node.id);
      return;
    }
    events.set(key, [node.id]);
    const execution = this.scope.execution;
    if (subject.kind === NodeKind.Subscript) execution.hasItemKeys = true;
    else if (subject.kind === NodeKind.Attribute) {
      execution.memberNames ??= new Set();
      execution.memberNames.add(subject.name);
    }
  }

  private bindingFor(written: string, home: Scope): Binding {
    const name = home.mangle(written);
    const isGlobal = home.outerNames?.get(name);
    const owner = isGlobal ? this.file.scope : home;
    let binding = isGlobal === false ? home.lookUpOutside(name) : owner.bindings.get(name);
    if (binding === undefined) {
      const key = owner.kind === ScopeKind.Comprehension ? `${name}#${owner.node?.start}` : name;
      binding = new Binding(name, key, owner);
      owner.bindings.set(name, binding);
    }
    if (binding.scope !== home) binding.isAssignedElsewhere = true;
    return binding;
  }

  protected declare(target: NameNode | AttributeNode | SubscriptNode, source: Source, home = this.scope): Declaration {
    const declaration = new Declaration(target, source, this.scope);
    declaration.flow = this.flow;
    declaration.isFallback = this.isInHandler;
    target.declaration = this.file.declarations.push(declaration) - 1;
    target.flow = this.flow.id;
    const isLive = this.flow !== UNREACHABLE;
    if (target.kind === NodeKind.Name) {
      const binding = this.bindingFor(target.name, home);
      declaration.binding = binding;
      // Most names are bound once, and `push` would reserve room for seventeen.
      if (!isLive) binding.isHidden = true;
      else if (binding.declarations.length === 0) binding.declarations = [declaration];
      else binding.declarations.push(declaration);
    } else {
      const { execution } = this.scope;
      execution.stores = appended(execution.stores, declaration);
      const isOnName = target.kind === NodeKind.Attribute && target.value.kind === NodeKind.Name;
      if (isLive && isOnName && source.kind !== SourceKind.Delete) execution.attributeWrites.push(declaration);
    }
    // A stub's names mean the same everywhere, so it needs no flow.
    if (!isLive || this.file.isStub || !(declaration.givesValue || source.kind === SourceKind.Delete)) {
      return declaration;
    }
    const key = declaration.binding?.key ?? referenceKey(target, this.scope);
    if (key === null) return declaration;
    this.flow = this.addNode(FlowKind.Assignment, this.flow);
    this.flow.key = key;
    this.flow.declaration = declaration;
    this.noteEvent(this.scope.execution.assigned, key, target, this.flow);
    this.raisingStates?.push(this.flow);
    return declaration;
  }

  protected bindTarget(target: Expression, source: Source): void {
    switch (target.kind) {
      case NodeKind.Name:
        this.declare(target, source);
        break;
      case NodeKind.Attribute:
        this.visit(target.value);
        this.declare(target, source);
        break;
      case NodeKind.Subscript:
        this.visit(target.value);
        this.visit(target.index);
        this.noteModuleRead(target, target.value, target.index);
        this.declare(target, source);
        break;
      case NodeKind.Tuple:
      case NodeKind.List:
        for (const item of target.items) this.bindTarget(item, source);
        break;
      case NodeKind.Starred:
        this.bindTarget(target.value, source);
        break;
      default:
        this.visit(target);
    }
  }

  protected declareParameters(parameters: readonly ParameterNode[]): void {
    for (const node of parameters) this.declare(node.name, { kind: SourceKind.Parameter, node, detail: null });
  }

  /** Evaluates `test`, adding the flows on which it is true and false to the two lists. */
  protected branch(test: Expression, whenTrue: FlowNode[], whenFalse: FlowNode[]): void {
    if (test.kind === NodeKind.Unary && test.operator === "not") {
      this.branch(test.operand, whenFalse, whenTrue);
      return;
    }
    if (test.kind === NodeKind.Boolean) {
      const last = test.operands.length - 1;
      for (let i = 0; i < last; i++) {
        const goesOn: FlowNode[] = [];
        if (test.operator === "and") this.branch(test.operands[i], goesOn, whenFalse);
        else this.branch(test.operands[i], whenTrue, goesOn);
        this.flow = this.join(goesOn);
      }
      this.branch(test.operands[last], whenTrue, whenFalse);
      return;
    }
    this.visit(test);
    if (this.flow === UNREACHABLE) return;
    const truth = staticTruthIn(test, this.scope);
    if (truth !== undefined) {
      (truth ? whenTrue : whenFalse).push(this.flow);
      return;
    }
    const subjects = subjectsOf(test, this.scope);
    const aliased = test.kind === NodeKind.Name ? this.aliasedTests?.get(test.name) : undefined;
    if (aliased) subjects.push(...subjectsOf(aliased, this.scope));
    if (subjects.length === 0) {
      whenTrue.push(this.flow);
      whenFalse.push(this.flow);
      return;
    }
    const passed = this.condition(test, "passed");
    const failed = this.condition(test, "failed");
    this.noteTested(passed, subjects);
    // The two are next to each other in every region, so one event stands for both.
    failed.keys = passed.keys;
    whenTrue.push(passed);
    whenFalse.push(failed);
  }

  private condition(test: Expression, outcome: Outcome): FlowNode {
    const node = this.addNode(FlowKind.Condition, this.flow);
    node.test = test;
    node.positive = outcome === "passed";
    return node;
  }

  protected visitAll(nodes: readonly Expression[]): void {
    for (const node of nodes) this.visit(node);
  }

  protected visit(node: Expression | null): void {
    if (node === null) return;
    switch (node.kind) {
      case NodeKind.Name:
        node.flow = this.flow.id;
        if (!this.scope.bindings.has(node.name)) this.scope.execution.outerReads.add(node.name);
        break;
      case NodeKind.Attribute:
        this.visit(node.value);
        node.flow = this.flow.id;
        break;
      case NodeKind.Subscript:
        this.visit(node.value);
        this.visit(node.index);
        this.noteModuleRead(node, node.value, node.index);
        node.flow = this.flow.id;
        break;
      case NodeKind.Call:
        this.visitCall(node);
        break;
      case NodeKind.FormattedString:
        this.visitInterpolations(node.parts);
        break;
      case NodeKind.Tuple:
      case NodeKind.List:
        this.visitAll(node.items);
        break;
      case NodeKind.Set:
        for (const item of node.items) this.visitKey(item);
        break;
      case NodeKind.Dict:
        for (const entry of node.entries) {
          if (entry.key) this.visitKey(entry.key);
          this.visit(entry.value);
        }
        break;
      case NodeKind.Comprehension:
        this.visitComprehension(node);
        break;
      case NodeKind.Binary: {
        // A long chain leans left, and is walked without recursion.
        const rights: Expression[] = [];
        let left: Expression = node;
        for (; left.kind === NodeKind.Binary; left = left.left) rights.push(left.right);
        this.visit(left);
        this.visitAll(rights.reverse());
        break;
      }
      case NodeKind.Unary:
        this.visit(node.operand);
        break;
      case NodeKind.Boolean:
        this.visitShortCircuit(node.operator === "and", node.operands);
        break;
      case NodeKind.Compare:
        this.visitAll(node.operands);
        break;
      case NodeKind.Conditional:
        this.visitConditional(node.test, node.whenTrue, node.whenFalse);
        break;
      case NodeKind.Lambda:
        this.visitLambda(node);
        break;
      case NodeKind.Walrus: {
        this.visit(node.value);
        let home = this.scope;
        while (home.kind === ScopeKind.Comprehension && home.parent) home = home.parent;
        this.declare(node.target, { kind: SourceKind.Walrus, node, detail: null }, home);
        break;
      }
      case NodeKind.Yield:
        this.visit(node.value);
        this.scope.execution.yields.push(node);
        break;
      case NodeKind.Starred:
      case NodeKind.Await:
        this.visit(node.value);
        break;
      case NodeKind.Slice:
        this.visit(node.lower);
        this.visit(node.upper);
        this.visit(node.step);
        break;
    }
  }

  private visitKey(node: Expression): void {
    const { execution } = this.scope;
    if (node.kind !== NodeKind.String && node.kind !== NodeKind.Number) execution.keys = appended(execution.keys, node);
    this.visit(node);
  }

  private visitCall(node: CallNode): void {
    const { callee, args } = node;
    const { execution } = this.scope;
    execution.calls = appended(execution.calls, node);
    this.visit(callee);
    for (const argument of args) this.visit(argument.value);
    if (callee.kind === NodeKind.Attribute && args.length > 0) this.noteModuleRead(node, callee.value, args[0].value);
  }

  private noteModuleRead(read: Expression, table: Expression, key: Expression): void {
    const { execution } = this.scope;
    if (key.kind === NodeKind.Name && key.name === "__name__" && originOf(table, this.scope) === "sys.modules")
      execution.ownModuleReads = appended(execution.ownModuleReads, read);
  }

  private visitInterpolations(parts: readonly (string | Interpolation)[]): void {
    for (const part of parts) {
      if (typeof part === "string") continue;
      this.visit(part.value);
      if (part.formatSpec) this.visitInterpolations(part.formatSpec);
    }
  }

  private visitShortCircuit(isAnd: boolean, operands: readonly Expression[]): void {
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const exits: FlowNode[] = [];
    for (let i = 0; i < operands.length - 1; i++) {
      const goesOn: FlowNode[] = [];
      this.branch(operands[i], isAnd ? goesOn : exits, isAnd ? exits : goesOn);
      this.flow = this.join(goesOn);
    }
    this.visit(operands[operands.length - 1]);
    exits.push(this.flow);
    this.rejoin(exits, before, regionStart);
  }

  private visitConditional(test: Expression, whenTrue: Expression, whenFalse: Expression): void {
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const trueFlows: FlowNode[] = [];
    const falseFlows: FlowNode[] = [];
    this.branch(test, trueFlows, falseFlows);
    this.flow = this.join(trueFlows);
    this.visit(whenTrue);
    const afterTrue = this.flow;
    this.flow = this.join(falseFlows);
    this.visit(whenFalse);
    this.rejoin([afterTrue, this.flow], before, regionStart);
  }

  /** The branches of an expression leave nothing behind, unless `:=` assigned in them. */
  private rejoin(exits: readonly FlowNode[], before: FlowNode, regionStart: number): void {
    const flows = this.file.flows;
    let assigns = false;
    for (let id = flows.length - 1; id >= regionStart && !assigns; id--) {
      assigns = flows[id].declaration?.source.kind === SourceKind.Walrus;
    }
    this.flow = assigns ? this.join(exits, before, regionStart) : before;
  }

  private visitComprehension(node: ComprehensionNode): void {
    const outer = this.scope;
    this.visit(node.clauses[0]?.iterable ?? null);
    const before = this.flow;
    const regionStart = this.file.flows.length;
    const inner = new Scope(ScopeKind.Comprehension, this.file, outer, node, null, before);
    this.file.expressionScopes.set(node, inner);
    const raisingStates = this.raisingStates;
    this.raisingStates = null;
    this.scope = inner;
    node.clauses.forEach((clause, index) => {
      if (index > 0) this.visit(clause.iterable);
      this.bindTarget(clause.target, { kind: SourceKind.Clause, node: clause, detail: index === 0 ? outer : inner });
      for (const condition of clause.conditions) {
        const passes: FlowNode[] = [];
        this.branch(condition, passes, []);
        this.flow = this.join(passes);
      }
    });
    if ((node.form === "set" || node.form === "dict") && node.element.kind !== NodeKind.Starred)
      this.visitKey(node.element);
    else this.visit(node.element);
    this.visit(node.value);
    this.scope = outer;
    this.raisingStates = raisingStates;
    this.rejoin([before, this.flow], before, regionStart);
  }

  private visitLambda(node: LambdaNode): void {
    for (const parameter of node.parameters) this.visit(parameter.defaultValue);
    const scope = new Scope(ScopeKind.Lambda, this.file, this.scope, node, null, this.flow);
    this.file.expressionScopes.set(node, scope);
    this.scope.execution.lambdas = appended(this.scope.execution.lambdas, scope.execution);
    const binder = new ExpressionBinder(scope);
    if (this.flow === UNREACHABLE) binder.flow = UNREACHABLE;
    binder.declareParameters(node.parameters);
    binder.visit(node.body);
    scope.execution.end = binder.flow;
  }
}
