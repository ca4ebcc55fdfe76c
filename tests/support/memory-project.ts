/** Runs the checker in process, on files in memory. */

import { buildTypeshedPack } from "../../scripts/build/typeshed.ts";
import { MemoryFileSystem } from "../../src/modules/memory-file-system.ts";
import { resolvePath } from "../../src/modules/paths.ts";
import { Typeshed } from "../../src/modules/typeshed.ts";
import { type CheckRequest, type Host, type Job, planJobs } from "../../src/project/plan.ts";
import { presentResults } from "../../src/project/present.ts";
import { Project } from "../../src/project/project.ts";
import type { Diagnostic } from "../../src/project/public.ts";
import { type FileResult, inPathOrder } from "../../src/project/results.ts";

export const ROOT = "/project";
/** What lies here is installed. It is not checked unless it is named. */
export const SITE_PACKAGES = `${ROOT}/site-packages`;

/** By path, absolute or from `ROOT`. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

const pack = buildTypeshedPack();
export const typeshed = new Typeshed((offset, length) => pack.toString("utf8", offset, offset + length));

/** Texts are stored as UTF-8, so that they are decoded as files on a disk are. */
export function memoryFiles(contents: Files): MemoryFileSystem {
  const files = new MemoryFileSystem();
  for (const [path, content] of Object.entries(contents)) files.write(resolvePath(ROOT, path), Buffer.from(content));
  return files;
}

export function memoryHost(contents: Files, cwd = ROOT): Host {
  const environment = { prefix: ROOT, source: "the test", minor: 13, libraries: [SITE_PACKAGES] };
  return { files: memoryFiles(contents), cwd, platform: "linux", findEnvironment: () => environment };
}

export function plan(contents: Files, request: Partial<CheckRequest> = {}, cwd = ROOT): Job[] {
  return planJobs(memoryHost(contents, cwd), { paths: [], ...request });
}

export function checkResults(contents: Files, request: Partial<CheckRequest> = {}): FileResult[] {
  const host = memoryHost(contents);
  const jobs = planJobs(host, { paths: [], ...request });
  return inPathOrder(jobs.flatMap(({ config, files }) => [...new Project(config, host.files, typeshed).check(files)]));
}

/** Throws if the checker itself fails. */
export function check(contents: Files, request: Partial<CheckRequest> = {}): readonly Diagnostic[] {
  const results = checkResults(contents, request);
  for (const { path, failure } of results)
    if (failure) throw new Error(`internal failure in ${path}: ${failure.trace}`);
  return presentResults(ROOT, results).diagnostics;
}
