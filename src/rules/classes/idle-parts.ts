/**
 * A subclass may do without a part of its base on purpose. An inherited method that it leaves broken is then one that
 * nobody calls, and only suspicious.
 */

import { isDunder } from "../../binding/scope.ts";
import { Construction, chainOf, INITIALISERS, type Need } from "../../summaries/construction.ts";
import type { Placed } from "../../summaries/hierarchy.ts";
import type { Instances } from "../../summaries/instances.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";

/** `setter` would have set the attributes, and never runs. `needs` are the reads that miss them. */
export function isLeftIdle(instances: Instances, setter: Placed, needs: readonly Need[]): boolean {
  const { hierarchy } = instances;
  const isInherited = ({ owner }: Placed): boolean => setter.owner.cls.derivesFrom(owner.cls);
  // The subclass's own code leads there, or CPython does.
  const isReached = ({ step }: Need): boolean => chainOf(step).some((one) => !isInherited(one) || isDunder(one.name));
  if (needs.some(isReached)) return false;
  const expected = [...new Construction(hierarchy).start(setter).writes.keys()];
  const later = instances.laterUses();
  const lost = expected.filter((name) => instances.lacks(name) && later.of(name).writes.length === 0);
  // One that sets several of them itself is a copy that has fallen behind.
  if (expected.length - lost.length > 1) return false;
  const replacement = INITIALISERS.has(setter.name) ? undefined : hierarchy.method(setter.name);
  if (replacement && effectsOf(replacement.method).effects.length === 0 && replacement.owner.cls !== hierarchy.cls)
    return true;
  const effective = new Set(hierarchy.effectiveMethods(() => false).map(({ method }) => method));
  const isReplaced = (placed: Placed): boolean =>
    isInherited(placed) && !effective.has(placed.method) && hierarchy.find(placed.name)?.owner !== placed.owner;
  const usesLost = ({ method }: Placed): boolean =>
    method !== setter.method &&
    effectsOf(method).effects.some((one) => "name" in one && (lost.includes(one.name) || one.name === setter.name));
  return hierarchy
    .allMethods()
    .some((placed) => isReplaced(placed) && !INITIALISERS.has(placed.name) && usesLost(placed));
}
