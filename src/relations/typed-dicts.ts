/** The items of a typed dict, and which typed dicts and mappings it can stand for. */

import { known, objectType, strType } from "../types/build.ts";
import { ClassFlag, type TypedDictItem, type TypedDictSchema } from "../types/class-info.ts";
import { argumentsOf, substitute } from "../types/substitute.ts";
import type { InstanceType, Type } from "../types/type.ts";
import { union } from "../types/unions.ts";
import { isAssignable, isEquivalent } from "./assignable.ts";

/** With the type arguments applied. */
export function schemaOf(type: InstanceType): TypedDictSchema {
  const schema = type.cls.source.schema(type.cls);
  if (type.args.length === 0) return schema;
  const by = argumentsOf(type);
  const apply = (item: TypedDictItem): TypedDictItem => ({ ...item, type: substitute(item.type, by) });
  return {
    items: new Map([...schema.items].map(([key, item]) => [key, apply(item)])),
    extra: schema.extra && apply(schema.extra),
  };
}

/** What any other key holds. An open typed dict may have anything there. */
export function extraItem(schema: TypedDictSchema): TypedDictItem {
  return schema.extra ?? { type: objectType(), isRequired: false, isReadOnly: true };
}

export function isItemAssignable(source: TypedDictItem, target: TypedDictItem): boolean {
  if (target.isRequired && !source.isRequired) return false;
  if (target.isReadOnly) return isAssignable(source.type, target.type);
  return !source.isReadOnly && source.isRequired === target.isRequired && isEquivalent(source.type, target.type);
}

export function isTypedDictAssignable(source: InstanceType, target: InstanceType): boolean {
  const from = schemaOf(source);
  const to = schemaOf(target);
  for (const [key, item] of to.items) {
    if (target.cls.is(ClassFlag.Partial) && !from.items.has(key) && from.extra === null) continue;
    if (!isItemAssignable(from.items.get(key) ?? extraItem(from), item)) return false;
  }
  if (to.extra === null) return true;
  for (const [key, item] of from.items) {
    if (!to.items.has(key) && !isItemAssignable(item, to.extra)) return false;
  }
  return isItemAssignable(extraItem(from), to.extra);
}

export function valueType(schema: TypedDictSchema): Type {
  if (schema.extra === null) return objectType();
  return union([...[...schema.items.values()].map((item) => item.type), schema.extra.type]);
}

/** A `dict` if any key can be written and deleted with one type, else a `Mapping`. */
export function typedDictAsMapping(type: InstanceType): InstanceType {
  const schema = schemaOf(type);
  const { extra } = schema;
  const isDict =
    extra && !extra.isReadOnly && [...schema.items.values()].every((item) => isItemAssignable(item, extra));
  return known(isDict ? "dict" : "typing.Mapping", strType(), valueType(schema));
}
