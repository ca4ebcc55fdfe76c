/** The behaviour harness must fail when it should, or every test that uses it is worthless. */

import { expect, test } from "vitest";
import { mismatches, parseTests } from "./support/markdown.ts";

const FENCE = "```";
const block = (info: string, ...lines: string[]) => [FENCE + info, ...lines, FENCE, ""].join("\n");
const problemsIn = (markdown: string) =>
  mismatches(parseTests(markdown)[0]).map(([line, problem]) => `${line}: ${problem.split("\n")[0]}`);

test("headings name tests, and comments in code are not headings", () => {
  const tests = parseTests(
    `# A\n## B\n${block("py", "# not a heading")}## Prose only\n## C\n${block("py path=p/a.pyi")}`,
  );
  expect(tests.map(({ name, files }) => [name, ...files.keys()])).toEqual([
    ["A > B", "main.py"],
    ["A > C", "p/a.pyi"],
  ]);
});

test("an unexpected diagnostic is reported with its line in the page, across joined blocks", () => {
  const problems = problemsIn(`# A\n${block("py", "x = 1")}Then:\n${block("py", "y = = 2")}`);
  expect(problems).toEqual([expect.stringMatching(/^7: unexpected \[syntax-error\]/)]);
});

test("each mark needs a diagnostic of its own, with its rule and text", () => {
  expect(problemsIn(block("py", "y = = 2  # error: [syntax-error]"))).toEqual([]);
  expect(problemsIn(block("py", "# error: [syntax-error]", "y = = 2"))).toEqual([]);
  expect(problemsIn(block("py", "y = = 2  # error: [syntax-error] # error: [syntax-error]"))).toEqual([
    "2: missing [syntax-error]",
  ]);
  expect(problemsIn(block("py", 'y = = 2  # error: [syntax-error] "not said"'))).toHaveLength(2);
  expect(problemsIn(block("py", "y = 2  # revealed: int"))).toEqual(["2: missing revealed: int"]);
});

test("fence options reach the checker", () => {
  expect(problemsIn(block("py", "type A = int"))).toEqual([]);
  expect(problemsIn(block("py python=3.10 select=syntax-error", "type A = int  # error: [syntax-error]"))).toEqual([]);
  expect(problemsIn(block("py select=suspicious", "x = 1  # type: ignore  # error: [unused-ignore]"))).toEqual([]);
});

test("mistakes in a page are refused", () => {
  expect(() => parseTests(block("py pyhton=3.10"))).toThrow("unknown fence option");
  expect(() => parseTests("```py\nx = 1")).toThrow("not closed");
  expect(() => problemsIn(block("py", "x = 1  # error: syntax-error"))).toThrow("malformed mark");
});
