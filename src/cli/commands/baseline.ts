/** The baseline flags of `classwise check`. */

import type { FileSystem } from "../../modules/file-system.ts";
import { resolvePath } from "../../modules/paths.ts";
import { writeAtomically } from "../../node/atomic-write.ts";
import { disk, fileError } from "../../node/disk.ts";
import {
  type Baseline,
  defaultBaselinePath,
  formatBaseline,
  hideKnown,
  readBaseline,
  updateBaseline,
} from "../../project/baseline.ts";
import { displayPath } from "../../project/present.ts";
import type { FileResult } from "../../project/results.ts";
import { UsageError } from "../../project/usage-error.ts";
import { counted, printable } from "../../report/text.ts";
import { writeError } from "../terminal.ts";

export interface BaselineFlags {
  /** `false` for `--no-baseline`. */
  readonly baseline?: string | false;
  readonly writeBaseline?: boolean;
  readonly pruneBaseline?: boolean;
  readonly select?: readonly string[];
}

export interface BaselineFile {
  readonly path: string;
  readonly name: string;
  readonly baseline: Baseline;
}

/** Nothing if the run uses no baseline. */
export function openBaseline(files: FileSystem, cwd: string, flags: BaselineFlags): BaselineFile | undefined {
  if (flags.baseline === false) {
    if (flags.writeBaseline || flags.pruneBaseline)
      throw new UsageError("--no-baseline leaves no baseline to write or prune");
    return undefined;
  }
  const path = flags.baseline === undefined ? defaultBaselinePath(files, cwd) : resolvePath(cwd, flags.baseline);
  const name = displayPath(cwd, path);
  if (files.kind(path) !== undefined) return { path, name, baseline: readBaseline(files, path, name) };
  if (flags.writeBaseline) return { path, name, baseline: new Map() };
  if (flags.baseline === undefined && !flags.pruneBaseline) return undefined;
  throw new UsageError(`there is no baseline at \`${name}\`; --write-baseline makes one`);
}

/** Updates the file if the flags ask for that, and returns the results without the findings in it. */
export function applyBaseline(file: BaselineFile, results: readonly FileResult[], flags: BaselineFlags): FileResult[] {
  if (!flags.writeBaseline && !flags.pruneBaseline) return hideKnown(file.baseline, results);
  const baseline = updateBaseline(file.baseline, results, {
    mode: flags.writeBaseline ? "write" : "prune",
    select: flags.select,
    exists: (path) => disk.kind(path) !== undefined,
  });
  try {
    writeAtomically(disk.realPath(file.path), formatBaseline(baseline, file.path));
  } catch (error) {
    throw new UsageError(`cannot write ${file.name}: ${fileError(error).message}`);
  }
  writeError(`Wrote ${counted([...baseline.values()].flat().length, "finding")} to ${printable(file.name)}\n`);
  return hideKnown(baseline, results);
}
