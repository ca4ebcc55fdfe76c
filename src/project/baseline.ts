/** Findings that a team has accepted for now. They stay known when code moves, is reformatted or is renamed. */

import type { FileSystem } from "../modules/file-system.ts";
import { ancestors, isWithin, joinPath } from "../modules/paths.ts";
import type { RuleName } from "../rules/registry.ts";
import { type Entry, parseEntries } from "./baselines/format.ts";
import { entryOf, isFinding, matchAll } from "./baselines/matching.ts";
import { repositoryOf } from "./git.ts";
import { Layout } from "./layout.ts";
import type { FileResult } from "./results.ts";
import { isCalledBy, isRuleName, isSelected, ruleNames } from "./rule-policy.ts";
import { readTextFile, requireUnicode } from "./text-file.ts";

export const BASELINE_NAME = "classwise-baseline.json";

export interface Baseline {
  /** An entry is repeated as often as its finding is. */
  readonly entries: readonly Entry[];
  /** Whether a file is still there. The entries of one that is not may be found under another name. */
  exists(path: string): boolean;
}

export const NO_BASELINE: Baseline = { entries: [], exists: () => true };

/** The nearest baseline from the working folder up to the top of the repository, or else where a new one belongs. */
export function defaultBaselinePath(files: FileSystem, cwd: string, settingsFile?: string): string {
  const root = new Layout(files, cwd, settingsFile).projectOf(cwd)?.root ?? cwd;
  const top = repositoryOf(files, cwd) ?? root;
  const candidates = ancestors(cwd)
    .filter((folder) => isWithin(top, folder))
    .map((folder) => joinPath(folder, BASELINE_NAME));
  return candidates.find((path) => files.kind(path) === "file") ?? joinPath(root, BASELINE_NAME);
}

export function baselineOf(files: FileSystem, entries: readonly Entry[]): Baseline {
  return { entries, exists: (path) => files.kind(path) !== undefined };
}

export function readBaselineText(files: FileSystem, path: string, name: string): string {
  const text = readTextFile(files, path, name);
  requireUnicode(text, name);
  return text;
}

export function readBaseline(files: FileSystem, path: string, name: string): Baseline {
  return baselineOf(files, parseEntries(readBaselineText(files, path, name), { path, name }));
}

export function hideKnown({ entries, exists }: Baseline, results: readonly FileResult[]): FileResult[] {
  const known = matchAll(entries, results, exists);
  return results.map((result) => ({ ...result, diagnostics: result.diagnostics.filter((one) => !known.has(one)) }));
}

/** What a run looked at. Entries for other files and rules stay as they are. */
export interface Coverage {
  /** The files and folders that were named. */
  readonly paths: readonly string[];
  readonly select: readonly string[] | undefined;
}

function coveredEntries({ entries, exists }: Baseline, results: readonly FileResult[], { paths, select }: Coverage) {
  const checked = new Set(results.filter(({ failure }) => !failure).map(({ path }) => path));
  const isGone = (path: string) => paths.some((named) => isWithin(named, path)) && !exists(path);
  // A finding that has moved to another rule is seen only by a run that selects that one too.
  const heirsOf = (rule: RuleName) => ruleNames().filter((other) => isCalledBy([rule], other));
  const isSought = (rule: string) =>
    !select || (isRuleName(rule) && heirsOf(rule).every((one) => isSelected(select, one)));
  return entries.filter(({ path, rule }) => (checked.has(path) || isGone(path)) && isSought(rule));
}

/** Every finding, with the old entries that the run could not judge. */
export function rewrittenEntries(old: Baseline, results: readonly FileResult[], coverage: Coverage): Entry[] {
  const replaced = new Set([
    ...coveredEntries(old, results, coverage),
    ...matchAll(old.entries, results, old.exists).values(),
  ]);
  const findings = results.flatMap(({ diagnostics, failure }) => (failure ? [] : diagnostics.filter(isFinding)));
  return [...old.entries.filter((entry) => !replaced.has(entry)), ...findings.map(entryOf)];
}

/** Null for an entry that is fixed, and a new one for an entry whose file was renamed or that is from version 1. */
export function prunedEntries(old: Baseline, results: readonly FileResult[], coverage: Coverage) {
  const changes = new Map<Entry, Entry | null>(coveredEntries(old, results, coverage).map((entry) => [entry, null]));
  for (const [diagnostic, entry] of matchAll(old.entries, results, old.exists)) {
    if (diagnostic.path === entry.path && entry.surroundings) changes.delete(entry);
    else changes.set(entry, entryOf(diagnostic));
  }
  return changes;
}
