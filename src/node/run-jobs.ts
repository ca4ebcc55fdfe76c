/** Decides on which thread jobs run. */

import type { FileResult } from "../project/results.ts";
import type { Work } from "./check-here.ts";
import { fileSize } from "./disk.ts";
import type { Installation } from "./installation.ts";

/** Starting a worker costs about as much as checking a few small files. */
const MOST_FILES_WITHOUT_WORKER = 8;
const MOST_BYTES_WITHOUT_WORKER = 128 * 1024;

function isSmall({ jobs }: Work): boolean {
  const paths = jobs.flatMap((job) => job.files);
  if (paths.length > MOST_FILES_WITHOUT_WORKER) return false;
  return paths.reduce((sum, path) => sum + fileSize(path), 0) <= MOST_BYTES_WITHOUT_WORKER;
}

/** One result for each file, in the jobs' order. */
export async function runJobs(installation: Installation, work: Work): Promise<FileResult[]> {
  const results = isSmall(work) ? await tryWithoutWorker(installation, work) : undefined;
  if (results) return results;
  const { checkInWorker } = await import("./check-in-worker.ts");
  return checkInWorker(installation, work);
}

/** Nothing if the main thread's stack is too small. */
async function tryWithoutWorker(installation: Installation, work: Work): Promise<FileResult[] | undefined> {
  const { checkHere } = await import("./check-here.ts");
  const results: FileResult[] = [];
  for (const result of checkHere(installation, work)) {
    if (result.failure?.isStackOverflow) return undefined;
    results.push(result);
  }
  // By then the code that reports has been compiled too.
  process.once("exit", installation.keepCompiledCode);
  return results;
}
