/** A verdict follows from meaning: changes that keep it keep the diagnostics. `MEANING_SEED` varies the changes. */

import { beforeAll, describe, expect, test } from "vitest";
import { Dice } from "./data-model/dice.ts";
import { generateProgram } from "./data-model/programs.ts";
import { check } from "./support/memory-project.ts";
import { type Program, writtenPrograms } from "./support/programs.ts";
import { REWRITES, withClassesMoved } from "./support/rewrites.ts";

const SEED = Number(process.env.MEANING_SEED ?? 1);
const GENERATED = 120;
const BATCH = 100;

const written = writtenPrograms();

const generated: Program[] = Array.from({ length: GENERATED }, (_, index) => {
  const seed = SEED * GENERATED + index;
  return { name: `generated program ${seed}`, source: generateProgram(seed) };
});

/** Each project has a folder of its own, and many are checked in one run. */
async function verdictsOf(projects: readonly Readonly<Record<string, string>>[]): Promise<string[][]> {
  const verdicts = projects.map((): string[] => []);
  for (let first = 0; first < projects.length; first += BATCH) {
    const files = projects
      .slice(first, first + BATCH)
      .flatMap((project, index) => Object.entries(project).map(([path, text]) => [`p-${first + index}/${path}`, text]));
    for (const { file, line, rule } of check(Object.fromEntries(files)))
      verdicts[Number.parseInt(file.slice("p-".length), 10)].push(`${line} ${rule}`);
    // The test runner needs its event loop to turn.
    await new Promise(setImmediate);
  }
  return verdicts.map((verdict) => verdict.sort());
}

function differences(programs: readonly Program[], before: readonly string[][], after: readonly string[][]): string[] {
  return programs.flatMap(({ name }, index) => {
    const only = (one: string[], other: string[]) => one.filter((verdict) => !other.includes(verdict));
    const [lost, gained] = [only(before[index], after[index]), only(after[index], before[index])];
    return lost.length + gained.length > 0 ? `${name}: lost [${lost}], gained [${gained}]` : [];
  });
}

describe("the diagnostics stay the same after", () => {
  const programs = [...written, ...generated];
  let originals: string[][];
  beforeAll(async () => {
    originals = await verdictsOf(programs.map(({ source }) => ({ "main.py": source })));
  });

  test.each(Object.entries(REWRITES))("%s", async (_, rewrite) => {
    const dice = new Dice(SEED);
    const sources = programs.map(({ source }) => rewrite(source, dice));
    expect(sources.filter((source, index) => source !== programs[index].source).length).toBeGreaterThan(
      programs.length * 0.8,
    );
    expect(
      differences(programs, originals, await verdictsOf(sources.map((source) => ({ "main.py": source })))),
    ).toEqual([]);
  });

  test("moving the classes to another module", async () => {
    const firstUse = ({ source }: Program) => withClassesMoved(source)?.["moved.py"].split("\n").length ?? 0;
    // A class statement that raises ends its module, and nothing after it would run.
    const isSound = (program: Program, index: number) =>
      index >= written.length && originals[index].every((verdict) => Number.parseInt(verdict, 10) >= firstUse(program));
    const movable = programs.filter(isSound);
    const moved = await verdictsOf(movable.map(({ source }) => withClassesMoved(source) ?? {}));
    // Files are checked apart, so a class may now get a warning of its own beside the crash that shows its fault.
    const usesIn = (verdicts: readonly string[][]) =>
      verdicts.map((verdict, index) =>
        verdict
          .map((one) => Number.parseInt(one, 10))
          .filter((line) => line >= firstUse(movable[index]))
          .map(String),
      );
    const together = movable.map((program) => originals[programs.indexOf(program)]);
    expect(movable.length).toBeGreaterThan(GENERATED / 10);
    expect(differences(movable, usesIn(together), usesIn(moved))).toEqual([]);
  });
});
