/** Checks files on the thread that calls it. */

import { openSync, readSync } from "node:fs";
import type { FileSystem } from "../modules/file-system.ts";
import { Typeshed } from "../modules/typeshed.ts";
import { Recorder, type StoredIndexes } from "../project/incremental/recorder.ts";
import type { ProjectConfig } from "../project/project.ts";
import { Project } from "../project/project.ts";
import { NO_STEPS } from "../rules/steps.ts";
import { paceCollector } from "./collector.ts";
import { disk } from "./disk.ts";
import { type Installation, TYPESHED_FILE } from "./installation.ts";
import { ObservedDisk } from "./observed-disk.ts";
import { type Item, itemsOf, type Outcome, type Task, type Work } from "./work.ts";

let typeshed: Typeshed | undefined;

/** The pack stays open for as long as the thread lives. */
export function bundledTypeshed(installation: Installation): Typeshed {
  if (typeshed) return typeshed;
  const descriptor = openSync(`${installation.folder}/${TYPESHED_FILE}`, "r");
  typeshed = new Typeshed((offset, length) => {
    paceCollector();
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, length, offset));
  });
  return typeshed;
}

interface Session {
  readonly task: Task;
  readonly project: Project;
  readonly recorder: Recorder | null;
  /** How much source its first few checks needed, which starting afresh might cost again. */
  sharedSize: number;
  checks: number;
}

/** The trees of files that are done are let go, if they are this many and far more than what all the files share. */
const MOST_CHARACTERS_KEPT = 8 * 2 ** 20;
/** Work so large starts afresh many times anyway. It keeps less, as V8 lets garbage grow to several times what is live. */
const LARGE_WORK = { characters: 32 * 2 ** 20, mostKept: 2 * 2 ** 20 };
const RESTART_RATIO = 6;
const FIRST_CHECKS = 8;

interface Keeping {
  /** Once it holds the trees and types of this many characters of source, it lets them go and starts afresh. */
  readonly capacity?: number;
  /** Those that found what the changes concern, and have seen the same files. */
  readonly recorders?: Map<ProjectConfig, Recorder> | undefined;
  readonly files?: FileSystem | undefined;
  readonly storedIndexes?: StoredIndexes | undefined;
}

export class Checker {
  private readonly items: readonly Item[];
  private session: Session | undefined;

  constructor(
    private readonly installation: Installation,
    private readonly work: Work,
    private readonly keeping: Keeping,
  ) {
    this.items = itemsOf(work);
  }

  check(index: number): Outcome {
    const start = process.uptime();
    paceCollector();
    const { task, path } = this.items[index];
    if (this.session?.task !== task || this.isFull(this.session)) this.session = this.open(task);
    const { project, recorder } = this.session;
    const checked = recorder
      ? recorder.check(path, task.recording?.doubted.get(path) ?? NO_STEPS)
      : { result: project.checkFile(path), journal: null };
    if (this.session.checks++ < FIRST_CHECKS) this.session.sharedSize = project.parsedSize;
    return { index, ...checked, seconds: process.uptime() - start };
  }

  private isFull({ project, sharedSize, checks }: Session): boolean {
    const { capacity = Number.POSITIVE_INFINITY } = this.keeping;
    const expectedSize = ((project.parsedSize - sharedSize) / checks) * this.items.length;
    const mostKept = expectedSize > LARGE_WORK.characters ? LARGE_WORK.mostKept : MOST_CHARACTERS_KEPT;
    const isWorthIt = project.parsedSize > Math.max(mostKept, RESTART_RATIO * sharedSize);
    return isWorthIt || project.parsedSize > Math.max(capacity, 2 * sharedSize);
  }

  private open(task: Task): Session {
    const stubs = bundledTypeshed(this.installation);
    const { recorders, files = disk, storedIndexes } = this.keeping;
    const { config, recording } = task;
    const recorder = recording
      ? (recorders?.get(config) ?? new Recorder(config, recording.root, new ObservedDisk(files), stubs, storedIndexes))
      : null;
    recorders?.delete(config);
    const project = recorder?.project ?? new Project(task.config, files, stubs);
    for (const [path, text] of this.work.overlays) project.setOverlay(path, text);
    for (const path of this.work.absent ?? []) project.hide(path);
    project.analysis([...task.files, ...(task.brokenFiles ?? [])]);
    return { task, project, recorder, sharedSize: 0, checks: 0 };
  }
}
