/**
 * From the levels of another checker's codes to those of our rules. What failed the build there must fail it here, or
 * be listed. So mypy's `no-redef` makes the warning `duplicate-definition` an error, and turning off `list-item`
 * leaves `assignment-type` on, since mypy would still have failed on an assignment.
 */

import { RULES, type RuleName } from "../../rules/registry.ts";
import {
  CATCH_ALLS,
  isPartOfRule,
  MISCELLANEOUS_WARNINGS,
  rulesOfCode,
  rulesSwitchedBy,
} from "../other-checkers/codes.ts";
import { GROUPS, isCalledBy, type Level } from "../rule-policy.ts";
import type { Draft, DraftLevels } from "./draft.ts";

/** By code. `"error"` is whatever fails the other checker's run. */
export type CodeLevels = ReadonlyMap<string, Level>;

export const codesAt = (level: Level, codes: Iterable<string>): [string, Level][] =>
  [...codes].map((code) => [code, level]);

/** These judge only values of unknown type, which no other checker fails on. */
const ABOUT_THE_UNKNOWN: readonly RuleName[] = ["misspelt-attribute", "misspelt-keyword", "unfit-argument"];

/** Their rules find only some of what they do. */
const WIDER_THAN_OURS = ["method-assign", "name-match"];

const defaultOf = (rule: RuleName): Level => (GROUPS[RULES[rule].group].isDefault ? RULES[rule].severity : "off");

/** Those of the code's rules that would not fail a run unless they are set. */
function quietRulesOf(code: string): RuleName[] {
  if (CATCH_ALLS.includes(code)) return [...MISCELLANEOUS_WARNINGS];
  return rulesOfCode(code).filter((rule) => {
    const { group, severity } = RULES[rule];
    if (group === "strict") return rulesSwitchedBy(code).includes(rule);
    return severity !== "error" && !ABOUT_THE_UNKNOWN.includes(rule);
  });
}

interface Codes {
  /** The failing codes that the checker's mode or defaults bring in here. */
  readonly implied?: CodeLevels;
  /** What the settings say here. */
  readonly written?: CodeLevels;
  /** What holds around an override. */
  readonly around?: CodeLevels;
}

export function levelsOfCodes(draft: Draft, { implied, written, around }: Codes): DraftLevels {
  const own = new Map([...(implied ?? []), ...(written ?? [])]);
  const all = new Map([...(around ?? []), ...own]);
  const failingBy = (rule: RuleName) =>
    [...all].flatMap(([code, level]) => (level === "error" && isCalledBy(rulesOfCode(code), rule) ? code : []));
  const levels: DraftLevels = {};

  for (const [code] of [...own].filter(([, level]) => level === "error")) {
    const rules = [...quietRulesOf(code), ...(written?.has(code) && !isPartOfRule(code) ? rulesSwitchedBy(code) : [])];
    if (WIDER_THAN_OURS.includes(code)) draft.leaveOut(code, "classwise reports only some of that");
    else if (rulesOfCode(code).includes("unused-ignore")) draft.leaveOutUnusedIgnores(code);
    else if (rulesOfCode(code).length === 0 && !CATCH_ALLS.includes(code)) draft.leaveOut(code);
    else for (const rule of rules) levels[rule] = "error";
  }

  const lowered = [...(written ?? [])].filter(([, level]) => level !== "error");
  for (const [code, level] of lowered.filter(([one]) => !isPartOfRule(one))) {
    for (const rule of around ? quietRulesOf(code) : [])
      if (failingBy(rule).length === 0 && draft.rules[rule] === "error") levels[rule] = defaultOf(rule);
    for (const rule of rulesSwitchedBy(code)) {
      if (rule === "unused-ignore" && level !== "off") draft.leaveOutUnusedIgnores(code);
      else levels[rule] = level;
      for (const other of failingBy(rule))
        draft.leaveOut(other, `some of that is reported by \`${rule}\`, which is now "${level}" as \`${code}\` was`);
    }
    if (CATCH_ALLS.includes(code))
      draft.leaveOut(`${code} = ${level}`, "it is a small part of many rules, which stay on");
    else if (rulesOfCode(code).length === 0 && level !== "off") draft.leaveOut(code);
  }
  for (const [code, level] of lowered.filter(([one]) => isPartOfRule(one))) {
    const [rule] = rulesOfCode(code);
    if (failingBy(rule).length === 0 && RULES[rule].group === "typing") levels[rule] ??= level;
    else if (failingBy(rule).length > 0 && (levels[rule] ?? draft.rules[rule] ?? defaultOf(rule)) === "error")
      draft.leaveOut(`${code} = ${level}`, `it is only a part of \`${rule}\`, which stays on`);
  }
  return levels;
}
