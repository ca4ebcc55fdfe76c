/** Which findings ignore comments silence. */

import { expect, test } from "vitest";
import { applyIgnores, describeUnused, plainDiagnostic } from "../src/project/ignores.ts";
import { LineMap } from "../src/syntax/line-map.ts";
import { parseModule } from "../src/syntax/parse.ts";

/** Pretends that each `bad(...)` in the text is an unresolved import. */
function outcome(text: string) {
  const lines = new LineMap(text);
  const findings = [...text.matchAll(/bad\([^)]*\)/g)].map(({ index, 0: match }) =>
    plainDiagnostic("unresolved-import", { start: index, end: index + match.length }, ""),
  );
  const tree = parseModule(text, { minor: 13, deferBodies: false, isStub: false });
  const { kept, unused } = applyIgnores(findings, { text, tree, lines });
  return {
    kept: kept.map(({ start }) => lines.line(start)),
    unused: unused.flatMap(describeUnused).map(({ message }) => message),
  };
}

test.each([
  "type: ignore",
  "type: ignore[other-tool]",
  "pyright: ignore",
  "pyright: ignore[reportAnything]",
  "ty: ignore[anything]",
  "pyrefly: ignore [anything]",
  "classwise: ignore",
  "classwise: ignore[unresolved-import]",
  "classwise: ignore[typing]",
])("`# %s` silences its line only", (comment) =>
  expect(outcome(`bad()  # ${comment}\nbad()\n`)).toEqual({ kept: [2], unused: [] }),
);

test("a comment that names another rule silences nothing", () => {
  expect(outcome("bad()  # classwise: ignore[syntax-error]\n")).toEqual({
    kept: [1],
    unused: ["there is no `syntax-error` finding to silence here"],
  });
});

test("a comment before any code covers the file", () => {
  expect(outcome("# type: ignore\nbad()\nbad()\n").kept).toEqual([]);
});

test("any line of a short span counts, but only the ends of a long one", () => {
  const call = (length: number, commented: number) =>
    Array.from(
      { length },
      (_, i) => `${i === 0 ? "bad(" : i === length - 1 ? ")" : "1,"}${i + 1 === commented ? "  # type: ignore" : ""}\n`,
    ).join("");
  expect([call(40, 3), call(41, 1), call(41, 41), call(41, 3)].map((text) => outcome(text).kept)).toEqual([
    [],
    [],
    [],
    [1],
  ]);
});

test("each unused name is reported, with a suggestion if it is mistyped", () => {
  expect(outcome("bad()  # classwise: ignore[unresolved-import, syntax-eror]\n").unused).toEqual([
    "unknown rule or group `syntax-eror`; did you mean `syntax-error`?",
  ]);
  expect(outcome("x = 1  # type: ignore\n").unused).toHaveLength(1);
  expect(outcome("x = 1  # classwise: ignore[syntax-error, unused-ignore]\n").unused).toEqual([]);
});

test.each([
  ["a\n# ty: ignore\n\n# why\nprint(\n  bad())\nbad()", [7]],
  ["a\n# ty: ignore\nif bad():\n  bad()", [4]],
  ["print(\n  # ty: ignore\n  bad(),\n  bad())", [4]],
  ["a  # ty: ignore\nbad()", [2]],
  ["# ty: ignore[unresolved-import]\na\nbad()", []],
  ["# ty: ignore[invalid-assignment]\nbad()\nbad()", [2, 3]],
  ["a\n# pyrefly: ignore\n# why\nbad()\nbad()", [5]],
  ["a\n# pyrefly: ignore\n\nbad()", [4]],
  ["# pyrefly: ignore\nbad()\nbad()", [3]],
  ["# pyrefly: ignore\r\n\r\na\r\nbad()", []],
  ['# A licence.\n"""A "text"."""\n# pyrefly: ignore-errors\na\nbad()', []],
  ["# pyrefly: ignore-errors[missing-import]\na\nbad()", []],
  ["# pyrefly: ignore-errors[bad-return]\nbad()", [2]],
  ["a\n# pyrefly: ignore-errors\nbad()", [3]],
])("the comments of ty and pyrefly reach as far as they do there: %j", (text, kept) =>
  expect(outcome(text).kept).toEqual(kept),
);
