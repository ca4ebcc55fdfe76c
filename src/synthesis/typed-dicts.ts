/** What `TypedDict` builds: a schema, and methods that know each key. */

import { fixedMembers, syntheticClass } from "../datamodel/class-header.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { lazy } from "../query/lazy.ts";
import { schemaOf, typedDictAsMapping, valueType } from "../relations/typed-dicts.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { instance, known, literal, noneType, overloaded, parameter, strType, tuple } from "../types/build.ts";
import {
  ClassFlag,
  type ClassInfo,
  type Member,
  MemberFlag,
  type TypedDictItem,
  type TypedDictSchema,
} from "../types/class-info.ts";
import {
  ANY,
  type CallableType,
  type InstanceType,
  NEVER,
  type Parameter,
  type Type,
  TypeVarType,
} from "../types/type.ts";
import { unionOf } from "../types/unions.ts";
import { method, synthesizedMethod } from "./synthesis.ts";

export const EMPTY_SCHEMA: TypedDictSchema = { items: new Map(), extra: null };
export const CLOSED: TypedDictItem = { type: NEVER, isRequired: false, isReadOnly: false };

export function typedDictBase(): InstanceType {
  return known("typing._TypedDict");
}

/** `qualifiers` are member flags. */
export function typedDictItem(type: Type, qualifiers: number, isTotal: boolean): TypedDictItem {
  const isRequired = (qualifiers & MemberFlag.Required) !== 0 || (isTotal && !(qualifiers & MemberFlag.NotRequired));
  return { type, isRequired, isReadOnly: (qualifiers & MemberFlag.ReadOnly) !== 0 };
}

/** The schema of `cls`: that of its bases, and then `own`. */
export function inheritSchema(cls: ClassInfo, own: TypedDictSchema): TypedDictSchema {
  const inherited = cls.header.bases.filter((base) => base.cls.is(ClassFlag.TypedDict)).map(schemaOf);
  const items = new Map<string, TypedDictItem>();
  for (const schema of inherited) for (const [key, item] of schema.items) if (!items.has(key)) items.set(key, item);
  for (const [key, item] of own.items) items.set(key, item);
  return { items, extra: own.extra ?? inherited.find((schema) => schema.extra)?.extra ?? null };
}

/** The parameters that `**kwargs: Unpack[T]` stands for. */
export function keywordParameters({ items, extra }: TypedDictSchema, name: string): Parameter[] {
  const parameters = [...items].map(([key, item]) =>
    parameter(ParameterKind.KeywordOnly, key, item.type, !item.isRequired),
  );
  if (extra?.type === NEVER) return parameters;
  return [...parameters, { ...parameter(ParameterKind.VarKeyword, name, extra?.type ?? NEVER), isUnpacked: true }];
}

/** The class that a call makes. */
export function typedDictClass(name: string, module: SourceModule, schema: () => TypedDictSchema): ClassInfo {
  return syntheticClass(name, module, () => [typedDictBase()], ClassFlag.TypedDict, {
    schema: lazy(schema, EMPTY_SCHEMA),
    ...fixedMembers(typedDictMembers),
  });
}

function given(name: string, type: Type): Parameter {
  return parameter(ParameterKind.PositionalOnly, name, type);
}

export function typedDictMembers(cls: ClassInfo): Member[] {
  const schema = (): TypedDictSchema => cls.source.schema(cls);
  const define = (name: string, signatures: (name: string) => CallableType[]): Member =>
    synthesizedMethod(cls, name, () => overloaded(signatures(name)));
  const members = [
    define("__init__", (name) => [
      method(cls, name, keywordParameters(schema(), "kwargs"), noneType()),
      method(
        cls,
        name,
        [
          given("map", cls.mro[0]),
          ...keywordParameters(
            optionalSchema(schema(), (item) => item.type),
            "kwargs",
          ),
        ],
        noneType(),
      ),
    ]),
    define("get", (name) => lookups(cls, name, () => true)),
    define("pop", (name) => lookups(cls, name, (item) => !item.isRequired && !item.isReadOnly)),
    define("setdefault", (name) => {
      const writable = [...schema().items].filter(([, item]) => !item.isReadOnly);
      const signatures = writable.map(([key, { type }]) =>
        method(cls, name, [given("key", keyType(key)), given("default", type)], type),
      );
      const other = schema().extra?.type ?? NEVER;
      return [
        ...signatures,
        method(cls, name, [given("key", other === NEVER ? NEVER : strType()), given("default", other)], other),
      ];
    }),
    define("update", (name) => [
      method(cls, name, [given("other", partial(cls, unlessReadOnly))], noneType()),
      method(cls, name, [given("pairs", known("typing.Iterable", tuple([strType(), ANY])))], noneType()),
      method(cls, name, keywordParameters(optionalSchema(schema(), unlessReadOnly), "kwargs"), noneType()),
    ]),
    ...["__or__", "__ior__"].map((operator) =>
      define(operator, (name) => [
        method(
          cls,
          name,
          [given("other", partial(cls, operator === "__or__" ? (item) => item.type : unlessReadOnly))],
          cls.selfType,
        ),
        ...(operator === "__or__"
          ? [
              method(
                cls,
                name,
                [given("other", known("typing.Mapping", strType(), ANY))],
                known("dict", strType(), ANY),
              ),
            ]
          : []),
      ]),
    ),
  ];
  return schema().extra === null ? members : [...members, ...membersOfKnownValues(cls, schema())];
}

/** With `extra_items` or `closed`, all the values are known, and it may even be a `dict`. */
function membersOfKnownValues(cls: ClassInfo, schema: TypedDictSchema): Member[] {
  const values = valueType(schema);
  const results: [string, Type][] = [
    ["items", known("_collections_abc.dict_items", strType(), values)],
    ["values", known("_collections_abc.dict_values", strType(), values)],
  ];
  if (typedDictAsMapping(cls.mro[0]).cls.knownAs === "dict")
    results.push(["clear", noneType()], ["popitem", tuple([strType(), values])]);
  return results.map(([name, result]) => synthesizedMethod(cls, name, () => method(cls, name, [], result)));
}

function keyType(key: string): Type {
  return literal(strType().cls, key);
}

/** The overloads of `get` or `pop`: for each key that `allows`, and then for any other. */
function lookups(cls: ClassInfo, name: string, allows: (item: TypedDictItem) => boolean): CallableType[] {
  const schema = cls.source.schema(cls);
  const fallback = new TypeVarType({ ...cls.selfType.definition, name: "T", form: "TypeVar", bound: () => null }, name);
  const forKey = (key: Type, { type, isRequired }: Pick<TypedDictItem, "type" | "isRequired">): CallableType[] => [
    method(cls, name, [given("key", key)], isRequired || name === "pop" ? type : unionOf(type, noneType())),
    method(cls, name, [given("key", key), given("default", type)], type),
    method(cls, name, [given("key", key), given("default", fallback)], isRequired ? type : unionOf(type, fallback), {
      typeParameters: [fallback],
    }),
  ];
  const items = [...schema.items].filter(([, item]) => allows(item));
  const isOpen = name === "get" || items.length === schema.items.size;
  const other = schema.extra ? valueType(schema) : ANY;
  return [
    ...items.flatMap(([key, item]) => forKey(keyType(key), item)),
    ...forKey(isOpen ? strType() : NEVER, { type: other, isRequired: false }),
  ];
}

type Taken = (item: TypedDictItem) => Type;

/** A read-only item can only be absent from an update. */
const unlessReadOnly: Taken = ({ isReadOnly, type }) => (isReadOnly ? NEVER : type);

function optionalSchema({ items, extra }: TypedDictSchema, taken: Taken): TypedDictSchema {
  const optional = (item: TypedDictItem): TypedDictItem => ({
    type: taken(item),
    isRequired: false,
    isReadOnly: true,
  });
  return { items: new Map([...items].map(([key, item]) => [key, optional(item)])), extra: extra && optional(extra) };
}

/** Any of the items of `cls`. */
function partial(cls: ClassInfo, taken: Taken): Type {
  const schema = optionalSchema(cls.source.schema(cls), taken);
  const part = syntheticClass(
    `Partial[${cls.name}]`,
    cls.module,
    () => [typedDictBase()],
    ClassFlag.TypedDict | ClassFlag.Partial,
    {
      schema: () => schema,
      typeParameters: () => cls.typeParameters,
    },
  );
  return instance(part, cls.mro[0].args);
}
