/** `a, *rest = value`. */

import { iterate } from "../../datamodel/iteration.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { type Expression, type ListNode, NodeKind, type TupleNode } from "../../syntax/nodes.ts";
import { fixedShape, isKnown, known, stringValue, strType, upperBound } from "../../types/build.ts";
import type { Site } from "../../types/findings.ts";
import { expand, shapeOf } from "../../types/substitute.ts";
import type { TupleShape } from "../../types/type.ts";
import { NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isLoose, looseUnion, mapUnion, membersOf, union } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import type { Context } from "../context.ts";
import { declaredType } from "../declarations.ts";
import { alternatives } from "../expressions/expressions.ts";
import { assignType } from "./assignments.ts";
import { shapeOfLength } from "./value-tests.ts";

export function unpack(pattern: TupleNode | ListNode, value: Type, context: Context): void {
  const { items } = pattern;
  const star = items.findIndex((item) => item.kind === NodeKind.Starred);
  const whole = mapUnion(expand(value), (member) =>
    member.kind === TypeKind.TypeVar ? expand(upperBound(member)) : member,
  );
  const rows: (readonly Type[])[] = [];
  for (const member of membersOf(whole)) {
    const site: Site = isLoose(whole) ? { at: pattern, findings: [] } : context.site(pattern);
    const row = rowOf(member, items.length, star, site);
    if (!isLoose(whole) || site.findings?.length === 0) rows.push(row);
    else if (membersOf(whole).length === 1) context.findings?.push(...(site.findings ?? []));
  }
  items.forEach((item, index) => {
    const column = rows.map((row) => row[index]);
    const gathered = isLoose(whole) ? looseUnion(column) : alternatives(column, context);
    const type = rows.length === 0 && value !== NEVER ? UNKNOWN : gathered;
    if (item.kind === NodeKind.Starred) assignType(item.value, starredList(item.value, type, context), context);
    else assignType(item, type, context);
  });
}

/** The list is new, so it can be of whatever its target declares. */
function starredList(target: Expression, item: Type, { scope }: Context): Type {
  const binding = target.kind === NodeKind.Name ? scope.file.declarations[target.declaration]?.binding : null;
  const declared = binding && declaredType(binding, target.start);
  if (declared?.kind === TypeKind.Instance && isKnown(declared, "list") && isAssignable(item, declared.args[0]))
    return declared;
  return known("list", item === NEVER ? UNKNOWN : widen(item));
}

const MAX_SPELLED_TEXT = 64;

function charactersOf(type: Type): TupleShape | null {
  const text = stringValue(type);
  return text === undefined || text.length > MAX_SPELLED_TEXT ? null : fixedShape(...[...text].map(strType));
}

/** The type for each of `count` targets. That of the starred one is the type of its items. */
function rowOf(type: Type, count: number, star: number, site: Site): readonly Type[] {
  const iteratesAsTuple =
    type.kind === TypeKind.Instance &&
    (type.shape !== null || findInClass(type.cls, "__iter__")?.owner.knownAs === "tuple");
  const modelled = type.kind === TypeKind.Instance ? type.cls.model?.itemsOf?.(type) : null;
  const shape = iteratesAsTuple ? shapeOf(type) : (modelled ?? charactersOf(type));
  if (shape === null) return new Array<Type>(count).fill(iterate(type, site));
  const length = star < 0 ? count : shape.variadic < 0 ? shape.items.length : Math.max(count, shape.items.length);
  const all = shapeOfLength(shape, length);
  const starred = length - count + 1;
  if (all === null || starred < 0) {
    site.findings?.push({ kind: "unpack-count", at: site.at, type, targets: count, hasStar: star >= 0 });
    return new Array<Type>(count).fill(UNKNOWN);
  }
  return star < 0 ? all : all.toSpliced(star, starred, union(all.slice(star, star + starred)));
}
