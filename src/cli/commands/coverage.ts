/** `classwise coverage [PATH...]`. */

import { measureCoverage } from "../../coverage/coverage.ts";
import { bundledTypeshed } from "../../node/check-here.ts";
import { tuneEngine } from "../../node/engine.ts";
import { nodeHost, workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import { type CheckRequest, planJobs } from "../../project/plan.ts";
import { formatCoverage } from "../../report/coverage.ts";
import { printable, printableJson } from "../../report/text.ts";
import { Progress } from "../progress.ts";
import { Status } from "../status.ts";
import { isTerminal, writeError, writeOut } from "../terminal.ts";

export interface CoverageFlags extends Omit<CheckRequest, "paths"> {
  readonly outputFormat: "full" | "json";
  readonly failUnder?: number;
}

export function runCoverage(installation: Installation, paths: readonly string[], flags: CoverageFlags): Status {
  const host = nodeHost(workingFolder());
  const jobs = planJobs(host, { ...flags, paths });
  const progress = new Progress((text) => isTerminal("error") && writeError(text));
  for (const { files } of jobs) progress.onRound(files.length);
  if (installation.isTunable) tuneEngine("moderate");
  const coverage = measureCoverage(jobs, host, bundledTypeshed(installation), () => progress.onOutcome());
  progress.clear();
  writeOut(flags.outputFormat === "json" ? printableJson(coverage) : formatCoverage(coverage));
  for (const { file, reason } of coverage.skipped)
    writeError(`note: ${printable(`${file} is not counted, since ${reason}`)}\n`);
  const { covered, total, percent } = coverage.expressions;
  if (flags.failUnder === undefined || 100 * covered >= flags.failUnder * total) return Status.Clean;
  writeError(`error: ${percent}% of the expressions have a known type, which is under ${flags.failUnder}%\n`);
  return Status.Errors;
}
