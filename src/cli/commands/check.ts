/** `classwise check [PATH...]`. */

import { version } from "../../../package.json";
import { nodeHost, workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import { runJobs } from "../../node/run-jobs.ts";
import { type CheckRequest, type Job, planJobs } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import { type FileResult, inPathOrder } from "../../project/results.ts";
import { FORMATS, type FormatName } from "../../report/formats.ts";
import { diagnosticsOf, NO_COLOURS, type Report } from "../../report/report.ts";
import { formatSummary } from "../../report/summary.ts";
import { counted, printable } from "../../report/text.ts";
import { Status } from "../status.ts";
import { outputPalette, writeError, writeOut } from "../terminal.ts";
import { applyBaseline, type BaselineFlags, openBaseline } from "./baseline.ts";

export interface CheckFlags extends Omit<CheckRequest, "paths">, BaselineFlags {
  readonly outputFormat: FormatName;
  readonly cache: boolean;
  readonly verbose?: boolean;
}

export async function runCheck(
  installation: Installation,
  paths: readonly string[],
  flags: CheckFlags,
): Promise<Status> {
  const cwd = workingFolder();
  const jobs = planJobs(nodeHost(cwd), { ...flags, paths });
  const baseline = openBaseline(cwd, flags);
  if (flags.verbose) {
    for (const job of jobs) writeLines(describeJob(job, cwd));
    writeLines([`baseline: ${baseline?.name ?? "none"}`]);
  }

  const found = inPathOrder(await runJobs(installation, { jobs, overlays: new Map() }));
  const results = baseline ? applyBaseline(baseline, found, flags) : found;
  const baselined = countDiagnostics(found) - countDiagnostics(results);
  const report: Report = { results, baselined, cwd, version, palette: await outputPalette() };

  writeOut((await FORMATS[flags.outputFormat]())(report));
  writeLines(results.flatMap((result) => describeInternalFailure(result, cwd, flags.verbose === true)));
  // Programs read the other formats, so nothing else may stand in them.
  if (flags.outputFormat === "full") writeOut(formatSummary(report));
  else if (flags.outputFormat === "concise" || flags.outputFormat === "github") {
    writeError(formatSummary({ ...report, palette: NO_COLOURS }));
  }

  if (results.some((result) => result.failure)) return Status.Trouble;
  return diagnosticsOf(report).some(({ severity }) => severity === "error") ? Status.Errors : Status.Clean;
}

function writeLines(lines: readonly string[]): void {
  writeError(lines.map((line) => `${printable(line)}\n`).join(""));
}

function countDiagnostics(results: readonly FileResult[]): number {
  return results.reduce((count, result) => count + result.diagnostics.length, 0);
}

function describeInternalFailure({ path, failure }: FileResult, cwd: string, isVerbose: boolean): string[] {
  if (!failure) return [];
  const headline = `error: internal failure in ${displayPath(cwd, path)}: ${failure.message}`;
  return isVerbose ? [headline, ...failure.trace.split("\n").slice(1)] : [`${headline} (--verbose shows where)`];
}

function describeJob({ config, files, provenance }: Job, cwd: string): string[] {
  const { root, settingsFile, environment, versionSource } = provenance;
  const { first, project, libraries, renamed, lastResorts } = config.searchPaths;
  const shown = (folders: readonly string[]) => folders.map((folder) => `    ${folder}`);
  return [
    `project: ${root} (${counted(files.length, "file")})`,
    `  settings: ${settingsFile === null ? "none" : displayPath(cwd, settingsFile)}`,
    `  environment: ${environment ? `${environment.prefix} (from ${environment.source})` : "none found"}`,
    `  target: Python 3.${config.target.minor} (from ${versionSource}) on ${config.target.platform}`,
    "  imports are looked up in:",
    ...shown([...first, ...project, "the standard library's stubs", ...libraries]),
    ...shown([...renamed.map(({ name, folder }) => `${folder} (as ${name})`), ...lastResorts]),
  ];
}
