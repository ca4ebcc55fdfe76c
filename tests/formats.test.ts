/** The output formats, given awkward text. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import type { FileDiagnostic } from "../src/project/results.ts";
import { FORMATS, type FormatName } from "../src/report/formats.ts";
import { NO_COLOURS } from "../src/report/report.ts";

const BASE: FileDiagnostic = {
  ...{ path: "/project/jobs.py", cell: null, line: 21, column: 8, endLine: 21, endColumn: 12 },
  ...{ severity: "error", rule: "unresolved-import", message: "no module `jsno`", replacement: null },
  notes: [["see ", { path: "/project/lib/a.py", cell: null, line: 4 }]],
  help: "did you mean `json`?",
  excerpt: { text: "import jsno", start: 7, end: 11 },
  surroundings: { scope: "", statement: "", before: "", after: "" },
};

const HOSTILE = "100% {0} [a](b)\n::error::\x1b[2J\x9b\u202e";
const hostile = {
  path: `/project/a, b:#é\x1b.py`,
  message: HOSTILE,
  notes: [[HOSTILE]],
  help: HOSTILE,
  excerpt: { text: HOSTILE, start: 0, end: 1 },
};

async function format(name: FormatName, ...changes: Partial<FileDiagnostic>[]): Promise<string> {
  const results = [{ path: BASE.path, diagnostics: changes.map((change) => ({ ...BASE, ...change })), failure: null }];
  return (await FORMATS[name]())({
    results,
    baselined: 0,
    cwd: "/project",
    repository: "/project",
    version: "1.0.0",
    palette: NO_COLOURS,
  });
}

test("full", async () => {
  expect((await format("full", {})).split("\n")).toEqual([
    "error[unresolved-import]: no module `jsno`",
    "  --> jobs.py:21:8",
    "   |",
    "21 | import jsno",
    "   |        ^^^^",
    "   = see lib/a.py:4",
    "   = help: did you mean `json`?",
    "",
    "",
  ]);
});

test.each([
  ["日本語", 6],
  ["😀", 2],
  ["👩‍👩‍👧", 2],
  ["𝒳", 1],
  ["e\u0301", 1],
  ["\t", 4],
  ["\x07", 4],
])("carets line up after and under %j", async (text, width) => {
  const excerpt = { text: `${text} ${text}`, start: text.length + 1, end: 2 * text.length + 1 };
  expect((await format("full", { excerpt })).split("\n")[4]).toBe(`   | ${" ".repeat(width + 1)}${"^".repeat(width)}`);
});

test("concise", async () => {
  expect(await format("concise", {}, { cell: 2, severity: "info" })).toBe(
    "jobs.py:21:8: error[unresolved-import] no module `jsno`\njobs.py:cell 2:21:8: info[unresolved-import] no module `jsno`\n",
  );
});

test.each(Object.keys(FORMATS) as FormatName[])("%s lets no control character through", async (name) => {
  const output = await format(name, hostile);
  expect(output.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(output).not.toMatch(/^::error::/m);
});

test("json reads back exactly", async () => {
  expect(JSON.parse(await format("json", hostile)).diagnostics).toEqual([
    {
      ...{ file: "a, b:#é\x1b.py", line: 21, column: 8, endLine: 21, endColumn: 12 },
      ...{ severity: "error", rule: "unresolved-import", message: HOSTILE, notes: [HOSTILE], help: HOSTILE },
    },
  ]);
});

test("github", async () => {
  expect(await format("github", { path: "/project/a,b:c.py", message: "5%\nmore", help: null })).toBe(
    "::error title=classwise (unresolved-import),file=a%2Cb%3Ac.py,line=21,endLine=21,col=8,endColumn=12::5%25%0Amore%0Asee lib/a.py:4\n",
  );
});

test("gitlab's fingerprints are unique, and stay when lines move", async () => {
  const fingerprints = async (...lines: number[]) => {
    const issues: { fingerprint: string }[] = JSON.parse(await format("gitlab", ...lines.map((line) => ({ line }))));
    return issues.map(({ fingerprint }) => fingerprint);
  };
  expect(new Set(await fingerprints(1, 2)).size).toBe(2);
  expect(await fingerprints(5, 9)).toEqual(await fingerprints(1, 2));
});

test("sarif is valid against its schema", async () => {
  const path = createRequire(import.meta.url).resolve("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }));
  const validate = ajv.compile(JSON.parse(readFileSync(path, "utf8")));
  const output = await format("sarif", hostile, { cell: 2, severity: "info" }, {});
  expect(validate(JSON.parse(output)) || validate.errors).toBe(true);
  expect(validate({ version: "2.1.0", runs: [{}] })).toBe(false);
  const [first] = JSON.parse(output).runs[0].results;
  expect(first.message.text).toContain("{{0}} \\[a\\](b)");
  expect(first.locations[0].physicalLocation.artifactLocation.uri).toBe("a%2C%20b%3A%23%C3%A9%1B.py");
});
