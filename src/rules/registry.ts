/** The one list of rule names, with their groups and documentation. */

import { CLASS_RULES } from "./catalogue/classes.ts";
import { DATA_MODEL_RULES } from "./catalogue/data-model.ts";
import { DECLARATION_RULES } from "./catalogue/declarations.ts";
import { EVERYDAY_RULES } from "./catalogue/everyday.ts";
import { EXPRESSION_RULES } from "./catalogue/expressions.ts";
import { FILE_RULES } from "./catalogue/files.ts";
import { LIBRARY_RULES } from "./catalogue/libraries.ts";
import type { Rule } from "./catalogue/rule.ts";
import { STRICT_RULES } from "./catalogue/strict.ts";

export type { Rule, RuleGroup, Severity } from "./catalogue/rule.ts";

export const RULES = {
  ...FILE_RULES,
  ...EXPRESSION_RULES,
  ...EVERYDAY_RULES,
  ...DATA_MODEL_RULES,
  ...CLASS_RULES,
  ...DECLARATION_RULES,
  ...LIBRARY_RULES,
  ...STRICT_RULES,
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;
