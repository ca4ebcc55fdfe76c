/** What silenced a finding still does when the finding has moved to another rule. */

import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { baselineOf, hideKnown, prunedEntries } from "../../src/project/baseline.ts";
import { isRuleName, ruleNames } from "../../src/project/rule-policy.ts";
import { RULES, type Rule } from "../../src/rules/registry.ts";
import { check, checkResults, memoryFiles, ROOT } from "../support/memory-project.ts";

test("each former name is a rule's, so that settings and comments that hold it stay valid", () => {
  const formers = ruleNames().flatMap((name) => (RULES[name] as Rule).formerly ?? []);
  expect(formers.filter((name) => !isRuleName(name))).toEqual([]);
});

describe("had `undefined-name` been part of `unresolved-name`", () => {
  const real = RULES["undefined-name"];
  beforeAll(() => void Object.assign(RULES, { "undefined-name": { ...real, formerly: ["unresolved-name"] } }));
  afterAll(() => void Object.assign(RULES, { "undefined-name": real }));
  const CODE = "print(absent)";

  test.each([
    ["", ["error"]],
    ['rules.unresolved-name = "off"', []],
    ['rules.unresolved-name = "warning"', ["warning"]],
    ['rules = { unresolved-name = "error", runtime = "info" }', ["info"]],
    ['rules = { unresolved-name = "off", undefined-name = "error" }', ["error"]],
    ['rules.undefined-name = "error"\n[[overrides]]\npaths = ["a.py"]\nrules.unresolved-name = "off"', []],
    ['[[overrides]]\npaths = ["other.py"]\nrules.unresolved-name = "off"', ["error"]],
    ['rules.unresolved-name = "off"\n[[overrides]]\npaths = ["a.py"]\nrules.unresolved-name = "error"', ["error"]],
  ])("the settings %j give %j", (toml, severities) => {
    expect(check({ "a.py": CODE, "classwise.toml": toml }).map(({ severity }) => severity)).toEqual(severities);
  });

  test("selecting it by its new name turns it on", () => {
    const files = { "a.py": CODE, "classwise.toml": 'rules.unresolved-name = "off"' };
    expect([["runtime"], ["undefined-name"]].map((select) => check(files, { select }).length)).toEqual([0, 1]);
  });

  test.each(["unresolved-name", "typing"])("a comment that names `%s` silences it, and is in use", (name) => {
    const select = ["runtime", "unused-ignore"];
    expect(check({ "a.py": `${CODE}  # classwise: ignore[${name}]` }, { select })).toEqual([]);
  });

  test("an entry of a baseline hides it, and a run that does not look for it prunes nothing", () => {
    const files = { "a.py": CODE };
    const entry = { path: `${ROOT}/a.py`, rule: "unresolved-name", code: CODE, surroundings: null };
    const baseline = baselineOf(memoryFiles(files), [entry]);
    expect(hideKnown(baseline, checkResults(files))).toMatchObject([{ diagnostics: [] }]);
    const select = ["typing"];
    expect(prunedEntries(baseline, checkResults(files, { select }), { paths: [ROOT], select }).size).toBe(0);
  });
});
