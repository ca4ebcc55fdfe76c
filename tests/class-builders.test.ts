/**
 * The `runtime` rules about definitions must agree with CPython: each program of `fixtures/class-builders.txt`
 * is reported exactly if it raises. The first paragraph there stands before each of the others.
 */

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CPYTHON_MINOR, loadPythonModule } from "./support/cpython.ts";
import { check } from "./support/memory-project.ts";

const RUNNER = `
def failure(program):
    try:
        exec(program, {"__name__": "builtins"})
    except Exception as error:
        return repr(error)
`;

test("definitions are reported exactly if CPython refuses them", async () => {
  const text = readFileSync(new URL("fixtures/class-builders.txt", import.meta.url), "utf8");
  const [prelude, ...programs] = text.trim().split(/\r?\n\r?\n/);
  const sources = programs.map((program) => `${prelude}\n${program}\n`);
  const files = Object.fromEntries(sources.map((source, index) => [`p${index}.py`, source]));
  const diagnostics = check(files, { pythonVersion: `3.${CPYTHON_MINOR}`, select: ["runtime"] });
  const run = await loadPythonModule(RUNNER);
  const disagreements = programs.flatMap((program, index) => {
    const raised = run<string | null>("failure", sources[index]);
    const reported = diagnostics.find(({ file }) => file === `p${index}.py`)?.message ?? null;
    return (raised === null) === (reported === null) ? [] : { program, raised, reported };
  });
  expect(disagreements).toEqual([]);
}, 120_000);
