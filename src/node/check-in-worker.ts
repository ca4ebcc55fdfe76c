/**
 * Checks files on worker threads. Even one is worth having: it is the one safe way to have a large stack, as the main
 * thread's is fixed by the system, and a worker that runs out of memory can be replaced.
 */

import { getHeapStatistics } from "node:v8";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { describeFailure, type FileResult } from "../project/results.ts";
import { Claims } from "./claims.ts";
import { errorCode } from "./disk.ts";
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
  readonly isTunable: boolean;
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
}

/** Settles at the last outcome, without waiting for heaps to be freed. */
export function checkInWorkers(
  installation: Installation,
  work: Work,
  { firstFiles, done }: Plan,
  onOutcome: (outcome: Outcome) => void,
): Promise<void> {
  const items = itemsOf(work);
  const claims = Claims.forFiles(items.length);
  const finished = new Set(Array(done).keys());
  let threads = 1;
  for (const index of finished) claims.take(index, threads);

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
      const isTunable = installation.isTunable === true;
      const orders: Orders = { work, claims: claims.memory, thread: ++threads, firstFile, isTunable };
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

    if (items.length === done) resolve();
    else for (const firstFile of firstFiles) start(Math.max(firstFile, done));
  });
}

/** The worker's side. */
export async function serveWork(installation: Installation): Promise<void> {
  const { work, claims: memory, thread, firstFile, isTunable } = workerData as Orders;
  const { Checker } = await import("./check-here.ts");
  if (isTunable) tuneEngine();
  const capacity = getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_CHARACTER;
  const checker = new Checker(installation, work, { capacity });
  const claims = new Claims(memory);
  let index = claims.takeNext(firstFile, thread);
  for (; index !== undefined; index = claims.takeNext(index + 1, thread)) parentPort?.postMessage(checker.check(index));
  installation.keepCompiledCode();
}
