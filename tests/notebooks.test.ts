/** Notebooks are checked as one module and reported by cell. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "./support/memory-project.ts";

const code = (source: string) => ({ cell_type: "code", source: source.split(/(?<=\n)/) });
const notebook = (cells: readonly object[], language = "python") =>
  JSON.stringify({ nbformat: 4, metadata: { language_info: { name: language } }, cells });

test("positions count within the cell, and cells count Markdown ones", () => {
  const cells = [code("a = 1\nb = 2"), { cell_type: "markdown", source: "# = =" }, code("c = 3\nd = = 4")];
  expect(check({ "n.ipynb": notebook(cells) })).toMatchObject([
    { rule: "syntax-error", cell: 3, line: 2, column: 5, endLine: 2 },
  ]);
});

const samples = readFileSync(join(import.meta.dirname, "adoption/ipython-cells.txt"), "utf8")
  .split(/^=== /m)
  .slice(1)
  .map((sample) => sample.split(/\n(.*)\n/s, 2));

test.each(samples)("in IPython, this %s: %j", (verdict, source) => {
  const rules = check({ "n.ipynb": notebook([code("y = 0"), code(source)]) }).map(({ rule }) => rule);
  if (verdict === "runs") expect(rules).toEqual([]);
  else expect(rules).toContain("syntax-error");
});

const reported = (...cells: string[]) =>
  check({ "n.ipynb": notebook(cells.map(code)) }).map(({ cell, line, column }) => `${cell}:${line}:${column}`);

test.each([
  "raise ValueError",
  "assert False",
  "import sys\nsys.exit()",
  "with open('a'):\n    raise SystemExit",
  "while True:\n    kept = 1",
])("the cell after %j is checked", (source) => {
  expect(reported("kept = 0", source, "print(kept)\nprint(absent)", "class A: ...\nA(1)")).toEqual(["3:2:7", "4:2:3"]);
});

test.each([
  "%%capture made\nprint(1)",
  "%%bash --out made\necho",
  "%%script sh --err=made\necho",
  "%%sql made <<\nselect 1",
  "%timeit -v made len([])",
  "%run helpers.py",
  "run helpers.py",
  "%store -r",
])("%j makes a name", (source) => expect(reported(source, "print(made)")).toEqual([]));

test("other magics hide no undefined name", () => {
  expect(reported("%%capture made\npass", "%%bash --out more\necho", "%load_ext a", "print(absent)")).toEqual([
    "4:1:7",
  ]);
});

test("columns count from the start of the line as it is written", () => {
  const cells = ["    print(a)", ">>> print(b)", "if True:\n    %time print(c)", "time print(d)"];
  expect(reported(...cells)).toEqual(["1:1:11", "2:1:11", "3:2:17", "4:1:12"]);
});

test("`NaN` in an output is read", () => {
  const text = notebook([{ ...code('print("NaN", NaN)'), outputs: "ODD" }]).replace('"ODD"', "[NaN, -Infinity]");
  expect(check({ "n.ipynb": text })).toMatchObject([{ message: "`NaN` is not defined" }]);
});

test("another language's notebook is passed over", () => {
  expect(check({ "n.ipynb": notebook([code("x <- function() {}")], "R") })).toEqual([]);
});

test.each([
  ["{", "not valid JSON"],
  ['{"worksheets": []}', "format version 4"],
  [notebook([{ cell_type: "code" }]), "cell 1"],
])("a damaged notebook gets one diagnostic: %s", (text, cause) => {
  expect(check({ "n.ipynb": text })).toMatchObject([
    { rule: "unreadable-file", message: expect.stringContaining(cause) },
  ]);
});
