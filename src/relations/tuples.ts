/** Lines up the items of two tuples, either of which may have a part of unknown length. */

import { isTypeVarTuple, objectType, tuple } from "../types/build.ts";
import { isDynamic, type TupleShape, type Type, TypeKind } from "../types/type.ts";
import { isLoose, membersOf } from "../types/unions.ts";
import { literalCases } from "../types/widen.ts";
import { isAssignable } from "./assignable.ts";

export interface Alignment {
  /** The items of the source that meet the fixed items of the target, as pairs. */
  readonly pairs: [source: Type, target: Type][];
  /** What is left for the target's part of unknown length. */
  readonly rest: TupleShape;
}

/** Null if the source can have a length that the target cannot. */
export function align(source: TupleShape, target: TupleShape): Alignment | null {
  const before = target.variadic < 0 ? target.items.length : target.variadic;
  const after = target.variadic < 0 ? 0 : target.items.length - before - 1;
  const { items, variadic } = stretch(source, target.variadic < 0, before, after);
  if (variadic < 0 && (target.variadic < 0 ? items.length !== before : items.length < before + after)) return null;
  if (variadic >= 0 && (target.variadic < 0 || variadic < before || items.length - variadic - 1 < after)) return null;
  const pairs: [Type, Type][] = [];
  for (let i = 0; i < before; i++) pairs.push([items[i], target.items[i]]);
  for (let i = after; i > 0; i--) pairs.push([items[items.length - i], target.items[target.items.length - i]]);
  return {
    pairs,
    rest: { items: items.slice(before, items.length - after), variadic: variadic < 0 ? -1 : variadic - before },
  };
}

/** `*tuple[Any, ...]` has whatever length is wanted. */
function stretch(shape: TupleShape, toFixed: boolean, before: number, after: number): TupleShape {
  const { items, variadic } = shape;
  if (variadic < 0 || !(isDynamic(items[variadic]) || isLoose(items[variadic]))) return shape;
  const copies = (count: number): Type[] => new Array<Type>(Math.max(0, count)).fill(items[variadic]);
  const head = items.slice(0, variadic);
  const tail = items.slice(variadic + 1);
  if (toFixed) return { items: [...head, ...copies(before - items.length + 1), ...tail], variadic: -1 };
  head.push(...copies(before - head.length));
  return { items: [...head, items[variadic], ...copies(after - tail.length), ...tail], variadic: head.length };
}

export function isShapeAssignable(source: TupleShape, target: TupleShape): boolean {
  const alignment = align(source, target);
  if (alignment === null) return fitsShifted(source, target);
  if (!alignment.pairs.every(([from, to]) => isAssignable(from, to))) return false;
  if (target.variadic < 0) return true;
  const repeated = target.items[target.variadic];
  const { items, variadic } = alignment.rest;
  if (isTypeVarTuple(repeated))
    return items.length === 1 && variadic === 0 && (items[0] === repeated || isDynamic(items[0]));
  return items.every((item) => isAssignable(isTypeVarTuple(item) ? objectType() : item, repeated));
}

/** `tuple[int, *tuple[int, ...]]` fits `tuple[*tuple[int, ...], int]`, though their parts do not line up. */
function fitsShifted(source: TupleShape, target: TupleShape): boolean {
  if (source.variadic < 0 || target.variadic < 0 || source.items.length < target.items.length) return false;
  return source.items.every((from) => target.items.every((to) => isAssignable(from, to)));
}

const MAX_EXPANSION = 64;

/** The tuples that a tuple of unions is the union of. */
export function expandTuple(type: Type): Type[] | null {
  if (type.kind !== TypeKind.Instance || !type.shape || type.shape.variadic >= 0) return null;
  if (type.shape.items.length > MAX_EXPANSION) return null;
  let rows: Type[][] = [[]];
  for (const item of type.shape.items) {
    const cases = literalCases(item) ?? membersOf(item);
    if (rows.length * cases.length > MAX_EXPANSION) return null;
    rows = rows.flatMap((row) => cases.map((one) => [...row, one]));
  }
  return rows.length > 1 ? rows.map((row) => tuple(row)) : null;
}
