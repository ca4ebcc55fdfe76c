/** Explains every line of a file, and compares the answers with the check's findings. */

import { explainerOf } from "../../src/explain/line.ts";
import type { Typeshed } from "../../src/modules/typeshed.ts";
import type { Host } from "../../src/project/plan.ts";
import type { Diagnostic } from "../../src/project/public.ts";
import { UsageError } from "../../src/project/usage-error.ts";
import { formatExplanation } from "../../src/report/explanation.ts";
import { RULES, type RuleName } from "../../src/rules/registry.ts";

export interface Sweep {
  lines: number;
  answered: number;
  /** Lines with a `runtime` finding. */
  crashing: number;
  /** Where it fails, or does not raise what a finding says. */
  readonly faults: string[];
}

export const emptySweep = (): Sweep => ({ lines: 0, answered: 0, crashing: 0, faults: [] });

/** A file with a syntax error is passed by, as `explain` refuses it. */
export function sweepFile(
  host: Host,
  typeshed: Typeshed,
  file: string,
  text: string,
  findings: readonly Diagnostic[],
  sweep: Sweep,
): void {
  if (findings.some(({ rule }) => rule === "syntax-error" || rule === "unreadable-file")) return;
  const explain = explainerOf(host, typeshed, { file });
  const crashes = findings.filter(({ rule }) => RULES[rule as RuleName].group === "runtime");
  for (const [index, code] of text.split("\n").entries()) {
    if (code.trim() === "") continue;
    const found = crashes.filter(({ line }) => line === index + 1);
    const fault = (problem: string) => sweep.faults.push(`${file}:${index + 1} ${code.trim()}: ${problem}`);
    sweep.lines++;
    sweep.crashing += Number(found.length > 0);
    try {
      const explanation = explain(index + 1);
      formatExplanation(explanation);
      sweep.answered++;
      const exception = explanation.raises?.exception;
      const agrees = ({ notes }: Diagnostic) =>
        notes.some((note) => note.includes(`raises ${exception}`)) || !notes.some((note) => /raises [A-Z]/.test(note));
      if (found.length > 0 && !(exception && found.some(agrees)))
        fault(`raises ${exception}, against ${found[0].rule}`);
    } catch (error) {
      if (!(error instanceof UsageError)) fault(error instanceof Error ? (error.stack ?? "") : String(error));
      else if (found.length > 0) fault(`no answer, against ${found[0].rule}`);
    }
  }
}
