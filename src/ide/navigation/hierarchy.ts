/** A class's bases and subclasses. */

import type { Place } from "../../rules/diagnostic.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { mentionAt } from "../names/mentions.ts";
import { extentOf } from "../names/spots.ts";
import { classNamed, placeOfTarget } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";
import { classesIn } from "./classes.ts";

export interface ClassEntry {
  readonly name: string;
  /** Of its name. */
  readonly place: Place;
  readonly extent: Span;
}

function classInfoAt(view: View, offset: number): ClassInfo | undefined {
  const mention = mentionAt(view.module, offset);
  return mention && classNamed(view, mention);
}

/** None for a class that is made by a call. */
function entriesOf({ name, node, declaration }: ClassInfo): ClassEntry[] {
  return node && declaration ? [{ name, place: placeOfTarget(declaration), extent: extentOf(node) }] : [];
}

export function classAt(view: View, offset: number): ClassEntry | undefined {
  const cls = classInfoAt(view, offset);
  return cls && entriesOf(cls).at(0);
}

export function basesAt(view: View, offset: number): ClassEntry[] {
  return classInfoAt(view, offset)?.header.bases.flatMap(({ cls }) => entriesOf(cls)) ?? [];
}

/** The classes of this module that list `base` as a base. */
export function subclassesIn(view: View, base: ClassEntry): ClassEntry[] {
  const isBase = ({ cls }: { cls: ClassInfo }) =>
    cls.module.path === base.place.module.path && cls.node?.name.start === base.place.start;
  return classesIn(view)
    .filter(({ header }) => header.bases.some(isBase))
    .flatMap(entriesOf);
}
