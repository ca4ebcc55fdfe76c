/**
 * Checks files on worker threads. Even one is worth having: it is the one safe way to have a large stack, as the main
 * thread's is fixed by the system, and a worker that runs out of memory can be replaced.
 */

import { availableParallelism } from "node:os";
import { getHeapStatistics } from "node:v8";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { describeFailure, type FileResult } from "../project/results.ts";
import type { Checker } from "./check-here.ts";
import { Claims } from "./claims.ts";
import { startPacingCollector } from "./collector.ts";
import { errorCode } from "./disk.ts";
import type { Effort } from "./engine.ts";
import { tuneEngine } from "./engine.ts";
import { type Installation, WORKER_FILE } from "./installation.ts";
import { itemsOf, type Outcome, type Work } from "./work.ts";

export const RESOURCE_LIMITS = {
  stackSizeMb: 128,
  // Above about 96, running out of memory can abort the whole process and not just the worker.
  maxYoungGenerationSizeMb: 48,
};

/** Trees and types take about half of this for each character of source, which leaves the collector room to work. */
const HEAP_BYTES_PER_CHARACTER = 128;
const OUT_OF_MEMORY = "out of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES allows more";

interface Orders {
  readonly work: Work;
  readonly claims: SharedArrayBuffer;
  readonly thread: number;
  readonly firstFile: number;
  /** Counts the threads that have yet to load the checker. Null if V8 may not be tuned. */
  readonly loading: Int32Array | null;
  readonly tuning: Tuning;
}

interface Tuning {
  readonly effort: Effort;
  readonly hasIdleCores: boolean;
}

/** Once it is tuned, V8 rejects the code cache in every thread, so the last one to load does that. */
function tuneIfLast(loading: Int32Array | null, tuning: Tuning): void {
  if (loading === null || Atomics.sub(loading, 0, 1) !== 1) return;
  tuneEngine(tuning.effort, tuning);
  startPacingCollector();
}

/** One result for each file, in the jobs' order. */
export async function checkInWorker(installation: Installation, work: Work): Promise<FileResult[]> {
  const results: FileResult[] = [];
  await checkInWorkers(installation, work, { firstFiles: [0], done: 0 }, ({ index, result }) => {
    results[index] = result;
  });
  return results;
}

interface Plan {
  /** Where each thread begins. */
  readonly firstFiles: readonly number[];
  /** So many files at the start have been checked already. */
  readonly done: number;
  /** With this, the first of the threads is the calling one. */
  readonly here?: Pick<Checker, "check">;
}

const HERE = 1;

/** Settles at the last outcome, without waiting for heaps to be freed. */
export function checkInWorkers(
  installation: Installation,
  work: Work,
  { firstFiles, done, here }: Plan,
  onOutcome: (outcome: Outcome) => void,
): Promise<void> {
  const items = itemsOf(work);
  const claims = Claims.forFiles(items.length);
  const finished = new Set(Array(done).keys());
  const loading = installation.isTunable ? new Int32Array(new SharedArrayBuffer(4)).fill(firstFiles.length) : null;
  const hasIdleCores = 2 * firstFiles.length <= availableParallelism();
  const tuning: Tuning = { effort: here ? "sparing" : "moderate", hasIdleCores };
  let threads = HERE;
  for (const index of finished) claims.take(index, HERE);

  return new Promise((resolve, reject) => {
    const finish = (outcome: Outcome) => {
      finished.add(outcome.index);
      onOutcome(outcome);
      if (finished.size === items.length) resolve();
    };

    const replace = (thread: number) => {
      const taken = claims.takenBy(thread);
      const index = taken.find((one) => !finished.has(one));
      if (taken.length === 0) return reject(new Error(OUT_OF_MEMORY));
      // What filled the heap may have been the files before, so the file gets a thread of its own first.
      if (index !== undefined && taken.length > 1) claims.release(index);
      else if (index !== undefined) {
        const result = { path: items[index].path, diagnostics: [], failure: describeFailure(OUT_OF_MEMORY) };
        finish({ index, result, journal: null, seconds: 0 });
      }
      if (finished.size < items.length) start(index ?? 0);
    };

    const start = (firstFile: number) => {
      const orders: Orders = { work, claims: claims.memory, thread: ++threads, firstFile, loading, tuning };
      const options = { workerData: orders, resourceLimits: RESOURCE_LIMITS, execArgv: [] };
      const worker = new Worker(`${installation.folder}/${WORKER_FILE}`, options);
      let failure: unknown;
      worker.on("message", finish);
      worker.on("error", (error) => {
        failure = error;
      });
      // Only by now have the messages sent before an error been delivered.
      worker.on("exit", (status) => {
        if (errorCode(failure) === "ERR_WORKER_OUT_OF_MEMORY") replace(orders.thread);
        else if (status !== 0) reject(failure ?? new Error("a worker thread ended early"));
      });
    };

    const takePart = (checker: Pick<Checker, "check">) => {
      tuneIfLast(loading, tuning);
      for (let index = claims.takeNext(done, HERE); index !== undefined; index = claims.takeNext(index + 1, HERE)) {
        const outcome = checker.check(index);
        if (outcome.result.failure?.isStackOverflow) {
          claims.release(index);
          return start(index);
        }
        finish(outcome);
      }
    };

    if (items.length === done) return resolve();
    for (const firstFile of firstFiles.slice(here ? 1 : 0)) start(Math.max(firstFile, done));
    if (here) takePart(here);
  });
}

/** The worker's side. */
export async function serveWork(installation: Installation): Promise<void> {
  const { work, claims: memory, thread, firstFile, loading, tuning } = workerData as Orders;
  const { Checker } = await import("./check-here.ts");
  tuneIfLast(loading, tuning);
  const capacity = getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_CHARACTER;
  const checker = new Checker(installation, work, { capacity });
  const claims = new Claims(memory);
  let index = claims.takeNext(firstFile, thread);
  for (; index !== undefined; index = claims.takeNext(index + 1, thread)) parentPort?.postMessage(checker.check(index));
  installation.keepCompiledCode();
}
