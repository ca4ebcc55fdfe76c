/** `classwise check --watch`: a report at the start, and another whenever something that it rests on changes. */

import { workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import { diskStore, MemoryStore } from "../../node/snapshot-store.ts";
import { VisitedDisk, Watcher } from "../../node/watcher.ts";
import { UsageError } from "../../project/usage-error.ts";
import { printable } from "../../report/text.ts";
import { Status } from "../status.ts";
import { isOutputClosed, isTerminal, writeError, writeOut } from "../terminal.ts";
import { type CheckFlags, checkOnce, printRun } from "./check.ts";

const CLEAR_SCREEN = "\x1b[2J\x1b[3J\x1b[H";

/** Runs until it is interrupted, or nobody reads its output. */
export async function runWatch(installation: Installation, paths: readonly string[], flags: CheckFlags) {
  const cwd = workingFolder();
  const store = new MemoryStore(flags.cache ? diskStore(cwd, installation) : null);
  const watcher = new Watcher();
  let shown: string | undefined;
  /** Events are many, and most change nothing. */
  const showIfNew = async (state: string, show: () => unknown) => {
    if (state === shown) return;
    if (isTerminal("output")) writeOut(CLEAR_SCREEN);
    shown = state;
    await show();
    writeError("Watching for changes. Press Ctrl+C to stop.\n");
  };

  try {
    while (!isOutputClosed()) {
      const files = new VisitedDisk();
      try {
        const run = await checkOnce(installation, paths, flags, { cwd, files, store, statsFrom: process.uptime() });
        // What cannot be read or makes the checker fail is tried in every round, and is no news.
        const isDue = run.checked.some((path) => store.snapshots.some((snapshot) => snapshot.resultOf(path)));
        const advice = shown === undefined ? run.advice : [];
        if (isDue && shown !== undefined) shown = "";
        await showIfNew(JSON.stringify([run.results, run.baselined]), () => printRun({ ...run, advice }, flags));
      } catch (error) {
        // Once it is running, a mistake in the settings is one more thing that the next edit may mend.
        if (!(error instanceof UsageError) || shown === undefined) throw error;
        await showIfNew(error.message, () => writeError(`error: ${printable(error.message)}\n`));
      }
      for (const snapshot of store.snapshots) files.include(snapshot);
      if (!isOutputClosed()) await watcher.change(files);
    }
    return Status.Clean;
  } finally {
    watcher.close();
  }
}
