/** What CI jobs, hooks and agents ask of `classwise check`. */

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { CheckResult } from "../../src/project/public.ts";
import { useBuild } from "../support/built.ts";
import { git, hasGit } from "../support/git.ts";

const built = useBuild();
const FAULT = "print(absent)\n";
const WITH_GIT = { PATH: process.env.PATH ?? "" };

function check(cwd: string, args: readonly string[], input?: string | Buffer) {
  const all = [built.command, "check", "--no-cache", "--output-format=json", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, all, { cwd, env: WITH_GIT, input, encoding: "utf8" });
  const { diagnostics }: CheckResult = JSON.parse(stdout || '{"diagnostics": []}');
  return { status, stderr, diagnostics, found: diagnostics.map(({ file, line }) => `${file}:${line}`) };
}

test("standard input stands in for a file of the project, in its own encoding", () => {
  const cwd = built.project({ "shop/__init__.py": "", "shop/a.py": "size = 1\n", "shop/b.py": FAULT });
  const text = Buffer.from("# coding: latin-1\nfrom .a import size\nsize.caf\xe9\n", "latin1");
  for (const name of ["shop/b.py", "shop/new.py"]) {
    const { diagnostics } = check(cwd, ["--stdin-filename", name, "-"], text);
    expect(diagnostics).toMatchObject([{ file: name, line: 3, message: expect.stringContaining("`café`") }]);
  }
  expect(readFileSync(join(cwd, "shop/b.py"), "utf8")).toBe(FAULT);
});

test("`--exclude` adds to the settings, and `--force-exclude` holds for what is named", () => {
  const files = { "a.py": FAULT, "gen/b.py": FAULT, "old/c.py": FAULT, "classwise.toml": 'exclude = ["old/"]' };
  const cwd = built.project(files);
  const named = ["--exclude", "gen", "a.py", "gen/b.py", "old"];
  expect(check(cwd, ["--exclude", "./gen"]).found).toEqual(["a.py:1"]);
  expect(check(cwd, ["--exclude", join(cwd, "gen"), "--exclude", "b*"]).found).toEqual(["a.py:1"]);
  expect(check(cwd, named).found).toEqual(["a.py:1", "gen/b.py:1", "old/c.py:1"]);
  expect(check(cwd, [...named, "--force-exclude"]).found).toEqual(["a.py:1"]);
  expect(check(cwd, ["old/c.py", "--force-exclude"])).toMatchObject({ status: 0, found: [] });
});

test("`--config` stands in for the settings that would be found", () => {
  const cwd = built.project({
    "a.py": FAULT,
    "gen/b.py": FAULT,
    "classwise.toml": "not even TOML",
    "ci/gate.toml": '\ufeffexclude = ["/gen/"]\r\nrules.undefined-name = "warning"\r\n',
    "ci/table.toml": '[tool.classwise]\ninclude = ["gen/"]',
  });
  expect(check(cwd, ["--config", "ci/gate.toml"])).toMatchObject({ status: 0, found: ["a.py:1"] });
  expect(check(cwd, ["--config", "ci/table.toml"])).toMatchObject({ status: 1, found: ["gen/b.py:1"] });
});

test("`--python-platform` and `--exit-zero`", () => {
  const cwd = built.project({ "a.py": "import os\nos.fork()\n" });
  expect(check(cwd, ["--python-platform", "linux"]).status).toBe(0);
  expect(check(cwd, ["--python-platform", "Windows", "--exit-zero"])).toMatchObject({ status: 0, found: ["a.py:2"] });
});

test.each([
  [["--python-platform", "dos"], "the platform must be one of linux,"],
  [["--config", "absent.toml"], "cannot read absent.toml: no such file"],
  [["--config", "pyproject.toml"], "pyproject.toml has no `[tool.classwise]` table"],
  [["--exclude", "../a"], "leads out of the working folder"],
  [["-"], "name its file with --stdin-filename"],
  [["--stdin-filename", "b.py", "a.py"], "`a.py` cannot be named too"],
  [["--stdin-filename", "b.py", "--fix"], "cannot be used with option '--fix'"],
  [["--changed-since", "main"], "needs a git repository"],
  [["--exit-zero", "absent.py"], "no such file or folder: `absent.py`"],
])("%j is refused", (args, message) => {
  const cwd = built.project({ "a.py": "", "pyproject.toml": "" });
  expect(check(cwd, args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.each([
  [">=3.16", "Python 3.16 (from requires-python) is newer than those that classwise knows, so it checks for 3.15"],
  [">=3.7", "Python 3.7 (from requires-python) is older than those that classwise knows, so it checks for 3.9"],
])("a version beyond those that are known is pointed out once: %s", (range, note) => {
  const pyproject = `[project]\nrequires-python = "${range}"`;
  const cwd = built.project({
    "a/pyproject.toml": pyproject,
    "a/a.py": "",
    "b/pyproject.toml": pyproject,
    "b/b.py": "",
  });
  expect(check(cwd, []).stderr.split(note)).toHaveLength(2);
});

test("a stale baseline fails the run on request, if the run looked at what is fixed", () => {
  const cwd = built.project({ "a.py": FAULT, "b.py": FAULT });
  const flag = "--error-on-stale-baseline";
  expect([check(cwd, ["--write-baseline"]).status, check(cwd, [flag]).status]).toEqual([0, 0]);
  writeFileSync(join(cwd, "a.py"), "");
  expect([check(cwd, []).status, check(cwd, [flag, "b.py"]).status]).toEqual([0, 0]);
  expect(check(cwd, [flag])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("a.py: [undefined-name] print(absent)"),
  });
});

test("JUnit has a case for each finding and each clean file, and holds any text", () => {
  const cwd = built.project({ "a&b.py": 'size: int = "<\\x01\\ud800>"\n', "clean.py": "" });
  const { stdout } = built.run(cwd, ["check", "--output-format", "junit"]);
  expect(stdout).toContain('<testsuites name="classwise" tests="2" failures="1" errors="0">');
  expect(stdout).toContain('<testcase name="assignment-type at a&#38;b.py:1:13"');
  expect(stdout).toContain('<testcase name="clean.py" classname="clean.py" file="clean.py"/>');
  expect(stdout.replace(/<\/?(?:\?xml|test\w+|failure)\b[^<>]*>|&#\d+;/g, "")).not.toMatch(/[<>&]|[^\P{Cc}\n]/u);
});

describe.skipIf(!hasGit)("with git", () => {
  function branched(files: Readonly<Record<string, string>>) {
    const cwd = built.project(files);
    const commit = () => [git(cwd, "add", "-A"), git(cwd, "commit", "-m", "a")];
    git(cwd, "init", "-b", "main");
    commit();
    git(cwd, "checkout", "-b", "work");
    return { cwd, commit, write: (name: string, text: string) => writeFileSync(join(cwd, name), text) };
  }

  test("the paths of a diff may be deleted or not Python, but not mistyped", () => {
    const others = { "pyproject.toml": "[project]\n", Makefile: "all:\n\tcc a.c\n", "a.js": "let a = 1;" };
    const { cwd, commit } = branched({ "old.py": "", "gone é.py": "", SConstruct: FAULT, "a.wsgi": FAULT, ...others });
    rmSync(join(cwd, "old.py"));
    commit();
    rmSync(join(cwd, "gone é.py"));
    const passed = ["old.py", "gone é.py", ...Object.keys(others)];
    expect(check(cwd, passed)).toMatchObject({ status: 0, stderr: expect.stringContaining("old.py (deleted)") });
    expect(check(cwd, [...passed, "SConstruct", "a.wsgi"]).found).toEqual(["SConstruct:1", "a.wsgi:1"]);
    expect(check(cwd, [...passed, "odl.py"])).toMatchObject({ status: 2, stderr: expect.stringContaining("`odl.py`") });
  });

  test("`--changed-since` reports what a branch has added, in any file", () => {
    const { cwd, commit, write } = branched({
      "sizes.py": "def half(size: int) -> None: ...\n",
      "user.py": `from sizes import half\nhalf(1)\ndef old():\n    ${FAULT}`,
      "edited.py": `def one():\n    ${FAULT}`,
      "moved.py": "print(lacking)\n",
    });
    const since = () => check(cwd, ["--changed-since", "main"]);
    expect(since()).toMatchObject({ status: 0, found: [] });
    write("sizes.py", "def half(size: str) -> None: ...\n");
    git(cwd, "mv", "moved.py", "renamed.py");
    commit();
    write("edited.py", `def two():\n    ${FAULT}def one():\n    ${FAULT}`);
    write("untracked.py", FAULT);
    expect(since()).toMatchObject({ status: 1, found: ["edited.py:2", "untracked.py:1", "user.py:2"] });
    expect(check(cwd, ["--changed-since", "--all"]).stderr).toContain("git knows no commit `--all`");
  });

  test("`--changed-since` sees what a new file does to an old one, and not what the other branch has done since", () => {
    const { cwd, commit, write } = branched({
      "sizes.py": "big = 1\n",
      "user.py": "from sizes import big\n",
      "a.py": FAULT,
    });
    git(cwd, "checkout", "main");
    write("a.py", "");
    commit();
    git(cwd, "checkout", "work");
    write("sizes.pyi", "");
    expect(check(cwd, ["--changed-since", "main"]).found).toEqual(["user.py:1"]);
  });
});

test("JSON has each certain fix as edits, and `--fix` makes the same", () => {
  const lines = (before: boolean) => [
    "async def fetch() -> str: ...",
    "async def run() -> None:",
    before ? "    print('😀'); fetch()" : "    print('😀'); await fetch()",
    before ? "    print(fetch().upper())" : "    print((await fetch()).upper())",
    "    print(fetch().absent, (lambda: fetch().upper()))",
    "def plain() -> None:",
    "    fetch()",
    "class Job:",
    before ? "    def name():" : "    def name(self):",
    "        return self",
    "    def kind():",
    "        return 1",
  ];
  const cwd = built.project({ "a.py": lines(true).join("\n") });
  const edited = lines(true).map((line) => [...line]);
  for (const { line, column, endColumn, text } of check(cwd, []).diagnostics.flatMap(({ fix }) => fix?.edits ?? []))
    edited[line - 1].splice(column - 1, endColumn - column, text);
  expect(edited.map((line) => line.join(""))).toEqual(lines(false));
  check(cwd, ["--fix"]);
  expect(readFileSync(join(cwd, "a.py"), "utf8").split("\n")).toEqual(lines(false));
});
