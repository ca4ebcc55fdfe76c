/** The items of tuples, lists, sets and dicts that are made in sight. */

import { ITEMS, Op, type Term } from "../bodies/summary.ts";
import { findItemType } from "../datamodel/iteration.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { isNone } from "../types/build.ts";
import { SILENT } from "../types/findings.ts";
import { UNKNOWN } from "../types/type.ts";
import { evaluate, typed, unknown } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { storedBefore } from "./stores.ts";
import { guarded, guardOf, intactIf, overlaid, type Possibility, withStep } from "./values.ts";

const MAX_ITEMS = 16;

/** A loop comes to each of them. */
export function itemsOf(term: Term, frame: Frame): readonly Possibility[] | null {
  const [source] = term.parts;
  const callee = source.op === Op.Call && source.parts.length === 1 ? source.parts[0] : null;
  const isValues = callee?.op === Op.Attribute && callee.name === "values";
  const [container, another] = evaluate(isValues ? callee.parts[0] : source, frame).filter(
    ({ type }) => !type || !isNone(type),
  );
  if (!container?.type || another || term.name === "async") return null;
  const { term: display, frame: home, isMade } = container.value;
  if (!isMade || display.op !== Op.Make || (display.node.kind === NodeKind.Dict) !== isValues)
    return isValues
      ? null
      : typed(unknown(term, frame), findItemType(container.type, SILENT) ?? UNKNOWN, term, frame, container.depth);
  const stored = storedBefore(container, ITEMS, frame, term, () => []);
  // `None` in a list often keeps a place until something is stored there.
  const written =
    display.node.kind === NodeKind.Tuple || (stored.length === 0 && display.node.kind !== NodeKind.Comprehension)
      ? display.parts.flatMap((part) => evaluate(part, home))
      : [];
  const known = [...stored, ...written].filter(({ type }) => type !== null).slice(0, MAX_ITEMS);
  return known.reduce<readonly Possibility[]>(
    (others, item) => {
      const isThisTurn = guardOf(() => frame.conditions.fresh());
      return overlaid([guarded(item, isThisTurn).atDepth(Math.min(item.depth, container.depth))], others);
    },
    [unknown(term, frame)],
  );
}

/** Only a tuple keeps its positions. */
export function itemAt(term: Term, frame: Frame): readonly Possibility[] | null {
  const [source, index] = term.parts;
  const position = index ? (index.node.kind === NodeKind.Number ? Number(index.node.value) : -1) : Number(term.name);
  const isStarred = !index && "items" in term.node && term.node.items.some(({ kind }) => kind === NodeKind.Starred);
  if (position < 0 || isStarred) return null;
  const containers = evaluate(source, frame);
  const partOf = ({ value: { term: display, isMade } }: Possibility): Term | undefined =>
    isMade && display.node.kind === NodeKind.Tuple && display.parts.every(({ node }) => node.kind !== NodeKind.Starred)
      ? display.parts[position]
      : undefined;
  if (!containers.some(partOf)) return null;
  return containers.flatMap((container) => {
    const part = partOf(container);
    const items = part ? evaluate(part, container.value.frame) : [unknown(term, frame)];
    return items.map((item) => {
      const { kind, term: returned } = container.trail;
      const found = guarded(intactIf(item, container.isIntact), container.when);
      return (kind === "returned" ? withStep(found, kind, returned) : found).atDepth(
        Math.min(item.depth, container.depth),
      );
    });
  });
}
