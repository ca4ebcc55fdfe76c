/**
 * The tests of one value, as conditions.
 *
 * Tests are not independent: what is true is not `None`, and what equals 1 is below 2 and equals no other literal. Each new
 * test is defined in terms of those before it, so that no choice of atoms contradicts itself. With atoms n, t and e:
 *
 *     x is None   n
 *     x           not n and t
 *     x == "a"    not n and t and e
 */

import { ALWAYS, type Condition, type Conditions, NEVER } from "./conditions.ts";

export type Literal = string | number | bigint | boolean | object;

export class ValueTests {
  private readonly named = new Map<unknown, Condition>();
  private equalities: Map<Literal, Condition> | null = null;
  private equalsSome = NEVER;
  /** That it is at most each bound. A half stands for "below" the next whole number. */
  private bounds: Map<number, Condition> | null = null;

  constructor(
    private readonly conditions: Conditions,
    private readonly fresh: () => Condition,
  ) {}

  isNone(): Condition {
    return this.independent("is None");
  }

  isTrue(): Condition {
    return this.unlessNone("is true");
  }

  /** A test that `None` fails, such as one of its class. */
  unlessNone(test: unknown): Condition {
    const isNone = this.isNone();
    return this.conditions.without(this.independent(test), isNone);
  }

  independent(test: unknown): Condition {
    const condition = this.named.get(test) ?? this.fresh();
    this.named.set(test, condition);
    return condition;
  }

  equals(literal: Literal): Condition {
    const { conditions } = this;
    this.equalities ??= new Map();
    let condition = this.equalities.get(literal);
    if (condition === undefined) {
      condition = conditions.and(conditions.without(this.sharesTraitsOf(literal), this.equalsSome), this.fresh());
      this.equalsSome = conditions.or(this.equalsSome, condition);
      this.equalities.set(literal, condition);
    }
    return condition;
  }

  isBelow(limit: number): Condition {
    return this.isAtMost(limit - 0.5);
  }

  isAtMost(limit: number): Condition {
    this.bounds ??= new Map();
    const { conditions, bounds } = this;
    let condition = bounds.get(limit);
    if (condition === undefined) {
      condition = this.fresh();
      for (const [other, isWithin] of bounds)
        condition = other < limit ? conditions.or(condition, isWithin) : conditions.and(condition, isWithin);
      for (const [literal, isEqual] of this.equalities ?? []) {
        if (typeof literal === "number")
          condition = literal <= limit ? conditions.or(condition, isEqual) : conditions.without(condition, isEqual);
      }
      bounds.set(limit, condition);
    }
    return condition;
  }

  private sharesTraitsOf(literal: Literal): Condition {
    const { conditions } = this;
    const truth = typeof literal === "object" ? ALWAYS : literal ? this.isTrue() : conditions.not(this.isTrue());
    let traits = conditions.without(truth, this.isNone());
    for (const [limit, isWithin] of this.bounds ?? []) {
      if (typeof literal === "number")
        traits = conditions.and(traits, literal <= limit ? isWithin : conditions.not(isWithin));
    }
    return traits;
  }
}
