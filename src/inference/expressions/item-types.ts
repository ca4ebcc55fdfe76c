/** The item type of a display that nothing declares. It is a guess from the first items, so it leaves room for more. */

import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { join } from "../../relations/join.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { classOf, isKnown, isNone, tuple, upperBound } from "../../types/build.ts";
import { isDynamic, isFunction, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess, looseUnion, mapUnion, membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";

/** Items of more types than this have nothing in common that is worth knowing. */
const MAX_ITEM_TYPES = 16;

export enum Strictness {
  /** In an unannotated function, the container takes any item, and an instance stands for any related class. */
  Lenient,
  /** Items of several types make a loose union. */
  Usual,
  /** A list in an annotated function, where a mix of plain values is meant as a union. */
  Strict,
}

/** Whether the code stands in a function that has annotations, whose author means its types to be held to. */
export function isInAnnotatedFunction({
  execution: {
    scope: { node },
  },
}: Scope): boolean {
  return (
    node?.kind === NodeKind.FunctionDef &&
    (node.returns !== null || node.parameters.some(({ annotation }) => annotation !== null))
  );
}

export function strictnessIn(scope: Scope, isMapping: boolean): Strictness {
  if (scope.execution.scope.kind !== ScopeKind.Function) return Strictness.Usual;
  if (!isInAnnotatedFunction(scope)) return Strictness.Lenient;
  return isMapping ? Strictness.Usual : Strictness.Strict;
}

export function itemType(types: readonly Type[], strictness = Strictness.Usual): Type {
  const widened = [...new Set(types.map(widen))];
  if (widened.length === 0 || widened.length > MAX_ITEM_TYPES) return UNKNOWN;
  const all = widened.find(isDynamic) ?? join(widened);
  if (all === NEVER) return UNKNOWN;
  // A declared `type[Base]` has left room for the subclasses already.
  const isDeclaredClass = (type: Type): boolean => type === all && type.kind === TypeKind.Class && !type.isExact;
  if (strictness !== Strictness.Lenient && types.every(isDeclaredClass)) return all;
  const members = membersOf(all);
  const isOfOneType =
    widened.length === 1 ||
    (widened.some((type) => membersOf(type).length === members.length) &&
      (members.length === 1 || strictness === Strictness.Strict));
  if (isOfOneType) {
    // A table that already mixes classes, or holds tuples, is seldom meant to take nothing else.
    const isOpen =
      strictness === Strictness.Lenient ||
      (strictness === Strictness.Usual && (widened.length > 1 || isKnown(all, "tuple")));
    return isOpen ? guess([leavingRoom(all, strictness)]) : leavingRoom(all, strictness);
  }
  if (strictness === Strictness.Strict && members.every(isPlainValue)) return all;
  return looseUnion(widened.map((type) => mapUnion(type, (member) => leavingRoom(member, strictness))));
}

function isPlainValue(type: Type): boolean {
  return (
    type.kind === TypeKind.Instance && type.args.length === 0 && (type.cls.module.name === "builtins" || isNone(type))
  );
}

/** `[None] * n` holds places for what comes later, and `[self]` is soon joined by other instances. */
function leavingRoom(type: Type, strictness: Strictness): Type {
  if (isNone(type) || isFunction(type)) return looseUnion([type, UNKNOWN]);
  if (type.kind === TypeKind.TypeVar && type.definition.form === "Self") return looseUnion([type, upperBound(type)]);
  if (type.kind === TypeKind.Class && type.instance.kind === TypeKind.Instance)
    return looseUnion([type, classOf(UNKNOWN)]);
  if (type.kind !== TypeKind.Instance) return type;
  if (strictness === Strictness.Lenient && !type.cls.standardName) return looseUnion([type, UNKNOWN]);
  const { shape } = type;
  return shape?.items.some((item) => isNone(item) || item.kind === TypeKind.TypeVar)
    ? tuple(
        shape.items.map((item) => leavingRoom(item, strictness)),
        shape.variadic,
      )
    : type;
}
