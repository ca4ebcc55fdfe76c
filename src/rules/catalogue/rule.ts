/** What the registry holds about a rule. */

export type RuleGroup = "runtime" | "typing" | "likely" | "suspicious" | "strict";
export type Severity = "error" | "warning" | "info";

export interface Rule {
  readonly group: RuleGroup;
  readonly severity: Severity;
  /** One sentence: what is reported. */
  readonly summary: string;
  /** A program for which the rule is reported. */
  readonly example: string;
  /** Rules that used to report some of its findings. What silences one of those silences this one too. */
  readonly formerly?: readonly string[];
}

function ruleIn(group: RuleGroup, usual: Severity) {
  return (summary: string, example: string, severity = usual): Rule => ({ group, severity, summary, example });
}

export const runtime = ruleIn("runtime", "error");
export const typing = ruleIn("typing", "error");
export const likely = ruleIn("likely", "warning");
export const strict = ruleIn("strict", "error");
export const suspicious = ruleIn("suspicious", "warning");
