/** The descriptors that are built in: properties, class and static methods, slots and `cached_property`. */

import { ParameterKind } from "../../syntax/nodes.ts";
import { universe } from "../../types/universe.ts";
import { bindArguments } from "../object-model/arguments.ts";
import { missing, refuseWrite } from "../object-model/attributes.ts";
import { bind, call, callWith, trySpecial } from "../object-model/calls.ts";
import { lookUp } from "../object-model/lookup.ts";
import { isTracked, opaqueCall, opaqueOperation, open, read, release, write } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import {
  ANYTHING,
  type Arguments,
  BoundMethod,
  ClassValue,
  Instance,
  isUnknown,
  MAYBE,
  orElse,
  type Table,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { some, typeOf } from "./classes.ts";
import { type Methods, method, methodTables } from "./natives.ts";

/** An `__init__` that keeps its arguments under the names of its parameters. */
function keeping(owner: string, names: readonly string[], defaultValue: Value | undefined) {
  const parameters = names.map((name) => ({ name, kind: ParameterKind.Standard, defaultValue }));
  return (args: Arguments): Value => {
    const [self] = args.positional;
    const bound = new Map<string, Value>();
    bindArguments({ name: owner, parameters }, args.rest, ANYTHING, bound);
    if (!(self instanceof Instance)) return opaqueCall(args);
    self.internals = Object.fromEntries(bound);
    // A subclass gets a `__doc__`, perhaps in a slot.
    open(self.slots);
    if (!isTracked(self.attributes)) bound.forEach(release);
    return null;
  };
}

/** The name under which the type of `receiver` holds the descriptor. */
function nameOf(descriptor: Instance, receiver: Value): string {
  const entries = (typeOf(receiver)?.mro ?? []).flatMap((cls) => [...cls.namespace.cells]);
  return entries.find(([, entry]) => entry === descriptor)?.[0] ?? "?";
}

function accessor(role: "fget" | "fset" | "fdel", noun: string) {
  return (self: Instance, receiver: Value, ...values: Value[]): Value => {
    const callee = orElse(self.internals[role], ANYTHING);
    if (callee !== null)
      return isUnknown(callee) ? opaqueOperation(receiver, ...values) : callWith(callee, receiver, ...values);
    const name = nameOf(self, receiver);
    if (role === "fget") return missing(receiver, name, " to read: it is a property without a getter");
    return refuseWrite(receiver, name, `it is a property without a ${noun}`);
  };
}

function replacing(role: string) {
  return method(1, 1, (self, callee) => {
    if (!self.cls.stub) return undefined;
    return some("property", { ...self.internals, [role]: callee });
  });
}

/** `__get__`, which gives the descriptor itself when it is read through the class. */
function getter(get: (self: Instance, receiver: Value) => Value) {
  return method(1, 2, (self, receiver) =>
    receiver === null ? self : isUnknown(receiver) ? opaqueOperation(self) : get(self, receiver),
  );
}

function propertyMethods(): Methods {
  return {
    __init__: keeping("property", ["fget", "fset", "fdel", "doc"], null),
    __get__: getter(accessor("fget", "getter")),
    __set__: method(2, 2, accessor("fset", "setter")),
    __delete__: method(1, 1, accessor("fdel", "deleter")),
    getter: replacing("fget"),
    setter: replacing("fset"),
    deleter: replacing("fdel"),
  };
}

function bindToClass(self: Instance, receiver: Value, given?: Value): Value {
  const owner = given ?? typeOf(receiver) ?? ANYTHING;
  const callee = orElse(self.internals.callee, ANYTHING);
  // From 3.9 to 3.12, a class method passes the class on to a descriptor that it wraps.
  const wrapsDescriptor = callee instanceof Instance && lookUp(callee.cls, "__get__") !== undefined;
  if (universe().target.minor >= 13) return new BoundMethod(callee, owner);
  if (isUnknown(callee)) return opaqueOperation(owner);
  return wrapsDescriptor && owner instanceof ClassValue ? bind(callee, owner, owner) : new BoundMethod(callee, owner);
}

export function callWrapped(args: Arguments): Value {
  const [self] = args.positional;
  return call((self instanceof Instance && self.internals.callee) || ANYTHING, args.rest);
}

function slotMethods(): Methods {
  const access = (self: Instance, receiver: Value, work: (table: Table, key: string, name: string) => Value): Value => {
    const { key, name } = self.internals;
    const isKnown =
      receiver instanceof Instance && receiver.slots && typeof key === "string" && typeof name === "string";
    return isKnown && receiver.slots ? work(receiver.slots, key, name) : opaqueOperation(receiver);
  };
  const get = (self: Instance, receiver: Value): Value =>
    access(self, receiver, (table, key, name) => {
      const value = read(table, key);
      return value === undefined
        ? missing(receiver, name, ": the slot has not been assigned")
        : value === MAYBE
          ? opaqueOperation()
          : value;
    });
  const set = (self: Instance, receiver: Value, value?: Value): Value => {
    if (value === undefined) get(self, receiver);
    const result = access(self, receiver, (table, key) => {
      write(table, key, value);
      return null;
    });
    if (result !== null) release(value);
    return null;
  };
  return { __get__: getter(get), __set__: method(2, 2, set), __delete__: method(1, 1, set) };
}

function computeOnce(self: Instance, receiver: Value): Value {
  const { func, attrname } = self.internals;
  if (
    attrname === undefined &&
    func !== undefined &&
    isTracked(self.attributes) &&
    !self.attributes.cells.has("attrname")
  )
    typeError("invalid-special-method", "a `cached_property` that is attached after the class is created has no name", {
      help: "call its `__set_name__`, or define it in the class body",
    });
  const hasDict = typeOf(receiver)?.layout.hasDict;
  if (hasDict === false || receiver instanceof ClassValue) {
    const message = `a \`cached_property\` needs a writable \`__dict__\`, which ${subject(receiver)} lacks`;
    typeError("invalid-slots", message, { subject: receiver });
  }
  if (typeof attrname !== "string" || func === undefined || !(receiver instanceof Instance))
    return opaqueOperation(self, receiver);
  const kept = read(receiver.attributes, attrname);
  if (kept !== undefined) return kept === MAYBE ? opaqueOperation(self, receiver) : kept;
  const value = callWith(func, receiver);
  write(receiver.attributes, attrname, value);
  return value;
}

function nameOnce(self: Instance, _owner: Value, name: Value): Value {
  const { attrname } = self.internals;
  if (typeof attrname === "string" && typeof name === "string" && attrname !== name)
    typeError(
      "invalid-class-creation",
      `one \`cached_property\` cannot have both the names \`${attrname}\` and \`${name}\``,
    );
  if (isTracked(self.attributes)) self.internals = { ...self.internals, attrname: name };
  return null;
}

export const DESCRIPTOR_METHODS = methodTables(() => ({
  property: propertyMethods(),
  classmethod: { __init__: keeping("classmethod", ["callee"], undefined), __get__: method(1, 2, bindToClass) },
  staticmethod: {
    __init__: keeping("staticmethod", ["callee"], undefined),
    __get__: method(1, 2, (self) => orElse(self.internals.callee, ANYTHING)),
  },
  "types.MemberDescriptorType": slotMethods(),
  "dataclasses.Field": {
    __set_name__: method(
      2,
      2,
      (self, owner, name) => trySpecial(self.internals.default ?? null, "__set_name__", owner, name) ?? null,
    ),
  },
  "functools.cached_property": {
    __init__: keeping("cached_property", ["func"], undefined),
    __get__: getter(computeOnce),
    __set_name__: method(2, 2, nameOnce),
  },
}));
