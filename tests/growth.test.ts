/** Work grows in proportion to the input, and a limit on depth never becomes a finding. Work is counted, not timed. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { filesOf, SHAPES } from "../scripts/bench/shapes.ts";
import { REPOSITORY } from "../scripts/support.ts";
import { TYPESHED_FILE } from "../src/node/installation.ts";
import { useBuild } from "./support/built.ts";
import { check } from "./support/memory-project.ts";

const lines = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${make(index)}\n`).join("");

/** Enough to show a square, and little enough to be quick. */
const smallSize = (full: number): number => Math.ceil(Math.min(full / 50, Math.max(20, full / 200)));

describe("work grows in proportion", () => {
  const built = useBuild();
  const names = Object.keys(SHAPES).filter((name) => !SHAPES[name].isQuadratic);
  let counts: number[];

  beforeAll(async () => {
    const outfile = join(built.folder, "count-work.cjs");
    const entryPoints = [join(REPOSITORY, "tests", "support", "count-work.ts")];
    await build({ entryPoints, outfile, bundle: true, platform: "node", logLevel: "error" });
    const projects = names.flatMap((name) =>
      [1, 2, 4].map((times) => filesOf(SHAPES[name], times * smallSize(SHAPES[name].size))),
    );
    // The first check also pays for loading the checker.
    const input = JSON.stringify([projects[0], ...projects]);
    const args = ["--no-opt", outfile, join(built.folder, TYPESHED_FILE)];
    counts = JSON.parse(execFileSync(process.execPath, args, { input, encoding: "utf8" })).slice(1);
  });

  // The second doubling adds twice what the first did if the work is linear, and four times if it is quadratic.
  test.each(names.map((name, index) => [name, index] as const))("%s", (_, index) => {
    const [small, medium, large] = counts.slice(3 * index);
    expect(medium).toBeGreaterThan(small);
    expect((large - medium) / (medium - small)).toBeLessThan(2.4);
  });
});

describe("large inputs get the verdicts of small ones", () => {
  const rulesIn = (files: Record<string, string>) => check(files).map(({ rule }) => rule);

  test.each([3, 32, 250])("%i cooperative bases", (count) => {
    const base = (i: number) =>
      `class X${i}:\n    def __init__(self):\n        super().__init__()\n        self.a${i} = 1\n    def m${i}(self): return self.a${i}`;
    const bases = Array.from({ length: count }, (_, i) => `X${i}`).join(", ");
    expect(rulesIn({ "a.py": `${lines(count, base)}class All(${bases}): ...\n` })).toEqual([]);
  });

  test("a base that cuts a long chain of initialisers is still found", () => {
    const base = (i: number) =>
      `class X${i}:\n    def __init__(self):\n        ${i === 40 ? "pass" : "super().__init__()"}\n        self.a${i} = 1\n    def m${i}(self): return self.a${i}`;
    const bases = Array.from({ length: 50 }, (_, i) => `X${i}`).join(", ");
    expect(rulesIn({ "a.py": `${lines(50, base)}class All(${bases}): ...\n` })).toContain("skipped-initialiser");
  });

  test.each([3, 40, 250])("an attribute that is set through %i helpers", (count) => {
    const helpers = lines(count, (i) => `    def step${i}(self): self.step${i + 1}()`);
    const text = `class A:\n    def __init__(self):\n        self.step0()\n        print(self.size)\n${helpers}    def step${count}(self): self.size = 1\n`;
    expect(rulesIn({ "a.py": text })).toEqual([]);
  });

  test("a version flag that is made of many others", () => {
    const flags = lines(30, (i) => `OLD${i + 1} = OLD${i} or OLD${i}`);
    const text = `import sys\nOLD0 = sys.version_info < (3,)\n${flags}if OLD30:\n    print(unicode)\n`;
    expect(rulesIn({ "a.py": text })).toEqual([]);
  });

  test.each([
    ["int", []],
    ["str", ["return-type", "return-type"]],
  ])("recursive typed dicts whose last item is an %s", (last, rules) => {
    const family = (letter: string, item: string) =>
      lines(
        12,
        (i) =>
          `class ${letter}${i}(TypedDict):\n    a: "${letter}${(i + 1) % 12}"\n    b: "list[${letter}${(5 * i + 2) % 12}]"\n    c: ${i === 0 ? item : "int"}`,
      );
    // The second pair was assumed to hold while the first was decided.
    const uses = "def f(a: A0) -> B0: return a\ndef g(a: A5) -> B5: return a\n";
    const text = `from typing import TypedDict\n${family("A", "int")}${family("B", last)}${uses}`;
    expect(rulesIn({ "a.py": text })).toEqual(rules);
  });

  test.each([
    ["def get(self) -> T: ...", []],
    ["def put(self, item: T) -> None: ...", ["return-type", "return-type"]],
  ])("a ring of classes takes its variance from `%s`", (method, rules) => {
    const ring = lines(
      12,
      (i) =>
        `class A${i}[T]:\n    def a(self) -> "A${(i + 1) % 12}[T]": ...\n    def b(self) -> "A${(5 * i + 2) % 12}[T]": ...\n${i === 0 ? `    ${method}` : ""}`,
    );
    const uses = "def f(a: A0[int]) -> A0[object]: return a\ndef g(a: A7[int]) -> A7[object]: return a\n";
    expect(rulesIn({ "a.py": ring + uses })).toEqual(rules);
  });

  test("a long walk back sees every test, assignment and call that never returns", () => {
    const filler = (indent: string) => lines(70, (i) => `${indent}print(v${i} := ${i})`);
    const text = `import sys
from typing import assert_type
def f(x: int | str | None, y: int | None):
    assert x is not None
${filler("    ")}    if y is None:
${filler("        ")}        sys.exit()
${filler("        ")}    assert_type(y, int)
    assert_type(x, int | str)
    z = y
    for _ in "ab":
${filler("        ")}        assert_type(z, int | bytes)
${filler("        ")}        z = bytes(1)
`;
    expect(rulesIn({ "a.py": text })).toEqual([]);
  });

  test("many star imports bring what a few would", () => {
    const modules = Array.from({ length: 20 }, (_, i) => [`hub/m${i}.py`, `from hub import *\nname${i} = ${i}\n`]);
    const files = {
      ...Object.fromEntries(modules),
      "hub/__init__.py": lines(20, (i) => `from .m${i} import *`),
      "hub/m1.py": "shared = 1\n_private = 1\n",
      "hub/m2.py": "from .inner import *\nshared = 'later'\n",
      "hub/m3.py": "__all__ = ['listed']\nlisted = unlisted = 1\n",
      "hub/inner.py": "nested = 1\n",
      "a.py": "from hub import *\nprint(name19, nested, listed, shared.upper())\nprint(unlisted)\nprint(_private)\n",
    };
    expect(check(files).map(({ rule, line }) => [rule, line])).toEqual([
      ["undefined-name", 3],
      ["undefined-name", 4],
    ]);
  });
});
