/** The files that are found are those that git would list. */

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { disk } from "../../src/node/disk.ts";
import { discoverFiles } from "../../src/project/discovery.ts";
import { Layout } from "../../src/project/layout.ts";
import { git, hasGit } from "../support/git.ts";
import { runLength } from "../support/lengths.ts";
import { type Files, plan, ROOT } from "../support/memory-project.ts";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "classwise-test-")));
afterAll(() => rmSync(scratch, { recursive: true }));

const checked = (files: Files) => plan(files).flatMap((job) => job.files.map((file) => relative(ROOT, file)));

const FOLDERS = ["build", "gen", "a [1]"];
const FILES = ["a.py", "b_gen.py", "!c.py", "é d.py"];
const PATTERNS =
  String.raw`build|build/|/build|build/*|build/**|**/build|**/gen/a.py|gen/|gen/*/|*/gen|gen/**/a.py|*|*/|*.py
  |*_gen.py|/a.py|a.py |[ab]*.py|[!a]*.py|?.py|\!c.py|a \[1\]/|é*|#a.py|**|/*|build/gen|build/gen/|a.py/`.split(
    /\n *\||\|/,
  );

const folder = fc.array(fc.constantFrom(...FOLDERS), { maxLength: 3 });
const patterns = fc
  .array(fc.tuple(fc.constantFrom("", "!"), fc.constantFrom(...PATTERNS)), { maxLength: 4 })
  .map((list) => list.map((parts) => `${parts.join("")}\n`).join(""));
const trees = fc.record({
  files: fc.array(fc.tuple(folder, fc.constantFrom(...FILES)), { minLength: 15, maxLength: 25 }),
  lists: fc.array(
    fc.tuple(
      folder.map((parts) => parts.slice(1)),
      patterns,
    ),
    { minLength: 2, maxLength: 6 },
  ),
  exclude: patterns,
});

test.skipIf(!hasGit)("on generated trees, from the top and from each folder", () => {
  const agrees = fc.property(trees, ({ files, lists, exclude }) => {
    const top = mkdtempSync(join(scratch, "tree-"));
    const write = (parts: readonly string[], text: string) => {
      mkdirSync(dirname(join(top, ...parts)), { recursive: true });
      writeFileSync(join(top, ...parts), text);
    };
    git(top, "init", "--quiet", "--template=");
    write([".git/info/exclude"], exclude);
    for (const [parts, name] of files) write([...parts, name], "");
    for (const [parts, text] of lists) write([...parts, ".gitignore"], text);
    const { stdout } = git(top, "ls-files", "-z", "--others", "--exclude-standard");
    const listed = stdout.split("\0").flatMap((path) => (path.endsWith(".py") ? join(top, path) : []));
    for (const start of new Set([top, ...listed.map(dirname)])) {
      const found = discoverFiles(disk, new Layout(disk, top), start);
      expect(found.sort()).toEqual(listed.filter((path) => path.startsWith(`${start}/`)).sort());
    }
  });
  fc.assert(agrees, { seed: 14, numRuns: runLength(15, 80, "TREES") });
});

test("a nested `.gitignore` takes back a folder, in which the outer patterns still hold", () => {
  const lists = { ".git/HEAD": "", ".gitignore": "build/\n*_gen.py", "pkg/.gitignore": "!build/" };
  expect(checked({ ...lists, "build/a.py": "", "pkg/build/a.py": "", "pkg/build/b_gen.py": "" })).toEqual([
    "pkg/build/a.py",
  ]);
});

test("a linked working tree has the excludes of its repository", () => {
  const repository = { "/main/.git/info/exclude": "scratch.py", "/main/.git/worktrees/w/commondir": "../..\n" };
  const files = { ".git": "gitdir: /main/.git/worktrees/w\n", "a.py": "", "scratch.py": "" };
  expect(checked({ ...repository, ...files })).toEqual(["a.py"]);
});

test("scripts are known by their first line", () => {
  const python = [
    "/usr/bin/python",
    "/usr/bin/env python3\r",
    " /opt/pypy3.10 -u",
    "/usr/bin/env -S uv run --quiet --script",
  ];
  const others = [
    "/bin/sh",
    "/usr/bin/python2",
    "/opt/python/bin/bash",
    "/usr/bin/env ipython-wrapper",
    "/bin/sh\n# python",
  ];
  const files = Object.fromEntries([...python, ...others].map((line, index) => [`bin/s${index}`, `#!${line}\n`]));
  expect(checked({ ...files, "window.pyw": "", LICENSE: "python" })).toEqual([
    ...python.map((_, index) => `bin/s${index}`),
    "window.pyw",
  ]);
});

test.each([
  ["^3.10", 10],
  ["~3.11.2", 11],
  ["3.12.*", 12],
  [">=3.10,<3.13,!=3.12.1", 10],
  ["~2.7 || ^3.11 || 3.10", 10],
  ["*", 13],
])("Poetry's `python = %j` sets the version", (specifier, minor) => {
  const [job] = plan({ "a.py": "", "pyproject.toml": `[tool.poetry.dependencies]\npython = "${specifier}"` });
  expect(job.config.target.minor).toBe(minor);
});

test("a script's inline metadata sets its own version, unless the flag does", () => {
  const script =
    '"""A tool."""\r\n# /// script\r\n# dependencies = ["a>=3.13"]\r\n#\r\n# requires-python = ">=3.12"\r\n# ///\r\n';
  const files = {
    "a.py": '# requires-python = ">=3.14"',
    "tool.py": script,
    "classwise.toml": 'python-version = "3.10"',
  };
  const versions = (pythonVersion?: string) =>
    plan(files, { pythonVersion }).map((job) => [job.files.length, job.config.target.minor]);
  expect(versions()).toEqual([
    [1, 10],
    [1, 12],
  ]);
  expect(versions("3.9")).toEqual([[2, 9]]);
});
