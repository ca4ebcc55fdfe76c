/** What CPython gives each special method, and what it demands back. */

import type { KnownClass } from "../types/known-classes.ts";

/** A builtin class, or a kind of result: `value` is anything but `None`. */
export type SpecialResult = KnownClass | "iterator" | "async iterator" | "awaitable" | "value" | "none";

export interface Protocol {
  /** How many arguments it is called with, besides the receiver. Null if that varies. */
  readonly arity: number | null;
  /** Null where anything will do. */
  readonly result: SpecialResult | null;
}

const OPERATORS = "add sub mul matmul truediv floordiv mod divmod lshift rshift and or xor".split(" ");

/** The arity, the result, and the names without their underscores. */
const TABLE: readonly (readonly [number | null, SpecialResult | null, string])[] = [
  [0, "str", "repr str"],
  [1, "str", "format"],
  [0, "bytes", "bytes"],
  [0, "int", "len hash index int sizeof"],
  [0, "bool", "bool"],
  [0, "float", "float"],
  [0, "iterator", "iter reversed await"],
  [0, "async iterator", "aiter"],
  [0, "value", "neg pos abs invert complex fspath dir copy reduce getnewargs getnewargs_ex length_hint"],
  [0, "value", "trunc floor ceil getstate"],
  [1, "value", "eq ne lt le gt ge contains getitem deepcopy reduce_ex instancecheck subclasscheck mro_entries"],
  [1, "value", OPERATORS.flatMap((name) => [name, `r${name}`, `i${name}`]).join(" ")],
  [null, "value", "new pow rpow ipow round"],
  [null, "none", "init"],
  [0, "value", "next"],
  [0, null, "enter del"],
  [0, "awaitable", "anext aenter"],
  [1, null, "getattr getattribute missing class_getitem delattr delitem delete setstate"],
  [2, null, "get setattr setitem set set_name"],
  [3, null, "exit"],
  [3, "awaitable", "aexit"],
  [null, null, "call post_init init_subclass prepare"],
];

export const SPECIAL_METHODS: ReadonlyMap<string, Protocol> = new Map(
  TABLE.flatMap(([arity, result, names]) =>
    names.split(" ").map((name) => [`__${name}__`, { arity, result }] as const),
  ),
);

/** Those of Python 2, which code for both versions still defines. */
export const RETIRED_SPECIAL_METHODS: ReadonlySet<string> = new Set(
  "div rdiv idiv cmp rcmp hex oct long coerce nonzero unicode getslice setslice delslice"
    .split(" ")
    .map((name) => `__${name}__`),
);
