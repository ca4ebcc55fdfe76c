/** Runs jobs on the thread that calls it. */

import { openSync, readSync } from "node:fs";
import { Typeshed } from "../modules/typeshed.ts";
import type { Job } from "../project/plan.ts";
import { Project } from "../project/project.ts";
import type { FileResult } from "../project/results.ts";
import { disk } from "./disk.ts";
import { type Installation, TYPESHED_FILE } from "./installation.ts";

/** Plain data. */
export interface Work {
  readonly jobs: readonly Job[];
  /** Texts that stand in for files, by absolute path. */
  readonly overlays: ReadonlyMap<string, string>;
}

let typeshed: Typeshed | undefined;

/** The pack stays open for as long as the thread lives. */
export function bundledTypeshed(installation: Installation): Typeshed {
  if (typeshed) return typeshed;
  const descriptor = openSync(`${installation.folder}/${TYPESHED_FILE}`, "r");
  typeshed = new Typeshed((offset, length) => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, length, offset));
  });
  return typeshed;
}

/** Yields one result for each file, in the jobs' order. */
export function* checkHere(installation: Installation, { jobs, overlays }: Work): Generator<FileResult, void> {
  for (const { config, files } of jobs) {
    const project = new Project(config, disk, bundledTypeshed(installation));
    for (const [path, text] of overlays) project.setOverlay(path, text);
    yield* project.check(files);
  }
}
