/** Turns the expressions and assignment targets of a body into terms. */

import { originOf } from "../binding/origins.ts";
import { type Binding, type Scope, ScopeKind } from "../binding/scope.ts";
import { readConversions, readReplacementFields } from "../syntax/format-strings.ts";
import type {
  BinaryNode,
  BooleanNode,
  CallNode,
  CompareNode,
  ComprehensionNode,
  ConditionalNode,
  Expression,
  Interpolation,
  NameNode,
  Span,
  StringNode,
} from "../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../syntax/nodes.ts";
import { type Branch, BranchKind, outcomeOf, type Point } from "./points.ts";
import {
  ADDERS,
  type Definition,
  ITEMS,
  NO_TERMS,
  Op,
  placeholderAt,
  reachingDefinitions,
  type Summary,
  Term,
} from "./summary.ts";

/** The type of a link in a chain of operators is inferred from the start of the chain. */
const MAX_TYPED_LINKS = 8;

export class ExpressionWalk {
  protected scope: Scope;
  protected point: Point;
  protected caught: readonly string[] = [];

  constructor(readonly summary: Summary) {
    this.scope = summary.scope;
    this.point = summary.entry;
  }

  protected term(op: Op, node: Expression, parts = NO_TERMS, name = ""): Term {
    const { terms } = this.summary;
    const term = new Term(terms.length, op, node, name, parts, this.point, this.scope, this.caught);
    for (const part of parts) term.inputs |= part.inputs;
    terms.push(term);
    return term;
  }

  protected branch(kind: BranchKind, term: Term | null, extent: Span, isValidation = false): Branch {
    const branch = { kind, term, time: this.summary.terms.length, extent, isValidation };
    this.summary.branches.push(branch);
    return branch;
  }

  /** Goes on with one outcome, and gives the other. */
  protected take(branch: Branch, outcome: boolean): Point {
    const other = outcomeOf(branch, !outcome, this.point);
    this.point = outcomeOf(branch, outcome, this.point);
    return other;
  }

  protected define(target: NameNode, term: Term, point = this.point): void {
    const binding = this.scope.file.declarations[target.declaration]?.binding;
    if (!binding) return;
    this.summary.variables.set(binding, { point, term, previous: this.newest(binding, target) });
  }

  private newest(binding: Binding, at: NameNode): Definition {
    const { variables, entry, scope } = this.summary;
    let newest = variables.get(binding);
    if (!newest) {
      const isOwn = binding.scope === scope && scope.kind !== ScopeKind.Class;
      newest = { point: entry, term: this.term(isOwn ? Op.Unbound : Op.Outer, at, NO_TERMS, at.name), previous: null };
      variables.set(binding, newest);
    }
    return newest;
  }

  private oneOf(node: Expression, definitions: readonly Definition[], name = ""): Term {
    const term = this.term(Op.Read, node, NO_TERMS, name);
    term.definitions = definitions;
    for (const definition of definitions) term.inputs |= definition.term.inputs;
    return term;
  }

  private read(node: NameNode): Term {
    const { scope } = this;
    if (node.flow === 0) return this.term(Op.Opaque, node);
    const binding = scope.lookUp(scope.mangle(node.name));
    if (!binding || (binding.scope.execution !== scope.execution && !this.summary.variables.has(binding)))
      return this.term(Op.Outer, node, NO_TERMS, node.name);
    return this.oneOf(node, reachingDefinitions(this.newest(binding, node), this.point), node.name);
  }

  protected visit(node: Expression): Term {
    switch (node.kind) {
      case NodeKind.Name:
        return this.read(node);
      case NodeKind.Attribute:
        return this.term(Op.Attribute, node, [this.visit(node.value)], this.scope.mangle(node.name));
      case NodeKind.Subscript:
        return this.term(Op.Subscript, node, [this.visit(node.value), this.visit(node.index)]);
      case NodeKind.Call:
        return this.call(node);
      case NodeKind.FormattedString:
        this.interpolate(node.parts, !node.isTemplate);
        return this.term(Op.Make, node);
      case NodeKind.Tuple:
      case NodeKind.List:
      case NodeKind.Set:
        return this.term(Op.Make, node, this.visitAll(node.items));
      case NodeKind.Dict: {
        const values = node.entries.map(({ key, value }) => {
          if (!key) return this.term(Op.Spread, value, [this.visit(value)]);
          this.visit(key);
          return this.visit(value);
        });
        return this.term(Op.Make, node, values);
      }
      case NodeKind.Comprehension:
        return this.comprehension(node);
      case NodeKind.Binary:
        return this.binary(node);
      case NodeKind.Unary:
        return this.term(
          node.operator === "not" ? Op.Test : Op.Operator,
          node,
          [this.visit(node.operand)],
          node.operator,
        );
      case NodeKind.Boolean:
        return this.shortCircuit(node);
      case NodeKind.Compare:
        return this.comparison(node);
      case NodeKind.Conditional:
        return this.conditional(node);
      case NodeKind.Lambda:
        for (const { defaultValue } of node.parameters) if (defaultValue) this.visit(defaultValue);
        return this.term(Op.Function, node);
      case NodeKind.Walrus: {
        const value = this.visit(node.value);
        this.define(node.target, value);
        this.summary.kept.add(value);
        return value;
      }
      case NodeKind.Starred:
        return this.term(Op.Item, node, [this.visit(node.value)]);
      case NodeKind.Slice:
        for (const bound of [node.lower, node.upper, node.step]) if (bound) this.visit(bound);
        return this.term(Op.Opaque, node);
      case NodeKind.Await:
        return this.runsOtherCode(this.term(Op.Await, node, [this.visit(node.value)]));
      case NodeKind.Yield: {
        const value = node.value && this.visit(node.value);
        if (value && node.isFrom) this.term(Op.Item, node, [value]);
        return this.runsOtherCode(this.term(Op.Opaque, node));
      }
      default:
        return this.term(node.kind === NodeKind.Invalid ? Op.Opaque : Op.Make, node);
    }
  }

  protected visitAll(nodes: readonly Expression[]): Term[] {
    return nodes.map((node) => this.visit(node));
  }

  private interpolate(parts: readonly (string | Interpolation)[], isFormatted: boolean): void {
    for (const part of parts) {
      if (typeof part === "string") continue;
      const value = this.visit(part.value);
      if (part.formatSpec) this.interpolate(part.formatSpec, true);
      const [spec] = part.conversion === "" && isFormatted ? (part.formatSpec ?? []) : [];
      if (typeof spec === "string" && spec !== "") this.term(Op.Operator, placeholderAt(part), [value], `:${spec}`);
    }
  }

  private runsOtherCode(term: Term): Term {
    this.summary.calls.push(term);
    return term;
  }

  private call(node: CallNode): Term {
    const callee = this.visit(node.callee);
    const parts = [callee];
    for (const { kind, value } of node.args) {
      const term = this.visit(value);
      parts.push(
        kind < ArgumentKind.Star ? term : this.term(kind === ArgumentKind.Star ? Op.Item : Op.Spread, value, [term]),
      );
    }
    const builtin = parts.length <= 3 && callee.op === Op.Outer ? originOf(node.callee, this.scope) : null;
    if (builtin === "callable" && parts.length === 2) return this.term(Op.Test, node, [parts[1], callee], builtin);
    if (
      parts.length === 3 &&
      (builtin === "isinstance" || (builtin === "hasattr" && parts[2].node.kind === NodeKind.String))
    )
      return this.term(Op.Test, node, parts.slice(1), builtin);
    if (callee.name === "format" && callee.parts[0]?.node.kind === NodeKind.String)
      this.fill(callee.parts[0].node.value, node, parts.slice(1));
    if (parts.length === 2 && callee.op === Op.Attribute && ADDERS.includes(callee.name))
      this.store(this.term(Op.StoreItem, node, [callee.parts[0], parts[1]], ITEMS));
    return this.runsOtherCode(this.term(Op.Call, node, parts));
  }

  /** A long chain leans left, and is walked without recursion. */
  private binary(whole: BinaryNode): Term {
    const chain = [whole];
    for (let inner = whole.left; inner.kind === NodeKind.Binary; inner = inner.left) chain.push(inner);
    let left = this.visit(chain[chain.length - 1].left);
    for (const [index, link] of chain.reverse().entries()) {
      const right = this.visit(link.right);
      if (link.operator === "%" && link.left.kind === NodeKind.String) this.convert(link.left, right);
      const node = index < chain.length - MAX_TYPED_LINKS ? placeholderAt(link) : link;
      left = this.term(Op.Operator, node, [left, right], link.operator);
    }
    return left;
  }

  /** Each conversion to a number is an operation on its value. */
  private convert({ value: format, isBytes }: StringNode, given: Term): void {
    const values = given.node.kind === NodeKind.Tuple && given.op === Op.Make ? given.parts : [given];
    const conversions = readConversions(format, isBytes ? "bytes" : "str");
    if ("problem" in conversions || conversions.length !== values.length || values.some(({ op }) => op === Op.Item))
      return;
    for (const [position, { key, letter }] of conversions.entries()) {
      const value = values[position];
      if (key === null && !"rsab".includes(letter))
        this.term(Op.Operator, placeholderAt(value.node), [value], `%${letter}`);
    }
  }

  /** So is each field of `str.format` that has a specification. */
  private fill(format: string, { args }: CallNode, values: readonly Term[]): void {
    const fields = format.includes(":") ? readReplacementFields(format) : [];
    if ("problem" in fields || args.some(({ kind }) => kind === ArgumentKind.Star)) return;
    for (const { argument, spec } of fields) {
      const position = args.findIndex(
        ({ kind, name }, index) => (kind === ArgumentKind.Positional ? index : name) === argument,
      );
      if (spec && position >= 0)
        this.term(Op.Operator, placeholderAt(args[position].value), [values[position]], `:${spec}`);
    }
  }

  /** Each step after the first runs only if the one before it had that truth. */
  private steps(node: Expression, count: number, goesOn: boolean, step: (index: number) => Term): Term {
    const before = this.point;
    const definitions: Definition[] = [];
    for (let index = 0; index < count; index++) {
      const { point } = this;
      const term = step(index);
      definitions.push({ point, term, previous: null });
      if (term.op === Op.Call) this.summary.kept.add(term);
      if (index < count - 1) this.take(this.branch(BranchKind.Test, term, node), goesOn);
    }
    this.point = before;
    return count === 1 ? definitions[0].term : this.oneOf(node, definitions.reverse());
  }

  private shortCircuit(node: BooleanNode): Term {
    return this.steps(node, node.operands.length, node.operator === "and", (index) => this.visit(node.operands[index]));
  }

  private comparison(node: CompareNode): Term {
    let right = this.visit(node.operands[0]);
    return this.steps(node, node.operators.length, true, (index) => {
      const left = right;
      right = this.visit(node.operands[index + 1]);
      return this.term(Op.Test, node, [left, right], node.operators[index]);
    });
  }

  private conditional(node: ConditionalNode): Term {
    const before = this.point;
    const otherwise = this.take(this.branch(BranchKind.Test, this.visit(node.test), node), true);
    const whenTrue = { point: this.point, term: this.visit(node.whenTrue), previous: null };
    this.point = otherwise;
    const whenFalse = { point: before, term: this.visit(node.whenFalse), previous: null };
    this.point = before;
    return this.oneOf(node, [whenTrue, whenFalse]);
  }

  private comprehension(node: ComprehensionNode): Term {
    const { point, scope } = this;
    const items: Term[] = [];
    for (const { iterable, target, conditions, isAsync } of node.clauses) {
      const source = this.visit(iterable);
      this.scope = scope.file.expressionScopes.get(node) ?? scope;
      const item = this.term(Op.Item, iterable, [source], isAsync ? "async" : "");
      items.push(item);
      this.enterLoop(source, node, true);
      this.assign(target, item);
      for (const test of conditions) this.take(this.branch(BranchKind.Test, this.visit(test), node), true);
    }
    this.visit(node.element);
    if (node.value) this.visit(node.value);
    this.point = point;
    this.scope = scope;
    return this.term(Op.Make, node, items);
  }

  /** Gives the point at which the loop has had no turn. */
  protected enterLoop(source: Term, extent: Span, isDoubted: boolean): Point {
    const empty = this.take(this.branch(BranchKind.Test, this.term(Op.HasItems, source.node, [source]), extent), true);
    if (isDoubted) this.summary.doubts.push({ kind: "empty-loop", points: [empty] });
    return empty;
  }

  protected store(term: Term): void {
    const earlier = this.summary.stores.get(term.name);
    if (earlier) earlier.push(term);
    else this.summary.stores.set(term.name, [term]);
  }

  protected assign(target: Expression, value: Term): void {
    if (target.kind === NodeKind.Name) this.define(target, value);
    else if (target.kind === NodeKind.Attribute)
      this.store(
        this.term(Op.StoreAttribute, target, [this.visit(target.value), value], this.scope.mangle(target.name)),
      );
    else if (target.kind === NodeKind.Subscript) {
      const owner = this.visit(target.value);
      this.store(this.term(Op.StoreItem, target, [owner, value, this.visit(target.index)], ITEMS));
    } else if (target.kind === NodeKind.Starred) this.assign(target.value, this.term(Op.Opaque, target));
    else if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List) {
      for (const [position, item] of target.items.entries())
        this.assign(item, this.term(Op.Part, target, [value], String(position)));
    }
  }
}
