/** Calling a value, and calling a special method, which is looked up on the type. */

import { typeOf } from "../builtins/classes.ts";
import { callFunction } from "../evaluation/functions.ts";
import { opaqueCall, opaqueOperation } from "../state/heap.ts";
import { raise } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { traced } from "../state/trace.ts";
import {
  ANYTHING,
  Arguments,
  BoundMethod,
  ClassValue,
  FunctionValue,
  Instance,
  isUnknown,
  Native,
  PLAIN_DATA,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { instantiateClass } from "./construction.ts";
import { lookUp } from "./lookup.ts";

/** Bounds objects whose `__call__` or `__get__` is itself such an object. */
const MAX_NESTING = 250;

export function call(callee: Value, args: Arguments): Value {
  const current = run();
  if (current.nesting >= MAX_NESTING) return opaqueCall(args.withFirst(callee));
  current.nesting++;
  try {
    return dispatch(callee, args);
  } finally {
    current.nesting--;
  }
}

function dispatch(callee: Value, args: Arguments): Value {
  if (callee instanceof FunctionValue) return traced(callee, args, () => callFunction(callee, args));
  if (callee instanceof BoundMethod) return call(callee.callee, args.withFirst(callee.receiver));
  if (callee instanceof Native) {
    const isStep = run().trace !== null && callee.name.includes(".__");
    return isStep ? traced(callee, args, () => callee.call(args)) : callee.call(args);
  }
  if (typeOf(callee) === null) return opaqueCall(args);
  if (callee instanceof ClassValue && callee.ownMetaclass === null) return instantiateClass(callee, args);
  const method = specialMethod(callee, "__call__");
  if (method === undefined || method === null) return lacks(callee, "__call__", "cannot be called");
  if (callee instanceof ClassValue && isNative(method, "type.__call__")) return instantiateClass(callee, args);
  return call(method, args);
}

export function callWith(callee: Value, ...positional: Value[]): Value {
  return call(callee, new Arguments(positional));
}

export function isNative(value: Value | undefined, name: string): boolean {
  const callee = value instanceof BoundMethod ? value.callee : value;
  return callee instanceof Native && callee.name === name;
}

/** What an entry of a class's namespace gives when it is read through `receiver`, or through the class if undefined. */
export function bind(entry: Value, receiver: Value | undefined, owner: ClassValue): Value {
  if (entry instanceof FunctionValue) return receiver === undefined ? entry : new BoundMethod(entry, receiver);
  if (entry instanceof Native) {
    if (entry.binding === "class") return new BoundMethod(entry, owner);
    return entry.binding === "static" || receiver === undefined ? entry : new BoundMethod(entry, receiver);
  }
  if (entry === PLAIN_DATA) return ANYTHING;
  if (isUnknown(entry)) return opaqueOperation(receiver ?? owner);
  const type = entry instanceof Instance || entry instanceof ClassValue ? typeOf(entry) : null;
  const getter = type ? lookUp(type, "__get__") : undefined;
  if (getter === undefined) return entry;
  const args = new Arguments([entry, receiver ?? null, owner]);
  // Binding a method is too common to be worth a step.
  const isMethod = isNative(getter, "classmethod.__get__") || isNative(getter, "staticmethod.__get__");
  return isMethod && getter instanceof Native ? getter.call(args) : call(getter, args);
}

/** Bound. Undefined if the type lacks it, null if it sets it to `None`. */
export function specialMethod(value: Value, name: string): Value | undefined {
  const type = typeOf(value);
  if (type === null) return new BoundMethod(ANYTHING, value);
  const entry = lookUp(type, name);
  return entry === undefined ? undefined : bind(entry, value, type);
}

/** Undefined if the type lacks the method. */
export function trySpecial(value: Value, name: string, ...args: Value[]): Value | undefined {
  const method = specialMethod(value, name);
  if (method === null) return lacks(value, name, `does not support \`${name}\``);
  if (method === undefined) return undefined;
  const callee = method instanceof BoundMethod ? method.callee : method;
  return isUnknown(callee) ? opaqueOperation(value, ...args) : call(method, new Arguments(args));
}

/** `inability` completes "an instance of `A` ...". */
export function callSpecial(value: Value, name: string, inability: string, ...args: Value[]): Value {
  const result = trySpecial(value, name, ...args);
  return result === undefined ? lacks(value, name, inability) : result;
}

export function lacks(value: Value, name: string, inability: string, exception = "TypeError"): never {
  const type = typeOf(value);
  const isDisabled = type !== null && lookUp(type, name) === null;
  const cause = isDisabled ? `\`${name}\` is set to \`None\`` : `its type has no \`${name}\``;
  const message = `${subject(value)} ${inability}: ${cause}`;
  return raise(exception, {
    kind: "missing-special-method",
    message,
    subject: value,
    name,
    help: lookupHelp(value, name),
  });
}

function lookupHelp(value: Value, name: string): string | undefined {
  if (value instanceof ClassValue && lookUp(value, name) !== undefined)
    return `\`${value.name}.${name}\` serves its instances; for the class itself, define it on a metaclass`;
  if (!(value instanceof Instance) || value.cls.stub) return undefined;
  if (name === "__hash__") return "a class that defines `__eq__` loses the `__hash__` that it would inherit";
  const isElsewhere = value.attributes.cells.has(name) || lookUp(value.cls, "__getattr__") !== undefined;
  return isElsewhere
    ? "special methods are looked up on the class, not on the instance or through `__getattr__`"
    : undefined;
}
