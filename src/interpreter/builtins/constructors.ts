/** `__new__` and `__init__` of the builtins, and the calls of a builtin class that convert their argument. */

import { universe } from "../../types/universe.ts";
import { refuseExcess } from "../object-model/arguments.ts";
import { lacks, trySpecial } from "../object-model/calls.ts";
import { allocate, allocatedClass } from "../object-model/construction.ts";
import {
  convert,
  hasSpecial,
  indexOf,
  isPlainObject,
  lengthOf,
  numberOf,
  strOf,
  truthOf,
} from "../object-model/conversions.ts";
import { aliasOf, iterate, iteratorOf } from "../object-model/iteration.ts";
import { definerOf } from "../object-model/lookup.ts";
import { fromTruth } from "../object-model/operators.ts";
import { makeSuper } from "../object-model/super.ts";
import { opaqueCall, opaqueOperation, release, releaseContents } from "../state/heap.ts";
import { doubt, typeError } from "../state/raising.ts";
import { ANYTHING, type Arguments, ClassValue, Instance, Table, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { isInstance, isSubclass, sequence, some, typeOf } from "./classes.ts";
import { storeEntry, updateDict } from "./dicts.ts";
import { constructOpaque } from "./modules.ts";
import { setOf } from "./sequences.ts";

/** Undefined if the call goes through `__new__` and `__init__` like any other. */
export function constructBuiltin(cls: ClassValue, args: Arguments): Value | undefined {
  const { knownAs } = cls;
  const [value] = args.positional;
  if (knownAs === "super") return makeSuper(args);
  if (knownAs === "types.GenericAlias" && args.are(2)) return aliasOf(value, args.positional[1]);
  if (knownAs === "enum.auto") return some(knownAs);
  const iterated =
    knownAs === "zip" ? args.positional : knownAs === "map" || knownAs === "filter" ? args.positional.slice(1) : [];
  for (const iterable of iterated) if (isPlainObject(iterable)) release(iteratorOf(iterable));
  if (knownAs === "range" && args.isExact) args.positional.forEach(indexOf);
  const converted = args.are(1) ? convertTo(knownAs, value) : undefined;
  if (converted !== undefined) return converted;
  const isModelled = cls.facts !== null && (!cls.facts.isFinal || cls.facts.newTakes !== undefined);
  return isModelled && knownAs !== "reversed" ? undefined : constructOpaque(cls, args);
}

function convertTo(knownAs: string, value: Value): Value | undefined {
  switch (knownAs) {
    case "type":
      return value instanceof Instance && value.cls.isOpaque ? ANYTHING : (typeOf(value) ?? ANYTHING);
    case "str":
      return strOf(value);
    case "bool":
      return fromTruth(truthOf(value));
    case "int":
    case "float":
    case "complex":
      return numberOf(value, knownAs);
    case "list":
    case "tuple":
      return sequence(knownAs, iterate(value));
    case "set":
    case "frozenset":
      return setOf(iterate(value), knownAs);
    case "enumerate":
      opaqueOperation(value, iteratorOf(value) ?? null);
      return some(knownAs);
    case "reversed":
      return reverse(value);
    case "bytes":
      return isPlainObject(value) ? convert(value, "__bytes__", "bytes") : undefined;
    case "memoryview":
      if (!isPlainObject(value)) return undefined;
      if (universe().target.minor < 12)
        typeError("missing-special-method", "a class in Python can be a buffer only from 3.12");
      if (convert(value, "__buffer__", "memoryview", some("int")) === undefined)
        lacks(value, "__buffer__", "is not a buffer");
      // `__release_buffer__` runs at a time that is not known.
      release(value);
      return some(knownAs);
    default:
      return undefined;
  }
}

/** `__reversed__`, then the sequence protocol. */
function reverse(value: Value): Value {
  if (!isPlainObject(value)) return opaqueOperation(value);
  const result = trySpecial(value, "__reversed__");
  if (result !== undefined) return result;
  if (hasSpecial(value, "__getitem__") === false) lacks(value, "__reversed__", "is not reversible");
  lengthOf(value);
  return opaqueOperation(value);
}

function checkCount(owner: ClassValue, name: string, most: number, args: Arguments): void {
  if (args.positional.length - 1 > most) refuseExcess(`${owner.name}.${name}`, most, args.positional.length - 1);
}

/** The keywords that a builtin's method takes, where they are few. */
const KEYWORDS: Readonly<Record<string, readonly string[]>> = {
  "int.__new__": ["base"],
  "str.__new__": ["object", "encoding", "errors"],
  "bytes.__new__": ["source", "encoding", "errors"],
  "complex.__new__": ["real", "imag"],
  "set.__init__": [],
  "BaseException.__init__": [],
};
/** These take no keywords, but ignore them if a subclass overrides the other method, which may want them. */
const LENIENT: Readonly<Record<string, string | undefined>> = {
  "float.__new__": "__init__",
  "tuple.__new__": "__init__",
  "frozenset.__new__": "__init__",
  "list.__init__": "__new__",
};

function checkKeywords(owner: ClassValue, name: string, cls: ClassValue | null, args: Arguments): void {
  const qualified = `${owner.knownAs}.${name}`;
  const other = LENIENT[qualified];
  const isStrict =
    other !== undefined && universe().target.minor >= 11 && cls !== null && Boolean(definerOf(cls, other)?.facts);
  const candidates = isStrict ? [] : KEYWORDS[qualified];
  const keyword = candidates && [...args.keywords.keys()].find((one) => !candidates.includes(one));
  if (keyword !== undefined)
    typeError("unexpected-keyword", `\`${qualified}\` takes no keyword \`${keyword}\``, { name: keyword, candidates });
}

/** To these a second argument means something else than to the subclass that lets it through. */
function checkSecondArgument({ knownAs }: ClassValue, args: Arguments): void {
  const [, first, second] = args.positional;
  if (
    knownAs === "datetime.date" &&
    args.isExact &&
    args.values.length < 4 &&
    isInstance(first ?? null, "bytes") === false &&
    (typeof first !== "string" || args.values.length > 2 || first.charCodeAt(2) > 12)
  )
    typeError("missing-argument", "`date.__new__` needs a year, a month and a day");
  if (second === undefined) return;
  const isText = [isInstance(first, "str"), isInstance(first, "bytes"), isInstance(first, "bytearray")].some(
    (truth) => truth !== false,
  );
  const isRefused =
    knownAs === "int"
      ? !isText || hasSpecial(second, "__index__") === false
      : knownAs === "str" && (isInstance(first, "str") || isInstance(second, "str") === false);
  if (!isRefused) return;
  const role = knownAs === "int" ? "the base of a string" : "the encoding of bytes";
  typeError(
    "too-many-arguments",
    `\`${knownAs}.__new__\` takes a second argument as ${role}, and is given ${subject(first)} and ${subject(second)}`,
    {
      help: "override `__new__` to keep the argument from it",
    },
  );
}

export function builtinNew(owner: ClassValue, args: Arguments): Value {
  const cls = allocatedClass(owner, args);
  const takes = owner.facts?.newTakes ?? 0;
  checkCount(owner, "__new__", takes, args);
  checkKeywords(owner, "__new__", cls, args);
  checkSecondArgument(owner, args);
  // `OSError` picks a subclass by its arguments.
  if (cls === null || (cls === owner && cls.knownAs === "OSError" && args.positional.length > 2))
    return opaqueCall(args);
  const made = allocate(cls);
  if (cls.mro.some((one) => one.knownAs === "dict")) made.entries = new Table();
  else if (owner.knownAs === "list") made.items = [];
  else if (owner.knownAs === "tuple" && args.isExact)
    made.items = args.positional.length > 1 ? iterate(args.positional[1]) : [];
  else if (owner.facts?.initTakes === undefined) opaqueOperation(...args.rest.values);
  else if (cls.mro.some((one) => one.knownAs === "BaseException")) {
    made.internals = { message: args.positional[1] };
    args.rest.values.forEach(release);
  }
  return made;
}

export function builtinInit(owner: ClassValue, args: Arguments): Value {
  const [self, first] = args.positional;
  checkCount(owner, "__init__", owner.facts?.initTakes ?? 0, args);
  const cls = self === undefined ? null : typeOf(self);
  if (isSubclass(cls, owner) === false && self !== undefined)
    typeError(
      "invalid-special-method",
      `\`${owner.name}.__init__\` needs an instance of \`${owner.name}\`, not ${subject(self)}`,
    );
  checkKeywords(owner, "__init__", cls, args);
  if (self instanceof Instance && self.entries && args.isExact && owner.knownAs !== "collections.defaultdict") {
    // `OrderedDict` fills itself through `__setitem__`, which a subclass may override.
    if (owner.knownAs !== "dict" && !self.cls.stub && !args.are(1)) release(self);
    if (first !== undefined) updateDict(self, first);
    for (const [key, value] of args.keywords) storeEntry(self, key, value);
  } else if (self instanceof Instance && self.internals.message !== undefined) {
    self.internals = { message: first };
    args.rest.values.forEach(release);
  } else if (!args.are(1) || owner.knownAs === "collections.defaultdict") {
    if (self instanceof Instance) releaseContents(self);
    args.rest.values.forEach(release);
    doubt();
  }
  return null;
}

/** For a class whose stub shows no `__new__`, though it may have one that takes the arguments. */
export function opaqueNew(args: Arguments): Value {
  const [cls] = args.positional;
  doubt();
  return cls instanceof ClassValue ? allocate(cls) : opaqueCall(args);
}
