/** Finds the one object for a list of types, by a number that is worked out from their ids. */

import type { Type } from "./type.ts";

/** Keys stay small integers, which a map finds without reading any object. */
const KEY_MASK = 2 ** 30 - 1;
const SCRAMBLE = 0x01000193;

interface Entry<Value> {
  readonly types: readonly Type[];
  readonly variant: number;
  readonly value: Value;
  /** An earlier one with the same key. */
  readonly next: Entry<Value> | undefined;
}

/** `variant` tells apart the objects that have the same list. */
export class InternTable<Value> {
  private readonly entries = new Map<number, Entry<Value>>();

  get(types: readonly Type[], variant = 0): Value | undefined {
    for (let entry = this.entries.get(keyOf(types, variant)); entry !== undefined; entry = entry.next)
      if (entry.variant === variant && isSameList(entry.types, types)) return entry.value;
    return undefined;
  }

  /** The list must not change afterwards. */
  add(types: readonly Type[], variant: number, value: Value): Value {
    const key = keyOf(types, variant);
    this.entries.set(key, { types, variant, value, next: this.entries.get(key) });
    return value;
  }
}

function keyOf(types: readonly Type[], variant: number): number {
  let key = variant & KEY_MASK;
  for (let index = 0; index < types.length; index++) key = (Math.imul(key, SCRAMBLE) + types[index].id) & KEY_MASK;
  return key;
}

function isSameList(first: readonly Type[], second: readonly Type[]): boolean {
  return first.length === second.length && first.every((type, index) => type === second[index]);
}
