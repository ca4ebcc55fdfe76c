import { originOf } from "../binding/origins.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import { staticTruthIn } from "../binding/static-conditions.ts";
import type { Expression, ForNode, NameNode, Span, WhileNode } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { countWhile } from "../syntax/spans.ts";
import { type End, ExceptionWalk } from "./exception-walk.ts";
import { BranchKind, join, type Point } from "./points.ts";
import { NO_TERMS, Op, placeholderAt, type Term } from "./summary.ts";

export abstract class LoopWalk extends ExceptionWalk {
  protected loop: { breaks: End[]; continues: End[] } | null = null;
  private targets: Declaration[] | null = null;

  protected repeat(node: WhileNode | ForNode): End {
    const exits: End[] = [];
    let tested: readonly Term[] = [];
    let isEndless = false;
    if (node.kind === NodeKind.For) {
      const source = this.visit(node.iterable);
      isEndless = neverEnds(source);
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
    return join([this.block(node.orElse, isEndless ? null : join(exits)), ...loop.breaks]);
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
    else if (op === Op.Make && "items" in node && parts.length > 0) this.define(name, parts[0], firstTurn);
  }

  protected declarationsIn({ start, end }: Span): Declaration[] {
    if (this.targets === null) {
      const { bindings, execution, outerNames } = this.summary.scope;
      const outer = [...(outerNames?.keys() ?? [])].flatMap((name) => this.summary.scope.lookUp(name) ?? []);
      this.targets = [...bindings.values(), ...outer]
        .flatMap(({ declarations }) => declarations)
        .concat(execution.stores)
        .filter(({ scope }) => scope.execution === execution)
        .sort((one, other) => one.target.start - other.target.start);
    }
    const { targets } = this;
    const countBefore = (offset: number): number => countWhile(targets, ({ target }) => target.start < offset);
    return targets.slice(countBefore(start), countBefore(end));
  }
}

function neverEnds({ op, node, parts, scope }: Term): boolean {
  const maker = op === Op.Call && node.kind === NodeKind.Call ? originOf(node.callee, scope) : null;
  if (maker === "enumerate") return parts.length > 1 && neverEnds(parts[1]);
  return maker === "itertools.count" || maker === "itertools.cycle";
}
