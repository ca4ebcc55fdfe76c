/** The one list of rule names, with their groups and documentation. */

import { DATA_MODEL_RULES } from "./catalogue/data-model.ts";
import { DECLARATION_RULES } from "./catalogue/declarations.ts";
import { EXPRESSION_RULES } from "./catalogue/expressions.ts";
import { FILE_RULES } from "./catalogue/files.ts";
import type { Rule } from "./catalogue/rule.ts";

export type { Rule, RuleGroup, Severity } from "./catalogue/rule.ts";

export const RULES = {
  ...FILE_RULES,
  ...EXPRESSION_RULES,
  ...DATA_MODEL_RULES,
  ...DECLARATION_RULES,
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;
