/** `explain` on every line of the behaviour tests: it never fails, and says that a line raises where the check does. */

import { expect, test } from "vitest";
import { emptySweep, sweepFile } from "../../scripts/explain/sweep.ts";
import { runLength } from "../support/lengths.ts";
import { check, memoryHost, typeshed } from "../support/memory-project.ts";
import { writtenPrograms } from "../support/programs.ts";

test("every line", () => {
  const programs = writtenPrograms();
  const step = Math.ceil(programs.length / runLength(60, 300, "EXPLAIN_PROGRAMS"));
  const sweep = emptySweep();
  for (const { source } of programs.filter((_, index) => index % step === 0)) {
    const files = { "main.py": source };
    sweepFile(memoryHost(files), typeshed, "main.py", source, check(files), sweep);
  }
  expect(sweep.faults).toEqual([]);
  expect(sweep.crashing).toBeGreaterThan(5);
});
