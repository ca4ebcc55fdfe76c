/** Dicts, which are tracked while their keys are known strings, and the view of a class's namespace. */

import { ParameterKind } from "../../syntax/nodes.ts";
import { optionalAttribute } from "../object-model/attributes.ts";
import { trySpecial } from "../object-model/calls.ts";
import { hashOf, isPlainObject, sizeOf } from "../object-model/conversions.ts";
import { iterate } from "../object-model/iteration.ts";
import { ownEntry } from "../object-model/lookup.ts";
import { raiseFromCode } from "../state/guards.ts";
import {
  entriesOf,
  isOwn,
  isTracked,
  namespaceOf,
  opaqueOperation,
  read,
  release,
  releaseContents,
  write,
} from "../state/heap.ts";
import { doubt, raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { type Arguments, ClassValue, Instance, MAYBE, type Value } from "../state/values.ts";
import { describe, subject } from "../state/wording.ts";
import { builtin, dict, isExactly, sequence, some } from "./classes.ts";
import { type Methods, method, methodTables, unmodelledMethod } from "./natives.ts";

const PROXY = "types.MappingProxyType";

/** All the entries of a dict or of a class's `__dict__`, if they are known. */
export function visibleEntries(value: Value): ReadonlyMap<string, Value> | null {
  const cls = isExactly(value, PROXY) ? value.internals.of : undefined;
  if (!(cls instanceof ClassValue)) return entriesOf(value);
  const { cells, isOpen } = namespaceOf(cls);
  const isKnown =
    isOwn(cls.namespace) &&
    !isOpen &&
    !cls.enumMembers &&
    [...cells.keys()].every((name) => ownEntry(cls, name) !== MAYBE);
  return isKnown ? cells : null;
}

/** Names that CPython may put in a class's namespace by itself. */
const IMPLICIT_ENTRY =
  /^(?:__(?:dict|weakref|annotat\w+|orig_bases|parameters|type_params|abstractmethods|subclasshook|dataclass_\w+)__|_abc_impl|_is_protocol)$/;

/** Undefined if the key is surely absent. */
function entryOf(self: Instance, key: Value): Value | undefined {
  hashOf(key);
  const cls = self.cls.knownAs === PROXY ? self.internals.of : undefined;
  if (cls instanceof ClassValue) {
    if (typeof key !== "string" || cls.stub || cls.enumMembers) return MAYBE;
    const entry = ownEntry(cls, key);
    return entry === undefined && IMPLICIT_ENTRY.test(key) ? MAYBE : entry;
  }
  if (typeof key === "string") return self.entries ? read(self.entries, key) : MAYBE;
  return sizeOf(self) === 0 || (typeof key !== "object" && entriesOf(self)) ? undefined : MAYBE;
}

export function storeEntry(self: Instance, key: Value, value: Value): void {
  hashOf(key);
  if (typeof key === "string" && self.entries) write(self.entries, key, value);
  else {
    releaseContents(self);
    release(key);
    release(value);
  }
}

/** `**` asks for `keys`, and then for each item. */
export function requireMapping(value: Value): void {
  if (isPlainObject(value) && optionalAttribute(value, "keys") === undefined)
    typeError("missing-special-method", `${subject(value)} is not a mapping: it has no \`keys\``, { subject: value });
}

export function updateDict(self: Instance, source: Value): void {
  if (isPlainObject(source) && optionalAttribute(source, "keys") === undefined)
    opaqueOperation(...(iterate(source) ?? []));
  const entries = source instanceof Instance && source.cls.stub ? visibleEntries(source) : null;
  for (const [key, value] of [...(entries ?? [])]) storeEntry(self, key, value);
  if (entries !== null) return;
  releaseContents(self);
  opaqueOperation(source);
}

/** What comes of an entry that may or may not be there. */
function unsure(self: Instance, key: Value, ...others: Value[]): Value {
  if (typeof key !== "string") releaseContents(self);
  return opaqueOperation(...others);
}

function view(kind: string, make: (key: string, value: Value) => Value) {
  return method(0, 0, (self) => {
    const entries = visibleEntries(self);
    return entries
      ? sequence(
          `_collections_abc.dict_${kind}`,
          Array.from(entries, ([key, value]) => make(key, value)),
        )
      : undefined;
  });
}

function getItem(self: Instance, key: Value): Value {
  const entry = entryOf(self, key);
  if (entry === MAYBE) return unsure(self, key, self.cls.stub ? null : self);
  if (entry !== undefined) return entry;
  const supplied = trySpecial(self, "__missing__", key);
  return supplied === undefined ? missingKey(self, key) : supplied;
}

function pop(self: Instance, key: Value, fallback?: Value): Value {
  const entry = entryOf(self, key);
  if (entry === undefined) return fallback === undefined ? missingKey(self, key) : fallback;
  if (typeof key === "string" && self.entries) write(self.entries, key, undefined);
  return entry === MAYBE ? unsure(self, key, fallback ?? null) : entry;
}

/** A hook that takes a keyword out of its `**kwargs` requires it as surely as a parameter does. */
function missingKey(self: Instance, key: Value): never {
  const { callee, variables } = run().frame;
  const last = callee?.parameters.at(-1);
  const isKeywords = last?.kind === ParameterKind.VarKeyword && variables.cells.get(last.name) === self;
  if (!callee || !isKeywords || typeof key !== "string") return raiseFromCode(builtin("KeyError"), describe(key));
  const message = `\`${callee.name}\` needs the keyword \`${key}\`, and is not given it`;
  return raise("KeyError", { kind: "missing-argument", message });
}

function update(args: Arguments): Value {
  const [self, ...sources] = args.positional;
  if (!(self instanceof Instance) || !args.isExact) return unmodelledMethod(args);
  for (const source of [...sources, dict(args.keywords)]) updateDict(self, source);
  return null;
}

function readers(): Methods {
  return {
    __getitem__: method(1, 1, getItem),
    __contains__: method(1, 1, (self, key) => {
      const entry = entryOf(self, key);
      if (entry === MAYBE) doubt();
      return entry === MAYBE ? some("bool") : entry !== undefined;
    }),
    __len__: method(0, 0, (self) => sizeOf(self) ?? some("int")),
    get: method(1, 2, (self, key, fallback = null) => {
      const entry = entryOf(self, key);
      return entry === MAYBE ? unsure(self, key, fallback) : entry === undefined ? fallback : entry;
    }),
    keys: view("keys", (key) => key),
    values: view("values", (_, value) => value),
    items: view("items", (key, value) => sequence("tuple", [key, value])),
    copy: method(0, 0, (self) => {
      const entries = visibleEntries(self);
      return entries ? dict(entries) : undefined;
    }),
  };
}

export const DICT_METHODS = methodTables(() => ({
  [PROXY]: readers(),
  dict: {
    ...readers(),
    __setitem__: method(2, 2, (self, key, value) => {
      storeEntry(self, key, value);
      return null;
    }),
    __delitem__: method(1, 1, pop),
    pop: method(1, 2, pop),
    setdefault: method(1, 2, (self, key, fallback = null) => {
      const entry = entryOf(self, key);
      if (entry !== undefined && entry !== MAYBE) return entry;
      const value = entry === MAYBE ? opaqueOperation(fallback) : fallback;
      storeEntry(self, key, value);
      return value;
    }),
    update,
    clear: method(0, 0, (self) => {
      const { entries } = self;
      if (!entries || !isTracked(entries)) return undefined;
      for (const key of [...entries.cells.keys()]) write(entries, key, undefined);
      return null;
    }),
  },
}));
