/** A verdict follows from meaning: changes that keep it keep the diagnostics. `MEANING_SEED` varies the changes. */

import { beforeAll, describe, expect, test } from "vitest";
import { LineMap } from "../src/syntax/line-map.ts";
import { Dice } from "./data-model/dice.ts";
import { generateProgram } from "./data-model/programs.ts";
import { inTurn, isBareString, statementsOf, treeOf } from "./meaning/editing.ts";
import { withOtherLayout } from "./meaning/layout.ts";
import { withClassesMoved } from "./meaning/moves.ts";
import { withOtherNames } from "./meaning/names.ts";
import { padded, withComments, withOtherDocstrings, withUnrelatedFunction } from "./meaning/prose.ts";
import { runLength } from "./support/lengths.ts";
import { check } from "./support/memory-project.ts";
import { isPlain, type Program, writtenPrograms, writtenProjects } from "./support/programs.ts";

const SEED = Number(process.env.MEANING_SEED ?? 1);
const GENERATED = runLength(20, 120);
/** Of the behaviour tests. */
const SHARE = runLength(0.15, 1);
const BATCH = 100;

/** Several go together, since each costs a check of every program. */
const REWRITES = {
  "other docstrings, comments full of code, an unrelated function, and ten times the length": inTurn(
    withOtherDocstrings,
    withComments,
    withUnrelatedFunction,
    padded,
  ),
  "another layout": withOtherLayout,
  "other names for imports, classes, functions, methods, globals, parameters and locals": withOtherNames,
};

interface Verdict {
  readonly line: number;
  readonly column: number;
  readonly rule: string;
}

function isSound(source: string): boolean {
  const { statements, problems } = treeOf(source);
  return statements.length > 0 && problems.length === 0;
}

const written = new Dice(SEED).some(writtenPrograms(), SHARE).filter(({ source }) => isSound(source));

const generated: Program[] = Array.from({ length: GENERATED }, (_, index) => {
  const seed = SEED * GENERATED + index;
  return { name: `generated program ${seed}`, source: generateProgram(seed) };
});

/** Each project has a folder of its own, and many are checked in one run. */
async function verdictsOf(projects: readonly Readonly<Record<string, string>>[]): Promise<Verdict[][]> {
  const verdicts = projects.map((): Verdict[] => []);
  for (let first = 0; first < projects.length; first += BATCH) {
    const files = projects
      .slice(first, first + BATCH)
      .flatMap((project, index) => Object.entries(project).map(([path, text]) => [`p-${first + index}/${path}`, text]));
    for (const diagnostic of check(Object.fromEntries(files)))
      verdicts[Number.parseInt(diagnostic.file.slice("p-".length), 10)].push(diagnostic);
    // The test runner needs its event loop to turn.
    await new Promise(setImmediate);
  }
  return verdicts;
}

/** Where each statement starts, since a rewrite may change lines. It may also add and remove docstrings. */
function statementPositions(source: string) {
  const lines = new LineMap(source);
  return statementsOf(source).flatMap((node) => (isBareString(node) ? [] : lines.position(node.start)));
}

/** Each as its rule and the line that its statement has in the original. */
function placed(verdicts: readonly Verdict[], source: string, original: string): string[] {
  if (verdicts.length === 0) return [];
  const [own, originals] = [source, original].map(statementPositions);
  return verdicts.map(({ line, column, rule }) => {
    const index = own.findLastIndex((start) => (start.line - line || start.column - column) <= 0);
    return `${originals[index]?.line ?? 0} ${rule}`;
  });
}

function difference({ name, source }: Program, before: readonly string[], after: readonly string[]): string[] {
  const only = (one: readonly string[], other: readonly string[]) => one.filter((verdict) => !other.includes(verdict));
  const [lost, gained] = [only(before, after), only(after, before)];
  const shown = source.replace(/^(.*\n)\1+/gm, "$1");
  return lost.length + gained.length > 0 ? [`${name}: lost [${lost}], gained [${gained}] as\n${shown}`] : [];
}

describe("the diagnostics stay the same after", () => {
  const programs = [...written, ...generated];
  let originals: Verdict[][];
  beforeAll(async () => {
    originals = await verdictsOf(programs.map(({ source }) => ({ "main.py": source })));
  });

  test.each(Object.entries(REWRITES))("%s", async (_, rewrite) => {
    const dice = new Dice(SEED);
    const sources = programs.map(({ source }) => rewrite(source, dice));
    expect(sources.filter((source, index) => source !== programs[index].source).length).toBeGreaterThan(
      programs.length * 0.8,
    );
    const verdicts = await verdictsOf(sources.map((source) => ({ "main.py": source })));
    // These rules are about how one name resembles another.
    const counts = ({ rule }: Verdict) => rewrite !== withOtherNames || !/^(?:misspelt|swapped)-/.test(rule);
    const differences = programs.flatMap(({ name, source: original }, index) => {
      const before = placed(originals[index].filter(counts), original, original);
      const after = placed(verdicts[index].filter(counts), sources[index], original);
      // The backward search passes over the attributes of the standard library, so a new name may lose a finding there.
      const mayLose = rewrite === withOtherNames && name.startsWith("Uses that nothing in the package meets");
      return difference(
        { name, source: sources[index] },
        mayLose ? before.filter((one) => after.includes(one)) : before,
        after,
      );
    });
    if (differences.length > 0) expect.fail(differences.join("\n"));
  });

  test("another layout, with other docstrings, of each module of a project", () => {
    const dice = new Dice(SEED);
    const rewrite = inTurn(withOtherDocstrings, withOtherLayout);
    const projects = dice.some(writtenProjects(), SHARE).filter((project) => !isPlain(project));
    const differences = projects.flatMap(({ name, files, options }) => {
      const request = { pythonVersion: options.get("python"), select: options.get("select")?.split(",") };
      const paths = Object.keys(files).filter((path) => /\.pyi?$/.test(path) && isSound(files[path]));
      const rewritten = { ...files, ...Object.fromEntries(paths.map((path) => [path, rewrite(files[path], dice)])) };
      const [before, after] = [files, rewritten].map((texts) => {
        const diagnostics = check(texts, request);
        return paths.flatMap((path) => {
          const own = diagnostics.filter(({ file }) => file === path);
          return placed(own, texts[path], files[path]).map((verdict) => `${path}:${verdict}`);
        });
      });
      return difference({ name, source: Object.entries(rewritten).flat().join("\n") }, before, after);
    });
    if (differences.length > 0) expect.fail(differences.join("\n"));
  });

  test("moving the classes to another module", async () => {
    const firstUse = ({ source }: Program) => withClassesMoved(source)?.["moved.py"].split("\n").length ?? 0;
    const originalsOf = (program: Program) => originals[programs.indexOf(program)];
    // A class statement that raises ends its module, and nothing after it would run.
    const movable = generated.filter((program) => originalsOf(program).every(({ line }) => line >= firstUse(program)));
    const moved = await verdictsOf(movable.map(({ source }) => withClassesMoved(source) ?? {}));
    const differences = movable.flatMap((program, index) => {
      // Files are checked apart, so a class may now get a warning of its own beside the crash that shows its fault.
      const usesIn = (verdicts: readonly Verdict[]) =>
        verdicts.flatMap(({ line }) => (line >= firstUse(program) ? String(line) : []));
      return difference(program, usesIn(originalsOf(program)), usesIn(moved[index]));
    });
    expect(movable.length).toBeGreaterThan(GENERATED / 10);
    expect(differences).toEqual([]);
  });
});
