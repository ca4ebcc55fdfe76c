/** `value[index]`, read, assigned and deleted. Tuples and typed dicts are known item by item. */

import { type Operand, positional } from "../calls/arguments.ts";
import { isAssignable } from "../relations/assignable.ts";
import { schemaOf, valueType } from "../relations/typed-dicts.ts";
import { isKnown, isNone, isTypeVarTuple, objectType, pastVariable, stringValue, tuple } from "../types/build.ts";
import { ClassFlag, type TypedDictItem } from "../types/class-info.ts";
import type { Site } from "../types/findings.ts";
import { shapeOf } from "../types/substitute.ts";
import { type InstanceType, isDynamic, NEVER, type TupleShape, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { isLoose, looseUnion, mapUnion, membersOf, union } from "../types/unions.ts";
import { findAttribute, readEach } from "./attributes.ts";
import { callSpecial, callValue } from "./invoke.ts";
import { findInClass } from "./lookup.ts";

function onEach(container: Type, method: string, site: Site, apply: (one: Type, site: Site) => Type | undefined): Type {
  const lacking: Type[] = [];
  const type = readEach(container, site, lacking, apply);
  for (const one of lacking) site.findings?.push({ kind: "not-subscriptable", at: site.at, type: one, method });
  return type;
}

function asTypedDict(type: Type): InstanceType | null {
  const value = pastVariable(type);
  return value.kind === TypeKind.Instance && value.cls.is(ClassFlag.TypedDict) ? value : null;
}

export function getItem(container: Type, index: Operand, site: Site): Type {
  return onEach(container, "__getitem__", site, (one, inner) => {
    const typedDict = asTypedDict(one);
    if (typedDict) return union(itemsAt(typedDict, index.type, inner).map(([, item]) => item.type));
    const item =
      tupleItem(one, index.type, inner) ??
      modelledItem(one, index.type, inner) ??
      callSpecial(one, "__getitem__", [positional(index)], inner);
    if (item || one.kind !== TypeKind.Class) return item;
    const hook = findAttribute(one, "__class_getitem__", inner);
    return hook && callValue(hook, [positional(index)], inner);
  });
}

function modelledItem(container: Type, index: Type, site: Site): Type | undefined {
  if (container.kind !== TypeKind.Instance || container.payload?.is !== "modelled") return undefined;
  const key = stringValue(index);
  return key === undefined ? undefined : container.payload.contents.item?.(key, site);
}

export function setItem(container: Type, index: Operand, value: Operand, site: Site): void {
  onEach(container, "__setitem__", site, (one, inner) => {
    const typedDict = asTypedDict(one);
    if (!typedDict) return callSpecial(one, "__setitem__", [positional(index), positional(value)], inner);
    const { at, findings } = inner;
    for (const [key, { type: expected, isReadOnly }] of itemsAt(typedDict, index.type, inner)) {
      const actual = value.typeFor(expected);
      if (isReadOnly) findings?.push({ kind: "typed-dict-key", at, problem: "read-only", type: typedDict, key });
      else if (!isAssignable(actual, expected))
        findings?.push({ kind: "mismatch", at, role: "item", name: key, actual, expected });
    }
    return UNKNOWN;
  });
}

export function deleteItem(container: Type, index: Operand, site: Site): void {
  onEach(container, "__delitem__", site, (one, inner) => {
    const typedDict = asTypedDict(one);
    if (!typedDict) return callSpecial(one, "__delitem__", [positional(index)], inner);
    for (const [key, item] of itemsAt(typedDict, index.type, inner)) {
      const problem = item.isReadOnly ? "read-only" : item.isRequired ? "required" : null;
      if (problem) inner.findings?.push({ kind: "typed-dict-key", at: inner.at, problem, type: typedDict, key });
    }
    return UNKNOWN;
  });
}

const UNKNOWN_ITEM: TypedDictItem = { type: UNKNOWN, isRequired: false, isReadOnly: false };

function itemsAt(typedDict: InstanceType, index: Type, site: Site): [key: string, item: TypedDictItem][] {
  const schema = schemaOf(typedDict);
  const extra = schema.extra?.type === NEVER ? null : schema.extra;
  const keys = pastVariable(index);
  return membersOf(keys).map((one) => {
    const key = stringValue(one);
    if (key === undefined && extra) return ["", { ...extra, type: valueType(schema) }];
    const item = key === undefined ? undefined : (schema.items.get(key) ?? extra);
    if (!item && !isDynamic(one) && !isLoose(keys)) {
      site.findings?.push({
        kind: "typed-dict-key",
        at: site.at,
        problem: key === undefined ? "not-literal" : "unknown",
        type: typedDict,
        key: key ?? "",
      });
    }
    return [key ?? "", item ?? UNKNOWN_ITEM];
  });
}

function indexValue(type: Type): number | undefined {
  return type.kind === TypeKind.Instance && typeof type.literal === "number" ? type.literal : undefined;
}

function tupleItem(container: Type, index: Type, site: Site): Type | undefined {
  const value = pastVariable(container);
  if (
    value.kind !== TypeKind.Instance ||
    (value.cls.standardName && !value.shape && value.cls.typeParameters.length > 0)
  )
    return undefined;
  const shape = shapeOf(value);
  if (!shape || (!value.shape && findInClass(value.cls, "__getitem__")?.owner.knownAs !== "tuple")) return undefined;
  if (isKnown(index, "slice") && index.kind === TypeKind.Instance) {
    if (indexValue(index.args[2]) === 0) site.findings?.push({ kind: "zero-step", at: site.at });
    return sliceOf(shape, index.args);
  }
  if (!membersOf(index).every((one) => indexValue(one) !== undefined)) {
    // Which item a computed index picks is the program's own knowledge.
    return isKnown(index, "int") && shape.variadic < 0 && shape.items.length > 1 ? looseUnion(shape.items) : undefined;
  }
  return mapUnion(index, (one) => {
    const position = indexValue(one) ?? 0;
    const item = itemAt(shape, position);
    if (!item) site.findings?.push({ kind: "index-out-of-range", at: site.at, type: container, index: position });
    return item ?? UNKNOWN;
  });
}

export function itemAt({ items, variadic }: TupleShape, position: number): Type | undefined {
  const index = position < 0 ? items.length + position : position;
  if (variadic < 0 || (position < 0 ? index > variadic : index < variadic)) return items[index];
  const reachable = position < 0 ? items.slice(Math.max(0, index), variadic + 1) : items.slice(variadic, index + 2);
  return union(reachable.map((item) => (isTypeVarTuple(item) ? objectType() : item)));
}

function sliceOf({ items, variadic }: TupleShape, [lower, upper, step]: readonly Type[]): Type | undefined {
  if (step && indexValue(step) === -1 && variadic < 0 && isNone(lower) && isNone(upper))
    return tuple(items.toReversed());
  if (!step || !isNone(step) || ![lower, upper].every((bound) => isNone(bound) || indexValue(bound) !== undefined))
    return undefined;
  const start = indexValue(lower) ?? 0;
  const end = indexValue(upper);
  if (variadic < 0) return tuple(items.slice(start, end));
  const keepsVariadic =
    start >= 0 && start <= variadic && (end === undefined || (end < 0 && items.length + end > variadic));
  return keepsVariadic ? tuple(items.slice(start, end), variadic - start) : undefined;
}
