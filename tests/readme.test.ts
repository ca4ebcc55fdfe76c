/** What the README shows is what the command prints. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { useBuild } from "./support/built.ts";

const { run } = useBuild();
const readme = readFileSync(join(REPOSITORY, "README.md"), "utf8");

test("the clean example has no errors", () => {
  expect(run(REPOSITORY, ["check", "examples/clean", "--no-cache"])).toMatchObject({
    status: 0,
    stdout: "Checked 2 files: no errors\n",
  });
});

test("each sample of output is real", () => {
  const findings = run(REPOSITORY, ["check", "examples/findings", "--no-cache"]).stdout;
  const explanation = run(REPOSITORY, ["explain", "examples/findings/jobs.py:16"]).stdout;
  const diff = run(REPOSITORY, ["annotate", "--diff", "examples/unannotated"]).stdout;
  const samples = Array.from(readme.matchAll(/```text\n(.*?)```/gs), ([, sample]) => sample);
  expect(findings).toContain("5 errors");
  expect(samples).toHaveLength(4);
  for (const sample of samples) expect(findings + explanation + diff).toContain(sample);
});
