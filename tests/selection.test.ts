/** The checks of a group that is off are left out, and that changes nothing that the other groups report. */

import { expect, test } from "vitest";
import { ruleNames } from "../src/project/rule-policy.ts";
import { RULES } from "../src/rules/registry.ts";
import { Dice } from "./data-model/dice.ts";
import { runLength } from "./support/lengths.ts";
import { check } from "./support/memory-project.ts";
import { writtenPrograms } from "./support/programs.ts";

const UNUSED = "unused-ignore";
const programs = new Dice(1).some(writtenPrograms(), runLength(0.08, 1)).map(({ source }) => source);

test.each(["runtime", "typing", "likely", "suspicious"])("`%s` alone", (group) => {
  const select = ruleNames().filter((name) => RULES[name].group === group && name !== UNUSED);
  const sources = [...programs, ...select.map((name) => RULES[name].example)];
  const files = Object.fromEntries(
    sources.map((source, index) => [`program${index}/main.py`, `${source}\npass  # classwise: ignore\n`]),
  );
  // To tell whether a comment is in use, every check is made.
  const expected = check(files, { select: [...select, UNUSED] }).filter(({ rule }) => rule !== UNUSED);
  expect(expected.length).toBeGreaterThan(0);
  expect(check(files, { select })).toEqual(expected);
});
