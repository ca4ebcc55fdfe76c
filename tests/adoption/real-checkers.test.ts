/**
 * Whatever fails under another checker must fail after `init`, or be listed as not carried over. This runs the real
 * ones on small programs with one fault each. `CLASSWISE_CHECKERS` names the folder that has mypy, ty and pyrefly.
 */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY } from "../../scripts/support.ts";
import { RULES_BY_CODE } from "../../src/project/other-checkers/codes.ts";
import type { CheckResult } from "../../src/project/public.ts";
import { useBuild } from "../support/built.ts";

const CHECKERS = process.env.CLASSWISE_CHECKERS ?? "";
const FAULTS = readFileSync(join(REPOSITORY, "tests/adoption/faults.txt"), "utf8").split("\n\n");
const FILES = Object.fromEntries(FAULTS.map((text, index) => [`fault${index}.py`, `${text}\n`]));

type Failure = readonly [file: string, code: string];

function output(cwd: string, command: string, ...args: string[]): string {
  const { stdout, stderr, status } = spawnSync(command, args, { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(1);
  return stdout;
}

const matching = (text: string, pattern: RegExp): Failure[] =>
  [...text.matchAll(pattern)].map(([, file, code]) => [file, code]);

const RUN: Readonly<Record<string, (cwd: string) => Failure[]>> = {
  mypy: (cwd) => matching(output(cwd, join(CHECKERS, "mypy"), "."), /^(\w+\.py):\d+: error: .*\[([\w-]+)\]$/gm),
  ty: (cwd) =>
    matching(
      output(cwd, join(CHECKERS, "ty"), "check", "--output-format=concise"),
      /^(\w+\.py):[\d:]+ (?:error|warning)\[([\w-]+)/gm,
    ),
  pyrefly: (cwd) =>
    matching(
      output(cwd, join(CHECKERS, "pyrefly"), "check", "--output-format=min-text"),
      /^ERROR (\w+\.py):.*\[([\w-]+)\]$/gm,
    ),
  pyright(cwd) {
    const command = join(REPOSITORY, "node_modules/pyright/index.js");
    const all: { file: string; rule?: string; severity: string }[] = JSON.parse(
      output(cwd, process.execPath, command, "--outputjson"),
    ).generalDiagnostics;
    return all.flatMap(({ file, rule = "", severity }): Failure[] =>
      severity === "error" ? [[basename(file), rule]] : [],
    );
  },
};

const MYPY = '[tool.mypy]\npython_version = "3.13"\n';
const MYPY_OPTIONAL = '["deprecated", "exhaustive-match", "explicit-override", "possibly-undefined"]';
const PYRIGHT = '[tool.pyright]\npythonVersion = "3.13"\n';
const PYRIGHT_OPTIONAL =
  "reportDeprecated = true\nreportImplicitOverride = true\nreportUnnecessaryTypeIgnoreComment = true";
const TY = '[tool.ty.environment]\npython-version = "3.13"\n';
const PYREFLY = '[tool.pyrefly]\npython-version = "3.13"\n';

/** These need an installed package, stand for several codes, stop the run, or have no program yet. */
const UNTRIED = [
  "import",
  "import-untyped",
  "reportMissingModuleSource",
  "reportPrivateImportUsage",
  "reportUntypedFunctionDecorator",
  "syntax",
];

describe.skipIf(CHECKERS === "")("what failed still fails", { timeout: 0 }, () => {
  const built = useBuild();
  const seen = new Set<string>();

  test.each([
    ["mypy", MYPY],
    ["mypy", `${MYPY}strict = true\nenable_error_code = ${MYPY_OPTIONAL}`],
    ["mypy", `${MYPY}disable_error_code = ["list-item", "union-attr", "arg-type", "no-redef"]`],
    ["pyright", PYRIGHT],
    ["pyright", `${PYRIGHT}typeCheckingMode = "strict"\n${PYRIGHT_OPTIONAL}`],
    ["ty", TY],
    ["ty", `${TY}[tool.ty.rules]\nall = "error"\ninvalid-assignment = "ignore"`],
    ["pyrefly", PYREFLY],
    ["pyrefly", `${PYREFLY}preset = "basic"`],
    ["pyrefly", `${PYREFLY}preset = "strict"\nmin-severity = "warn"`],
  ])("%s with %j", async (checker, settings) => {
    // Lets the test runner's own messages through.
    await new Promise(setImmediate);
    const cwd = built.project({ ...FILES, "pyproject.toml": settings });
    const failures = RUN[checker](cwd);
    for (const [, code] of failures) seen.add(code);
    const listed = built
      .run(cwd, ["init"])
      .stdout.split("Not carried over")[1]
      .match(/[\w-]+/g);
    const { diagnostics }: CheckResult = JSON.parse(built.run(cwd, ["check", "--output-format=json"]).stdout);
    const failing = new Set(diagnostics.flatMap(({ file, severity }) => (severity === "error" ? file : [])));
    const lost = failures.filter(([file, code]) => !failing.has(file) && !listed?.includes(code));
    expect(failures.length).toBeGreaterThan(5);
    if (lost.length > 0) expect.fail(lost.map(([file, code]) => `${code}: ${FILES[file]}`).join(""));
  });

  test("for each code of mypy and pyright that has a rule", () => {
    expect(Object.keys(RULES_BY_CODE).filter((code) => !seen.has(code) && !UNTRIED.includes(code))).toEqual([]);
  });
});
