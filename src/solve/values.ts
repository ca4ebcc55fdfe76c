/** What a term may turn out to be. */

import type { Term } from "../bodies/summary.ts";
import { ALWAYS, type Condition, NEVER } from "../flow/conditions.ts";
import type { ValueTests } from "../flow/value-tests.ts";
import { isNone } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { type Type, TypeKind } from "../types/type.ts";
import type { Frame } from "./frame.ts";

/** One object at run time. Two terms with the same value pass and fail the same tests. */
export class Value {
  readonly id: number;
  tests: ValueTests | null = null;
  private attributes: Map<string, Value> | null = null;

  constructor(
    /** Where it first appears. */
    readonly term: Term,
    readonly frame: Frame,
    /** That term creates it, so its class is exact and all that has happened to it is in sight. */
    readonly isMade = false,
    /** The value of which it is an attribute. */
    readonly owner: Value | null = null,
  ) {
    this.id = frame.analysis.valueCount++;
  }

  attribute(name: string, term: Term): Value {
    this.attributes ??= new Map();
    const value = this.attributes.get(name) ?? new Value(term, this.frame, false, this);
    this.attributes.set(name, value);
    return value;
  }
}

/** A condition that is worked out only if a fault is in sight. Most never are. */
export interface Guard {
  get(): Condition;
}

class LazyGuard implements Guard {
  private condition: Condition | null = null;

  constructor(private readonly compute: () => Condition) {}

  get(): Condition {
    this.condition ??= this.compute();
    return this.condition;
  }
}

/** The commonest kind, which so needs no closure. */
class BothGuards implements Guard {
  private condition: Condition | null = null;

  constructor(
    private readonly frame: Frame,
    private readonly first: Guard,
    private readonly second: Guard,
  ) {}

  get(): Condition {
    this.condition ??= this.frame.conditions.and(this.first.get(), this.second.get());
    return this.condition;
  }
}

export function guardOf(compute: () => Condition): Guard {
  return new LazyGuard(compute);
}

export const UNGUARDED = guardOf(() => ALWAYS);
export const NO_PATH = guardOf(() => NEVER);

function bothGuards(frame: Frame, first: Guard, second: Guard): Guard {
  if (first === UNGUARDED || second === UNGUARDED) return first === UNGUARDED ? second : first;
  return new BothGuards(frame, first, second);
}

/** One step of a value's way to its use. The first is where it comes from. */
export interface Step {
  readonly kind:
    | "made"
    /** The function ends, or returns, without a value. */
    | "nothing"
    | "default"
    /** CPython gives it to a special method. */
    | "hook"
    /** The method that is overridden declares it. */
    | "inherited"
    /** Its type says so. */
    | "declared"
    /** It is a sum with a string, and so a string, unless the other operand's class has an addition of its own. */
    | "presumed"
    /** The code compares it with `None`, or tests its truth. */
    | "tested"
    /** The code asks whether it has an attribute. */
    | "probed"
    /** Some method leaves it in the attribute. */
    | "state"
    | "unbound"
    /** An attribute of the value before it, or the result of a call of that. */
    | "read"
    /** It holds the value before it. */
    | "held"
    | "stored"
    | "returned"
    | "passed";
  readonly term: Term;
  readonly previous: Step | null;
  /** For `read` and `held`: the type of the value before it. */
  readonly owner?: Type;

  /** For `state`: the attribute, and the property by which it was read. */
  readonly holder?: { readonly cls: ClassInfo; readonly name: string; readonly through: string | undefined };
}

export function firstStep(step: Step): Step {
  return step.previous ? firstStep(step.previous) : step;
}

export function stepsOf(last: Step): Step[] {
  return last.previous ? [...stepsOf(last.previous), last] : [last];
}

export class Possibility {
  constructor(
    readonly value: Value,
    /** Null if it is not known. */
    readonly type: Type | null,
    readonly trail: Step,
    /** The depth of the outermost frame that has told something about it. A fault is that frame's to report. */
    readonly depth: number,
    readonly when: Guard = UNGUARDED,
    /** Code that is not followed has had no chance to replace it. Only then can it be blamed. */
    readonly isIntact: Guard = UNGUARDED,
    /** What it was read from, as an attribute or a method. */
    readonly receiver: Possibility | null = null,
  ) {}

  as(type: Type | null, trail = this.trail, depth = this.depth): Possibility {
    return new Possibility(this.value, type, trail, depth, this.when, this.isIntact, this.receiver);
  }

  atDepth(depth: number): Possibility {
    return depth === this.depth ? this : this.as(this.type, this.trail, depth);
  }

  readFrom(receiver: Possibility): Possibility {
    return new Possibility(this.value, this.type, this.trail, this.depth, this.when, this.isIntact, receiver);
  }

  under(when: Guard, isIntact = this.isIntact): Possibility {
    return new Possibility(this.value, this.type, this.trail, this.depth, when, isIntact, this.receiver);
  }
}

export function plain(
  value: Value,
  type: Type | null,
  kind: Step["kind"] = "made",
  term = value.term,
  depth = value.frame.depth,
): Possibility {
  return new Possibility(value, type, { kind, term, previous: null }, depth);
}

export function guarded(one: Possibility, guard: Guard): Possibility {
  return guard === UNGUARDED ? one : one.under(bothGuards(one.value.frame, guard, one.when));
}

export function intactIf(one: Possibility, guard: Guard): Possibility {
  return guard === UNGUARDED ? one : one.under(one.when, bothGuards(one.value.frame, guard, one.isIntact));
}

export function withStep(one: Possibility, kind: Step["kind"], term: Term): Possibility {
  return one.type === null ? one : one.as(one.type, { kind, term, previous: one.trail });
}

/** The newer ones where they apply, and the older ones elsewhere. */
export function overlaid(newer: readonly Possibility[], older: readonly Possibility[]): readonly Possibility[] {
  if (newer.length === 0) return older;
  const { conditions } = newer[0].value.frame;
  const isLeft = guardOf(() => newer.reduce((left, { when }) => conditions.without(left, when.get()), ALWAYS));
  return [...newer, ...older.map((one) => guarded(one, isLeft))];
}

/** What a function gives in place of the result that it has not found. */
export function isAbsence(type: Type): boolean {
  return isNone(type) || (type.kind === TypeKind.Instance && type.literal === false);
}
