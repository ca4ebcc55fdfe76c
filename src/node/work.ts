/** What a thread is asked to check, and what it answers. All of it is plain data. */

import type { Journal, Request } from "../project/incremental/journal.ts";
import type { ProjectConfig } from "../project/project.ts";
import type { FileResult } from "../project/results.ts";

export interface Task {
  readonly config: ProjectConfig;
  readonly files: readonly string[];
  /** Parsed whole although they are not checked, since skimming may recover from their syntax errors differently. */
  readonly brokenFiles?: readonly string[];
  /** By path, where there is a journal to keep. */
  readonly requests?: ReadonlyMap<string, Request>;
}

export interface Work {
  readonly jobs: readonly Task[];
  /** Texts that stand in for files, by absolute path. */
  readonly overlays: ReadonlyMap<string, string>;
  readonly keepsJournal?: boolean;
}

/** One file of the work. */
export interface Item {
  readonly task: Task;
  readonly path: string;
}

export interface Outcome {
  /** Among `itemsOf` the work. */
  readonly index: number;
  readonly result: FileResult;
  readonly journal: Journal | null;
  readonly seconds: number;
}

export function itemsOf({ jobs }: Work): Item[] {
  return jobs.flatMap((task) => task.files.map((path) => ({ task, path })));
}
