/** The registry's examples are true, and the page made from it is current. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { GROUPS, ruleNames } from "../src/project/rule-policy.ts";
import { rulesPage } from "../src/report/rule-docs.ts";
import { RULES } from "../src/rules/registry.ts";
import { SKETCHES } from "./libraries/sketches.ts";
import { check } from "./support/memory-project.ts";

test.each(ruleNames())("the example of %s is reported by that rule", (name) => {
  const diagnostics = check({ ...SKETCHES, "main.py": `${RULES[name].example}\n` }, { select: Object.keys(GROUPS) });
  expect(diagnostics.map(({ rule }) => rule)).toContain(name);
});

test("docs/rules.md is current (`npm run docs` writes it)", () => {
  expect(readFileSync(join(REPOSITORY, "docs", "rules.md"), "utf8")).toBe(rulesPage());
});
