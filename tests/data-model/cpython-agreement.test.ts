/** `check` and `explain` against CPython itself. `CLASSWISE_PROGRAMS=20000` makes the generated run a long one. */

import { beforeAll, expect, test } from "vitest";
import { CPYTHON_MINOR, loadPythonModule } from "../support/cpython.ts";
import { runLength } from "../support/lengths.ts";
import { ORACLE, type Truth, type Verdict, verdictsOf, writtenPrograms } from "./compare.ts";
import { generateProgram } from "./programs.ts";
import { generateUncertainProgram } from "./uncertain-programs.ts";

const COUNT = runLength(50, 400, "CLASSWISE_PROGRAMS");
const FIRST_SEED = Number(process.env.CLASSWISE_SEED ?? 1);
const BATCH = 200;
/** How often a program whose path depends on chance is run. */
const RUNS = 8;
const NO_TIME_LIMIT = 0;

let truthsOf: (programs: readonly string[], traces: boolean) => Truth[];

beforeAll(async () => {
  const call = await loadPythonModule(ORACLE);
  truthsOf = (programs, traces) => call("run_all", programs, traces);
}, NO_TIME_LIMIT);

test("a written program is reported if and only if CPython raises", { timeout: NO_TIME_LIMIT }, () => {
  const programs = writtenPrograms();
  const sources = programs.map(({ source }) => source);
  const [truths, verdicts] = [truthsOf(sources, false), verdictsOf(sources, CPYTHON_MINOR)];
  const disagreements = programs.flatMap(({ title, mayBeMissed }, index) => {
    const [{ error }, [reported]] = [truths[index], verdicts[index].diagnostics];
    const agrees = error === null ? reported === undefined : reported !== undefined || mayBeMissed;
    return agrees ? [] : `${title}: ${error ?? reported.message}`;
  });
  expect(disagreements).toEqual([]);
});

function* batches(): Generator<number[]> {
  for (let done = 0; done < COUNT; done += BATCH)
    yield Array.from({ length: Math.min(BATCH, COUNT - done) }, (_, index) => FIRST_SEED + done + index);
}

/** The top-level line that each report leads back to. One inside a function says where it is reached from. */
function reportedLines({ diagnostics }: Verdict): number[] {
  return diagnostics.map(({ line, notes }) => {
    const place = notes.find(([text]) => text === "it is reached from ")?.[1];
    return typeof place === "object" ? place.line : line;
  });
}

/** CPython gives a decorated function the line of its decorator. */
function definitionLine(lines: readonly string[], line: number): number {
  return lines[line - 1].trimStart().startsWith("@") ? definitionLine(lines, line + 1) : line;
}

function misorderedLine(program: string, { statements }: Truth, verdict: Verdict): number | undefined {
  const lines = program.split("\n");
  return statements.find(({ line, calls }) => {
    if (/^(?:from|def|T =)/.test(lines[line - 1])) return false;
    return (verdict.callsOn(line) ?? []).join() !== calls.map((call) => definitionLine(lines, call)).join();
  })?.line;
}

test("generated hierarchies get CPython's verdict and order of calls", { timeout: NO_TIME_LIMIT }, async () => {
  const [falseAlarms, missed, misordered]: string[][] = [[], [], []];
  let raising = 0;
  for (const seeds of batches()) {
    const programs = seeds.map(generateProgram);
    const [truths, verdicts] = [truthsOf(programs, true), verdictsOf(programs, CPYTHON_MINOR)];
    truths.forEach((truth, index) => {
      const last = truth.statements[truth.statements.length - 1];
      const lines = reportedLines(verdicts[index]);
      const isDecorated = programs[index].split("\n")[last.line - 2] === "@mark";
      const firstFaultyLine = truth.error === null ? Number.POSITIVE_INFINITY : last.line - Number(isDecorated);
      const name = `seed ${seeds[index]}`;
      if (truth.error !== null) raising++;
      if (lines.some((line) => line < firstFaultyLine)) falseAlarms.push(`${name}: line ${Math.min(...lines)}`);
      else if (truth.error !== null && !lines.some((line) => line <= last.end)) missed.push(`${name}: ${truth.error}`);
      // Endless recursion is cut short at a different depth.
      else if (!truth.error?.startsWith("RecursionError")) {
        const line = misorderedLine(programs[index], truth, verdicts[index]);
        if (line !== undefined) misordered.push(`${name}: line ${line}`);
      }
    });
    // The test runner needs its event loop to turn.
    await new Promise(setImmediate);
  }
  if (process.env.CLASSWISE_PROGRAMS)
    console.log(JSON.stringify({ programs: COUNT, raising, falseAlarms, missed, misordered }));
  expect({ falseAlarms, misordered }).toEqual({ falseAlarms: [], misordered: [] });
  expect(missed.length, missed.join("\n")).toBeLessThanOrEqual(Math.ceil(raising / 100));
  expect(raising / COUNT).toBeGreaterThan(0.3);
  expect(raising / COUNT).toBeLessThan(0.9);
});

test("what depends on something unknown is reported only if it always raises", { timeout: NO_TIME_LIMIT }, async () => {
  const falseAlarms: string[] = [];
  let reported = 0;
  for (const seeds of batches()) {
    const verdicts = verdictsOf(
      seeds.map((seed) => generateUncertainProgram(seed, 0)),
      CPYTHON_MINOR,
    );
    for (const seed of seeds.filter((_, index) => verdicts[index].diagnostics.length > 0)) {
      const runs = Array.from({ length: RUNS }, (_, luck) => generateUncertainProgram(seed, luck));
      if (truthsOf(runs, false).some(({ error }) => error === null)) falseAlarms.push(`seed ${seed}`);
      reported++;
    }
    await new Promise(setImmediate);
  }
  expect(falseAlarms).toEqual([]);
  expect(reported).toBeGreaterThan(COUNT / 20);
});
