/** The classes that `NamedTuple` and `namedtuple` build. What they refuse at definition is checked with the declarations. */

import { ParameterKind } from "../../syntax/nodes.ts";
import type { Frame } from "../machine/frame.ts";
import { entriesOf, itemsOf, opaqueCall, opaqueOperation } from "../machine/heap.ts";
import { untraced } from "../machine/trace.ts";
import { Arguments, MAYBE, Native, orElse, type Parameter, UNKNOWN, type Value } from "../machine/values.ts";
import { bindArguments } from "../protocols/arguments.ts";
import { isNative } from "../protocols/calls.ts";
import { typeNew } from "../protocols/class-creation.ts";
import { allocate, allocatedClass } from "../protocols/construction.ts";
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
  const items = typeof names === "string" ? names.split(/[\s,]+/).filter(Boolean) : itemsOf(names);
  if (!args.are(2) || typeof name !== "string" || !items?.every((item) => typeof item === "string"))
    return opaqueCall(args);
  return build(
    name,
    items.map((field) => parameter(field, undefined)),
    new Map(),
  );
}

function parameter(name: string, defaultValue: Value | undefined): Parameter {
  return { name, kind: ParameterKind.Standard, defaultValue: defaultValue === MAYBE ? UNKNOWN : defaultValue };
}

const GENERATED = ["_make", "_replace", "_asdict", "_field_defaults", "__getnewargs__"];

function build(name: string, fields: readonly Parameter[], body: ReadonlyMap<string, Value>): Value {
  const allocator = new Native(`${name}.__new__`, (args) => {
    const bound = new Map<string, Value>();
    bindArguments({ name, parameters: fields }, args.rest, allocator, bound);
    const cls = allocatedClass(builtin("tuple"), args);
    if (cls === null) return opaqueCall(args);
    const made = allocate(cls);
    made.items = fields.map((field) => orElse(bound.get(field.name), UNKNOWN));
    return made;
  });
  const names = sequence(
    "tuple",
    fields.map((field) => field.name),
  );
  const entries = new Map<string, Value>([
    ...GENERATED.map((key) => [key, UNKNOWN] as const),
    ...body,
    ["__slots__", sequence("tuple", [])],
    ["__new__", allocator],
    ["_fields", names],
    ["__match_args__", names],
  ]);
  entries.delete("__classcell__");
  fields.forEach((field, index) => {
    const get = taking(1, 1, (self) => orElse(itemsOf(self)?.[index], UNKNOWN));
    entries.set(field.name, some("property", { fget: new Native(field.name, get), fset: null, fdel: null }));
  });
  return untraced(() =>
    typeNew(new Arguments([builtin("type"), name, sequence("tuple", [builtin("tuple")]), dict(entries)])),
  );
}
