/** Members that must share a name though no one mention names both: those that meet in a subclass or in a protocol. */

import { mangle } from "../../binding/scope.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Entity, Slot } from "../names/entities.ts";
import { fillsSlot, isOverridable, slotEntity } from "../names/entities.ts";
import { classesIn, classIn, implementsClass } from "../navigation/classes.ts";
import type { View } from "../workspace/view.ts";
import type { Clash } from "./clashes.ts";

export interface TieQuestion {
  readonly slot: Slot;
  readonly newName: string;
  /** The project's protocols that declare the slot. */
  readonly protocols: readonly ClassInfo[];
  /** The ids of the entities that some mention names. */
  readonly named: ReadonlySet<string>;
}

export interface Tie {
  readonly entities: readonly Entity[];
  readonly clash: Clash | undefined;
}

export function tiesIn(view: View, { slot, newName, protocols, named }: TieQuestion): Tie[] {
  if (!isOverridable(slot)) return [];
  const ownProtocols = protocols.flatMap((one) => classIn(view, one) ?? []).filter((one) => fillsSlot(one, slot));
  return classesIn(view).flatMap((cls) => {
    const ancestors = cls.mro.map((entry) => entry.cls);
    const holders = ancestors.filter((one) => fillsSlot(one, slot) || named.has(slotEntity(one, slot).id));
    if (holders.length === 0) return [];
    const satisfied = ownProtocols.filter((protocol) => implementsClass(cls, protocol));
    const entities = [...holders, ...satisfied].map((one) => slotEntity(one, slot));
    const isTaken = !slot.parameter && ancestors.some((one) => fillsSlot(one, { member: mangle(newName, cls.name) }));
    return { entities, clash: isTaken ? { entities, where: `the class \`${cls.name}\`` } : undefined };
  });
}
