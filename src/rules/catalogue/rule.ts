/** What the registry holds about a rule. */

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

function ruleIn(group: RuleGroup, usual: Severity) {
  return (summary: string, example: string, severity = usual): Rule => ({ group, severity, summary, example });
}

export const runtime = ruleIn("runtime", "error");
export const typing = ruleIn("typing", "error");
export const suspicious = ruleIn("suspicious", "warning");
