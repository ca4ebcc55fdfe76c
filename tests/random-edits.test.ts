/** However a project is edited, cached, watched, threaded and cold runs and the server report the same. */

import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { useBuild } from "./support/built.ts";
import { EditedProject, SPOT_COUNT } from "./support/edits.ts";
import { runLength } from "./support/lengths.ts";
import { runHere, startWatching } from "./support/runs.ts";
import { briefly, ServedProject } from "./support/served.ts";

const built = useBuild();

const SEED = Number(process.env.EDITS_SEED ?? 20_260_101);
const SEQUENCES = runLength(1, 3, "EDITS_SEQUENCES");
const PATIENCE = { timeout: 30_000, interval: 10 };

/** In the order of a report. The others change on the disk. */
const OPEN_FILES = [
  "app/kinds.py",
  "app/shapes.py",
  "app/stocked.py",
  "buyer.py",
  "main.py",
  "people/models.py",
  "reader.py",
  "sums.py",
  "views.py",
];

const edit = fc.tuple(fc.nat(SPOT_COUNT - 1), fc.nat(23));
const step = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 2 }),
  /** Now and then a run on part of the project shares the cache. */
  part: fc.option(fc.constantFrom("main.py", "other.py", "app"), { freq: 2 }),
  threads: fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 2),
});
const steps = fc.array(step, { minLength: 25, maxLength: 25 });

test("every kind of run agrees after random edits", { timeout: 360_000 * SEQUENCES }, async () => {
  let checked = 0;
  let reported = 0;
  const property = fc.asyncProperty(steps, async (sequence) => {
    const project = new EditedProject(built.project({}));
    const run = (options: Parameters<typeof runHere>[2]) => runHere(built, project.root, { python: "env", ...options });
    const watching = startWatching(built, project.root, ["--python", "env", "--no-cache"]);
    const server = await ServedProject.start(built, project.root, OPEN_FILES, { python: "env" });
    try {
      for (const { edits, part, threads } of sequence) {
        for (const [spot, choice] of edits) await server.tellOf(project.edit(spot, choice));
        if (part !== null && edits.length > 1) {
          expect((await run({ paths: [part] })).output).toEqual((await run({ paths: [part], store: null })).output);
        }
        const cold = await run({ store: null });
        const cached = await run({ threads });
        expect(cold.output.failures).toEqual([]);
        expect(cached.output).toEqual(cold.output);
        await vi.waitFor(() => expect(watching.latest()).toEqual(cold.output), PATIENCE);
        const inOpenFiles = cold.output.diagnostics.filter(({ file }) => OPEN_FILES.includes(file));
        expect(await server.diagnostics()).toEqual(inOpenFiles.map(briefly));
        checked += cached.checked.length;
        reported += cold.checked.length;
      }
      expect((await run({ store: null, threads: 3 })).output).toEqual((await run({ store: null })).output);
    } finally {
      await Promise.all([watching.stop(), server.stop()]);
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: SEQUENCES, endOnFailure: true, unbiased: true });
  // A cache that kept nothing would agree too.
  expect(checked).toBeLessThan(reported * 0.75);
});
