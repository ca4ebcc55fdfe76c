/** `npx tsx scripts/conformance.ts FOLDER`: scores the build on `conformance/tests` of a checkout of python/typing. */

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import type { CheckResult } from "../src/project/public.ts";
import { REPOSITORY, runScript, UsageError } from "./support.ts";

/** `# E` needs an error and `# E?` allows one. Of the lines with `# E[tag]` one needs it; with `# E[tag+]`, one or more. */
const MARK = /# E(\?|\[[^\]]+\])?(?=:|$| )/g;

function problemsOf(text: string, reported: ReadonlyMap<number, string>): string[] {
  const problems: string[] = [];
  const groups = new Map<string, number[]>();
  text.split(/\r?\n/).forEach((content, index) => {
    const line = index + 1;
    const isCode = content.split("#")[0].trim() !== "";
    const marks = isCode ? Array.from(content.matchAll(MARK), (match) => match[1] ?? "") : [];
    if (marks.length === 0 && reported.has(line)) problems.push(`line ${line}: unexpected: ${reported.get(line)}`);
    if (marks.includes("") && !reported.has(line)) problems.push(`line ${line}: no error`);
    for (const tag of marks.filter((mark) => mark.startsWith("["))) groups.set(tag, [...(groups.get(tag) ?? []), line]);
  });
  for (const [tag, lines] of groups) {
    const count = lines.filter((line) => reported.has(line)).length;
    if (count === 0 || (count > 1 && !tag.endsWith("+]")))
      problems.push(`lines ${lines.join(", ")}: ${count} errors for ${tag}`);
  }
  return problems;
}

function check(folder: string): CheckResult["diagnostics"] {
  const program = join(REPOSITORY, "dist/classwise.cjs");
  if (!existsSync(program)) throw new UsageError("there is no build: run `npm run build` first");
  const flags = ["--no-cache", "--python-version", "3.12", "--output-format", "json"];
  const run = spawnSync(process.execPath, [program, "check", ".", ...flags], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (run.status !== 0 && run.status !== 1) throw new UsageError(`classwise failed: ${run.stderr}`);
  const { diagnostics }: CheckResult = JSON.parse(run.stdout);
  return diagnostics.filter(({ severity }) => severity !== "info");
}

function main(): void {
  const [given] = new Command("npx tsx scripts/conformance.ts")
    .argument("<folder>", "a checkout of python/typing, or its folder of tests")
    .parse().args;
  const folder = [resolve(given, "conformance/tests"), resolve(given)].find((path) => existsSync(path));
  // A name with an underscore is a module that the tests import.
  const tests = folder ? readdirSync(folder).filter((name) => /^[^_].*\.pyi?$/.test(name)) : [];
  if (!folder || tests.length === 0) throw new UsageError(`there are no conformance tests in ${given}`);
  const diagnostics = check(folder);
  let passed = 0;
  for (const name of tests.sort()) {
    const own = diagnostics.filter(({ file }) => file === name);
    const reported = new Map(own.map(({ line, message }) => [line, message]));
    const problems = problemsOf(readFileSync(join(folder, name), "utf8"), reported);
    if (problems.length === 0) passed++;
    else console.log([name, ...problems].join("\n    "));
  }
  console.log(`${passed} of ${tests.length} files pass`);
  if (passed < tests.length) process.exitCode = 1;
}

await runScript(main);
