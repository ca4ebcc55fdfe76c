/** Runs jobs with the help of their snapshots, checking only the files whose results may have changed. */

import { FileError, type FileSystem } from "../modules/file-system.ts";
import type { Changes, Invalidation } from "../project/incremental/invalidation.ts";
import type { Recorder } from "../project/incremental/recorder.ts";
import { Revision } from "../project/incremental/revision.ts";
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

  const revisions: Revision[] = [];
  for (const job of jobs) {
    const snapshot = store.load(job);
    revisions.push(new Revision(snapshot, job.files, await invalidate(installation, job, snapshot, options.files)));
  }
  onPhase?.("reading the cache");
  const recorders = new Map<ProjectConfig, Recorder>();
  const wordFilterOf = (path: string) =>
    revisions.reduce<string | undefined>((found, { snapshot }) => found ?? snapshot.wordFilterOf(path), undefined);
  const nextTasks = () => jobs.map((job, index) => nextTask(job, revisions[index]));
  for (let tasks = nextTasks(); tasks.some(({ files }) => files.length > 0); tasks = nextTasks()) {
    const work = { jobs: tasks, overlays: new Map(), keepsJournal: true };
    const outcomes = await perform(installation, work, { ...options, recorders, wordFilterOf });
    for (const [index, revision] of revisions.entries()) revision.accept(outcomes.splice(0, tasks[index].files.length));
  }
  const results = revisions.flatMap((revision) => revision.finish());
  onPhase?.("checking");
  for (const [index, job] of jobs.entries()) store.save(job, revisions[index].snapshot);
  onPhase?.("writing the cache");
  return results;
}

function nextTask({ config }: Job, revision: Revision): Task {
  const requests = revision.nextRound();
  return { config, files: [...requests.keys()], brokenFiles: revision.brokenFiles, requests };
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

/** Nothing if nothing has changed, which spares loading the checker. */
async function invalidate(
  installation: Installation,
  job: Job,
  snapshot: Snapshot,
  below: FileSystem = disk,
): Promise<Invalidation | undefined> {
  const paths = new Set(job.files);
  const changes = findChanges(snapshot, paths, below);
  if (changes.edited.length + changes.replaced.length === 0 && !changes.haveFoldersChanged) return undefined;
  const { bundledTypeshed } = await import("./check-here.ts");
  const { Invalidation } = await import("../project/incremental/invalidation.ts");
  const { Project } = await import("../project/project.ts");
  const files = new ObservedDisk(below);
  const resolver = () => new Project(job.config, files, bundledTypeshed(installation)).analysis().resolver;
  const invalidation = new Invalidation(snapshot, { resolver, readText, isInRun: (path) => paths.has(path) });
  invalidation.apply(changes);
  snapshot.observe(files.takeObservations());
  return invalidation;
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
