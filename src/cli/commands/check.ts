/** `classwise check [PATH...]`. */

import { version } from "../../../package.json";
import type { FileSystem } from "../../modules/file-system.ts";
import { isWithin } from "../../modules/paths.ts";
import { disk } from "../../node/disk.ts";
import { workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import { ListedOnce } from "../../node/listed-once.ts";
import { type RunOptions, runJobs } from "../../node/run-jobs.ts";
import { perform } from "../../node/schedule.ts";
import { diskStore, type SnapshotStore } from "../../node/snapshot-store.ts";
import { hideKnown } from "../../project/baseline.ts";
import { repositoryOf } from "../../project/git.ts";
import { type CheckRequest, type Job, locateArgument, planJobs, validateRequest } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import { type FileResult, inPathOrder } from "../../project/results.ts";
import { FORMATS, type FormatName } from "../../report/formats.ts";
import { diagnosticsOf, NO_COLOURS, type Report } from "../../report/report.ts";
import { formatSummary } from "../../report/summary.ts";
import { counted, printable } from "../../report/text.ts";
import { adviceOnImports, adviceOnPaths, adviceOnSettings, adviceOnVersions } from "../advice.ts";
import { Progress } from "../progress.ts";
import { Stats } from "../stats.ts";
import { Status } from "../status.ts";
import { isTerminal, outputPalette, writeError, writeOut } from "../terminal.ts";
import { applyBaseline, type BaselineFlags, describeStale, openBaseline } from "./baseline.ts";
import { gatherInput } from "./named-paths.ts";

export interface CheckFlags extends Omit<CheckRequest, "paths">, BaselineFlags {
  readonly outputFormat: FormatName;
  readonly cache: boolean;
  readonly threads?: number;
  readonly errorOnWarning?: boolean;
  readonly exitZero?: boolean;
  readonly stdinFilename?: string;
  readonly changedSince?: string;
  readonly fix?: boolean;
  readonly addIgnores?: boolean;
  readonly watch?: boolean;
  readonly stats?: boolean;
  readonly verbose?: boolean;
}

interface Surroundings {
  readonly cwd: string;
  /** Settings and the baseline are read, and files found, through this. */
  readonly files: FileSystem;
  readonly store: SnapshotStore | null;
  /** When the run began, in seconds since the process did. */
  readonly statsFrom: number;
}

interface Run extends Pick<Report, "results" | "baselined" | "older" | "cwd"> {
  /** The files whose results did not come from the cache. */
  readonly checked: readonly string[];
  /** What `--verbose` says first. */
  readonly preamble: readonly string[];
  readonly advice: readonly string[];
  /** Why the baseline fails the run, if it does. */
  readonly staleness: readonly string[];
  readonly stats: Stats | null;
}

export async function runCheck(
  installation: Installation,
  paths: readonly string[],
  flags: CheckFlags,
): Promise<Status> {
  const cwd = workingFolder();
  const store = flags.cache ? diskStore(cwd, installation) : null;
  const check = (changes: Partial<CheckFlags> = {}) =>
    checkOnce(installation, paths, { ...flags, ...changes }, { cwd, files: disk, store, statsFrom: 0 });
  const isEditing = flags.fix || flags.addIgnores;
  const hasFailed = isEditing && !(await (await import("./edit.ts")).editFindings(flags, check, cwd));
  const status = await printRun(await check(), flags);
  return hasFailed ? Status.Trouble : status;
}

export async function checkOnce(
  installation: Installation,
  paths: readonly string[],
  flags: CheckFlags,
  { cwd, files, store, statsFrom }: Surroundings,
): Promise<Run> {
  const stats = flags.stats ? new Stats(statsFrom) : null;
  stats?.endPhase("starting");
  const { host, named, passedOver, overlays } = await gatherInput(new ListedOnce(files), cwd, paths, flags);
  const isLeftEmpty = paths.length > 0 && named.length === 0;
  validateRequest(flags);
  const jobs = isLeftEmpty ? [] : planJobs(host, { ...flags, paths: named });
  const baseline = openBaseline(files, cwd, flags);
  const branchPoint =
    flags.changedSince === undefined
      ? undefined
      : new (await import("./changed-since.ts")).BranchPoint(files, cwd, flags.changedSince);
  const preamble = flags.verbose
    ? [...jobs.flatMap((job) => describeJob(job, cwd)), `baseline: ${baseline?.name ?? "none"}`]
    : [];
  stats?.endPhase("finding files and settings");

  const checked: string[] = [];
  // Whether there is a terminal is asked only once a run has proved long.
  const progress = new Progress((text) => isTerminal("error") && writeError(text));
  const options: RunOptions = {
    store,
    files: host.files,
    threads: flags.threads,
    onPhase: (name) => stats?.endPhase(name),
    monitor: {
      onRound(count, threads) {
        progress.onRound(count);
        stats?.onRound(count, threads);
      },
      onOutcome(outcome) {
        progress.onOutcome();
        if (outcome.journal?.repeated) return;
        checked.push(outcome.result.path);
        stats?.onOutcome(outcome);
      },
    },
  };
  // The cache knows files only as they are on the disk.
  const running =
    overlays.size > 0
      ? perform(installation, { jobs, overlays }, options).then((outcomes) => outcomes.map(({ result }) => result))
      : runJobs(installation, jobs, options);
  const found = inPathOrder(await running.finally(() => progress.clear()));
  const coverage = {
    paths: (paths.length + named.length > 0 ? named : ["."]).map((path) => locateArgument(host, path)),
    select: jobs[0]?.config.rules.select ?? undefined,
  };
  const unaccepted = baseline ? applyBaseline(baseline, found, flags, coverage) : found;
  const before = await branchPoint?.findings(installation, jobs, unaccepted, flags.threads);
  const results = before ? inBoth(unaccepted, hideKnown(before, found)) : unaccepted;
  const [all, left, shown] = [found, unaccepted, results].map(countDiagnostics);
  const mayBeStale = flags.errorOnStaleBaseline && !flags.writeBaseline && !flags.pruneBaseline;
  const staleness = baseline && mayBeStale ? describeStale(baseline, found, coverage, cwd) : [];
  const advice = [
    ...adviceOnPaths(passedOver),
    ...adviceOnVersions(jobs),
    ...adviceOnImports(jobs, results),
    ...adviceOnSettings(jobs, files, cwd),
  ];
  return { results, baselined: all - left, older: left - shown, cwd, checked, preamble, advice, staleness, stats };
}

/** Both must have the same files. */
function inBoth(results: readonly FileResult[], others: readonly FileResult[]): FileResult[] {
  const kept = new Set(others.flatMap(({ diagnostics }) => diagnostics));
  return results.map((result) => ({ ...result, diagnostics: result.diagnostics.filter((one) => kept.has(one)) }));
}

export async function printRun(run: Run, flags: CheckFlags): Promise<Status> {
  const { results, baselined, older, cwd, preamble, advice, staleness, stats } = run;
  const isForPeople = flags.outputFormat === "full" || flags.outputFormat === "concise";
  const report: Report = {
    results,
    baselined,
    older,
    cwd,
    repository: checkoutOf(cwd),
    version,
    palette: isForPeople ? await outputPalette() : NO_COLOURS,
  };
  writeLines(preamble);
  writeOut((await FORMATS[flags.outputFormat]())(report));
  writeLines(results.flatMap((result) => describeInternalFailure(result, cwd, flags)));
  writeLines([...advice, ...staleness]);
  // Programs read the other formats, so nothing else may stand in them.
  if (flags.outputFormat === "full") writeOut(formatSummary(report));
  else if (flags.outputFormat === "concise" || flags.outputFormat === "github") {
    writeError(formatSummary({ ...report, palette: NO_COLOURS }));
  }
  stats?.endPhase("reporting");
  if (stats) writeLines(stats.describe(results.length, cwd));

  if (results.some((result) => result.failure)) return Status.Trouble;
  const failing = flags.errorOnWarning ? ["error", "warning"] : ["error"];
  const fails = staleness.length > 0 || diagnosticsOf(report).some(({ severity }) => failing.includes(severity));
  return fails && !flags.exitZero ? Status.Errors : Status.Clean;
}

/** A CI job may be given the files without their `.git`, and then says where it has put them. */
function checkoutOf(cwd: string): string {
  const { GITHUB_WORKSPACE, CI_PROJECT_DIR } = process.env;
  const named = [GITHUB_WORKSPACE, CI_PROJECT_DIR].flatMap((folder) => (folder ? disk.realPath(folder) : []));
  return repositoryOf(disk, cwd) ?? named.find((folder) => isWithin(folder, cwd)) ?? cwd;
}

function writeLines(lines: readonly string[]): void {
  writeError(lines.map((line) => `${printable(line)}\n`).join(""));
}

function countDiagnostics(results: readonly FileResult[]): number {
  return results.reduce((count, result) => count + result.diagnostics.length, 0);
}

function describeInternalFailure({ path, failure }: FileResult, cwd: string, { verbose }: CheckFlags): string[] {
  if (!failure) return [];
  const headline = `error: internal failure in ${displayPath(cwd, path)}: ${failure.message}`;
  return verbose ? [headline, ...failure.trace.split("\n").slice(1)] : [`${headline} (--verbose shows where)`];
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
