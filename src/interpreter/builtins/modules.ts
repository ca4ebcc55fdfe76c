/** The functions outside `builtins` that call special methods or create classes. */

import type { BinaryOperator } from "../../syntax/nodes.ts";
import { call, callSpecial, trySpecial } from "../object-model/calls.ts";
import { mostDerivedMetaclass, prepareNamespace, resolveBases } from "../object-model/class-creation.ts";
import { hashOf, indexOf, isPlainObject, numberOf, refuseResult } from "../object-model/conversions.ts";
import { binary, compare, OPERATOR_NAMES } from "../object-model/operators.ts";
import { itemsOf, opaqueCall, opaqueOperation, setItems } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import {
  ANYTHING,
  Arguments,
  BoundMethod,
  ClassValue,
  FunctionValue,
  Instance,
  Native,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { builtin, isExactly, isInstance, sequence, some } from "./classes.ts";
import { visibleEntries } from "./dicts.ts";
import { type Methods, method, methodTables, taking } from "./natives.ts";

export function weakReference(args: Arguments): Value {
  requireWeakref(args.positional[0]);
  return opaqueOperation(...args.values);
}

function requireWeakref(target: Value | undefined): void {
  if (!(target instanceof Instance) || target.cls.layout.hasWeakref !== false) return;
  const help = target.cls.stub || target.cls.layout.isVariableSized ? undefined : "add `__weakref__` to `__slots__`";
  const message = `${subject(target)} cannot be weakly referenced: it has no \`__weakref__\``;
  typeError("invalid-slots", message, { subject: target, help });
}

/** A method of a weak container that keeps a weak reference to its argument at `index`. */
function holdingWeakly(index: number) {
  return (args: Arguments): Value => {
    requireWeakref(args.positional[index]);
    return opaqueOperation(...args.values);
  };
}

/** `types.new_class`, without a function for the body. */
export function newClass(name: Value, written: Value = sequence("tuple", []), keywords?: Value): Value {
  const items = itemsOf(written);
  const bases = items && resolveBases(items);
  const given = keywords === undefined ? new Map<string, Value>() : visibleEntries(keywords);
  const explicit = given?.get("metaclass") ?? builtin("type");
  const metaclass = bases && explicit instanceof ClassValue ? mostDerivedMetaclass(explicit, bases) : null;
  if (!metaclass || !given) return opaqueOperation(written, keywords ?? null);
  const header = new Arguments(
    [name, sequence("tuple", bases)],
    new Map([...given].filter(([key]) => key !== "metaclass")),
  );
  return call(metaclass, header.withPositional([...header.positional, prepareNamespace(metaclass, header)]));
}

export function operatorFunctions(): Methods {
  const arithmetic = Object.entries(OPERATOR_NAMES).map(([operator, name]) => [
    name === "and" || name === "or" ? `${name}_` : name,
    taking(2, 2, (left, right) => binary(operator as BinaryOperator, left, right)),
  ]);
  return { ...Object.fromEntries(arithmetic), index: taking(1, 1, indexOf) };
}

export function mathFunctions(): Methods {
  const real = (hook?: string) =>
    taking(1, 1, (value) => {
      if (!isPlainObject(value)) return opaqueOperation(value);
      const result = hook === undefined ? undefined : trySpecial(value, hook);
      return result === undefined ? opaqueOperation(numberOf(value, "float")) : result;
    });
  return {
    ...Object.fromEntries(["sqrt", "exp", "sin", "cos", "fabs", "isnan"].map((name) => [name, real()])),
    floor: real("__floor__"),
    ceil: real("__ceil__"),
    trunc: taking(1, 1, (value) => callSpecial(value, "__trunc__", "cannot be truncated")),
  };
}

export function fspath(path: Value): Value {
  if (!isPlainObject(path)) return opaqueOperation(path);
  const result = callSpecial(path, "__fspath__", "is not a path");
  if (isInstance(result, "str") === false && isInstance(result, "bytes") === false)
    refuseResult(path, "__fspath__", "`str` or `bytes`", result);
  return result;
}

export function heappush(heap: Value, item: Value): Value {
  const items = isExactly(heap, "list") ? itemsOf(heap) : null;
  if (items?.length === 0 && heap instanceof Instance) setItems(heap, [item]);
  else {
    if (items) compare("<", item, items[(items.length - 1) >> 1]);
    opaqueOperation(heap, item);
  }
  return null;
}

/** `lru_cache` and `cache` hash the arguments. Whether the function then runs is not known. */
export function cached(args: Arguments): Value {
  const [callee] = args.positional;
  if (args.positional.length === 0 || typeof callee === "number" || callee === null) {
    const isDisabled = callee === 0 || args.keywords.get("maxsize") === 0;
    return isDisabled ? ANYTHING : new Native("lru_cache", cached);
  }
  return callee instanceof FunctionValue && !callee.attributes
    ? some("functools._lru_cache_wrapper", { wrapped: callee })
    : opaqueCall(args);
}

export const MODULE_METHODS = methodTables(() => ({
  "_weakrefset.WeakSet": { add: holdingWeakly(1) },
  "weakref.WeakKeyDictionary": { __setitem__: holdingWeakly(1) },
  "weakref.WeakValueDictionary": { __setitem__: holdingWeakly(2) },
  "functools._lru_cache_wrapper": {
    __get__: method(1, 2, (self, receiver) => (receiver === null ? self : new BoundMethod(self, receiver))),
    __call__: (args: Arguments) => {
      args.rest.values.forEach(hashOf);
      return opaqueCall(args);
    },
  },
}));

const TRANSPARENT_MANAGERS = new Set([
  "contextlib.nullcontext",
  "contextlib.closing",
  "tempfile.TemporaryDirectory",
  "_thread.LockType",
  "_thread.lock",
]);

/** The library classes without facts of which an instance is worth making. */
export function constructOpaque(cls: ClassValue, args: Arguments): Value {
  if (cls.knownAs === "weakref.finalize") return weakReference(args);
  opaqueCall(args);
  if (TRANSPARENT_MANAGERS.has(cls.knownAs)) return some("?", { swallowsNothing: true });
  return cls.knownAs.includes(".Weak") ? some(cls.knownAs) : ANYTHING;
}
