/** `classwise coverage`. */

import { describe, expect, test } from "vitest";
import { measureCoverage } from "../src/coverage/coverage.ts";
import { useBuild } from "./support/built.ts";
import { type Files, memoryHost, plan, typeshed } from "./support/memory-project.ts";

const coverageOf = (files: Files) => measureCoverage(plan(files), memoryHost(files), typeshed);

test("counts expressions and signatures, for each file and in all", () => {
  const { files, expressions, signatures } = coverageOf({
    "a.py": "def f(x):\n    return x + 1\n",
    "b.py": "class A:\n    def __init__(self, x: int):\n        print(x)\n",
  });
  expect(files.map((one) => [one.file, one.expressions.percent, one.signatures.percent])).toEqual([
    ["a.py", 33.3, 0],
    ["b.py", 100, 100],
  ]);
  expect([expressions, signatures]).toEqual([
    { covered: 4, total: 6, percent: 66.6 },
    { covered: 1, total: 2, percent: 50 },
  ]);
});

test.each([
  ["unannotated-parameter", "", "class A:\n    def __init__(self, x):\n        self.x = x\nA(1).x.y.z"],
  ["missing-library", "absent", "from absent.part import make\nfor item in make().items:\n    item.name"],
  ["missing-library", "absent", "import absent\nclass A(absent.Base): ...\nA().size.real"],
  ["untyped-library", "plain", "import plain\nplain.load('x').name"],
  [
    "untyped-decorator",
    "wrap",
    "def wrap(f: object):\n    return eval('f')\n@wrap\ndef g() -> int: ...\ng().real.real.real",
  ],
  ["empty-container", "", "rows = []\nrows[0].name"],
  ["declared-any", "", "import json\njson.loads('1').real"],
])("traces what is unknown to its cause: %s %s", (kind, subject, text) => {
  const [costliest] = coverageOf({
    "a.py": text,
    "site-packages/plain.py": "def load(name):\n    return name.x\n",
  }).causes;
  expect(costliest).toMatchObject({ kind, subject, example: { file: "a.py" } });
});

test("every unknown expression has one cause, and the costliest comes first", () => {
  const { causes, expressions } = coverageOf({ "a.py": "import one, two\none.a\ntwo.a.b.c\n" });
  expect(causes.map((cause) => [cause.subject, cause.expressions])).toEqual([
    ["two", 4],
    ["one", 2],
  ]);
  expect(expressions.total - expressions.covered).toBe(6);
});

describe("the command", () => {
  const built = useBuild();
  const FILES = { "a.py": "def f(x):\n    return x + 1\n", "broken.py": "(" };

  test("prints a table and the causes, and names what it leaves out", () => {
    const { stdout, stderr, status } = built.run(built.project(FILES), ["coverage"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^a\.py +1 of 3 +33\.3% +0 of 1 +0\.0%$/m);
    expect(stdout).toContain("parameters without annotations (as at a.py:2)");
    expect(stderr).toContain("broken.py is not counted, since it has a syntax error");
  });

  test.each([
    ["33", 0],
    ["34", 1],
    ["many", 2],
  ])("--fail-under %s gives status %i", (percent, status) => {
    expect(built.run(built.project(FILES), ["coverage", "--fail-under", percent]).status).toBe(status);
  });

  test("has JSON", () => {
    const { stdout } = built.run(built.project(FILES), ["coverage", "--output-format", "json"]);
    expect(JSON.parse(stdout)).toMatchObject({
      expressions: { covered: 1, total: 3 },
      skipped: [{ file: "broken.py" }],
    });
  });
});
