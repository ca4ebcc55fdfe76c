/** Members that must share a name though no one mention names both: those that meet in a subclass or in a protocol. */

import { mangle } from "../../binding/scope.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { Entity, Slot } from "../names/entities.ts";
import { fillsSlot, isOverridable, slotEntity } from "../names/entities.ts";
import { classesIn, classIn, implementsClass } from "../navigation/classes.ts";
import type { View } from "../workspace/view.ts";
import type { Clash } from "./clashes.ts";
import { foreignUser } from "./foreign.ts";

export interface TieQuestion {
  readonly slot: Slot;
  readonly newName: string;
  /** The project's protocols that declare the slot. */
  readonly protocols: readonly ClassInfo[];
  /** The ids of the entities that some mention names. */
  readonly named: ReadonlySet<string>;
  /** Those that a call such as `cls(size=1)` names, which may reach the constructor of any subclass. */
  readonly inherited: ReadonlySet<string>;
}

export interface Tie {
  readonly entities: readonly Entity[];
  readonly clash: Clash | undefined;
}

export function tiesIn(view: View, { slot, newName, protocols, named, inherited }: TieQuestion): Tie[] {
  const ownProtocols = protocols.flatMap((one) => classIn(view, one) ?? []).filter((one) => fillsSlot(one, slot));
  return classesIn(view).flatMap((cls) => {
    const ancestors = cls.mro.map((entry) => entry.cls);
    const holders = ancestors.filter((one) => fillsSlot(one, slot) || named.has(slotEntity(one, slot).id));
    const isShared = (one: ClassInfo) => isOverridable(slot) || inherited.has(slotEntity(one, slot).id);
    if (!holders.some(isShared)) return [];
    const satisfied = ownProtocols.filter((protocol) => implementsClass(cls, protocol));
    const user = slot.parameter ? undefined : foreignUser(view, cls, slot.member);
    const entities = [...holders, ...satisfied, ...(user ? [user] : [])].map((one) => slotEntity(one, slot));
    const reason = slot.parameter ? undefined : memberClash(view, cls, slot.member, newName);
    return { entities, clash: reason === undefined ? undefined : { entities, reason } };
  });
}

function memberClash(view: View, cls: ClassInfo, name: string, newName: string): string | undefined {
  const member = mangle(newName, cls.name);
  const holder = cls.mro.some((entry) => fillsSlot(entry.cls, { member })) ? cls : foreignUser(view, cls, member);
  if (holder) return `\`${newName}\` is already in use in the class \`${holder.name}\``;
  const fields = cls.is(ClassFlag.NamedTuple) ? cls.source.fields(cls) : cls.model?.describe()?.fields;
  const turnsPrivate = newName.startsWith("_") !== name.startsWith("_") && fields?.some((one) => one.name === name);
  return turnsPrivate ? `a leading underscore means something else to a field of \`${cls.name}\`` : undefined;
}
