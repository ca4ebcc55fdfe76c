/** The one list of rule names, with their groups and documentation. */

export type RuleGroup = "runtime" | "typing" | "suspicious";
export type Severity = "error" | "warning" | "info";

export interface Rule {
  readonly group: RuleGroup;
  readonly severity: Severity;
  /** One sentence: what is reported. */
  readonly summary: string;
  /** A program for which the rule is reported. */
  readonly example: string;
}

export const RULES = {
  "syntax-error": { group: "runtime", severity: "error", summary: "The file is not valid Python.", example: "x = (1" },
} as const satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;
