/** Iteration, membership, subscription and awaiting. */

import { universe } from "../../types/universe.ts";
import { isExactly, some, typeOf } from "../builtins/classes.ts";
import { visibleEntries } from "../builtins/dicts.ts";
import { isTracked, itemsOf, opaqueOperation, release } from "../state/heap.ts";
import { catching, Raised, typeError } from "../state/raising.ts";
import { noteSkipped } from "../state/trace.ts";
import { ClassValue, Instance, isUnknown, type Truth, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { optionalAttribute } from "./attributes.ts";
import { callSpecial, callWith, lacks, specialMethod, trySpecial } from "./calls.ts";
import { hasSpecial, refuseResult, truthOf } from "./conversions.ts";
import { definerOf, lookUp } from "./lookup.ts";

const GENERATOR = "types.GeneratorType";
const COROUTINE = "types.CoroutineType";

/** `iter(value)`. Undefined for an object that is iterated through `__getitem__`. */
export function iteratorOf(value: Value): Value | undefined {
  if (isExactly(value, GENERATOR)) return value;
  if (specialMethodIsNone(value, "__iter__")) lacks(value, "__iter__", "is not iterable");
  const iterator = trySpecial(value, "__iter__");
  if (iterator === undefined)
    return hasSpecial(value, "__getitem__") === false ? lacks(value, "__iter__", "is not iterable") : undefined;
  if (hasSpecial(iterator, "__next__") === false) refuseResult(value, "__iter__", "an iterator", iterator);
  return iterator;
}

function specialMethodIsNone(value: Value, name: string): boolean {
  const type = typeOf(value);
  return type !== null && lookUp(type, name) === null;
}

/** The items, if all are known. If not, iteration is followed as far as the first of them. */
export function iterate(value: Value): readonly Value[] | null {
  if (typeof value === "string") return [...value];
  const definer =
    value instanceof Instance && value.cls.knownAs !== GENERATOR ? definerOf(value.cls, "__iter__") : undefined;
  if (definer?.stub && !definer.facts?.isPython) {
    const keys = visibleEntries(value)?.keys();
    const items = itemsOf(value) ?? (keys ? [...keys] : null);
    if (items === null) opaqueOperation(value);
    return items;
  }
  const iterator = iteratorOf(value);
  if (isExactly(iterator, GENERATOR)) {
    const items = itemsOf(iterator);
    if (items === null) resume(iterator);
    // It can be consumed only once.
    else iterator.items = null;
    return items;
  }
  const first =
    iterator === undefined
      ? catching("IndexError", () => callSpecial(value, "__getitem__", "is not iterable", 0))
      : catching("StopIteration", () => callSpecial(iterator, "__next__", "is not an iterator"));
  if (first instanceof Raised) return [];
  opaqueOperation(value, iterator ?? null, first);
  return null;
}

/** Runs a generator as far as its first `yield`, or a coroutine to its end. */
function resume(suspended: Instance): Value {
  const body = isTracked(suspended.attributes) ? suspended.resume : null;
  if (body === null) return opaqueOperation(suspended);
  suspended.resume = null;
  return body();
}

export function iterateAsync(value: Value): void {
  const iterator = callSpecial(value, "__aiter__", "cannot be used in `async for`");
  if (hasSpecial(iterator, "__anext__") === false)
    refuseResult(value, "__aiter__", "an asynchronous iterator", iterator);
  catching("StopAsyncIteration", () => awaitResult(iterator, "__anext__", callSpecial(iterator, "__anext__", "")));
  opaqueOperation(value, iterator);
}

export function awaitValue(value: Value): Value {
  if (isExactly(value, COROUTINE)) return resume(value);
  // `types.coroutine` makes a generator awaitable, but then it is not known here.
  const iterator = callSpecial(value, "__await__", "cannot be awaited");
  if (isExactly(iterator, COROUTINE) || hasSpecial(iterator, "__next__") === false)
    refuseResult(value, "__await__", "an iterator", iterator);
  return opaqueOperation(iterator);
}

/** Awaits what a special method of `receiver` returned. */
export function awaitResult(receiver: Value, name: string, result: Value): Value {
  if (hasSpecial(result, "__await__") === false) refuseResult(receiver, name, "an awaitable", result);
  return awaitValue(result);
}

/** `__contains__`, then iteration. */
export function contains(container: Value, item: Value): Truth {
  const result = trySpecial(container, "__contains__", item);
  if (result !== undefined) return truthOf(result);
  noteSkipped("__contains__", `${subject(container)} has none, so it is iterated`);
  const items = iterate(container);
  if (items?.length === 0) return false;
  opaqueOperation(item, ...(items ?? []));
  return undefined;
}

/** For a class, the metaclass's `__getitem__` comes before its own `__class_getitem__`. */
export function getItem(container: Value, key: Value): Value {
  const result = trySpecial(container, "__getitem__", key);
  if (result !== undefined) return result;
  if (!(container instanceof ClassValue)) return lacks(container, "__getitem__", "is not subscriptable");
  if (container.stub) return aliasOf(container, key);
  const hook = optionalAttribute(container, "__class_getitem__");
  if (hook === undefined || hook === null)
    return typeError(
      "missing-special-method",
      `${subject(container)} is not subscriptable: it has no \`__class_getitem__\``,
      { subject: container },
    );
  return isUnknown(hook) ? opaqueOperation(container, key) : callWith(hook, key);
}

export function aliasOf(origin: Value, key: Value): Value {
  release(key);
  return some("types.GenericAlias", { origin });
}

/** Undefined deletes. */
export function setItem(container: Value, key: Value, value: Value | undefined): void {
  if (value === undefined) callSpecial(container, "__delitem__", "does not support deleting items", key);
  else callSpecial(container, "__setitem__", "does not support assigning items", key, value);
}

/** Enters a context manager, and returns its value and its bound exit method. */
export function enterContext(manager: Value, isAsync: boolean): { entered: Value; exit: Value } {
  const [enterName, exitName] = isAsync ? ["__aenter__", "__aexit__"] : ["__enter__", "__exit__"];
  const [enter, exit] = [enterName, exitName].map((name) => {
    const method = specialMethod(manager, name);
    const exception = universe().target.minor < 11 ? "AttributeError" : "TypeError";
    const inability = `cannot be used in \`${isAsync ? "async with" : "with"}\``;
    return method === undefined ? lacks(manager, name, inability, exception) : method;
  });
  const entered = callWith(enter);
  return { entered: isAsync ? awaitResult(manager, enterName, entered) : entered, exit };
}
