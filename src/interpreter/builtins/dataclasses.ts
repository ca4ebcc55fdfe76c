/** What `@dataclass` adds to a class, and what that does when it runs. What it refuses is checked with the declarations. */

import { ParameterKind } from "../../syntax/nodes.ts";
import { initFields, mergeFields, positionalFields, slotNames } from "../../synthesis/fields.ts";
import { universe } from "../../types/universe.ts";
import { bindArguments } from "../object-model/arguments.ts";
import {
  callMethod,
  genericSet,
  getAttribute,
  optionalAttribute,
  refuseWrite,
  setAttribute,
} from "../object-model/attributes.ts";
import { bind, call, callWith } from "../object-model/calls.ts";
import { hashOf } from "../object-model/conversions.ts";
import { lookUp } from "../object-model/lookup.ts";
import { isTracked, itemsOf, opaqueCall, opaqueOperation, release } from "../state/heap.ts";
import { run } from "../state/run.ts";
import {
  ANYTHING,
  Arguments,
  ClassValue,
  type DataclassField,
  Instance,
  isUnknown,
  MAYBE,
  Marker,
  Native,
  NOT_IMPLEMENTED,
  orElse,
  type Value,
} from "../state/values.ts";
import { computeAbstractNames } from "./abstract-classes.ts";
import { dict, isExactly, metaclassOf, sequence, some, typeOf } from "./classes.ts";
import { taking } from "./natives.ts";

const FIELD = "dataclasses.Field";
const FROM_FACTORY = new Marker("<factory>");
const DEFAULT_OPTIONS: Readonly<Record<string, boolean>> = { init: true, repr: true, eq: true, match_args: true };

type Option = (name: string) => boolean;

export function dataclass(args: Arguments): Value {
  const isKnown = args.isExact && [...args.keywords.values()].every((value) => typeof value === "boolean");
  const option: Option = (name) => (args.keywords.get(name) ?? DEFAULT_OPTIONS[name]) === true;
  const apply = taking(1, 1, (cls) =>
    isKnown && cls instanceof ClassValue ? process(cls, option) : opaqueCall([cls]),
  );
  return args.positional.length === 0 ? new Native("dataclass", apply) : apply(new Arguments(args.positional));
}

export function field(args: Arguments): Value {
  const flags = ["init", "kw_only"].map((name) => args.keywords.get(name));
  const isKnown = args.isExact && flags.every((flag) => flag === undefined || typeof flag === "boolean");
  return isKnown ? some(FIELD, Object.fromEntries(args.keywords)) : opaqueCall(args);
}

function process(cls: ClassValue, option: Option): Value {
  const { cells } = cls.namespace;
  if (!cls.statement || !isTracked(cls.namespace) || (option("slots") && cells.has("__slots__")))
    return opaqueCall([cls]);
  const inherited = cls.mro.toReversed().map((one) => one.fields ?? []);
  const fields = mergeFields([...inherited, ownFields(cls, cls.statement, option)]);
  cls.fields = fields;
  const add = (name: string, call: (args: Arguments) => Value): void => {
    if (!cells.has(name)) cells.set(name, new Native(`${cls.name}.${name}`, call, "instance"));
  };
  const hasOwnHash = cells.has("__hash__") && !(cells.get("__hash__") === null && cells.has("__eq__"));
  const compare = taking(2, 2, (self, other) => {
    const type = typeOf(other);
    return type === null || type.name === typeOf(self)?.name ? opaqueOperation(self, other) : NOT_IMPLEMENTED;
  });
  if (option("init")) add("__init__", initialiser(cls, fields, option));
  if (option("repr")) add("__repr__", overFields(fields, "repr", "str"));
  if (option("eq")) add("__eq__", compare);
  if (option("order")) for (const name of ["__lt__", "__le__", "__gt__", "__ge__"]) add(name, compare);
  if (option("frozen")) for (const name of ["__setattr__", "__delattr__"]) add(name, freezer(cls, fields, name));
  if (!hasOwnHash && (option("unsafe_hash") || option("eq"))) {
    cells.delete("__hash__");
    if (option("unsafe_hash") || option("frozen")) add("__hash__", overFields(fields, "hash", "int"));
    else cells.set("__hash__", null);
  }
  const positional = positionalFields(fields);
  if (option("match_args") && !cells.has("__match_args__"))
    cells.set(
      "__match_args__",
      sequence(
        "tuple",
        positional.map(({ name }) => name),
      ),
    );
  const result = option("slots") ? withSlots(cls, fields, option) : cls;
  if (result instanceof ClassValue && universe().target.minor >= 10) computeAbstractNames(result);
  return result;
}

/** The generated `__repr__` and `__hash__` read each field that takes part. */
function overFields(fields: readonly DataclassField[], use: "repr" | "hash", result: string) {
  return taking(1, 1, (self) => {
    for (const { name, role, isPlain } of fields) {
      if (role !== "field") continue;
      if (!isPlain) opaqueOperation(self);
      else if (use === "hash") hashOf(getAttribute(self, name));
      else opaqueOperation(getAttribute(self, name));
    }
    return some(result);
  });
}

/** `dataclasses.replace` calls the class with the changes and the other fields. */
export function replace(args: Arguments): Value {
  const [original] = args.positional;
  const fields = original instanceof Instance ? original.cls.mro.find((one) => one.fields)?.fields : null;
  if (!(original instanceof Instance) || !fields || !args.isExact) return opaqueCall(args);
  const kept = initFields(fields).filter(({ name }) => !args.keywords.has(name));
  const entries = kept.map(
    ({ name, role }) => [name, role === "field" ? getAttribute(original, name) : ANYTHING] as const,
  );
  return call(original.cls, new Arguments([], new Map([...args.keywords, ...entries])));
}

function ownFields(cls: ClassValue, { body }: NonNullable<ClassValue["statement"]>, option: Option): DataclassField[] {
  const fields: DataclassField[] = [];
  const { cells } = cls.namespace;
  let isKeywordOnly = option("kw_only");
  for (const [name, annotation] of body.annotations ?? []) {
    const role = run().host.annotationRole(annotation, body.scope);
    isKeywordOnly ||= role === "keyword-only-marker";
    if (role === "keyword-only-marker") continue;
    const found = optionalAttribute(cls, name);
    const given = isExactly(found, FIELD) ? found.internals : null;
    let defaultValue = given ? given.default : found;
    if (isExactly(found, "types.MemberDescriptorType")) defaultValue = undefined;
    if (given && defaultValue === undefined) cells.delete(name);
    else if (given && defaultValue !== undefined) cells.set(name, defaultValue);
    fields.push({
      name,
      role,
      defaultValue: defaultValue === MAYBE ? ANYTHING : defaultValue,
      factory: given?.default_factory,
      isPlain: !isUnknown(found) && ["repr", "hash", "compare"].every((flag) => given?.[flag] === undefined),
      isInInit: given?.init !== false,
      isKeywordOnly: (given?.kw_only ?? isKeywordOnly) === true,
    });
  }
  return fields;
}

function initialiser(cls: ClassValue, fields: readonly DataclassField[], option: Option) {
  const parameters = initFields(fields).map(({ name, isKeywordOnly, factory, defaultValue }) => ({
    name,
    kind: isKeywordOnly ? ParameterKind.KeywordOnly : ParameterKind.Standard,
    defaultValue: factory === undefined ? defaultValue : FROM_FACTORY,
  }));
  const hook = lookUp(cls, "__post_init__");
  return (args: Arguments): Value => {
    const [self] = args.positional;
    const bound = new Map<string, Value>();
    bindArguments({ name: cls.name, parameters }, args.rest, ANYTHING, bound);
    if (!(self instanceof Instance)) return opaqueCall(args);
    for (const { name, role, factory, isInInit, defaultValue } of fields) {
      if (role !== "field") continue;
      const unbound = factory === undefined ? undefined : FROM_FACTORY;
      let value = isInInit ? bound.get(name) : unbound;
      if (value === FROM_FACTORY) value = callWith(factory ?? null);
      if (value === undefined && option("slots")) value = defaultValue;
      if (value === undefined) continue;
      if (option("frozen")) genericSet(self, self.cls, name, value);
      else setAttribute(self, name, value);
    }
    const initOnly = fields
      .filter(({ role }) => role === "init-only")
      .map(({ name }) => orElse(bound.get(name), ANYTHING));
    if (isUnknown(hook)) opaqueOperation(self, ...initOnly);
    else if (hook !== undefined) callMethod(self, "__post_init__", ...initOnly);
    return null;
  };
}

/** A subclass that is no dataclass may still have attributes of its own. */
function freezer(cls: ClassValue, fields: readonly DataclassField[], hook: string) {
  return taking(2, 3, (self, name, ...value) => {
    const type = typeOf(self);
    if (type === null || typeof name !== "string") return opaqueOperation(self, ...value);
    if (type.fields === fields || fields.some((one) => one.name === name && one.role === "field"))
      refuseWrite(self, name, "the dataclass is frozen");
    if (!type.mro.includes(cls)) return opaqueOperation(self, ...value);
    return callWith(bind(lookUp(type, hook, cls) ?? ANYTHING, self, type), name, ...value);
  });
}

/** Slots cannot be added to a class, so it is created a second time, without its keywords. */
function withSlots(cls: ClassValue, fields: readonly DataclassField[], option: Option): Value {
  const inherited = cls.mro.slice(1).flatMap((one) => itemsOf(one.namespace.cells.get("__slots__")) ?? []);
  const names = fields.filter(({ role }) => role === "field").map(({ name }) => name);
  const wantsWeakref = option("weakref_slot") && cls.bases.every((base) => base.layout.hasWeakref === false);
  const slots = slotNames(fields, wantsWeakref ? ["__weakref__"] : [], inherited);
  const entries = [...cls.namespace.cells].filter(([name]) => !names.includes(name));
  const namespace = dict([...entries, ["__slots__", sequence("tuple", slots)]]);
  const rebuilt = callWith(metaclassOf(cls), cls.name, sequence("tuple", cls.bases), namespace);
  if (!(rebuilt instanceof ClassValue)) return opaqueOperation(rebuilt, cls);
  rebuilt.fields = fields;
  if (cls.isExposed) release(rebuilt);
  const cell = cls.statement?.body.cell;
  if (cell && universe().target.minor >= 14) cell.internals = { cls: rebuilt };
  return rebuilt;
}
