/** How an enum makes its members and finds them. What it refuses at definition is checked with the declarations. */

import { isMutatedIn } from "../../index/stores.ts";
import { canBeMemberName } from "../../synthesis/enums.ts";
import { genericSet, refuseWrite } from "../object-model/attributes.ts";
import { bind, call } from "../object-model/calls.ts";
import { memberSpan } from "../object-model/class-creation.ts";
import { allocate } from "../object-model/construction.ts";
import { definerOf, lookUp, ownEntry } from "../object-model/lookup.ts";
import { isOwn, itemsOf, opaqueCall, opaqueOperation, read, release, write } from "../state/heap.ts";
import { raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import {
  ANYTHING,
  Arguments,
  ClassValue,
  FunctionValue,
  Instance,
  isConstant,
  isUnknown,
  MAYBE,
  Native,
  orElse,
  type Value,
} from "../state/values.ts";
import { describe } from "../state/wording.ts";
import { callNext } from "./abstract-classes.ts";
import { builtin, dict, isExactly, isInstance, metaclassOf, some } from "./classes.ts";
import { visibleEntries } from "./dicts.ts";
import { methodTables, taking } from "./natives.ts";

function isMemberValue(value: Value): boolean {
  if (value instanceof FunctionValue || value instanceof ClassValue || isUnknown(value)) return false;
  return (
    !(value instanceof Instance) || value.cls.knownAs === "enum.auto" || lookUp(value.cls, "__get__") === undefined
  );
}

function enumNew(args: Arguments): Value {
  const [metaclass, name, bases, namespace] = args.positional;
  const entries = args.positional.length === 4 ? visibleEntries(namespace) : null;
  if (entries === null || typeof name !== "string" || entries.has("_ignore_")) return opaqueCall(args);
  const values = new Map([...entries].filter(([key, value]) => canBeMemberName(key, name) && isMemberValue(value)));
  const body = dict(
    Array.from(entries, ([key, value]) => [key, values.has(key) || value instanceof ClassValue ? ANYTHING : value]),
  );
  const keywords = new Map([...args.keywords].filter(([key]) => key !== "boundary"));
  const cls = callNext(
    "enum.EnumMeta",
    "__new__",
    new Arguments([metaclass, name, bases, body], keywords, false, args.hasMoreKeywords),
  );
  if (!(cls instanceof ClassValue) || !isOwn(cls.namespace)) return opaqueCall([cls, ...values.values()]);
  const members = new Map<string, Value>();
  const byValue = new Map<Value, Value>();
  cls.enumMembers = members;
  const { frame } = run();
  const { at } = frame;
  for (const [key, value] of values) {
    if (at === cls.statement?.node) frame.at = memberSpan(cls, key) ?? at;
    const member = makeMember(cls, key, value);
    // A second name for a value is an alias of the first.
    const original = isConstant(value) ? byValue.get(value) : undefined;
    if (original === undefined) byValue.set(value, member);
    members.set(key, value);
    // A member leaves a method of the same name usable on instances.
    if (lookUp(cls, key, cls) === undefined) cls.namespace.cells.set(key, original ?? member);
    if (cls.isExposed) release(member);
  }
  frame.at = at;
  if ([...entries.values()].some((value) => isUnknown(value) || value instanceof ClassValue)) members.set("", ANYTHING);
  return cls;
}

/** A tuple is spread over the parameters of `__new__` and `__init__`. */
function makeMember(cls: ClassValue, name: string, value: Value): Value {
  const isAutomatic = isExactly(value, "enum.auto");
  const spread = isInstance(value, "tuple") !== false ? itemsOf(value) : [value];
  const items = isAutomatic ? null : spread;
  const isWrapped = cls.mro.some((one) => one.knownAs === "tuple");
  const args = new Arguments(isWrapped ? [] : (items ?? []), undefined, items === null || isWrapped);
  const allocator = cls.mro.find((one) => !one.stub && ownEntry(one, "__new__") !== undefined);
  const member = allocator
    ? call(bind(ownEntry(allocator, "__new__") ?? ANYTHING, undefined, cls), args.withFirst(cls))
    : allocate(cls);
  if (!(member instanceof Instance)) return opaqueOperation(member);
  const isPlain =
    !allocator && !isAutomatic && cls.layout.solidBase.knownAs === "object" && cls.mro.every((one) => !one.fields);
  write(member.attributes, "name", name);
  write(member.attributes, "value", isPlain && definerOf(cls, "__init__")?.stub ? value : opaqueOperation(value));
  if (definerOf(cls, "__init__")?.stub === null) call(bind(lookUp(cls, "__init__") ?? ANYTHING, member, cls), args);
  return member;
}

function mayAddAliases(): boolean {
  return isMutatedIn(run().module, "_member_map_");
}

/** `Colour(1)` looks a member up by its value. */
function findByValue(cls: Value, wanted: Value): Value {
  if (!(cls instanceof ClassValue) || !cls.enumMembers || !isConstant(wanted)) return opaqueOperation(cls, wanted);
  const isCustom = ["__new__", "__init__", "_missing_"].some((name) => definerOf(cls, name)?.stub === null);
  const values = [...cls.enumMembers.values()];
  const isPlain = cls.mro.every((one) => !one.knownAs.endsWith("Flag")) && values.length > 0 && !mayAddAliases();
  if (
    isCustom ||
    !isPlain ||
    ![wanted, ...values].every((value) => typeof value === "string" || typeof value === "number")
  )
    return opaqueOperation(cls);
  const name = [...cls.enumMembers.keys()].find((key) => cls.enumMembers?.get(key) === wanted);
  if (name !== undefined) return lookUp(cls, name) === MAYBE ? ANYTHING : orElse(lookUp(cls, name), ANYTHING);
  return raise("ValueError", {
    kind: "hook-raises",
    message: `no member of \`${cls.name}\` has the value \`${describe(wanted)}\``,
  });
}

function findByName(cls: Value, name: Value): Value {
  const members = cls instanceof ClassValue ? cls.enumMembers : null;
  const isPlain =
    cls instanceof ClassValue && definerOf(cls, "__init__")?.stub && !members?.has("") && !mayAddAliases();
  if (!members || !isPlain || typeof name !== "string" || members.has(name)) return opaqueOperation(cls, name);
  return raise("KeyError", {
    kind: "hook-raises",
    message: `\`${cls.name}\` has no member \`${name}\``,
    name,
    candidates: [...members.keys()],
  });
}

function setOnEnum(cls: Value, name: Value, value?: Value): Value {
  if (!(cls instanceof ClassValue) || typeof name !== "string") return opaqueCall([cls, value ?? null]);
  if (cls.enumMembers?.has(name)) refuseWrite(cls, name, "it is a member of an enum");
  genericSet(cls, metaclassOf(cls), name, value);
  return null;
}

/** `name` and `value`, which are read-only. */
export function enumProperty(name: string): Value {
  const get = taking(1, 1, (member) => {
    const value = member instanceof Instance ? read(member.attributes, name) : undefined;
    return value === undefined || value === MAYBE ? opaqueOperation() : value;
  });
  return some("property", { fget: new Native(name, get), fset: null, fdel: null });
}

export const ENUM_METHODS = methodTables(() => ({
  "enum.EnumMeta": {
    // The real one has attributes that a subclass of the metaclass may use.
    __prepare__: (args: Arguments) => (args.positional[0] === builtin("enum.EnumMeta") ? dict() : ANYTHING),
    __new__: enumNew,
    __call__: taking(2, 2, findByValue, (args) =>
      args.are(1)
        ? typeError("missing-argument", "an enum is called with the value of a member, and is given none")
        : opaqueCall(args),
    ),
    __getitem__: taking(2, 2, findByName),
    __setattr__: taking(3, 3, setOnEnum),
    __delattr__: taking(2, 2, setOnEnum),
  },
  "enum.Enum": { __init__: () => null, __hash__: () => some("int") },
}));
