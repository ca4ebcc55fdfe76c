/** A baseline keeps its findings through what happens to code, and never accepts a new one unasked. */

import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { baselineOf, hideKnown } from "../../src/project/baseline.ts";
import { type Entry, editEntries, formatEntries, parseEntries } from "../../src/project/baselines/format.ts";
import { entryOf } from "../../src/project/baselines/matching.ts";
import { digestOfCode } from "../../src/project/surroundings.ts";
import { useBuild } from "../support/built.ts";
import { git, hasGit } from "../support/git.ts";
import { checkResults, type Files, memoryFiles, ROOT } from "../support/memory-project.ts";

const NAME = "classwise-baseline.json";
const PLACE = { path: `${ROOT}/${NAME}`, name: NAME };
const { project, run } = useBuild();

const entriesOf = (files: Files) => checkResults(files).flatMap(({ diagnostics }) => diagnostics.map(entryOf));

function versionOne(entries: readonly Entry[]): string {
  const paths = [...new Set(entries.map(({ path }) => path))];
  const findings = (path: string) =>
    entries.filter((one) => one.path === path).map(({ rule, code }) => ({ rule, code }));
  return JSON.stringify({ version: 1, files: Object.fromEntries(paths.map((path) => [path, findings(path)])) });
}

/** What is reported after a change, under a baseline that was written before it. */
function fresh(before: Files, after: Files, write = (entries: Entry[]) => formatEntries(entries, PLACE)): string[] {
  const entries = parseEntries(write(entriesOf(before)), PLACE);
  expect(entries).not.toEqual([]);
  return hideKnown(baselineOf(memoryFiles(after), entries), checkResults(after)).flatMap(({ diagnostics }) =>
    diagnostics.map(({ path, line }) => `${path.slice(ROOT.length + 1)}:${line}`),
  );
}

describe.each([
  ["the current version", undefined],
  ["version 1", versionOne],
])("in %s, a finding stays known", (_name, write) => {
  const code = "def size(a: int, b: str): ...\n\nsize( 'one',u'#2' )\n";

  test.each([
    ["moved and indented", "def size(a: int, b: str): ...\n\ndef main():\n    pass\n    size( 'one',u'#2' )\n"],
    ["with a comment after it", code.replace("' )", "' )  # see the 'manual'")],
    ["with other quotes and spaces", code.replace("( 'one',u'#2' )", '("one", "#2")')],
    ["wrapped", code.replace("( 'one',u'#2' )", '(\n    "one",  # first\n    "#2",\n)')],
  ])("%s", (_change, after) => expect(fresh({ "a.py": code }, { "a.py": after }, write)).toEqual([]));

  test("in a renamed file, but not in a copy", () => {
    expect(fresh({ "a.py": code }, { "pkg/b.py": code }, write)).toEqual([]);
    expect(fresh({ "a.py": code }, { "a.py": code, "b.py": code }, write)).toEqual(["b.py:3"]);
    expect(fresh({ "a.py": code }, { "b.py": code, "pkg/a.py": code }, write)).toEqual(["b.py:3"]);
  });

  test("until its line means something else", () => {
    expect(fresh({ "a.py": code }, { "a.py": code.replace("one", "two") }, write)).toEqual(["a.py:3"]);
  });
});

test("a formatter may join a statement's lines, and its other lines may change", () => {
  const wrapped = "def size(a: int, b: str): ...\nsize(\n    'one',\n    'b',\n)\n";
  expect(fresh({ "a.py": wrapped }, { "a.py": "def size(a: int, b: str): ...\nsize('one', 'b')\n" })).toEqual([]);
  expect(fresh({ "a.py": wrapped }, { "a.py": wrapped.replace("'b'", "'c'") })).toEqual([]);
});

test("of two findings that look alike, the new one is reported", () => {
  const old = "def old():\n    first = 1\n    print(absent)\n    return first\n";
  const reported = (after: string) => fresh({ "a.py": old }, { "a.py": after });
  expect(reported(`def new():\n    print(absent)\n${old}`)).toEqual(["a.py:2"]);
  expect(reported(old.replace("first = 1", "print(absent)\n    first = 1"))).toEqual(["a.py:2"]);
  expect(reported(old.replace("return first", "first += 1\n    print(absent)"))).toEqual(["a.py:5"]);
});

test("findings that are alike in every way have lines that git can tell apart, and are pruned from the last", () => {
  const text = formatEntries(entriesOf({ "a.py": "size: int = 0.5\n".repeat(5) }), PLACE);
  const entries = parseEntries(text, PLACE);
  expect(new Set(text.split("\n").filter((line) => line.includes('"rule"'))).size).toBe(5);
  const alike = entries.find(({ surroundings }) => surroundings?.before && surroundings.after) ?? entries[0];
  expect(editEntries(text, new Map([[alike, null]]), PLACE)).toBe(text.replace(/.*"copy": 2.*\n/, ""));
});

test("the digests that baselines store never change", () => {
  expect(
    ["", "# only a comment", "a", 'f( u"a", 0XFF, )  # b', "f('a\\'#', 1)"].map(digestOfCode),
  ).toMatchInlineSnapshot(`
    [
      "",
      "",
      "e40c292c",
      "87af620c",
      "be0a5760",
    ]
  `);
});

describe("the flags", () => {
  const BAD = "print(absent)\n";
  const recorded = (cwd: string) =>
    parseEntries(readFileSync(join(cwd, NAME), "utf8"), PLACE).map(({ path }) => path.slice(ROOT.length + 1));

  test("only new findings fail", () => {
    const cwd = project({ "a.py": BAD });
    expect(run(cwd, ["check", "--write-baseline"]).status).toBe(0);
    expect(run(cwd, ["check"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("1 hidden by the baseline"),
    });
    expect(run(cwd, ["check", "--no-baseline"]).status).toBe(1);
    writeFileSync(join(cwd, "a.py"), BAD + BAD);
    expect(run(cwd, ["check"]).stdout).toContain("1 error, 1 hidden");
  });

  test("pruning drops what is fixed, adds nothing, follows a renamed file, and keeps what was not looked at", () => {
    const cwd = project({ "a.py": BAD, "b.py": BAD, "c.py": "print(other)\n" });
    run(cwd, ["check", "--write-baseline"]);
    for (const name of ["a.py", "b.py"]) writeFileSync(join(cwd, name), "y = = 2\n");
    renameSync(join(cwd, "c.py"), join(cwd, "d.py"));
    run(cwd, ["check", "--prune-baseline", "--select", "suspicious"]);
    expect(recorded(cwd)).toEqual(["a.py", "b.py", "c.py"]);
    expect(run(cwd, ["check", "--prune-baseline", "a.py"]).status).toBe(1);
    expect(recorded(cwd)).toEqual(["b.py", "c.py"]);
    run(cwd, ["check", "--prune-baseline"]);
    expect(recorded(cwd)).toEqual(["d.py"]);
    expect(readdirSync(cwd).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test.each([
    ["<<<<<<< HEAD\n", "merge conflict; --prune-baseline"],
    ['{"version": 3, "files": {}}', "format version 3"],
    ['{"version": 1, "files": {"a.py": [1]}}', "malformed"],
    ['{"version": 2, "findings": [null]}', "malformed"],
  ])("%j is refused and left as it is", (text, cause) => {
    const cwd = project({ "a.py": BAD, [NAME]: text });
    expect(run(cwd, ["check", "--write-baseline"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(readFileSync(join(cwd, NAME), "utf8")).toBe(text);
  });

  test("pruning settles a conflict in version 1, and accepts nothing new", () => {
    const entry = (name: string) => `      { "rule": "undefined-name", "code": "print(${name})" }`;
    const lines = ['{\n  "version": 1,\n  "files": {\n    "a.py": [', `${entry("a")},`, "<<<<<<< HEAD", entry("b")];
    const text = [
      ...lines,
      "||||||| base",
      `${entry("b")},`,
      entry("c"),
      "=======",
      ">>>>>>> other",
      "    ]\n  }\n}\n",
    ].join("\n");
    const cwd = project({ "a.py": "print(a)\nprint(new)\n", [NAME]: text });
    const { stdout } = run(cwd, ["check", "--prune-baseline", "--output-format", "concise"]);
    expect(stdout).toMatch(/^a.py:2:7: [^\n]*\n$/);
    expect(recorded(cwd)).toEqual(["a.py"]);
  });
});

test.skipIf(!hasGit)("git merges any two prunings of one baseline, and keeps what both kept", () => {
  const source = Array.from({ length: 12 }, (_, index) => `print(absent${index})\n`).join("");
  const text = formatEntries(entriesOf({ "a.py": source, "b.py": source }), PLACE);
  const entries = parseEntries(text, PLACE);
  const without = (fixed: readonly Entry[]) => editEntries(text, new Map(fixed.map((one) => [one, null])), PLACE) ?? "";
  const some = fc.subarray(entries);
  const merges = fc.property(some, some, (ours, theirs) => {
    const cwd = project({ base: text, ours: without(ours), theirs: without(theirs) });
    const { status, stdout } = git(cwd, "merge-file", "--stdout", "ours", "base", "theirs");
    expect(status).toBe(0);
    expect(parseEntries(stdout, PLACE)).toEqual(entries.filter((one) => !ours.includes(one) && !theirs.includes(one)));
  });
  fc.assert(merges, { seed: 14, numRuns: 60 });
});
