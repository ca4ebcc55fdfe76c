/** `abc`, and the two classes of `typing` that take part in class creation: `Generic` and `Protocol`. */

import { universe } from "../../types/universe.ts";
import { bind, call, isNative } from "../object-model/calls.ts";
import { aliasOf } from "../object-model/iteration.ts";
import { definerOf, lookUp, ownEntry } from "../object-model/lookup.ts";
import { fromTruth } from "../object-model/operators.ts";
import { isOwn, namespaceOf, opaqueCall } from "../state/heap.ts";
import { raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import {
  ANYTHING,
  type Arguments,
  ClassValue,
  FunctionValue,
  Instance,
  isUnknown,
  MAYBE,
  Native,
  Table,
  type Truth,
  type Value,
} from "../state/values.ts";
import { builtin, isSubclass, metaclassOf, some, typeOf } from "./classes.ts";
import { methodTables, taking } from "./natives.ts";

const FLAG = "__isabstractmethod__";

export function markAbstract(callee: Value): Value {
  if (callee instanceof FunctionValue) {
    callee.attributes ??= new Table();
    callee.attributes.cells.set(FLAG, true);
  } else if (callee instanceof Instance && refusesFlag(callee.cls)) {
    const message = `\`abstractmethod\` cannot mark a \`${callee.cls.name}\``;
    raise("AttributeError", {
      kind: "unassignable-attribute",
      message,
      help: "make `@abstractmethod` the innermost decorator",
    });
  }
  return callee;
}

/** A class in C has no place for it, or works it out by itself, as `classmethod` does. */
function refusesFlag({ stub, facts, layout }: ClassValue): boolean {
  return !!stub && !facts?.isPython && (!layout.hasDict || stub.ownMember(FLAG) !== undefined);
}

function isAbstract(entry: Value | undefined): boolean {
  if (entry instanceof FunctionValue) return entry.attributes?.cells.get(FLAG) === true;
  if (!(entry instanceof Instance) || !entry.cls.stub) return false;
  const { fget, fset, fdel, callee } = entry.internals;
  return !entry.resume && [fget, fset, fdel, callee].some(isAbstract);
}

/** `inspect.isabstract`, which also works while `__init_subclass__` runs. Only a yes, or a no from known members, is sure. */
export function isAbstractClass(cls: Value): Value {
  if (!(cls instanceof ClassValue) || !isOwn(cls.namespace) || ownEntry(cls, "__abstractmethods__") === MAYBE)
    return some("bool");
  if (abstractNamesOf(cls).length > 0) return true;
  return cls.mro.some((one) => one.isOpaque || [...one.namespace.cells.values()].some(isUnknown))
    ? some("bool")
    : false;
}

/** As `abc.update_abstractmethods` does. */
export function computeAbstractNames(cls: ClassValue): void {
  cls.abstractNames = abstractNamesOf(cls);
}

function abstractNamesOf(cls: ClassValue): string[] {
  if (!isSubclass(metaclassOf(cls), builtin("abc.ABCMeta"))) return [];
  const candidates = new Set([...cls.namespace.cells.keys(), ...cls.bases.flatMap((base) => base.abstractNames)]);
  return [...candidates]
    .filter((name) => {
      const definer = definerOf(cls, name);
      return definer?.facts ? definer.facts.abstractNames.includes(name) : isAbstract(lookUp(cls, name));
    })
    .sort();
}

/** `super().name(...)` in a method of the library class `owner`, whose first argument is a class. */
export function callNext(owner: string, name: string, args: Arguments): Value {
  const [cls] = args.positional;
  if (!(cls instanceof ClassValue)) return opaqueCall(args);
  const next = lookUp(cls, name, builtin(owner)) ?? ANYTHING;
  if (isUnknown(next)) return opaqueCall(args);
  return call(bind(next, undefined, cls), name === "__new__" ? args : args.rest);
}

function abcNew(args: Arguments): Value {
  const cls = callNext("abc.ABCMeta", "__new__", args);
  if (cls instanceof ClassValue && isOwn(cls.namespace)) computeAbstractNames(cls);
  return cls;
}

/** Other classes can be registered, or pass by their methods, so only an untouched class of this run says no. */
function isVirtualSubclass(candidate: Value, cls: Value): Truth {
  const isRefused =
    cls instanceof ClassValue &&
    cls.isProtocol &&
    !cls.isExposed &&
    !cls.mro.some((one) => one.isRuntimeCheckable || one.isOpaque || namespaceOf(one).isOpen);
  if (isRefused && candidate instanceof ClassValue && !candidate.mro.includes(cls) && universe().target.minor >= 10)
    typeError("missing-special-method", `the protocol \`${cls.name}\` is not \`@runtime_checkable\``, { subject: cls });
  if (!(cls instanceof ClassValue) || !(candidate instanceof ClassValue)) return undefined;
  if (definerOf(cls, "__subclasshook__")?.stub === null || cls.isProtocol) return undefined;
  const isClosed = isOwn(cls.namespace) && !cls.isExposed && !run().hasRegistered;
  return isSubclass(candidate, cls) || (isClosed ? isSubclass(candidate, cls) : undefined);
}

function register(args: Arguments): Value {
  run().hasRegistered = true;
  return args.are(2) ? args.positional[1] : opaqueCall(args);
}

/** A protocol's `__init__` refuses the protocol itself, and for a subclass stands in for the next real one. */
function protocolInit(args: Arguments): Value {
  const [self] = args.positional;
  const cls = self === undefined ? null : typeOf(self);
  if (cls === null) return opaqueCall(args);
  if (cls.isProtocol)
    typeError("abstract-instantiation", `the protocol \`${cls.name}\` cannot be instantiated`, {
      help: "a class that implements a protocol does not list `Protocol` among its own bases",
    });
  const isStandIn = (entry: Value | undefined): boolean => isNative(entry, "Protocol.__init__");
  if (!isStandIn(lookUp(cls, "__init__"))) return null;
  const real = cls.mro
    .map((one) => ownEntry(one, "__init__"))
    .find((entry) => entry !== undefined && !isStandIn(entry));
  if (isNative(real, "object.__init__") && definerOf(cls, "__new__")?.knownAs !== "object") return null;
  return call(bind(real ?? ANYTHING, self, cls), args.rest);
}

function protocolInitSubclass(args: Arguments): Value {
  callNext("typing.Protocol", "__init_subclass__", args);
  const [cls] = args.positional;
  if (!(cls instanceof ClassValue) || !cls.bases.includes(builtin("typing.Protocol"))) return null;
  cls.isProtocol = true;
  if (isNative(lookUp(cls, "__init__"), "object.__init__"))
    cls.namespace.cells.set("__init__", new Native("Protocol.__init__", protocolInit, "instance"));
  else if (universe().target.minor < 11) cls.namespace.cells.set("__init__", ANYTHING);
  return null;
}

export const ABSTRACT_METHODS = methodTables(() => ({
  "abc.ABCMeta": {
    __new__: abcNew,
    __instancecheck__: taking(2, 2, (cls, value) => fromTruth(isVirtualSubclass(typeOf(value), cls))),
    __subclasscheck__: taking(2, 2, (cls, value) => fromTruth(isVirtualSubclass(value, cls))),
    register,
  },
  "typing.Generic": {
    __class_getitem__: taking(2, 2, aliasOf),
    __init_subclass__: (args: Arguments) => callNext("typing.Generic", "__init_subclass__", args),
  },
  "typing.Protocol": { __init_subclass__: protocolInitSubclass },
}));
