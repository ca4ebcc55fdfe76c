/**
 * What release 0.1 promised still holds. Its own command wrote the files in `fixtures/release-0.1`, which never change.
 * Additions pass; only taking something away, or changing its meaning, fails.
 */

import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { ruleNameProblem } from "../src/project/rule-policy.ts";
import { useBuild } from "./support/built.ts";

const RELEASE = join(REPOSITORY, "tests/fixtures/release-0.1");
const built = useBuild();
const recorded = (name: string) => readFileSync(join(RELEASE, name), "utf8");

function releasedProject(): string {
  const cwd = built.project({});
  cpSync(join(RELEASE, "project"), cwd, { recursive: true });
  return cwd;
}

/** Each path to a value in a JSON document, with the type of the value. */
function shapeOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

test.each(
  Object.entries({
    check: `--python-version --python --select --output-format --baseline --no-baseline --write-baseline --prune-baseline
      --no-cache --threads --watch --stats --verbose "full" "concise" "json" "github" "gitlab" "sarif"`,
    explain: '--python-version --python --output-format "full" "json" "mermaid"',
    server: "--stdio --pipe --socket --node-ipc --clientProcessId",
    rule: "[name]",
  }),
)("`%s` has its flags", (command, words) => {
  const help = built.run(built.project({}), [command, "--help"]).stdout;
  expect(help.split(/[\s,]+/)).toEqual(expect.arrayContaining(words.split(/\s+/)));
});

test("the names of rules and groups are known", () => {
  expect(
    recorded("rules.txt")
      .trim()
      .split(/\s+/)
      .flatMap((name) => ruleNameProblem(name) ?? []),
  ).toEqual([]);
});

test("settings that use every key mean the same, and the JSON has the same fields", () => {
  const before = JSON.parse(recorded("check.json"));
  const { status, stdout } = built.run(releasedProject(), ["check", "--output-format", "json"]);
  const now = JSON.parse(stdout);
  const verdicts = ({ diagnostics }: { diagnostics: Record<string, unknown>[] }) =>
    diagnostics.map(({ file, cell, line, column, severity, rule }) => ({ file, cell, line, column, severity, rule }));
  expect(status).toBe(1);
  expect(verdicts(now)).toEqual(verdicts(before));
  expect(shapeOf(now)).toEqual(expect.arrayContaining(shapeOf(before)));
});

test("an explanation has the same fields", () => {
  const cwd = releasedProject();
  for (const before of JSON.parse(recorded("explain.json"))) {
    const { stdout } = built.run(cwd, ["explain", `${before.file}:${before.line}`, "--output-format", "json"]);
    expect(shapeOf(JSON.parse(stdout))).toEqual(expect.arrayContaining(shapeOf(before)));
  }
});

test("a baseline of version 1 hides all that it did, and loses nothing by pruning", () => {
  const cwd = releasedProject();
  copyFileSync(join(RELEASE, "baseline.txt"), join(cwd, "classwise-baseline.json"));
  const hidden = { status: 0, stdout: "Checked 4 files: no errors, 7 hidden by the baseline\n" };
  for (const flags of [[], ["--prune-baseline"], []]) expect(built.run(cwd, ["check", ...flags])).toMatchObject(hidden);
});

test("the API has its functions", async () => {
  const api = await import(pathToFileURL(join(built.folder, "api.mjs")).href);
  expect(api).toMatchObject({ check: expect.any(Function), explain: expect.any(Function) });
});

test("code written against the exported types still compiles", () => {
  const [old, api] = [join(RELEASE, "public.d.ts"), join(REPOSITORY, "src/cli/entries/api.ts")];
  const given = ["CheckOptions", "ExplainOptions"];
  const returned = ["CheckResult", "Diagnostic", "Failure", "Explanation", "Step"];
  const lines = [
    `import type * as Old from ${JSON.stringify(old)};`,
    `import type * as New from ${JSON.stringify(api)};`,
    ...given.map((name) => `(old: Old.${name}): New.${name} => old;`),
    ...returned.map((name) => `(now: New.${name}): Old.${name} => now;`),
    ...[...given, ...returned].map((name) => `(key: keyof Old.${name}): keyof New.${name} => key;`),
    "// @ts-expect-error A type that was not found would take anything.",
    "(wrong: number): New.CheckResult => wrong;",
  ];
  const path = join(built.project({}), "user.ts");
  writeFileSync(path, lines.join("\n"));
  const options = { strict: true, noEmit: true, allowImportingTsExtensions: true, types: [] };
  const program = ts.createProgram([path, old, api, join(REPOSITORY, "src/project/public.ts")], {
    ...options,
    // The rest of the sources would take seconds to read.
    noResolve: true,
    lib: ["lib.es2022.d.ts"],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
  });
  const problems = program.getSemanticDiagnostics(program.getSourceFile(path));
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
