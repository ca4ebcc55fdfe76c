/** Laws of the type system, on seeded random annotations. `ALGEBRA_RUNS` and `ALGEBRA_SEED` give a longer or another run. */

import fc from "fast-check";
import { expect, test } from "vitest";
import type { Diagnostic } from "../src/project/public.ts";
import { runLength } from "./support/lengths.ts";
import { check } from "./support/memory-project.ts";

const RUNS = { numRuns: runLength(4, 15, "ALGEBRA_RUNS"), seed: Number(process.env.ALGEBRA_SEED ?? 1) };
const TIMEOUT = 0;

const PRELUDE = `from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, Concatenate, Literal, LiteralString, NamedTuple, Never, NewType, Protocol, ReadOnly, TypedDict
from typing import assert_type
class Animal: ...
class Dog(Animal):
    def speak(self) -> bool: ...
class Speaks(Protocol):
    def speak(self) -> int: ...
class Colour(Enum):
    RED = 1
    BLUE = 2
class Point(NamedTuple):
    x: int
    y: int
class Source[T]:
    def get(self) -> T: ...
class Sink[T]:
    def put(self, value: T) -> None: ...
class Row[*Ts]:
    items: tuple[*Ts]
class Task[**P]:
    run: Callable[P, None]
class View[T](TypedDict):
    value: ReadOnly[T]
class Cell[T](TypedDict):
    value: T
Id = NewType("Id", int)
`;

const STATIC_LEAVES =
  `object|Never|None|int|bool|float|str|LiteralString|Id|Literal[1]|Literal[True]|Literal["a\\n"]|Literal[b"a"]
|Animal|Dog|Speaks|type[Animal]|type[Dog]|Colour|Literal[Colour.RED]|Literal[Colour.RED, Colour.BLUE]|Point|tuple[()]`
    .split("|")
    .map((leaf) => leaf.trim());

/** `$` and `%` stand for the parts. */
const STATIC_FORMS = [
  "$ | %",
  "list[$]",
  "Sequence[$]",
  "Iterable[$]",
  "dict[str, $]",
  "Mapping[str, $]",
  "tuple[$]",
  "tuple[$, %]",
  "tuple[$, ...]",
  "tuple[$, *tuple[%, ...]]",
  "tuple[*tuple[$, ...], %]",
  "Callable[[], $]",
  "Callable[[$], %]",
  "Source[$]",
  "Sink[$]",
  "Row[$, %]",
  "Task[[$]]",
  "View[$]",
  "Cell[$]",
];

function annotations(leaves: readonly string[], forms: readonly string[], depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const part = annotations(leaves, forms, depth - 1);
  const composite = fc
    .tuple(fc.constantFrom(...forms), part, part)
    .map(([form, first, second]) => form.replace("$", () => first).replace("%", () => second));
  return fc.oneof(leaf, { arbitrary: composite, weight: 3 });
}

const gradual = annotations(
  [...STATIC_LEAVES, "Any", "type[Any]"],
  [...STATIC_FORMS, "Callable[..., $]", "Callable[Concatenate[$, ...], %]"],
  3,
);

function batchOf<T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> {
  return fc.array(item, { minLength: 1, maxLength: 40, size: "max" });
}

/** What is reported on each of `lines`. */
function reportsOn(lines: readonly string[]): Diagnostic[][] {
  const first = PRELUDE.split("\n").length;
  const reports = lines.map((): Diagnostic[] => []);
  const distinct = lines.map((line, index) => line.replace("def f(", `def f${index}(`));
  for (const diagnostic of check({ "main.py": `${PRELUDE}${distinct.join("\n")}\n` })) {
    expect(diagnostic.line, diagnostic.message).toBeGreaterThanOrEqual(first);
    reports[diagnostic.line - first].push(diagnostic);
  }
  return reports;
}

function expectClean(lines: readonly string[]): void {
  expect(reportsOn(lines).flatMap((found, index) => found.map(({ message }) => [lines[index], message]))).toEqual([]);
}

function assignment(source: string, target: string): string {
  return `def f(value: ${source}) -> ${target}: return value`;
}

test("assignability is reflexive", { timeout: TIMEOUT }, () => {
  fc.assert(
    fc.property(batchOf(gradual), (types) => expectClean(types.map((type) => assignment(type, type)))),
    RUNS,
  );
});

test("assignability is transitive on fully static types", { timeout: TIMEOUT }, () => {
  // Few leaves and forms at a time, so that many of the types are related.
  const related = fc
    .tuple(
      fc.subarray(STATIC_LEAVES, { minLength: 2, maxLength: 4 }),
      fc.subarray(STATIC_FORMS, { minLength: 2, maxLength: 5 }),
    )
    .chain(([leaves, forms]) => batchOf(annotations([...leaves, "object"], forms, 2)));
  let chains = 0;
  const property = fc.property(related, (batch) => {
    const types = [...new Set(batch)];
    const reports = reportsOn(types.flatMap((source) => types.map((target) => assignment(source, target))));
    const fits = (source: number, target: number): boolean => reports[source * types.length + target].length === 0;
    const supertypes = types.map((_, source) => [...types.keys()].filter((to) => to !== source && fits(source, to)));
    supertypes.forEach((middles, source) => {
      for (const middle of middles) {
        chains += supertypes[middle].length;
        const missed = supertypes[middle].filter((target) => !fits(source, target));
        expect(missed.map((target) => [types[source], types[middle], types[target]])).toEqual([]);
      }
    });
  });
  fc.assert(property, RUNS);
  expect(chains).toBeGreaterThan(RUNS.numRuns);
});

test("a union does not depend on the order of its members", { timeout: TIMEOUT }, () => {
  const orders = fc
    .array(gradual, { minLength: 2, maxLength: 5 })
    .chain((members) => fc.tuple(fc.constant(members), fc.shuffledSubarray(members, { minLength: members.length })))
    .map((pair) => pair.map((members) => members.join(" | ")));
  const property = fc.property(batchOf(orders), (pairs) =>
    expectClean(
      pairs.flatMap(([one, other]) => [
        `def f(value: ${one}): assert_type(value, ${other})`,
        assignment(`list[${one}]`, `list[${other}]`),
      ]),
    ),
  );
  fc.assert(property, RUNS);
});

test("a printed type reads back as itself", { timeout: TIMEOUT }, () => {
  const property = fc.property(batchOf(gradual), (types) => {
    const reveal = (all: readonly string[]): string[] =>
      reportsOn(all.map((type) => `def f(value: list[${type}]): reveal_type(value)`)).map((found) =>
        found.map(({ message }) => message.slice("list[".length, -1)).join(),
      );
    const printed = reveal(types);
    expectClean(types.map((type, index) => `def f(value: list[${type}]): assert_type(value, list[${printed[index]}])`));
    expect(reveal(printed)).toEqual(printed);
  });
  fc.assert(property, RUNS);
});
