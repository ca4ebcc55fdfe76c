/** Single files of the shapes that tempt a checker into more than linear work. */

const repeat = (count: number, make: (index: number) => string, separator = ""): string =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

const OVERLOADED = `from typing import overload
@overload
def f(x: str) -> str: ...
@overload
def f(x: list[int]) -> list[int]: ...
@overload
def f(x: int) -> int: ...
def f(x): return x
`;
/** Nesting is limited, so the same number of deeper calls makes the larger input. */
const NESTED_CALLS = 100;

interface Shape {
  /** At ten times. */
  readonly size: number;
  text(size: number): string;
}

export const SHAPES: Readonly<Record<string, Shape>> = {
  "`elif` chain": {
    size: 5000,
    text: (size) =>
      `def f(x: int) -> str:\n    if x < 0:\n        y = ""\n${repeat(size, (i) => `    elif x == ${i}:\n        y = "${i}"\n`)}    else:\n        y = "?"\n    return y\n`,
  },
  "`+` chain": {
    size: 20_000,
    text: (size) => `def f(x: int) -> int:\n    return ${repeat(size, () => "x", " + ")}\n`,
  },
  "`or` chain": {
    size: 5000,
    text: (size) => `def f(x: int | None) -> bool:\n    return ${repeat(size, (i) => `x == ${i}`, " or ")}\n`,
  },
  "enum, matched in full": {
    size: 5000,
    text: (size) =>
      `from enum import Enum\nclass E(Enum):\n${repeat(size, (i) => `    M${i} = ${i}\n`)}def f(e: E) -> int:\n    match e:\n${repeat(size, (i) => `        case E.M${i}: return ${i}\n`)}`,
  },
  "literal union, each member passed": {
    size: 5000,
    text: (size) =>
      `from typing import Literal\nL = Literal[${repeat(size, (i) => `"v${i}"`, ", ")}]\ndef f(x: L) -> L: return x\n${repeat(size, (i) => `f("v${i}")\n`)}`,
  },
  "list and dict literals": {
    size: 50_000,
    text: (size) =>
      `a = [${repeat(size, (i) => `(${i}, "${i}")`, ", ")}]\nb: dict[str, int] = {${repeat(size, (i) => `"${i}": ${i}`, ", ")}}\n`,
  },
  "nested overloaded calls": {
    size: 190,
    text: (size) => OVERLOADED + repeat(NESTED_CALLS, () => `${"f(".repeat(size)}1${")".repeat(size)}\n`),
  },
  "deep hierarchy": {
    size: 1000,
    text: (size) =>
      `class C0:\n    def m0(self) -> int: return 0\n${repeat(size, (i) => `class C${i + 1}(C${i}):\n    def m${i + 1}(self) -> int: return self.m0()\n`)}C${size}().m0()\n`,
  },
};
