/** A question that is put to many files, one at a time. */

import type { Entity } from "../names/entities.ts";
import type { View } from "./view.ts";

export interface Search {
  /** The files that would be checked, and those that are open. */
  sourceFiles(): string[];
  /** The files of the workspace's folders in which entry points and tools' settings are written. */
  settingsFiles(): { name: string; text: string }[];
  /** It may pause between two files, and give up there. */
  ask<T>(paths: readonly string[], question: (view: View) => readonly T[]): Promise<T[]>;
}

/** The files in which one of these could be named. */
export function filesNaming(entities: readonly Entity[], search: Search): string[] {
  const own = entities.filter(({ kind }) => kind !== "module").map(({ path }) => path);
  return entities.every(({ kind }) => kind === "local") ? own : [...own, ...search.sourceFiles()];
}
