/** Runs jobs with the help of their snapshots, checking only the files whose results may have changed. */

import type { FileSystem } from "../modules/file-system.ts";
import type { Changes } from "../project/incremental/invalidation.ts";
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
import type { Task } from "./work.ts";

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

  const snapshots = jobs.map((job) => store.load(job));
  const recorders = new Map<ProjectConfig, Recorder>();
  const tasks: Task[] = [];
  for (const [index, job] of jobs.entries()) {
    const recorder = await applyChanges(installation, job, snapshots[index], options.files);
    if (recorder) recorders.set(job.config, recorder);
    tasks.push(taskOf(job, snapshots[index]));
  }
  onPhase?.("reading the cache");
  const storedIndexes = (path: string) => (snapshots.length === 1 ? snapshots[0].entries.get(path)?.index : undefined);
  const work = { jobs: tasks, overlays: new Map() };
  const outcomes = await perform(installation, work, { ...options, recorders, storedIndexes });
  const results = jobs.flatMap(({ files }, index) =>
    snapshots[index].record(outcomes.splice(0, tasks[index].files.length), files),
  );
  onPhase?.("checking");
  for (const [index, job] of jobs.entries()) store.save(job, snapshots[index]);
  onPhase?.("writing the cache");
  return results;
}

function brokenFilesOf({ files }: Job, { entries }: Snapshot): string[] {
  return files.filter((path) => entries.get(path)?.hasSyntaxErrors);
}

function taskOf(job: Job, snapshot: Snapshot): Task {
  const [{ config, provenance }, doubted] = [job, snapshot.due(job.files)];
  const recording = { root: provenance.root, doubted };
  return { config, files: [...doubted.keys()], brokenFiles: brokenFilesOf(job, snapshot), recording };
}

/** Finding what changes concern takes one thread, so past this much source it is quicker to check what is in doubt. */
const MOST_CHARACTERS_TO_DECIDE = 16 * 2 ** 20;
/** Running out of memory on the main thread ends the process. */
const HEAP_BYTES_PER_CHARACTER = 256;

/** Nothing if nothing has changed, which spares loading the checker. */
async function applyChanges(
  installation: Installation,
  job: Job,
  snapshot: Snapshot,
  below: FileSystem = disk,
): Promise<Recorder | undefined> {
  const paths = new Set(job.files);
  const changes = findChanges(snapshot, paths, below);
  const changed = new Set([...changes.edited, ...changes.replaced]);
  if (changed.size === 0 && !changes.haveFoldersChanged) return undefined;
  const { bundledTypeshed } = await import("./check-here.ts");
  const { invalidate } = await import("../project/incremental/invalidation.ts");
  const { Recorder } = await import("../project/incremental/recorder.ts");
  const { getHeapStatistics } = await import("node:v8");
  const storedIndexes = (path: string) => (changed.has(path) ? undefined : snapshot.entries.get(path)?.index);
  const [files, stubs] = [new ObservedDisk(below), bundledTypeshed(installation)];
  const recorder = new Recorder(job.config, job.provenance.root, files, stubs, storedIndexes);
  recorder.project.analysis([...changes.edited, ...snapshot.due(job.files).keys(), ...brokenFilesOf(job, snapshot)]);
  const capacity = Math.min(MOST_CHARACTERS_TO_DECIDE, getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_CHARACTER);
  invalidate(snapshot, changes, recorder, { isInRun: (path) => paths.has(path), capacity });
  return recorder;
}

function findChanges(snapshot: Snapshot, checked: ReadonlySet<string>, files: FileSystem): Changes {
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
  const haveFoldersChanged = [...snapshot.folders].some(([folder, digest]) => currentListing(files, folder) !== digest);
  return { edited, replaced, haveFoldersChanged };
}
