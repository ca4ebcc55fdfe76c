/**
 * Runs jobs on a worker thread. That is the one safe way to have a large stack: the main thread's is fixed by the
 * system, and overrunning it kills the process. A worker that runs out of memory can be replaced, too.
 */

import { parentPort, Worker, workerData } from "node:worker_threads";
import { describeFailure, type FileResult } from "../project/results.ts";
import type { Work } from "./check-here.ts";
import { errorCode } from "./disk.ts";
import { type Installation, WORKER_FILE } from "./installation.ts";

const RESOURCE_LIMITS = {
  stackSizeMb: 128,
  // Above about 96, running out of memory can abort the whole process and not just the worker.
  maxYoungGenerationSizeMb: 48,
};

export async function checkInWorker(installation: Installation, work: Work): Promise<FileResult[]> {
  const results: FileResult[] = [];
  const paths = work.jobs.flatMap((job) => job.files);
  while (results.length < paths.length) {
    const left = new Set(paths.slice(results.length));
    const jobs = work.jobs.map((job) => ({ ...job, files: job.files.filter((path) => left.has(path)) }));
    try {
      await runWorker(installation, { ...work, jobs }, left.size, (result) => results.push(result));
    } catch (error) {
      if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      const failure = describeFailure("out of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES allows more");
      if (results.length < paths.length) results.push({ path: paths[results.length], diagnostics: [], failure });
    }
  }
  return results;
}

/** Settles at the last result, without waiting for the worker to free its heap. */
function runWorker(installation: Installation, work: Work, count: number, onResult: (result: FileResult) => void) {
  return new Promise<void>((resolve, reject) => {
    const options = { workerData: work, resourceLimits: RESOURCE_LIMITS, execArgv: [] };
    const worker = new Worker(`${installation.folder}/${WORKER_FILE}`, options);
    let left = count;
    let failure: unknown = new Error("the worker thread ended early");
    worker.on("message", (result: FileResult) => {
      onResult(result);
      if (--left === 0) resolve();
    });
    worker.on("error", (error) => {
      failure = error;
    });
    // Only by now have the messages sent before an error been delivered.
    worker.on("exit", () => reject(failure));
  });
}

/** The worker's side. */
export async function serveWork(installation: Installation): Promise<void> {
  const { checkHere } = await import("./check-here.ts");
  for (const result of checkHere(installation, workerData as Work)) parentPort?.postMessage(result);
  installation.keepCompiledCode();
}
