/** A verdict follows from meaning: changes that keep it keep the diagnostics. `MEANING_SEED` varies the changes. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { Dice } from "./data-model/dice.ts";
import { generateProgram } from "./data-model/programs.ts";
import { parseTests } from "./support/markdown.ts";
import { check } from "./support/memory-project.ts";
import { REWRITES, withClassesMoved } from "./support/rewrites.ts";

const SEED = Number(process.env.MEANING_SEED ?? 1);
const GENERATED = 120;
const FOLDER = join(REPOSITORY, "tests", "behaviour");

interface Program {
  readonly name: string;
  readonly source: string;
}

/** Those of one file, with the usual settings. */
const written: Program[] = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
  .filter((page) => page.endsWith(".md"))
  .sort()
  .flatMap((page) => parseTests(readFileSync(join(FOLDER, page), "utf8")))
  .flatMap(({ name, files, options }) => {
    const lines = files.size === 1 && options.size === 0 ? files.get("main.py") : undefined;
    // The marks name classes, which would keep those from being renamed.
    const code = lines?.map(({ text }) => `${text.replace(/ *# (?:error|warning|revealed):.*/, "")}\n`);
    return code ? { name, source: code.join("") } : [];
  });

const generated: Program[] = Array.from({ length: GENERATED }, (_, index) => {
  const seed = SEED * GENERATED + index;
  return { name: `generated program ${seed}`, source: generateProgram(seed) };
});

/** Each project is checked in a folder of its own, all in one run. */
function verdictsOf(projects: readonly Readonly<Record<string, string>>[]): string[][] {
  const files = projects.flatMap((project, index) =>
    Object.entries(project).map(([path, text]) => [`p-${index}/${path}`, text]),
  );
  const verdicts = projects.map((): string[] => []);
  for (const { file, line, rule } of check(Object.fromEntries(files)))
    verdicts[Number.parseInt(file.slice("p-".length), 10)].push(`${line} ${rule}`);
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
  let original: string[][] | undefined;
  const originals = () => {
    original ??= verdictsOf(programs.map(({ source }) => ({ "main.py": source })));
    return original;
  };

  test.each(Object.entries(REWRITES))("%s", (_, rewrite) => {
    const dice = new Dice(SEED);
    const sources = programs.map(({ source }) => rewrite(source, dice));
    expect(sources.filter((source, index) => source !== programs[index].source).length).toBeGreaterThan(
      programs.length / 20,
    );
    expect(differences(programs, originals(), verdictsOf(sources.map((source) => ({ "main.py": source }))))).toEqual(
      [],
    );
  });

  test("moving the classes to another module", () => {
    const firstUse = ({ source }: Program) => withClassesMoved(source)?.["moved.py"].split("\n").length ?? 0;
    // A class statement that raises ends its module, and nothing after it would run.
    const isSound = (program: Program, index: number) =>
      index >= written.length &&
      originals()[index].every((verdict) => Number.parseInt(verdict, 10) >= firstUse(program));
    const movable = programs.filter(isSound);
    const moved = verdictsOf(movable.map(({ source }) => withClassesMoved(source) ?? {}));
    // Files are checked apart, so a class may now get a warning of its own beside the crash that shows its fault.
    const usesIn = (verdicts: readonly string[][]) =>
      verdicts.map((verdict, index) =>
        verdict
          .map((one) => Number.parseInt(one, 10))
          .filter((line) => line >= firstUse(movable[index]))
          .map(String),
      );
    const together = movable.map((program) => originals()[programs.indexOf(program)]);
    expect(movable.length).toBeGreaterThan(GENERATED / 10);
    expect(differences(movable, usesIn(together), usesIn(moved))).toEqual([]);
  });
});
