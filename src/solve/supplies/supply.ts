/** A value that the project supplies for a term, and the containers that hold such values. */

import type { Term } from "../../bodies/summary.ts";
import { instance, isNone, pastVariable } from "../../types/build.ts";
import { expand } from "../../types/substitute.ts";
import { Contains, isDynamic, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { isOfStub } from "../calls.ts";
import type { Step } from "../values.ts";

export interface Supply {
  readonly type: Type;
  readonly trail: Step;
}

export type Supplies = readonly Supply[];

/** What may be of so many types is not told by them. */
export const MOST_TYPES = 12;

/** Whether the type leaves unknown the value, what a container holds, or what a library's method gives. */
export function isOpen(type: Type): boolean {
  const mayTell = (one: Type): boolean =>
    one.kind === TypeKind.Instance
      ? !one.payload
      : isFunction(one) && isOfStub(one) && signaturesOf(one)[0].binding === "bound";
  return membersOf(expand(type)).some((one) => isDynamic(one) || (one.contains & Contains.Unknown && mayTell(one)));
}

/** One for each known member but `None`. */
export function suppliesOf(type: Type, trail: Step): Supplies {
  const all = membersOf(expand(type));
  // Under an unknown decorator a receiver may be its own class, but nothing says that it is.
  const isClassOfOther = (one: Type): boolean =>
    one.kind === TypeKind.Class && one.instance.kind === TypeKind.TypeVar && all.includes(one.instance);
  const members = all.filter((one) => !isDynamic(one) && !isNone(one) && !isClassOfOther(one));
  return members.map(pastVariable).map((one) => ({ type: one.kind === TypeKind.Instance ? widen(one) : one, trail }));
}

export function typeOfAll(supplies: Supplies): Type {
  return supplies.length === 0 ? UNKNOWN : union(supplies.map(({ type }) => type));
}

/** One for each type. */
export function gather<Item>(items: readonly Item[], find: (item: Item) => Supplies): Supplies {
  const found = new Map<Type, Supply>();
  for (const item of items) {
    for (const one of found.size < MOST_TYPES ? find(item) : []) if (!found.has(one.type)) found.set(one.type, one);
  }
  return [...found.values()];
}

export function withStep(supplies: Supplies, kind: Step["kind"], term: Term): Supplies {
  return supplies.map(({ type, trail }) => ({ type, trail: { kind, term, previous: trail } }));
}

/** The values of a standard container are its last type argument. It takes over the trail of the first. */
export function holding(container: Supply, items: Supplies): Supply {
  const { type } = container;
  if (type.kind !== TypeKind.Instance || type.shape || type.args.length === 0 || items.length === 0) return container;
  const all = [...suppliesOf(type.args[type.args.length - 1], container.trail), ...items];
  const { trail, type: owner } = items[0];
  return {
    type: instance(type.cls, [...type.args.slice(0, -1), typeOfAll(all)]),
    trail: { kind: "held", term: trail.term, previous: trail, owner },
  };
}
