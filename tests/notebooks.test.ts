/** Notebooks are checked as one module and reported by cell. */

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

test.each([
  "%matplotlib inline\n!ls -l \\\n  /tmp",
  "if True:\n    %time x = 1\n    !echo it's\nprint(x)",
  "files = !ls\nprint(files)",
  "str.join?\n??str",
  "%%bash\necho $(( 1 +",
  "%%time\nx = 1",
  "pip install some-package",
  "x = (5\n% 2\n!= 0)",
  "import asyncio\nawait asyncio.sleep(1)",
  "from __future__ import annotations\ndisplay(1)",
])("IPython accepts %j", (source) => {
  expect(check({ "n.ipynb": notebook([code("y = 0"), code(source)]) })).toEqual([]);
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
