/** Creating a class, in the steps and the order of the language reference. */

import { mergeC3 } from "../../datamodel/mro.ts";
import { Origin } from "../../modules/source-module.ts";
import type { Span } from "../../syntax/nodes.ts";
import { universe } from "../../types/universe.ts";
import {
  builtin,
  dict,
  isExactly,
  isInstance,
  isSubclass,
  metaclassOf,
  sequence,
  some,
  typeOf,
} from "../builtins/classes.ts";
import { entriesOf, handOver, isTracked, itemsOf, opaqueCall, release } from "../state/heap.ts";
import { Raised, raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { untraced } from "../state/trace.ts";
import {
  ANYTHING,
  type Arguments,
  ClassValue,
  FunctionValue,
  Instance,
  isConstant,
  isUnknown,
  MAYBE,
  ModuleValue,
  type Value,
} from "../state/values.ts";
import { listed, subject } from "../state/wording.ts";
import { getAttribute, optionalAttribute } from "./attributes.ts";
import { bind, call, callSpecial, callWith, isNative, trySpecial } from "./calls.ts";
import { allocatedClass } from "./construction.ts";
import { iterate } from "./iteration.ts";
import { bestBase, layOut } from "./layout.ts";
import { definerOf, lookUp } from "./lookup.ts";

/** Finding a hook is no step of its own. */
function headerAttribute(owner: Value, name: string): Value | undefined {
  return untraced(() => optionalAttribute(owner, name));
}

/** Resolving MRO entries. Null if a base is not known. */
export function resolveBases(written: readonly Value[]): Value[] | null {
  const bases: Value[] = [];
  for (const base of written) {
    if (isExactly(base, "types.GenericAlias")) {
      const origin = base.internals.origin ?? ANYTHING;
      if (!(origin instanceof ClassValue)) return null;
      // `typing.List[int]` gives way to a plain `list`.
      if (origin.stub && written.includes(origin)) continue;
      if (!isRedundantGeneric(origin, written.slice(written.indexOf(base) + 1), written)) bases.push(origin);
      continue;
    }
    if (base instanceof ModuleValue && base.module.origin === Origin.Typeshed) refuseBase(base);
    const isBuiltin =
      base instanceof ClassValue || isConstant(base) || (base instanceof Instance && base.cls.facts !== null);
    const resolver = isBuiltin ? undefined : headerAttribute(base, "__mro_entries__");
    if (resolver === undefined || (base instanceof FunctionValue && !base.attributes)) {
      bases.push(base);
      continue;
    }
    const entries = callWith(resolver, sequence("tuple", written));
    if (isInstance(entries, "tuple") === false)
      typeError("invalid-special-method", `\`__mro_entries__\` must return a tuple, and returns ${subject(entries)}`, {
        callee: resolver,
      });
    const items = itemsOf(entries);
    if (items === null) return null;
    bases.push(...items);
  }
  return bases.some((base) => typeOf(base) === null) ? null : bases;
}

/** `Generic[T]` drops out if `Protocol` or a later subscripted base brings it in. */
function isRedundantGeneric(origin: ClassValue, later: readonly Value[], all: readonly Value[]): boolean {
  if (origin.knownAs !== "typing.Generic") return false;
  return all.includes(builtin("typing.Protocol")) || later.some((base) => isExactly(base, "types.GenericAlias"));
}

/** Determining the appropriate metaclass: the one that derives from all the candidates. Null if that is not known. */
export function mostDerivedMetaclass(first: ClassValue, bases: readonly Value[]): ClassValue | null {
  let winner = first;
  for (const base of bases) {
    const candidate = typeOf(base);
    if (candidate === null) return null;
    const [isCovered, isWider] = [isSubclass(winner, candidate), isSubclass(candidate, winner)];
    if (isCovered) continue;
    if (isWider) winner = candidate;
    else if (isCovered === undefined || isWider === undefined) return null;
    else if (!(base instanceof ClassValue)) refuseBase(base);
    else {
      const message = `the metaclasses \`${winner.name}\` and \`${candidate.name}\` conflict, as neither derives from the other`;
      typeError("metaclass-conflict", message, {
        subject: base,
        help: "give the class a metaclass that derives from both",
      });
    }
  }
  return winner;
}

export function refuseBase(base: Value): never {
  return typeError("invalid-base", `a base must be a class, not ${subject(base)}`, { subject: base });
}

/** Preparing the class namespace. */
export function prepareNamespace(metaclass: Value, header: Arguments): Value {
  const isDefault = metaclass instanceof ClassValue && isNative(lookUp(metaclass, "__prepare__"), "type.__prepare__");
  const prepare =
    isDefault || metaclass instanceof FunctionValue ? undefined : headerAttribute(metaclass, "__prepare__");
  if (prepare === undefined) return dict();
  const namespace = call(prepare, header);
  const type = typeOf(namespace);
  if (type && lookUp(type, "__getitem__") === undefined)
    typeError("invalid-special-method", `\`__prepare__\` must return a mapping, and returns ${subject(namespace)}`, {
      callee: prepare,
    });
  return namespace;
}

function requireType(value: Value, knownAs: string, role: string): void {
  if (isInstance(value, knownAs) !== false) return;
  const message = `\`type.__new__\` needs a \`${knownAs}\` for ${role}, not ${subject(value)}`;
  typeError("invalid-class-creation", message);
}

/** Creating the class object. */
export function typeNew(args: Arguments): Value {
  const given = allocatedClass(builtin("type"), args);
  if (given === null || args.hasMorePositional) return opaqueCall(args);
  if (args.positional.length !== 4) {
    const message = `\`type.__new__\` takes a name, bases and a namespace, and is given ${args.positional.length - 1} arguments`;
    typeError("invalid-class-creation", message);
  }
  const [, name, basesTuple, namespace] = args.positional;
  requireType(name, "str", "the name");
  requireType(basesTuple, "tuple", "the bases");
  requireType(namespace, "dict", "the namespace");
  const written = itemsOf(basesTuple);
  const metaclass = written && mostDerivedMetaclass(given, written);
  const entries = entriesOf(namespace) ?? partialEntries(namespace);
  if (written === null || metaclass === null || entries === null)
    return opaqueCall([namespace, ...args.keywords.values()]);
  if (metaclass !== given && !isNative(lookUp(metaclass, "__new__"), "type.__new__"))
    return call(getAttribute(metaclass, "__new__"), args.rest.withFirst(metaclass));
  const bases = written.map((base) => (base instanceof ClassValue ? base : refuseBase(base)));
  const cls = new ClassValue(typeof name === "string" ? name : "?");
  cls.ownMetaclass = metaclass.knownAs === "type" ? null : metaclass;
  cls.bases = bases.length > 0 ? bases : [builtin("object")];
  cls.statement = run().classStatements.findLast(({ node }) => node.name.name === name) ?? null;
  fillNamespace(cls, entries);
  layOut(cls, bestBase(cls.bases));
  switchOffHash(cls);
  if (!cls.namespace.cells.has("__doc__")) cls.namespace.cells.set("__doc__", null);
  if (!linearise(cls)) return opaqueCall([namespace]);
  const cell = entries.get("__classcell__");
  if (cell instanceof Instance) cell.internals = { cls };
  // Whatever can reach a base can find its subclasses.
  if (cls.mro.some((one) => one.isOpaque)) release(cls);
  run().observer?.created?.(cls);
  callSetName(cls);
  const keywords = args.withPositional([]);
  const hook = lookUp(cls, "__init_subclass__", cls) ?? ANYTHING;
  if (isUnknown(hook)) opaqueCall(keywords.withFirst(cls));
  else call(bind(hook, undefined, cls), keywords);
  if ([...cls.mro, ...metaclass.mro].some((one) => one.transformsClasses)) handOver(cls);
  return cls;
}

/** Some names may be absent, but no others can be there. */
function partialEntries(namespace: Value): ReadonlyMap<string, Value> | null {
  return namespace instanceof Instance && namespace.entries && isTracked(namespace.entries)
    ? namespace.entries.cells
    : null;
}

const IMPLICIT_WRAPPERS = [
  ["__new__", "staticmethod"],
  ["__init_subclass__", "classmethod"],
  ["__class_getitem__", "classmethod"],
] as const;

function fillNamespace(cls: ClassValue, entries: ReadonlyMap<string, Value>): void {
  const { cells } = cls.namespace;
  for (const [name, value] of entries) if (name !== "__classcell__" && name !== "__qualname__") cells.set(name, value);
  for (const [name, wrapper] of IMPLICIT_WRAPPERS) {
    const callee = cells.get(name);
    if (callee instanceof FunctionValue) cells.set(name, some(wrapper, { callee }));
  }
}

/** It comes after the slots, one of which may be `__hash__`. */
function switchOffHash({ namespace: { cells } }: ClassValue): void {
  if (cells.has("__eq__") && !cells.has("__hash__"))
    cells.set("__hash__", cells.get("__eq__") === MAYBE ? MAYBE : null);
}

/** False if the MRO is not known. */
function linearise(cls: ClassValue): boolean {
  const { bases } = cls;
  if (definerOf(metaclassOf(cls), "mro")?.knownAs !== "type") {
    // An MRO of the metaclass's own is not modelled, and the default one that it may ask for is unknown.
    handOver(cls);
    iterate(callSpecial(cls, "mro", "has no MRO"));
    return false;
  }
  const repeated = bases.find((base, index) => bases.indexOf(base) !== index);
  if (repeated)
    typeError("inconsistent-mro", `\`${repeated.name}\` is listed twice among the bases`, { subject: repeated });
  const ancestors = bases.length === 1 ? bases[0].mro : mergeC3([...bases.map((base) => base.mro), bases]);
  if (ancestors) cls.mro = [cls, ...ancestors];
  if (ancestors || bases.some((base) => base.mro.some((one) => one.isOpaque))) return ancestors !== null;
  const early = bases.find((base, index) => bases.slice(index + 1).some((later) => later.mro.includes(base)));
  const heir = early && bases.findLast((base) => base.mro.includes(early));
  return typeError(
    "inconsistent-mro",
    `no MRO keeps the order of ${listed(bases.map((base) => base.name))} and of their own bases`,
    {
      help: early && heir ? `\`${early.name}\` must come after its subclass \`${heir.name}\`` : undefined,
    },
  );
}

function callSetName(cls: ClassValue): void {
  const { frame } = run();
  const { at } = frame;
  for (const [name, member] of [...cls.namespace.cells]) {
    if (!(member instanceof Instance || member instanceof ClassValue)) continue;
    const hook = lookUp(typeOf(member) ?? cls, "__set_name__");
    if (hook === undefined) continue;
    if (at === cls.statement?.node) frame.at = memberSpan(cls, name) ?? at;
    try {
      if (isUnknown(hook)) handOver(member);
      else trySpecial(member, "__set_name__", cls, name);
    } catch (error) {
      // Before 3.12 the error is wrapped.
      if (error instanceof Raised && universe().target.minor < 12) error.cls = builtin("RuntimeError");
      throw error;
    }
    frame.at = at;
  }
}

/** Where the class body binds `name`. */
export function memberSpan(cls: ClassValue, name: string): Span | undefined {
  return cls.statement?.body.scope.bindings.get(name)?.declarations.at(-1)?.target;
}

/** `type.__init__` ignores keywords, which `type.__new__` has passed on already. */
export function typeInit(args: Arguments): Value {
  const count = args.positional.length - 1;
  if (args.hasMorePositional || count === 3 || (count === 1 && args.keywords.size === 0)) return null;
  return typeError(
    "invalid-class-creation",
    `\`type.__init__\` takes a name, bases and a namespace, and is given ${count} arguments`,
  );
}

export function objectInitSubclass(args: Arguments): Value {
  const [name] = args.keywords.keys();
  if (name !== undefined)
    typeError("unexpected-keyword", `\`object.__init_subclass__\` takes no keyword \`${name}\``, { name });
  if (args.positional.length > 1) typeError("too-many-arguments", "`object.__init_subclass__` takes no arguments");
  return null;
}

/** A metaclass that builds a namespace of its own must pass `__classcell__` on. */
export function refuseLostCell(name: string): never {
  const message = `the metaclass does not pass \`__classcell__\` on to \`type.__new__\`, and methods of \`${name}\` need it for \`super()\``;
  return raise("RuntimeError", { kind: "invalid-class-creation", message });
}
