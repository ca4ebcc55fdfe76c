/** The baseline flags of `classwise check`. */

import type { FileSystem } from "../../modules/file-system.ts";
import { resolvePath } from "../../modules/paths.ts";
import { inRealFolder } from "../../modules/real-paths.ts";
import { writeUsersFile } from "../../node/users-files.ts";
import type { Baseline, Coverage } from "../../project/baseline.ts";
import {
  baselineOf,
  defaultBaselinePath,
  hideKnown,
  prunedEntries,
  readBaselineText,
  rewrittenEntries,
} from "../../project/baseline.ts";
import {
  type BaselinePlace,
  type Entry,
  editEntries,
  formatEntries,
  hasConflict,
  parseConflicted,
  parseEntries,
} from "../../project/baselines/format.ts";
import { displayPath } from "../../project/present.ts";
import type { FileResult } from "../../project/results.ts";
import { UsageError } from "../../project/usage-error.ts";
import { counted, printable } from "../../report/text.ts";
import { writeError } from "../terminal.ts";

export interface BaselineFlags {
  /** `false` for `--no-baseline`. */
  readonly baseline?: string | false;
  readonly config?: string;
  readonly writeBaseline?: boolean;
  readonly pruneBaseline?: boolean;
  readonly errorOnStaleBaseline?: boolean;
}

export interface BaselineFile extends BaselinePlace {
  readonly baseline: Baseline;
  /** Null unless there is a sound file. */
  readonly text: string | null;
}

/** Nothing if the run uses no baseline. */
export function openBaseline(files: FileSystem, cwd: string, flags: BaselineFlags): BaselineFile | undefined {
  if (flags.baseline === false) {
    if (flags.writeBaseline || flags.pruneBaseline)
      throw new UsageError("--no-baseline leaves no baseline to write or prune");
    if (flags.errorOnStaleBaseline) throw new UsageError("--no-baseline leaves no baseline that could be stale");
    return undefined;
  }
  const path =
    flags.baseline === undefined
      ? defaultBaselinePath(files, cwd, flags.config)
      : inRealFolder(files, resolvePath(cwd, flags.baseline));
  const place = { path, name: displayPath(cwd, path) };
  if (files.kind(path) !== undefined) {
    const text = readBaselineText(files, path, place.name);
    if (flags.pruneBaseline && hasConflict(text))
      return { ...place, text: null, baseline: baselineOf(files, parseConflicted(text, place)) };
    return { ...place, text, baseline: baselineOf(files, parseEntries(text, place)) };
  }
  if (flags.writeBaseline) return { ...place, text: null, baseline: baselineOf(files, []) };
  if (flags.baseline === undefined && !flags.pruneBaseline) return undefined;
  throw new UsageError(`there is no baseline at \`${place.name}\`; --write-baseline makes one`);
}

/** Updates the file if the flags ask for that, and returns the results without the findings in it. */
export function applyBaseline(
  file: BaselineFile,
  results: readonly FileResult[],
  flags: BaselineFlags,
  coverage: Coverage,
): FileResult[] {
  const { baseline } = file;
  if (!flags.writeBaseline && !flags.pruneBaseline) return hideKnown(baseline, results);
  const { entries, text } = flags.writeBaseline
    ? { entries: rewrittenEntries(baseline, results, coverage), text: undefined }
    : pruned(file, prunedEntries(baseline, results, coverage));
  const updated = text ?? formatEntries(entries, file);
  if (updated !== file.text) {
    if (formatEntries(parseEntries(updated, file), file) !== formatEntries(entries, file))
      throw new UsageError(`${file.name} would not read back as it was meant, and is left as it is`);
    writeUsersFile(file.path, file.name, updated);
  }
  writeError(`Wrote ${counted(entries.length, "finding")} to ${printable(file.name)}\n`);
  return hideKnown({ ...baseline, entries }, results);
}

const MOST_STALE_SHOWN = 10;

/** What `--error-on-stale-baseline` says. Nothing if each entry that the run could judge is still found. */
export function describeStale(
  file: BaselineFile,
  results: readonly FileResult[],
  coverage: Coverage,
  cwd: string,
): string[] {
  const stale = [...prunedEntries(file.baseline, results, coverage)].flatMap(([entry, now]) => (now ? [] : entry));
  if (stale.length === 0) return [];
  return [
    `error: ${file.name} has ${counted(stale.length, "fixed finding")}; --prune-baseline drops what is fixed`,
    ...stale.slice(0, MOST_STALE_SHOWN).map(({ path, rule, code }) => `  ${displayPath(cwd, path)}: [${rule}] ${code}`),
    ...(stale.length > MOST_STALE_SHOWN ? [`  and ${stale.length - MOST_STALE_SHOWN} more`] : []),
  ];
}

function pruned(file: BaselineFile, changes: ReadonlyMap<Entry, Entry | null>) {
  const entries = file.baseline.entries.flatMap((entry) => (changes.has(entry) ? (changes.get(entry) ?? []) : entry));
  return { entries, text: file.text === null ? undefined : editEntries(file.text, changes, file) };
}
