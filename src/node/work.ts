/** What a thread is asked to check, and what it answers. All of it is plain data. */

import type { Checked } from "../project/incremental/journal.ts";
import type { ProjectConfig } from "../project/project.ts";
import type { Steps } from "../rules/steps.ts";

export interface Task {
  readonly config: ProjectConfig;
  readonly files: readonly string[];
  /** Parsed whole although they are not checked, since skimming may recover from their syntax errors differently. */
  readonly brokenFiles?: readonly string[];
  /** If a journal is to be kept: the project's folder, and by path the steps that may be repeated in place of a check. */
  readonly recording?: { readonly root: string; readonly doubted: ReadonlyMap<string, Steps> };
}

export interface Work {
  readonly jobs: readonly Task[];
  /** Files that are taken not to exist. */
  readonly absent?: readonly string[];
  /** Texts that stand in for files, by absolute path. */
  readonly overlays: ReadonlyMap<string, string>;
}

/** One file of the work. */
export interface Item {
  readonly task: Task;
  readonly path: string;
}

export interface Outcome extends Checked {
  /** Among `itemsOf` the work. */
  readonly index: number;
  readonly seconds: number;
}

export function itemsOf({ jobs }: Work): Item[] {
  return jobs.flatMap((task) => task.files.map((path) => ({ task, path })));
}
