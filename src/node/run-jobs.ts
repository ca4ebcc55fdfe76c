/** Decides on which thread jobs run. */

import type { FileResult } from "../project/results.ts";
import type { Work } from "./check-here.ts";
import type { Installation } from "./installation.ts";

/** Starting a worker costs about as much as checking a few small files. */
const MOST_FILES_WITHOUT_WORKER = 8;

/** One result for each file, in the jobs' order. */
export async function runJobs(installation: Installation, work: Work): Promise<FileResult[]> {
  const count = work.jobs.reduce((sum, job) => sum + job.files.length, 0);
  const results = count <= MOST_FILES_WITHOUT_WORKER ? await tryWithoutWorker(installation, work) : undefined;
  if (results) return results;
  const { checkInWorker } = await import("./check-in-worker.ts");
  return checkInWorker(installation, work);
}

async function tryWithoutWorker(installation: Installation, work: Work): Promise<FileResult[] | undefined> {
  const { checkHere } = await import("./check-here.ts");
  const results: FileResult[] = [];
  for (const result of checkHere(installation, work)) {
    if (result.failure?.isStackOverflow) return undefined;
    results.push(result);
  }
  return results;
}
