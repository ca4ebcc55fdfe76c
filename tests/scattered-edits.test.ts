/**
 * The programs of the other tests, spread over modules and edited at random, give the same results with a snapshot as
 * without. That tries the cache on what every rule reads. `EDITS_SEED` and `EDITS_PROGRAMS` vary and lengthen it.
 */

import { expect, test } from "vitest";
import { LiveProject } from "../src/project/incremental/live-project.ts";
import { Project } from "../src/project/project.ts";
import type { FileResult } from "../src/project/results.ts";
import { Dice } from "./data-model/dice.ts";
import { generateProgram } from "./data-model/programs.ts";
import { runLength } from "./support/lengths.ts";
import { memoryFiles, plan, ROOT, typeshed } from "./support/memory-project.ts";
import { writtenPrograms } from "./support/programs.ts";
import { editAtRandom, scatter } from "./support/scatter.ts";

const SEED = Number(process.env.EDITS_SEED ?? 1);
const PROGRAMS = runLength(10, 60, "EDITS_PROGRAMS");
const EDITS = 8;

test("results that are kept agree with new ones", { timeout: 5000 * PROGRAMS }, async () => {
  const dice = new Dice(SEED);
  const written = writtenPrograms();
  const counts = { asked: 0, checked: 0, changed: 0 };
  for (let index = 0; index < PROGRAMS; index++) {
    const source = index % 4 === 0 ? generateProgram(SEED * PROGRAMS + index) : dice.pick(written).source;
    const original = scatter(source);
    const texts = { ...original };
    const [{ config, files: paths }] = plan(texts);
    const files = memoryFiles(texts);
    // One is asked for all the files, as the command line asks, and the other for one at a time, as an editor does.
    const [whole, single] = [new LiveProject(config, files, typeshed), new LiveProject(config, files, typeshed)];
    let last: FileResult[] = whole.check(paths);
    for (const path of paths) single.check([path]);
    whole.checkCount = 0;
    for (let step = 0; step < EDITS; step++) {
      const name = dice.pick(Object.keys(texts));
      const [path, before] = [`${ROOT}/${name}`, texts[name]];
      texts[name] = before !== original[name] && dice.chance(0.6) ? original[name] : editAtRandom(before, dice);
      files.write(path, texts[name]);
      for (const live of [whole, single]) live.filesChanged([path]);
      const cold = [...new Project(config, files, typeshed).check(paths)];
      const story = `${name} was:\n${before}\n${Object.entries(texts).flat().join("\n")}`;
      expect.soft(whole.check(paths), story).toEqual(cold);
      const some = paths.filter(() => dice.chance(0.7));
      expect
        .soft(
          some.flatMap((one) => single.check([one])),
          story,
        )
        .toEqual(some.map((one) => cold[paths.indexOf(one)]));
      counts.asked += paths.length;
      counts.changed += cold.filter(
        (one, at) => one.path !== path && JSON.stringify(one) !== JSON.stringify(last[at]),
      ).length;
      last = cold;
    }
    counts.checked += whole.checkCount;
    // The test runner needs its event loop to turn.
    await new Promise(setImmediate);
  }
  // Edits that no other file sees would prove nothing, and neither would a cache that kept nothing.
  expect(counts.changed).toBeGreaterThan(PROGRAMS / 2);
  expect(counts.checked).toBeLessThan(counts.asked * 0.7);
});
