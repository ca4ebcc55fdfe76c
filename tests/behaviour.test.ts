/** Runs the Markdown files in `behaviour/`. `support/markdown.ts` describes their format. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { mismatches, parseTests } from "./support/markdown.ts";

const FOLDER = "tests/behaviour";

const pages = readdirSync(join(REPOSITORY, FOLDER), { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".md"),
);

for (const page of pages.sort()) {
  describe(page, () => {
    for (const behaviour of parseTests(readFileSync(join(REPOSITORY, FOLDER, page), "utf8"))) {
      test(behaviour.name, () => {
        const problems = mismatches(behaviour).map(([line, problem]) => `\n  ${FOLDER}/${page}:${line}: ${problem}`);
        if (problems.length > 0) expect.fail(problems.join(""));
      });
    }
  });
}
