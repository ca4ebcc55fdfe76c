/**
 * A summary as it applies to one call. The function that is being checked has the root frame, in which its parameters are
 * symbols. A call that matters to some question gets a frame of its own, in which they are the caller's values:
 *
 *     def bill(shop, number):                  root frame: `charge`, where `Shop()` is a new object
 *         return shop.find(number).total()       its call of `bill`: `shop` is that object, so `find` is `Shop.find`
 *     def charge(number):                          that call of `find`: it returns an order, or else `None`
 *         return bill(Shop(), number)
 *
 * Nothing is worked out until it is asked for, and nothing is shared between two roots but summaries. So no verdict depends
 * on what was checked before. A function that is already being applied is not entered again, which ends recursion.
 */

import type { Scope } from "../binding/scope.ts";
import { type Branch, type Point, PointKind } from "../bodies/points.ts";
import type { Summary, Term } from "../bodies/summary.ts";
import { ALWAYS, type Condition, Conditions, MAX_NODES, NEVER } from "../flow/conditions.ts";
import { ValueTests } from "../flow/value-tests.ts";
import type { Expression } from "../syntax/nodes.ts";
import type { Type } from "../types/type.ts";
import type { AttributeStates } from "./attribute-states.ts";
import type { Target } from "./calls.ts";
import { branchCondition } from "./truth.ts";
import { type Guard, guardOf, type Possibility, type Value } from "./values.ts";

/** An analysis that follows calls gives up early, as one that follows fewer can take over. */
const NODES_WITH_CALLS = 4096;

/** What the checks of one module's bodies share. */
export interface Knowledge {
  typeOf(node: Expression, scope: Scope): Type;
  readonly states: Pick<AttributeStates, "of">;
}

/** What the frames of one root share. */
export class Analysis {
  readonly frames: Frame[] = [];
  /** By atom: the value that it is a test of. */
  readonly subjects: (Value | undefined)[] = [];
  /** The value of each name of an enclosing scope. */
  readonly outerValues = new Map<unknown, Value>();
  /** The tests that are not of one value alone. */
  private relations: Map<string, Condition> | null = null;
  valueCount = 0;
  /** How many evaluations are under way. */
  nesting = 0;
  private made: Conditions | null = null;

  constructor(
    readonly knowledge: Knowledge,
    /** How many calls deep it follows. */
    readonly reach = 4,
  ) {}

  get conditions(): Conditions {
    this.made ??= new Conditions(this.reach === 0 ? MAX_NODES : NODES_WITH_CALLS);
    return this.made;
  }

  testsOf(value: Value): ValueTests {
    value.tests ??= new ValueTests(this.conditions, () => this.freshAbout(value));
    return value.tests;
  }

  relation(key: string, subject: Value | null): Condition {
    this.relations ??= new Map();
    const condition = this.relations.get(key) ?? this.freshAbout(subject);
    this.relations.set(key, condition);
    return condition;
  }

  private freshAbout(subject: Value | null): Condition {
    const condition = this.conditions.fresh();
    if (subject) this.subjects[this.conditions.atomOf(condition)] = subject;
    return condition;
  }
}

/** How a frame came about. */
export interface Invocation {
  readonly caller: Frame;
  /** A call, or the read of a property. */
  readonly call: Term;
  readonly target: Target;
  /** How many more terms the frames that the root's call leads to may have. */
  readonly fuel: { left: number };
}

export class Frame {
  /** These two are by the number of the term. */
  readonly values: (readonly Possibility[] | undefined)[] = [];
  readonly targets: (readonly Target[] | undefined)[] = [];
  /** Of the calls that are tested and not followed. */
  results: Map<Term, Possibility> | null = null;
  /** The first read of each property. */
  properties: Map<Value, Term> | null = null;
  private branchTable: Map<Branch, Condition> | null = null;
  private pointTable: Map<Point, Condition> | null = null;

  constructor(
    readonly analysis: Analysis,
    readonly summary: Summary,
    readonly invocation: Invocation | null = null,
    /** Where the function was defined, if that frame is at hand. */
    public closure: Value | null = null,
    readonly depth: number = invocation ? invocation.caller.depth + 1 : 0,
  ) {
    analysis.frames.push(this);
  }

  get conditions(): Conditions {
    return this.analysis.conditions;
  }

  /** Of the branches that some question has depended on. */
  get branches(): Map<Branch, Condition> {
    this.branchTable ??= new Map();
    return this.branchTable;
  }

  private get points(): Map<Point, Condition> {
    this.pointTable ??= new Map();
    return this.pointTable;
  }

  typeOf({ node, scope }: Term): Type {
    return this.analysis.knowledge.typeOf(node, scope);
  }

  guardAt(point: Point): Guard {
    return guardOf(() => this.at(point));
  }

  /** That a path gets to the point, given that the body runs. */
  at(goal: Point): Condition {
    const { points } = this;
    const known = points.get(goal);
    if (known !== undefined) return known;
    // A long body has a long chain of points, so this does not recurse.
    for (const pending = [goal]; pending.length > 0; ) {
      const point = pending[pending.length - 1];
      const earlier = point.predecessors;
      const unknown = points.has(point) ? [] : earlier.filter((one) => !points.has(one));
      if (unknown.length > 0) pending.push(...unknown.reverse());
      else {
        if (!points.has(point)) points.set(point, this.combine(point, earlier));
        pending.pop();
      }
    }
    return points.get(goal) ?? NEVER;
  }

  /** That a path from the root's entry gets to the point. */
  reaches(point: Point): Condition {
    const { conditions, invocation, closure } = this;
    const entry = invocation
      ? conditions.and(invocation.caller.reaches(invocation.call.point), invocation.target.callee.when.get())
      : (closure?.frame.reaches(closure.term.point) ?? ALWAYS);
    return conditions.and(entry, this.at(point));
  }

  conditionOf(branch: Branch): Condition {
    const condition = this.branches.get(branch) ?? branchCondition(branch, this);
    this.branches.set(branch, condition);
    return condition;
  }

  private combine({ kind, branch, outcome }: Point, earlier: readonly Point[]): Condition {
    const { conditions } = this;
    const each = earlier.map((one) => this.points.get(one) ?? NEVER);
    if (kind === PointKind.Join) return each.reduce((all, one) => conditions.or(all, one), NEVER);
    const all = each.reduce((so, one) => conditions.and(so, one), ALWAYS);
    if (!branch || all === NEVER) return all;
    const holds = this.conditionOf(branch);
    return outcome ? conditions.and(all, holds) : conditions.without(all, holds);
  }
}
