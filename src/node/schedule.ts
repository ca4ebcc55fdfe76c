/** Decides on which threads work runs. */

import type { FileSystem } from "../modules/file-system.ts";
import type { Recorder, StoredIndexes } from "../project/incremental/recorder.ts";
import type { ProjectConfig } from "../project/project.ts";
import type { Checker } from "./check-here.ts";
import { fileSize } from "./disk.ts";
import type { Installation } from "./installation.ts";
import { itemsOf, type Outcome, type Work } from "./work.ts";

const KIBIBYTE = 2 ** 10;
/** So little source fits in any heap. */
const TINY = 128 * KIBIBYTE;
/** Each thread compiles the checker and reads the common modules for itself, which less source does not repay. */
const LEAST_FOR_A_THREAD = 1536 * KIBIBYTE;
/** A second one repays sooner, as it works beside the main thread, which need not wait for it to start. */
const LEAST_FOR_A_HELPER = 256 * KIBIBYTE;
const MOST_ON_MAIN = 2 * LEAST_FOR_A_THREAD;
/** Running out of memory on the main thread ends the process, so it checks only what fits many times over. */
const HEAP_BYTES_PER_BYTE_ON_MAIN = 500;
const MOST_AUTOMATIC_THREADS = 8;
const MEMORY_FOR_A_THREAD = 2 ** 30;

/** Hears how a run is going. */
export interface Monitor {
  onRound(files: number, threads: number): void;
  onOutcome(outcome: Outcome): void;
}

export interface Scheduling {
  /** Chosen by the size of the work if absent. */
  readonly threads?: number;
  readonly monitor?: Monitor;
  /** The disk as the main thread has seen it in this run. */
  readonly files?: FileSystem;
  /** What the main thread has parsed in finding what the changes concern. */
  readonly recorders?: Map<ProjectConfig, Recorder>;
  /** From the cache, for the files that have not changed. */
  readonly storedIndexes?: StoredIndexes;
}

async function automaticThreads(bytes: number, { recorders }: Scheduling): Promise<number> {
  // After an edit the main thread has already read much that a helper would have to.
  const wantsHelper = bytes >= LEAST_FOR_A_HELPER && !recorders?.size;
  const worthwhile = Math.max(Math.floor(bytes / LEAST_FOR_A_THREAD), wantsHelper ? 2 : 1);
  if (worthwhile <= 1) return 1;
  const { availableParallelism, totalmem } = await import("node:os");
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const affordable = Math.max(1, Math.floor(memory / MEMORY_FOR_A_THREAD));
  return Math.min(worthwhile, affordable, availableParallelism(), MOST_AUTOMATIC_THREADS);
}

async function fitsOnMainThread(bytes: number): Promise<boolean> {
  if (bytes <= TINY || bytes > MOST_ON_MAIN) return bytes <= TINY;
  const { getHeapStatistics } = await import("node:v8");
  return bytes * HEAP_BYTES_PER_BYTE_ON_MAIN < getHeapStatistics().heap_size_limit;
}

const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

/** Where each thread begins, so that all have about as many bytes before them. */
function startingPoints(sizes: readonly number[], threads: number): number[] {
  const share = sum(sizes) / threads;
  const points: number[] = [];
  let passed = 0;
  for (const [index, size] of sizes.entries()) {
    if (points.length < threads && passed >= share * points.length) points.push(index);
    passed += size;
  }
  return points;
}

/** One outcome for each file, in the work's order. */
export async function perform(installation: Installation, work: Work, scheduling: Scheduling): Promise<Outcome[]> {
  const sizes = itemsOf(work).map(({ path }) => fileSize(path));
  if (sizes.length === 0) return [];
  const firstFiles = startingPoints(sizes, scheduling.threads ?? (await automaticThreads(sum(sizes), scheduling)));
  scheduling.monitor?.onRound(sizes.length, firstFiles.length);
  const outcomes: Outcome[] = [];
  const keep = (outcome: Outcome) => {
    outcomes[outcome.index] = outcome;
    scheduling.monitor?.onOutcome(outcome);
  };

  const here = (await fitsOnMainThread(sum(sizes))) ? await checkerHere(installation, work, scheduling) : undefined;
  const isAlone = here !== undefined && firstFiles.length === 1;
  const done = isAlone ? await checkAlone(installation, here, sizes.length, keep) : 0;
  if (done === sizes.length) return outcomes;
  const { checkInWorkers } = await import("./check-in-worker.ts");
  await checkInWorkers(installation, work, { firstFiles, done, here: isAlone ? undefined : here }, keep);
  return outcomes;
}

let hasCheckedHere = false;

async function checkerHere(installation: Installation, work: Work, keeping: Scheduling): Promise<Checker> {
  const { Checker } = await import("./check-here.ts");
  // By then the code that reports has been compiled too.
  if (!hasCheckedHere) process.once("exit", installation.keepCompiledCode);
  hasCheckedHere = true;
  return new Checker(installation, work, keeping);
}

/** Stops at a file for which the stack is too small. Returns how many files it checked. */
async function checkAlone(
  { isTunable }: Installation,
  checker: Checker,
  count: number,
  keep: (outcome: Outcome) => void,
): Promise<number> {
  if (isTunable) {
    const { tuneEngine } = await import("./engine.ts");
    const { startPacingCollector } = await import("./collector.ts");
    tuneEngine("moderate");
    startPacingCollector();
  }
  for (let index = 0; index < count; index++) {
    const outcome = checker.check(index);
    if (outcome.result.failure?.isStackOverflow) return index;
    keep(outcome);
  }
  return count;
}
