/** What is wrong with a class by itself, and the pieces of wording that such faults share. */

import { mangle } from "../../binding/scope.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { moduleOf } from "../../query/modules.ts";
import { chainOf, INITIALISERS, type Need } from "../../summaries/construction.ts";
import type { Placed } from "../../summaries/hierarchy.ts";
import { nameOf } from "../../summaries/hierarchy.ts";
import type { Effect } from "../../summaries/summary.ts";
import type { Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { nodeAt } from "../data-model/crashes.ts";
import type { Note } from "../diagnostic.ts";
import type { RuleName } from "../registry.ts";
import type { Details } from "../reporter.ts";

export interface ClassFault {
  /** The same for a subclass that only inherits the fault. */
  readonly key: string;
  readonly rule: RuleName;
  readonly at: Span;
  readonly message: string;
  readonly details: Details;
  /** The attributes whose absence it is about. A crash on one of them shows the same fault. */
  readonly attributes?: readonly string[];
  /** The base in which it can be mended for all the subclasses that have it. */
  readonly inheritedCause?: ClassInfo;
}

/** `Basket.add` (shop.py:7) */
export function cited(placed: Placed, at?: Span): Note {
  const { definition } = placed.method;
  const name = `\`${nameOf(placed)}\``;
  if (definition === null) return [name];
  const { start, end } = at ?? definition.target;
  return [`${name} (`, { module: moduleOf(definition.scope), start, end }, ")"];
}

export function isWrittenIn(cls: ClassInfo, { owner, method }: Placed): boolean {
  return owner.cls === cls && method.definition !== null;
}

/** The name in the `class` statement. */
export function nameSpan(cls: ClassInfo): Span {
  return cls.node?.name ?? SILENT.at;
}

/** The name of an attribute that is read or written, or the whole of anything else. */
export function spanOfEffect({ at }: Effect): Span {
  const node = nodeAt(at);
  return node?.kind === NodeKind.Attribute ? attributeSpan(node) : at;
}

/** As the user wrote it, without the prefix that makes a name private. */
export function shownName(name: string, { owner }: Placed): string {
  const prefix = mangle("__x", owner.cls.name).slice(0, -"__x".length);
  return name.startsWith(`${prefix}__`) ? name.slice(prefix.length) : name;
}

/** `Basket.add` (shop.py:7) reads it, so `Gift(...).add(...)` raises AttributeError */
export function readerNote(cls: ClassInfo, { step, effect }: Need): Note {
  const [{ name, owner }] = chainOf(step);
  const isCalled = owner.entry(name)?.is === "method";
  const use = INITIALISERS.has(name) ? "" : `.${name}${isCalled ? "(...)" : ""}`;
  return [...cited(step, effect.at), ` reads it, so \`${cls.name}(...)${use}\` raises AttributeError`];
}
