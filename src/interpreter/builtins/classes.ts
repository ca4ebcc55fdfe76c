/** The classes of the standard library as values, and the type of every value. */

import { mergeC3 } from "../../datamodel/mro.ts";
import { perAnalysis } from "../../query/database.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { universe } from "../../types/universe.ts";
import { release } from "../state/heap.ts";
import { MAX_LENGTH } from "../state/limits.ts";
import { Run, run, within } from "../state/run.ts";
import {
  BoundMethod,
  ClassValue,
  ELLIPSIS,
  FunctionValue,
  Instance,
  NOT_IMPLEMENTED,
  Table,
  type Truth,
  type Value,
} from "../state/values.ts";
import { type Facts, factsOf } from "./facts.ts";

const classes = perAnalysis(() => new Map<string, ClassValue>());

/** A class by the name that its stub is known as. */
export function builtin(knownAs: string): ClassValue {
  return classes().get(knownAs) ?? define(knownAs, universe().optionalClass(knownAs));
}

export function libraryClass(stub: ClassInfo): ClassValue {
  return classes().get(stub.standardName) ?? define(stub.standardName, stub);
}

function define(knownAs: string, found: ClassInfo | undefined): ClassValue {
  const { host, module } = run();
  // It is shared by all runs, so it belongs to none of them.
  const cls = within(new Run(host, module, null, 0), () => new ClassValue(knownAs.replace(/.*\./, "")));
  classes().set(knownAs, cls);
  // To the stubs, `Generic` and `Protocol` are not classes.
  const stub = found ?? builtin("object").stub;
  const isException = !knownAs.includes(".") && found?.derivesFromKnown("BaseException") === true;
  const facts = factsOf(knownAs, isException, universe().target.minor);
  cls.stub = stub;
  cls.knownAs = knownAs;
  cls.facts = facts;
  cls.bases = facts?.bases?.map(builtin) ?? stub?.header.bases.map((base) => libraryClass(base.cls)) ?? [];
  // The abstract bases that a stub lists may be fictions.
  if (facts === null) cls.bases = cls.bases.filter((base) => !base.knownAs.startsWith("typing."));
  if (cls.bases.length === 0 && knownAs !== "object") cls.bases = [builtin("object")];
  cls.mro = [cls, ...(mergeC3([...cls.bases.map((base) => base.mro), cls.bases]) ?? cls.bases[0].mro)];
  if (facts) applyFacts(cls, facts);
  const declared = facts ? facts.metaclass : stub?.header.metaclass?.cls.standardName;
  const inherited = cls.bases.find((base) => base.ownMetaclass)?.ownMetaclass;
  const isFiction = facts === null && declared === "abc.ABCMeta";
  cls.ownMetaclass = declared && !isFiction ? builtin(declared) : (inherited ?? null);
  return cls;
}

function applyFacts(cls: ClassValue, facts: Facts): void {
  const inherited = cls.bases.map((base) => base.layout);
  cls.layout = {
    solidBase: facts.hasOwnLayout ? cls : inherited[0].solidBase,
    hasDict: facts.hasDict || inherited.some((layout) => layout.hasDict),
    hasWeakref: facts.hasWeakref || inherited[0]?.hasWeakref === true,
    isVariableSized: facts.isVariableSized || inherited.some((layout) => layout.isVariableSized),
  };
  const kept = cls.bases.flatMap((base) => base.abstractNames).filter((name) => !implementsMixin(cls, name));
  cls.abstractNames = [...new Set([...facts.abstractNames, ...kept])];
}

/** The abstract methods of their bases that the abstract collections implement. */
const MIXINS: Readonly<Record<string, readonly string[]>> = {
  "typing.Iterator": ["__iter__"],
  "typing.AsyncIterator": ["__aiter__"],
  "typing.Sequence": ["__iter__", "__contains__", "__reversed__"],
  "typing.Mapping": ["__contains__"],
};

export function implementsMixin(cls: ClassValue, name: string): boolean {
  return MIXINS[cls.knownAs]?.includes(name) === true;
}

export function metaclassOf(cls: ClassValue): ClassValue {
  return cls.ownMetaclass ?? builtin("type");
}

/** Null if it is not known. */
export function typeOf(value: Value): ClassValue | null {
  if (value instanceof Instance) return value.cls;
  if (value instanceof ClassValue) return metaclassOf(value);
  if (value === null) return builtin("types.NoneType");
  if (value === ELLIPSIS) return builtin("types.EllipsisType");
  if (value === NOT_IMPLEMENTED) return builtin("NotImplementedType");
  if (typeof value === "string") return builtin("str");
  if (typeof value === "number") return builtin("int");
  if (typeof value === "boolean") return builtin("bool");
  if (value instanceof FunctionValue) return builtin("types.FunctionType");
  return value instanceof BoundMethod ? builtin("types.MethodType") : null;
}

/** By the MRO alone. */
export function isSubclass(cls: ClassValue | null, base: ClassValue): Truth {
  if (cls === null) return undefined;
  if (cls.mro.includes(base)) return true;
  const mayHide = (one: ClassValue): boolean => (base.stub ? one.isOpaque : isTwin(one, base));
  return cls.mro.some(mayHide) ? undefined : false;
}

/** Two runs can each make their own value for what is one class to CPython. */
export function isTwin(one: ClassValue, other: ClassValue): boolean {
  return one.name === other.name && one.namespace.owner !== other.namespace.owner && !one.stub && !other.stub;
}

export function isInstance(value: Value, knownAs: string): Truth {
  return isSubclass(typeOf(value), builtin(knownAs));
}

/** It is an instance of this very builtin. */
export function isExactly(value: Value | undefined, knownAs: string): value is Instance {
  return value instanceof Instance && value.cls.knownAs === knownAs;
}

/** Some instance of a builtin, of which no more is known. */
export function some(knownAs: string, internals?: Instance["internals"]): Instance {
  const made = new Instance(builtin(knownAs));
  if (internals) made.internals = internals;
  return made;
}

export function sequence(knownAs: string, items: readonly Value[] | null): Instance {
  const made = some(knownAs);
  if (items && items.length > MAX_LENGTH) items.forEach(release);
  else made.items = items;
  return made;
}

/** What is known of a string that is not known whole still serves as the message of an exception. */
export function joinText(pieces: readonly Value[], separator = ""): Value {
  const text = pieces.map((piece) => (typeof piece === "string" ? piece : "...")).join(separator);
  const isKnown = text.length <= MAX_LENGTH && pieces.every((piece) => typeof piece === "string");
  return isKnown ? text : some("str", { outline: text.slice(0, MAX_LENGTH) });
}

export function dict(entries: Iterable<readonly [string, Value]> = []): Instance {
  const table = new Table();
  for (const [key, value] of entries) table.cells.set(key, value);
  return dictOver(table);
}

export function dictOver(table: Table): Instance {
  const made = some("dict");
  made.entries = table;
  return made;
}
