/** Projects of the shapes that tempt a checker into more than linear work. */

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
const WIDGET = `class Widget:
    def __init__(self, parent=None):
        self.parent = parent
        self.size = 0
    def name(self, text):
        self.text = text
`;

/** Two families of classes that each refer to three others of their own, and a use of one as the other. */
function recursiveFamilies(size: number, base: string, member: (name: string, type: string) => string, argument = "") {
  const family = (letter: string) =>
    repeat(size, (i) => {
      const [a, b, c] = [i + 1, 3 * i + 2, 5 * i + 1].map((other) => `${letter}${other % size}${argument}`);
      const members = [member("a", a), member("b", `tuple[${b}]`), member("c", `${c} | None`)];
      return `class ${letter}${i}${argument}(${base}):\n${members.join("")}${argument && member("item", "T")}`;
    });
  const use = argument
    ? "def f[T](b: B0[T]) -> T: ...\ndef g(a: A0[int]) -> int:\n    return f(a)\n"
    : "def f(a: A0) -> B0:\n    return a\n";
  return `from typing import Protocol, TypedDict\n${family("A")}${family("B")}${use}`;
}

const field = (name: string, type: string) => `    ${name}: "${type}"\n`;
const method = (name: string, type: string) => `    def ${name}(self) -> "${type}": ...\n`;

function starHub(size: number, listsNames: boolean): Record<string, string> {
  const files: Record<string, string> = { "hub/__init__.py": repeat(size, (i) => `from .m${i} import *\n`) };
  for (let i = 0; i < size; i++) {
    const listed = listsNames ? `__all__ = [${repeat(3, (j) => `"f${i}_${j}"`, ", ")}]\n` : "";
    files[`hub/m${i}.py`] = listed + repeat(3, (j) => `def f${i}_${j}(x): return len(x)\n`);
    files[`user${i}.py`] = `from hub import *\n${repeat(3, (j) => `print(f${(i + j) % size}_${j}("a"))\n`)}`;
  }
  return files;
}

/** Nesting is limited, so the same number of deeper calls makes the larger input. */
const NESTED_CALLS = 100;

interface Shape {
  /** At ten times. */
  readonly size: number;
  /** What Python itself makes of it grows with the square of its size. */
  readonly isQuadratic?: true;
  /** One file, or several by their paths. */
  text(size: number): string | Record<string, string>;
}

export function filesOf(shape: Shape, size: number): Record<string, string> {
  const text = shape.text(size);
  return typeof text === "string" ? { "main.py": text } : text;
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
    isQuadratic: true,
    text: (size) =>
      `class C0:\n    def m0(self) -> int: return 0\n${repeat(size, (i) => `class C${i + 1}(C${i}):\n    def m${i + 1}(self) -> int: return self.m0()\n`)}C${size}().m0()\n`,
  },
  "long function, reusing its variables": {
    size: 5000,
    text: (size) =>
      `${WIDGET}def build(server):\n${repeat(size, (i) => `    node = Widget(server)\n    node.size = ${i}\n    parts = []\n    parts.append(node)\n    server.add(parts)\n`)}`,
  },
  "long function, with new variables": {
    size: 5000,
    text: (size) =>
      `def build(first: int | None):\n    assert first\n${repeat(size, (i) => `    v${i} = [first]\n    if v${i}:\n        print(v${i}, v${i >> 1})\n    w${i} = []\n    w${i}.append(first)\n`)}`,
  },
  "long function, of loops and handlers": {
    size: 2000,
    text: (size) =>
      `def build(items: list[str]):\n    total = 0\n${repeat(size, () => "    for item in items:\n        try:\n            total += int(item)\n        except ValueError:\n            continue\n    with open(item) as file:\n        print(total, file=file)\n")}    return total\n`,
  },
  "long set-up method": {
    size: 2000,
    text: (size) =>
      `${WIDGET}class Window:\n    def __init__(self):\n        self.set_up()\n    def set_up(self):\n        self.w0 = Widget()\n${repeat(size, (i) => `        self.w${i + 1} = Widget(self.w${i >> 1})\n        self.w${i + 1}.name("w")\n        self.w0.name(self.w${i + 1})\n`)}    def translate(self):\n${repeat(size, (i) => `        self.w${i}.name("text")\n`)}Window().translate()\n`,
  },
  "long script": {
    size: 5000,
    text: (size) =>
      WIDGET + repeat(size, (i) => `w${i} = Widget()\nw${i}.size = ${i}\nlast = w${i >> 1}\nlast.name("w")\n`),
  },
  "class of many methods": {
    size: 2000,
    text: (size) =>
      `class Wide:\n    def __init__(self):\n${repeat(size, (i) => `        self.a${i} = ${i}\n`)}${repeat(size, (i) => `    def m${i}(self):\n        self.b${i} = self.a${i}\n        return self.m${i >> 1}\n`)}Wide().m0()\n`,
  },
  "module of many classes": {
    size: 2000,
    text: (size) =>
      WIDGET +
      repeat(
        size,
        (i) =>
          `class C${i}(Widget):\n    def __init__(self):\n        super().__init__()\n        self.a${i} = ${i}\n    def get(self):\n        return self.a${i}\ndef make${i}():\n    return C${i}().get()\n`,
      ),
  },
  "star imports of a package's modules": { size: 1000, text: (size) => starHub(size, false) },
  "star imports through `__all__`": { size: 1000, text: (size) => starHub(size, true) },
  "star imports of a package by its own modules": {
    size: 1000,
    text: (size) => ({
      ...Object.fromEntries(
        Array.from({ length: size }, (_, i) => [
          `ring/m${i}.py`,
          `from ring import *\ndef f${i}(x): return len(f${i >> 1}(x))\n`,
        ]),
      ),
      "ring/__init__.py": repeat(size, (i) => `from .m${i} import *\n`),
    }),
  },
  "recursive typed dicts": { size: 1000, text: (size) => recursiveFamilies(size, "TypedDict", field) },
  "recursive protocols": { size: 1000, text: (size) => recursiveFamilies(size, "Protocol", method) },
  "recursive generic protocols": { size: 1000, text: (size) => recursiveFamilies(size, "Protocol", method, "[T]") },
  "recursive classes of inferred variance": {
    size: 1000,
    text: (size) => `${recursiveFamilies(size, "", method, "[T]")}def h(a: A0[int]) -> A0[object]:\n    return a\n`,
  },
};
