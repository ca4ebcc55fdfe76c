/**
 * `--changed-since REF`. The files that have findings are checked again, with the project's Python laid back to how it
 * was where the branch began, and what that finds serves as a baseline. So a finding is new even in a file that the
 * branch never touched, and an old one stays old when its code or file has moved.
 */

import type { FileSystem } from "../../modules/file-system.ts";
import { baseName, isWithin } from "../../modules/paths.ts";
import { contentsAt, mergeBase } from "../../node/git-history.ts";
import type { Installation } from "../../node/installation.ts";
import { perform } from "../../node/schedule.ts";
import { baselineOf } from "../../project/baseline.ts";
import { entryOf, isFinding } from "../../project/baselines/matching.ts";
import { PYTHON_FILE } from "../../project/discovery.ts";
import { repositoryOf } from "../../project/git.ts";
import type { Job } from "../../project/plan.ts";
import type { FileResult } from "../../project/results.ts";
import { UsageError } from "../../project/usage-error.ts";
import { textOf } from "./named-paths.ts";

export class BranchPoint {
  private readonly top: string;
  private readonly commit: string;

  constructor(
    private readonly files: FileSystem,
    cwd: string,
    ref: string,
  ) {
    const top = repositoryOf(files, cwd);
    if (top === undefined) throw new UsageError("--changed-since needs a git repository, and this folder is in none");
    this.top = top;
    this.commit = mergeBase(top, ref);
  }

  /** What was found there, as far as that bears on today's `results`. */
  async findings(installation: Installation, jobs: readonly Job[], results: readonly FileResult[], threads?: number) {
    const faulty = new Set(results.flatMap(({ path, diagnostics }) => (diagnostics.some(isFinding) ? path : [])));
    if (faulty.size === 0) return baselineOf(this.files, []);
    const isWanted = (path: string) => faulty.has(path) || PYTHON_FILE.test(path) || baseName(path) === "py.typed";
    const [overlays, absent] = [new Map<string, string>(), new Set<string>()];
    for (const [path, bytes] of contentsAt(this.top, this.commit, isWanted)) {
      const decoded = bytes && (await textOf(path, bytes));
      if (decoded && "text" in decoded) overlays.set(path, decoded.text);
      else absent.add(path);
    }
    // A file that is gone may live on under another name.
    const gone = [...overlays.keys()].filter((path) => PYTHON_FILE.test(path) && this.files.kind(path) === undefined);
    const tasks = jobs.map(({ config, files, provenance }) => {
      const kept = files.filter((path) => faulty.has(path) && !absent.has(path));
      const mayHaveMoved = files.some((path) => faulty.has(path) && absent.has(path));
      return { config, files: [...kept, ...gone.filter((path) => mayHaveMoved && isWithin(provenance.root, path))] };
    });
    const outcomes = await perform(installation, { jobs: tasks, overlays, absent: [...absent] }, { threads });
    const old = new Map(outcomes.map(({ result }) => [result.path, result.diagnostics.filter(isFinding)]));
    return baselineOf(this.files, [...old.values()].flat().map(entryOf));
  }
}
