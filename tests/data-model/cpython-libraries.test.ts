/** Classes that nothing calls, checked by themselves and then used in every way on CPython. */

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadPythonModule } from "../support/cpython.ts";
import { runLength } from "../support/lengths.ts";
import { check } from "../support/memory-project.ts";
import { generateLibrary } from "./library-programs.ts";

// Fewer would be too few for a share of one in fifty.
const COUNT = runLength(300, 300, "CLASSWISE_PROGRAMS");
const BATCH = 300;

test("a generated library is reported if, and only if, some use of it raises", { timeout: 0 }, async () => {
  const call = await loadPythonModule(readFileSync(new URL("library-oracle.py", import.meta.url), "utf8"));
  const [falseAlarms, missed]: string[][] = [[], []];
  let raising = 0;
  for (let first = 0; first < COUNT; first += BATCH) {
    const libraries = Array.from({ length: Math.min(BATCH, COUNT - first) }, (_, index) =>
      generateLibrary(first + index),
    );
    const files = libraries.flatMap((modules, index) =>
      Object.entries({ ...modules, __init__: "" }).map(([name, source]) => [`p${index}/${name}.py`, source]),
    );
    const diagnostics = check(Object.fromEntries(files));
    call<string[][]>("errors_of", libraries).forEach(([error], index) => {
      const reported = diagnostics.find(({ file }) => file.startsWith(`p${index}/`));
      if (error) raising++;
      if (error && !reported) missed.push(`seed ${first + index}: ${error}`);
      if (reported && !error) falseAlarms.push(`seed ${first + index}: ${reported.message}`);
    });
    await new Promise(setImmediate);
  }
  if (process.env.CLASSWISE_PROGRAMS) console.log(JSON.stringify({ libraries: COUNT, raising, falseAlarms, missed }));
  expect(falseAlarms).toEqual([]);
  expect(missed.length, missed.join("\n")).toBeLessThanOrEqual(Math.ceil(raising / 50));
  expect(raising / COUNT).toBeGreaterThan(0.3);
  expect(raising / COUNT).toBeLessThan(0.9);
});
