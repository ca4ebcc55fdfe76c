/** Runs jobs with the help of their snapshots, checking only the files whose results may have changed. */

import type { Changes, Invalidation } from "../project/incremental/invalidation.ts";
import type { Snapshot } from "../project/incremental/snapshot.ts";
import type { Job } from "../project/plan.ts";
import type { FileResult } from "../project/results.ts";
import type { Installation } from "./installation.ts";
import { currentListing, currentVersion, ObservedDisk } from "./observed-disk.ts";
import { perform, type Scheduling, tuneIfAllowed } from "./schedule.ts";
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
  // The first round shows whether the edited bodies concern other files, and the second checks those.
  for (let round = 1; round <= 2; round++) {
    const tasks = runs.map((run) => run.nextTask());
    const outcomes = await perform(installation, { jobs: tasks, overlays: new Map(), keepsJournal: true }, options);
    for (const [index, run] of runs.entries()) run.accept(outcomes.splice(0, tasks[index].files.length));
  }
  onPhase?.("checking");
  for (const { job, snapshot } of runs) store.save(job, snapshot);
  onPhase?.("writing the cache");
  return runs.flatMap((run) => run.results());
}

class CachedJob {
  private readonly fresh = new Map<string, FileResult>();
  private invalidation: Invalidation | undefined;

  constructor(
    readonly job: Job,
    readonly snapshot: Snapshot,
  ) {}

  async invalidate(installation: Installation): Promise<void> {
    const changes = this.findChanges();
    if (changes.edited.length + changes.replaced.length === 0 && !changes.haveFoldersChanged) return;
    const { bundledTypeshed } = await import("./check-here.ts");
    const { Invalidation } = await import("../project/incremental/invalidation.ts");
    if (changes.edited.length > 0) await tuneIfAllowed(installation);
    const typeshed = bundledTypeshed(installation);
    this.invalidation = new Invalidation(this.snapshot, this.job.config, new ObservedDisk(), typeshed);
    this.invalidation.apply(changes);
  }

  nextTask(): Task {
    const { job, snapshot } = this;
    return {
      config: job.config,
      files: job.files.filter((path) => !this.resultOf(path)),
      brokenFiles: job.files.filter((path) => snapshot.entries.get(path)?.hasSyntaxErrors),
      questions: this.invalidation?.questions(),
    };
  }

  accept(outcomes: readonly Outcome[]): void {
    const journals = outcomes.flatMap(({ journal }) => journal ?? []);
    this.invalidation?.settleDoubts(journals);
    for (const journal of journals) this.snapshot.observe(journal);
    for (const { result, journal } of outcomes) {
      this.fresh.set(result.path, result);
      if (journal) this.snapshot.record(result, journal);
    }
  }

  results(): FileResult[] {
    return this.job.files.flatMap((path) => this.resultOf(path) ?? []);
  }

  private resultOf(path: string): FileResult | undefined {
    return this.fresh.get(path) ?? this.snapshot.resultOf(path);
  }

  private findChanges(): Changes {
    const { snapshot } = this;
    const checked = new Set(this.job.files);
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
