/**
 * The programs of the other tests, spread over modules and edited at random, give the same results with a snapshot as
 * without. That tries the cache on what every rule reads. No file comes or goes, since a change of the folders has so
 * much checked again that it hides faults. `EDITS_SEED` and `EDITS_PROGRAMS` vary and lengthen it.
 */

import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { LiveProject } from "../src/project/incremental/live-project.ts";
import { Recorder } from "../src/project/incremental/recorder.ts";
import { Project } from "../src/project/project.ts";
import { Memo } from "../src/query/memo.ts";
import { unnoted } from "../src/query/trace.ts";
import { Place } from "../src/query/watch.ts";
import { NO_STEPS } from "../src/rules/steps.ts";
import type { NodeKind } from "../src/syntax/nodes.ts";
import { Dice } from "./data-model/dice.ts";
import { generateProgram } from "./data-model/programs.ts";
import { SKETCHES } from "./libraries/sketches.ts";
import { randomVariant } from "./support/edits.ts";
import { runLength } from "./support/lengths.ts";
import { memoryFiles, plan, ROOT, typeshed } from "./support/memory-project.ts";
import { writtenPrograms } from "./support/programs.ts";
import { scatter } from "./support/scatter.ts";
import { editAtRandom } from "./support/tree-edits.ts";

const SEED = Number(process.env.EDITS_SEED ?? 1);
const PROGRAMS = runLength(6, 50, "EDITS_PROGRAMS");
const EDITS = 20;
const WRITTEN = writtenPrograms();

/** Some are made to need a layout or a library. */
function projectOf(index: number) {
  const dice = new Dice(SEED * 1_000_003 + index);
  const source = index % 4 === 0 ? generateProgram(SEED * 1_000_003 + index) : dice.pick(WRITTEN).source;
  const texts = index % 20 === 11 ? randomVariant(dice) : scatter(source, dice);
  const all = { ...SKETCHES, ...texts };
  const [{ config, files }] = plan(all);
  const paths = files.filter((path) => path.slice(ROOT.length + 1) in texts);
  return { dice, texts, config, paths, files: memoryFiles(all) };
}

class Trial {
  readonly kinds = new Set<NodeKind>();
  asked = 0;
  checked = 0;
  /** How often an edit changed the result of another file. */
  felt = 0;

  /** Returns the first disagreement. */
  run(index: number): { story: string; kept: unknown; cold: unknown } | null {
    const { dice, texts, config, paths, files } = projectOf(index);
    const original = { ...texts };
    const [live, fresh] = [new LiveProject(config, files, typeshed), new Project(config, files, typeshed)];
    let last = live.check(paths);
    live.checkCount = 0;
    for (let step = 0; step < EDITS; step++) {
      const name = dice.pick(paths).slice(ROOT.length + 1);
      const [path, before] = [`${ROOT}/${name}`, texts[name]];
      // Going back removes what was added, and keeps the program from decaying.
      const isUndone = before !== original[name] && dice.chance(0.5);
      const edit = isUndone ? null : editAtRandom(before, dice.pick(Object.values(texts)), dice);
      if (edit) this.kinds.add(edit.kind);
      texts[name] = edit?.text ?? original[name];
      files.write(path, texts[name]);
      live.filesChanged([path]);
      fresh.filesChanged(paths);
      const all = [...fresh.check(paths)];
      // The command line asks for all the files, and an editor for some.
      const some = index % 2 === 0 ? paths : paths.filter(() => dice.chance(0.7));
      const [kept, cold] = [live.check(some), some.map((one) => all[paths.indexOf(one)])];
      if (!isDeepStrictEqual(kept, cold) || cold.some(({ failure }) => failure)) {
        const now = Object.entries(texts).map((entry) => `# ${entry.join("\n")}`);
        return { story: `program ${index}, edit ${step}; ${name} was:\n${before}\n${now.join("\n")}`, kept, cold };
      }
      this.asked += some.length;
      this.felt += all.filter((one, at) => one.path !== path && !isDeepStrictEqual(one, last[at])).length;
      last = all;
    }
    this.checked += live.checkCount;
    return null;
  }
}

/** The test runner needs its event loop to turn. */
const turn = () => new Promise(setImmediate);

test("results that are kept agree with new ones", { timeout: 60_000 * PROGRAMS }, async () => {
  const trial = new Trial();
  for (let index = 0; index < PROGRAMS; index++) {
    const fault = trial.run(index);
    if (fault) expect.soft(fault.kept, fault.story).toEqual(fault.cold);
    expect.soft(fault?.story).toBeUndefined();
    await turn();
  }
  // Edits that no other file sees would prove nothing, and neither would a cache that kept nothing.
  expect(trial.felt).toBeGreaterThan(PROGRAMS);
  expect(trial.checked).toBeLessThan(trial.asked * 0.6);
  expect(trial.kinds.size).toBeGreaterThan(PROGRAMS < 40 ? 15 : 25);
});

/** The files of a program that rest on less after the other checks than alone. It needs no luck in the edits. */
function filesWithLostReads(index: number): string[] {
  const { config, paths, files } = projectOf(index);
  const observed = Object.assign(files, { takeObservations: () => ({ files: new Map(), folders: new Map() }) });
  const recorder = new Recorder(config, ROOT, observed, typeshed);
  recorder.project.analysis(paths);
  const readsOf = (path: string): number[] =>
    [...(recorder.check(path, NO_STEPS).journal?.reads.values() ?? [])].flatMap((reads) => [...reads]);
  const together = paths.map((path) => new Set(readsOf(path)));
  return paths.filter((path, at) => {
    recorder.project.filesChanged([]);
    return readsOf(path).some((fact) => !together[at].has(fact));
  });
}

test("a check rests on as much after other checks as it does alone", { timeout: 60_000 * PROGRAMS }, async () => {
  for (let index = 0; index < PROGRAMS; index++) {
    expect.soft(filesWithLostReads(index), `program ${index}`).toEqual([]);
    await turn();
  }
});

/** It never yields, so no other test meets the broken recording. */
function failsForSomeProgram(fails: (index: number) => boolean): boolean {
  return [...Array(60).keys()].some(fails);
}

test("the edits show it if a lookup of a name is not noted", { timeout: 600_000 }, () => {
  const { factOn } = Place.prototype;
  Place.prototype.factOn = function (key) {
    return /^\w/.test(key) ? this.fact : factOn.call(this, key);
  };
  try {
    expect(failsForSomeProgram((index) => new Trial().run(index) !== null)).toBe(true);
  } finally {
    Place.prototype.factOn = factOn;
  }
});

test("the order of checks shows it if a hit in a memo is not noted", () => {
  const { get } = Memo.prototype;
  Memo.prototype.get = function (key) {
    return unnoted(() => get.call(this, key));
  };
  try {
    expect(failsForSomeProgram((index) => filesWithLostReads(index).length > 0)).toBe(true);
  } finally {
    Memo.prototype.get = get;
  }
});
