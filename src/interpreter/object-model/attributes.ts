/** Getting, setting and deleting attributes: descriptors, instance dictionaries, and the hooks around them. */

import { isDunder } from "../../binding/scope.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { builtin, isExactly, some, typeOf } from "../builtins/classes.ts";
import { intrinsicAttribute } from "../builtins/intrinsics.ts";
import { moduleAttribute } from "../evaluation/definitions.ts";
import { handOver, isOwn, isTracked, opaqueOperation, read, release, writableNamespace, write } from "../state/heap.ts";
import { catching, doubt, Raised, raise } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { isOutermostStep, noteSkipped } from "../state/trace.ts";
import {
  ANYTHING,
  BoundMethod,
  ClassValue,
  FunctionValue,
  Instance,
  isUnknown,
  MAYBE,
  ModuleValue,
  Native,
  PLAIN_DATA,
  Table,
  type Truth,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { bind, callWith, isNative, trySpecial } from "./calls.ts";
import { lookUp, mayBeAssigned } from "./lookup.ts";
import { superAttribute } from "./super.ts";

export function getAttribute(value: Value, name: string): Value {
  if (value instanceof ModuleValue) return moduleAttribute(value, name);
  if (value instanceof FunctionValue) return functionAttribute(value, name);
  if (isExactly(value, "super")) return superAttribute(value, name);
  if (value instanceof BoundMethod && !isDunder(name)) return getAttribute(value.callee, name);
  const type = value instanceof BoundMethod || isExactly(value, "types.GenericAlias") ? null : typeOf(value);
  if (type === null) return opaqueOperation(value);
  const hook = lookUp(type, "__getattribute__");
  const isPlain = isNative(hook, "object.__getattribute__") || isNative(hook, "type.__getattribute__");
  const find = (): Value =>
    isPlain && !isOutermostStep()
      ? genericGet(value, type, name)
      : (trySpecial(value, "__getattribute__", name) as Value);
  if (lookUp(type, "__getattr__") === undefined) return find();
  let found: Value = ANYTHING;
  const outcome = catching("AttributeError", () => {
    found = find();
    return found;
  });
  if (outcome instanceof Raised) return trySpecial(value, "__getattr__", name) as Value;
  return outcome === MAYBE ? opaqueOperation(value, found) : outcome;
}

/** Undefined if it is surely missing, `MAYBE` if that is not known. */
export function optionalAttribute(value: Value, name: string): Value | undefined {
  let found: Value = ANYTHING;
  const outcome = catching("AttributeError", () => {
    found = getAttribute(value, name);
    return found;
  });
  if (outcome === MAYBE) release(found);
  return outcome instanceof Raised ? undefined : outcome;
}

function functionAttribute(callee: FunctionValue, name: string): Value {
  const found = callee.attributes ? read(callee.attributes, name) : undefined;
  if (found !== undefined && found !== MAYBE) return found;
  if (name === "__name__" && found === undefined) return callee.name.replace(/.*\./, "");
  if (name === "__doc__" && found === undefined && isOwn(callee.closure.variables) && !callee.isExposed)
    return docstringOf(callee);
  const isUntouched = !callee.isExposed && isOwn(callee.closure.variables) && found === undefined;
  return isUntouched && !isDunder(name) ? missing(callee, name) : opaqueOperation(callee);
}

function docstringOf({ node, declaration }: FunctionValue): Value {
  if (node.kind === NodeKind.Lambda || declaration === null) return null;
  run().host.enterBody(declaration);
  const [first] = node.body.statements;
  return first?.kind === NodeKind.ExpressionStatement && first.value.kind === NodeKind.String ? some("str") : null;
}

function isDataDescriptor(entry: Value | undefined): Truth {
  if (isUnknown(entry)) return entry === PLAIN_DATA ? false : undefined;
  if (!(entry instanceof Instance)) return false;
  const methods = [lookUp(entry.cls, "__set__"), lookUp(entry.cls, "__delete__")];
  return methods.includes(MAYBE) ? undefined : methods.some((method) => method !== undefined);
}

/** `object.__getattribute__` and `type.__getattribute__`: a data descriptor, the object's own entry, then the type's. */
export function genericGet(value: Value, type: ClassValue, name: string): Value {
  const intrinsic = intrinsicAttribute(value, type, name);
  if (intrinsic !== undefined) return intrinsic;
  const entry = lookUp(type, name);
  const isData = isDataDescriptor(entry);
  if (isData === undefined) return opaqueOperation(value, entry ?? null);
  if (isData && entry instanceof Instance && lookUp(entry.cls, "__get__") !== undefined)
    return bind(entry, value, type);
  if (value instanceof ClassValue) {
    const own = lookUp(value, name);
    if (own !== undefined) return bind(own, undefined, value);
  } else if (value instanceof Instance && type.layout.hasDict !== false) {
    const own = read(value.attributes, name);
    const isMethod = entry instanceof FunctionValue || entry instanceof Native;
    const isUnshadowed = isMethod && !isTracked(value.attributes) && !mayBeAssigned(type, name);
    if (own === MAYBE && !isUnshadowed) return opaqueOperation(entry === undefined ? null : value, entry ?? null);
    if (own !== undefined && own !== MAYBE) {
      if (entry !== undefined)
        noteSkipped(`${type.name}.${name}`, "the instance has its own, and this is no data descriptor");
      return own;
    }
  }
  return entry === undefined ? missing(value, name) : bind(entry, value, type);
}

export function missing(value: Value, name: string, why = ""): never {
  const cls = value instanceof ClassValue ? value : typeOf(value);
  const tables = [
    ...(value instanceof Instance ? [value.attributes] : []),
    ...(cls?.mro ?? []).map((one) => one.namespace),
  ];
  const candidates = tables.flatMap((table) => [...table.cells.keys()]).filter((other) => other !== name);
  const message = `${subject(value)} has no attribute \`${name}\`${why}`;
  return raise("AttributeError", { kind: "missing-attribute", message, subject: value, name, candidates });
}

export function refuseWrite(target: Value, name: string, why: string, exception = "AttributeError"): never {
  const message = `\`${name}\` cannot be changed on ${subject(target)}: ${why}`;
  return raise(exception, { kind: "unassignable-attribute", message, subject: target, name });
}

/** A base that is not followed, such as `Mock`, may have put something else on the instance under that name. */
function mayBeShadowed({ receiver }: BoundMethod): boolean {
  return typeOf(receiver)?.mro.some((cls) => cls.isOpaque) !== false;
}

/** Undefined deletes. */
export function setAttribute(target: Value, name: string, value: Value | undefined): void {
  if (target instanceof FunctionValue && isOwn(target.closure.variables) && !target.isExposed) {
    target.attributes ??= new Table(0);
    write(target.attributes, name, value);
    // Such as `__defaults__` and `__code__`, which change what a call does.
    if (name.endsWith("defaults__") || name === "__code__") target.isReplaced = true;
    return;
  }
  if (target instanceof BoundMethod && target.callee instanceof FunctionValue && !mayBeShadowed(target))
    refuseWrite(target, name, "a bound method has no `__dict__`");
  const isPlain = !(target instanceof FunctionValue || target instanceof BoundMethod);
  const type = isPlain && !isExactly(target, "types.GenericAlias") ? typeOf(target) : null;
  const hookName = value === undefined ? "__delattr__" : "__setattr__";
  const hook = type && lookUp(type, hookName);
  if (type === null) {
    run().blindStores = (run().blindStores ?? new Set<string>()).add(name);
    opaqueOperation(target, value ?? null);
  } else if ((isNative(hook, `object.${hookName}`) || isNative(hook, `type.${hookName}`)) && !isOutermostStep())
    genericSet(target, type, name, value);
  else trySpecial(target, hookName, ...(value === undefined ? [name] : [name, value]));
}

/** `object.__setattr__` and `type.__setattr__`: a data descriptor, or else the object's own dictionary. */
export function genericSet(target: Value, type: ClassValue, name: string, value: Value | undefined): void {
  if (target instanceof ClassValue && target.stub) {
    if (target.facts?.isPython === false && target.knownAs !== "ExceptionGroup")
      refuseWrite(target, name, "a built-in type is immutable", "TypeError");
    opaqueOperation(value ?? null);
    return;
  }
  if (target instanceof ClassValue && name === "__name__" && isOwn(target.namespace)) target.isRenamed = true;
  const entry = lookUp(type, name);
  const isData = isDataDescriptor(entry);
  if (isData && entry !== undefined) setThroughDescriptor(entry, target, name, value);
  else if (target instanceof ClassValue) setOnClass(target, name, isData === false ? value : forgotten(value));
  else if (name === "__class__" && target instanceof Instance && isOwn(target.attributes)) {
    if (value instanceof ClassValue && !canBecome(type, value))
      refuseWrite(target, name, `the instances of \`${value.name}\` have another layout`, "TypeError");
    opaqueOperation(target, value ?? null);
    target.cls = builtin("?");
  } else if (
    isData === undefined ||
    name === "__dict__" ||
    type.layout.hasDict === undefined ||
    (type.stub && isDunder(name))
  )
    opaqueOperation(target, value ?? null);
  else if (!type.layout.hasDict || !(target instanceof Instance)) {
    const why = type.stub ? "it has no `__dict__`" : "it has no `__dict__`, and `__slots__` does not list the name";
    refuseWrite(target, name, entry === undefined ? why : `${why}, so the class's attribute is read-only`);
  } else {
    if (value === undefined && read(target.attributes, name) === undefined)
      missing(target, name, " of its own to delete");
    if (value === undefined && read(target.attributes, name) === MAYBE) doubt();
    write(target.attributes, name, value);
  }
}

function canBecome(old: ClassValue, next: ClassValue): boolean {
  if ([old, next].some((cls) => cls.mro.some((one) => one.isOpaque))) return true;
  const hasSlots = (cls: ClassValue): boolean => !cls.layout.solidBase.stub;
  const isAlike = hasSlots(old) ? hasSlots(next) : old.layout.solidBase === next.layout.solidBase;
  return (isAlike && next.facts?.isPython !== false) || [old, next].some((cls) => cls.layout.hasDict === undefined);
}

function forgotten(value: Value | undefined): Value {
  opaqueOperation(value ?? null);
  return MAYBE;
}

function setThroughDescriptor(descriptor: Value, target: Value, name: string, value: Value | undefined): void {
  const method = value === undefined ? "__delete__" : "__set__";
  const result = trySpecial(descriptor, method, ...(value === undefined ? [target] : [target, value]));
  if (result === undefined) refuseWrite(target, name, `it is a data descriptor without \`${method}\``);
}

export function setOnClass(cls: ClassValue, name: string, value: Value | undefined): void {
  const namespace = writableNamespace(cls);
  if (name === "__bases__" || name === "__abstractmethods__" || name === "__class__") handOver(cls);
  if (value === undefined && lookUp(cls, name) !== MAYBE && !namespace.cells.has(name))
    missing(cls, name, " of its own to delete");
  // Whatever else reaches a `cached_property` has no cause to name it.
  if (cls.isExposed || !isOwn(cls.namespace))
    release(isExactly(value, "functools.cached_property") ? value.internals.func : value);
  if (namespace.isOpen) namespace.cells.set(name, forgotten(value));
  else write(namespace, name, value);
}

export function callMethod(receiver: Value, name: string, ...args: Value[]): Value {
  return callWith(getAttribute(receiver, name), ...args);
}
