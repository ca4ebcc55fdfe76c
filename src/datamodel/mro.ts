/** The method resolution order, by C3 linearisation. */

import type { ClassInfo } from "../types/class-info.ts";
import { argumentsOf, substituteInstance } from "../types/substitute.ts";
import { Contains, type InstanceType } from "../types/type.ts";

/** The ancestors of a base, with its type arguments carried through. */
function ancestry(base: InstanceType): readonly InstanceType[] {
  const { mro } = base.cls;
  if (base.args.length === 0) return mro.with(0, base);
  const by = argumentsOf(base);
  return mro.map((entry, index) => (index === 0 ? base : substituteInstance(entry, by)));
}

/** Merges the sequences so that each keeps its order. Null if they contradict each other. */
export function mergeC3<T>(sequences: readonly (readonly T[])[]): T[] | null {
  const heads = sequences.map(() => 0);
  const inTails = new Map<T, number>();
  for (const sequence of sequences) {
    for (const item of sequence.slice(1)) inTails.set(item, (inTails.get(item) ?? 0) + 1);
  }
  const merged: T[] = [];
  for (;;) {
    const candidates = sequences.flatMap((sequence, index) => sequence.slice(heads[index], heads[index] + 1));
    if (candidates.length === 0) return merged;
    const next = candidates.find((candidate) => !inTails.get(candidate));
    if (next === undefined) return null;
    merged.push(next);
    sequences.forEach((sequence, index) => {
      if (sequence[heads[index]] !== next) return;
      const following = sequence[++heads[index]];
      if (following !== undefined) inTails.set(following, (inTails.get(following) ?? 1) - 1);
    });
  }
}

/** The MRO after the class itself. Where C3 fails, the order is depth first, so that lookups still work. */
export function linearise(bases: readonly InstanceType[]): {
  ancestors: readonly InstanceType[];
  isConsistent: boolean;
} {
  const lines = bases.map(ancestry);
  if (lines.length <= 1) return { ancestors: lines[0] ?? [], isConsistent: true };
  // The order is of classes. Of two specialisations of one, the first that is fully known is kept.
  const entries = new Map<ClassInfo, InstanceType>();
  for (const entry of lines.flat()) {
    const earlier = entries.get(entry.cls);
    if (!earlier || (earlier.contains & Contains.Gradual && !(entry.contains & Contains.Gradual)))
      entries.set(entry.cls, entry);
  }
  const classes = [...lines, bases].map((line) => line.map((entry) => entry.cls));
  const merged = mergeC3(classes);
  const order = merged ?? [...new Set(classes.slice(0, -1).flat().reverse())].reverse();
  return { ancestors: order.flatMap((cls) => entries.get(cls) ?? []), isConsistent: merged !== null };
}
