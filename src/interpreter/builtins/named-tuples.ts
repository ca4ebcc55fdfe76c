/** The classes that `NamedTuple` and `namedtuple` build. What they refuse at definition is checked with the declarations. */

import { storesIn } from "../../index/stores.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { GENERATED_NAMES, splitNames } from "../../synthesis/named-tuples.ts";
import { bindArguments } from "../object-model/arguments.ts";
import { isNative } from "../object-model/calls.ts";
import { typeNew } from "../object-model/class-creation.ts";
import { allocate, allocatedClass } from "../object-model/construction.ts";
import type { Frame } from "../state/frame.ts";
import { entriesOf, itemsOf, opaqueCall, opaqueOperation } from "../state/heap.ts";
import { run } from "../state/run.ts";
import { untraced } from "../state/trace.ts";
import { ANYTHING, Arguments, MAYBE, Native, orElse, type Parameter, type Value } from "../state/values.ts";
import { builtin, dict, isExactly, sequence, some } from "./classes.ts";
import { taking } from "./natives.ts";

export function isNamedTupleBase(base: Value): boolean {
  return isNative(base, "NamedTuple");
}

export function namedTupleFromBody(name: string, bases: readonly Value[], namespace: Value, body: Frame): Value {
  const entries = entriesOf(namespace) ?? body.variables.cells;
  const isGeneric = bases.length === 2 && bases.some((base) => isExactly(base, "types.GenericAlias"));
  if ((bases.length > 1 && !isGeneric) || body.variables.isOpen || entries.has("__new__") || entries.has("__init__"))
    return opaqueOperation(namespace);
  const fields = Array.from(body.annotations?.keys() ?? [], (field) => parameter(field, entries.get(field)));
  return build(name, fields, entries);
}

export function namedTupleFromCall(args: Arguments): Value {
  const [name, names] = args.positional;
  const items = typeof names === "string" ? splitNames(names) : itemsOf(names);
  const given = args.keywords.get("defaults");
  const defaults = given === undefined ? [] : itemsOf(given);
  const isPlain = args.isExact && args.positional.length === 2 && args.keywords.size === Number(given !== undefined);
  if (!isPlain || !defaults || typeof name !== "string" || !items?.every((item) => typeof item === "string"))
    return opaqueCall(args);
  return build(
    name,
    items.map((field, index) => parameter(field, defaults[index - items.length + defaults.length])),
    new Map(),
  );
}

export function namedTupleFromFields(name: Value, fields: Value): Value {
  const names = itemsOf(fields)?.map((pair) => itemsOf(pair)?.[0] ?? ANYTHING);
  return names ? namedTupleFromCall(new Arguments([name, sequence("tuple", names)])) : ANYTHING;
}

function parameter(name: string, defaultValue: Value | undefined): Parameter {
  return { name, kind: ParameterKind.Standard, defaultValue: defaultValue === MAYBE ? ANYTHING : defaultValue };
}

function build(name: string, fields: readonly Parameter[], body: ReadonlyMap<string, Value>): Value {
  const mayGainDefaults = storesIn(run().frame.module, "__defaults__").onOthers;
  const allocator = new Native(`${name}.__new__`, (args) => {
    const bound = new Map<string, Value>();
    // `Point.__new__.__defaults__ = ...` is how defaults were given before there was a keyword for it.
    const rest = mayGainDefaults ? new Arguments(args.rest.positional, args.keywords, true, true) : args.rest;
    bindArguments({ name, parameters: fields }, rest, allocator, bound);
    const cls = allocatedClass(builtin("tuple"), args);
    if (cls === null) return opaqueCall(args);
    const made = allocate(cls);
    made.items = fields.map((field) => orElse(bound.get(field.name), ANYTHING));
    return made;
  });
  const names = sequence(
    "tuple",
    fields.map((field) => field.name),
  );
  const entries = new Map<string, Value>([
    ...GENERATED_NAMES.map((key) => [key, ANYTHING] as const),
    ...body,
    ["__slots__", sequence("tuple", [])],
    ["__new__", allocator],
    ["_fields", names],
    ["__match_args__", names],
  ]);
  entries.delete("__classcell__");
  fields.forEach((field, index) => {
    const get = taking(1, 1, (self) => orElse(itemsOf(self)?.[index], ANYTHING));
    entries.set(field.name, some("property", { fget: new Native(field.name, get), fset: null, fdel: null }));
  });
  return untraced(() =>
    typeNew(new Arguments([builtin("type"), name, sequence("tuple", [builtin("tuple")]), dict(entries)])),
  );
}
