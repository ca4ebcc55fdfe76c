/** Runs jobs with the help of their snapshots, checking only the files whose results may have changed. */

import { FileError } from "../modules/file-system.ts";
import type { Changes, Invalidation } from "../project/incremental/invalidation.ts";
import type { Recorder } from "../project/incremental/recorder.ts";
import type { Snapshot } from "../project/incremental/snapshot.ts";
import type { Job } from "../project/plan.ts";
import type { ProjectConfig } from "../project/project.ts";
import type { FileResult } from "../project/results.ts";
import { disk } from "./disk.ts";
import type { Installation } from "./installation.ts";
import { currentListing, currentVersion, ObservedDisk } from "./observed-disk.ts";
import { perform, type Scheduling } from "./schedule.ts";
import type { SnapshotStore } from "./snapshot-store.ts";
import type { Outcome, Task } from "./work.ts";

export interface RunOptions extends Scheduling {
  /** Null to check everything and remember nothing. */
  readonly store: SnapshotStore | null;
  /** Hears the name of each phase as it ends. */
  readonly onPhase?: (name: string) => void;
}

/** One result for each file, in the jobs' order. */
export async function runJobs(
  installation: Installation,
  jobs: readonly Job[],
  options: RunOptions,
): Promise<FileResult[]> {
  const { store, onPhase } = options;
  if (store === null) {
    const outcomes = await perform(installation, { jobs, overlays: new Map() }, options);
    onPhase?.("checking");
    return outcomes.map(({ result }) => result);
  }

  const runs = jobs.map((job) => new CachedJob(job, store.load(job)));
  for (const run of runs) await run.invalidate(installation);
  onPhase?.("reading the cache");
  // Each round shows whether what it checked concerns further files.
  const recorders = new Map<ProjectConfig, Recorder>();
  for (let tasks = runs.map((run) => run.nextTask()); tasks.some(({ files }) => files.length > 0); ) {
    const outcomes = await perform(
      installation,
      { jobs: tasks, overlays: new Map(), keepsJournal: true },
      { ...options, recorders },
    );
    for (const [index, run] of runs.entries()) run.accept(outcomes.splice(0, tasks[index].files.length));
    tasks = runs.map((run) => run.nextTask());
  }
  for (const run of runs) run.record();
  onPhase?.("checking");
  for (const { job, snapshot } of runs) store.save(job, snapshot);
  onPhase?.("writing the cache");
  return runs.flatMap((run) => run.results());
}

/** Any encoding of Python source keeps ASCII as it is, and Latin-1 is the quickest to decode. */
function readText(path: string): string {
  try {
    const bytes = disk.read(path);
    return typeof bytes === "string"
      ? bytes
      : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  } catch (error) {
    if (error instanceof FileError) return "";
    throw error;
  }
}

class CachedJob {
  private readonly fresh = new Map<string, Outcome>();
  private readonly paths: ReadonlySet<string>;
  private invalidation: Invalidation | undefined;

  constructor(
    readonly job: Job,
    readonly snapshot: Snapshot,
  ) {
    this.paths = new Set(job.files);
  }

  async invalidate(installation: Installation): Promise<void> {
    const changes = this.findChanges();
    if (changes.edited.length + changes.replaced.length === 0 && !changes.haveFoldersChanged) return;
    const { bundledTypeshed } = await import("./check-here.ts");
    const { Invalidation } = await import("../project/incremental/invalidation.ts");
    const { Project } = await import("../project/project.ts");
    const files = new ObservedDisk();
    const resolver = () => new Project(this.job.config, files, bundledTypeshed(installation)).analysis().resolver;
    this.invalidation = new Invalidation(this.snapshot, {
      resolver,
      readText,
      isInRun: (path) => this.paths.has(path),
    });
    this.invalidation.apply(changes);
    this.snapshot.observe(files.takeObservations());
  }

  nextTask(): Task {
    const { job, snapshot, invalidation } = this;
    const files = job.files.filter((path) => !this.resultOf(path));
    return {
      config: job.config,
      files,
      brokenFiles: job.files.filter(
        (path) => this.fresh.get(path)?.journal?.hasSyntaxErrors ?? snapshot.entries.get(path)?.hasSyntaxErrors,
      ),
      questions: invalidation && new Map(files.map((path) => [path, invalidation.questionsFor(path)])),
    };
  }

  accept(outcomes: readonly Outcome[]): void {
    for (const outcome of outcomes) this.fresh.set(outcome.result.path, outcome);
    this.invalidation?.absorb(new Map(outcomes.map(({ result, journal }) => [result.path, journal])));
  }

  record(): void {
    const outcomes = [...this.fresh.values()];
    for (const { journal } of outcomes) if (journal) this.snapshot.observe(journal);
    for (const { result, journal } of outcomes) if (journal) this.snapshot.record(result, journal);
  }

  results(): FileResult[] {
    return this.job.files.flatMap((path) => this.resultOf(path) ?? []);
  }

  private resultOf(path: string): FileResult | undefined {
    return this.fresh.get(path)?.result ?? this.snapshot.resultOf(path);
  }

  private findChanges(): Changes {
    const { snapshot, paths: checked } = this;
    const edited: string[] = [];
    const replaced: string[] = [];
    for (const [path, entry] of snapshot.entries) {
      const known = entry.version;
      const current = known && currentVersion(path, known);
      // A file is parsed whole if it is checked and skimmed if not, and with syntax errors the two trees may differ.
      const mayParseDifferently = checked.has(path) ? entry.hasSyntaxErrors === null : entry.hasSyntaxErrors === true;
      if (mayParseDifferently) replaced.push(path);
      else if (current?.digest !== known?.digest) (checked.has(path) ? edited : replaced).push(path);
      else if (current && current.stamp !== known?.stamp) {
        entry.version = current;
        snapshot.isModified = true;
      }
    }
    const haveFoldersChanged = [...snapshot.folders].some(([folder, digest]) => currentListing(folder) !== digest);
    return { edited, replaced, haveFoldersChanged };
  }
}
