/** Tuples, lists, sets and strings, as far as hooks use them to decide something. */

import { hashOf, hasSpecial, indexOf, isPlainObject, sizeOf } from "../object-model/conversions.ts";
import { iterate } from "../object-model/iteration.ts";
import { compare, fromTruth, isEqual } from "../object-model/operators.ts";
import { itemsOf, opaqueOperation, release, setItems } from "../state/heap.ts";
import { MAX_LENGTH } from "../state/limits.ts";
import { raise } from "../state/raising.ts";
import { Arguments, type Instance, isConstant, type Truth, type Value } from "../state/values.ts";
import { isExactly, joinText, sequence, some } from "./classes.ts";
import { containerRepr, formatMethod, percentFormat } from "./formatting.ts";
import { type Methods, method, methodTables, taking, unmodelledMethod } from "./natives.ts";

/** Its items are kept only if it is plain which of them are equal. */
export function setOf(items: readonly Value[] | null, knownAs = "set"): Instance {
  items?.forEach(hashOf);
  if (items?.every((item) => typeof item === "string")) return sequence(knownAs, [...new Set(items)]);
  items?.forEach(release);
  return some(knownAs);
}

function containsItem(self: Instance, wanted: Value): Value | undefined {
  const items = itemsOf(self);
  if (items === null) return undefined;
  let truth: Truth = false;
  for (const item of items) if (truth === false) truth = isEqual(item, wanted);
  return truth === undefined ? undefined : fromTruth(truth);
}

function itemAt(self: Instance, key: Value): Value | undefined {
  const index = asIndex(key);
  const items = itemsOf(self);
  if (items && isExactly(index, "slice") && index.internals.step === null) {
    const [start, stop] = [index.internals.lower ?? 0, index.internals.upper ?? items.length];
    const kind = self.cls.layout.isVariableSized ? "tuple" : "list";
    if (typeof start === "number" && typeof stop === "number") return sequence(kind, items.slice(start, stop));
  }
  if (items === null || typeof index !== "number") return undefined;
  const item = items.at(index);
  return item === undefined ? raise("IndexError") : item;
}

function extend(self: Instance, more: readonly Value[] | null): Value | undefined {
  const items = itemsOf(self);
  if (items === null || more === null || items.length + more.length > MAX_LENGTH) {
    more?.forEach(release);
    return undefined;
  }
  setItems(self, [...items, ...more]);
  return null;
}

/** `sort`, `sorted`, `min` and `max` begin by comparing two neighbours. */
export function ordering(operator: "<" | ">", result: () => Value) {
  return (args: Arguments): Value => {
    const { positional, keywords } = args;
    const isDirect =
      args.isExact && !keywords.has("key") && [undefined, true, false].some((one) => one === keywords.get("reverse"));
    const given = !isDirect ? null : positional.length === 1 ? iterate(positional[0]) : positional;
    const items = keywords.get("reverse") ? given?.toReversed() : given;
    if (items && items.length > 1) compare(operator, items[1], items[0]);
    opaqueOperation(...args.values, ...(items ?? []));
    return result();
  };
}

/** What a sequence is indexed or sliced by must be an integer. */
function asIndex(key: Value): Value {
  const bounds = isExactly(key, "slice") ? Object.values(key.internals) : [];
  for (const bound of bounds) if (bound !== undefined && isPlainObject(bound)) indexOf(bound);
  return isPlainObject(key) ? indexOf(key) : key;
}

function hashing(next: (args: Arguments) => Value) {
  return (args: Arguments): Value => {
    // A set is looked for as a frozen set.
    if (args.are(2) && isPlainObject(args.positional[1])) hashOf(args.positional[1]);
    return next(args);
  };
}

/** A method of `str` that is computed if all its arguments are known strings, and else gives some `result`. */
function textMethod(result: string, compute: (self: string, ...others: string[]) => Value | undefined) {
  return (args: Arguments): Value => {
    const [self, ...others] = args.positional;
    const isKnown =
      typeof self === "string" && args.are(others.length + 1) && others.every((one) => typeof one === "string");
    const computed = isKnown && /^[ -~]*$/.test(self) ? compute(self, ...others) : undefined;
    if (computed !== undefined) return computed;
    unmodelledMethod(args);
    return some(result);
  };
}

function commonValue(args: Arguments): Value {
  const [separator, parts] = args.positional;
  const items = args.are(2) ? iterate(parts) : null;
  if (typeof separator === "string" && items?.every((item) => typeof item === "string"))
    return joinText(items, separator);
  unmodelledMethod(args);
  return some("str");
}

const GIVE_TEXT = [
  "capitalize",
  "casefold",
  "center",
  "ljust",
  "lstrip",
  "removeprefix",
  "removesuffix",
  "replace",
  "rjust",
  "rstrip",
  "title",
  "zfill",
];

function stringMethods(): Methods {
  const unknownText = textMethod("str", () => undefined);
  return {
    __len__: textMethod("int", (self) => self.length),
    __contains__: textMethod("bool", (self, part) => self.includes(part)),
    __getitem__: taking(2, 2, (self, key) => unknownText(new Arguments([self, asIndex(key)]))),
    __mod__: taking(2, 2, percentFormat),
    __str__: unknownText,
    __repr__: unknownText,
    __format__: unknownText,
    lower: textMethod("str", (self) => self.toLowerCase()),
    upper: textMethod("str", (self) => self.toUpperCase()),
    isupper: textMethod("bool", (self) => /[A-Z]/.test(self) && !/[a-z]/.test(self)),
    islower: textMethod("bool", (self) => /[a-z]/.test(self) && !/[A-Z]/.test(self)),
    startswith: textMethod("bool", (self, prefix) => self.startsWith(prefix)),
    endswith: textMethod("bool", (self, suffix) => self.endsWith(suffix)),
    strip: textMethod("str", (self, ...characters) => (characters.length === 0 ? self.trim() : undefined)),
    split: textMethod("list", (self, separator) => (separator ? sequence("list", self.split(separator)) : undefined)),
    ...Object.fromEntries(GIVE_TEXT.map((name) => [name, unknownText])),
    format: formatMethod,
    encode: textMethod("bytes", () => undefined),
    commonValue,
  };
}

export const SEQUENCE_METHODS = methodTables(() => {
  const __len__ = method(0, 0, (self) => sizeOf(self) ?? some("int"));
  const readers = {
    __len__,
    __repr__: method(0, 0, containerRepr),
    __contains__: method(1, 1, containsItem),
    __getitem__: method(1, 1, itemAt),
  };
  const __contains__ = hashing(method(1, 1, (self, item) => (isConstant(item) ? containsItem(self, item) : undefined)));
  return {
    str: stringMethods(),
    tuple: readers,
    list: {
      ...readers,
      sort: ordering("<", () => null),
      __iadd__: method(1, 1, (self, more) =>
        isPlainObject(more) && hasSpecial(more, "__radd__") !== false
          ? undefined
          : extend(self, iterate(more)) === null
            ? self
            : undefined,
      ),
      append: method(1, 1, (self, item) => extend(self, [item])),
      extend: method(1, 1, (self, more) => extend(self, iterate(more))),
    },
    set: { __len__, __contains__, add: hashing(unmodelledMethod) },
    frozenset: { __len__, __contains__ },
  };
});
