/** Builds the indexes of importable names between messages: in the background, or as far as a request needs them. */

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Importables } from "../ide/imports/importables.ts";
import { describeFailure } from "../project/results.ts";
import type { Session } from "./session.ts";

const SLICE_MILLISECONDS = 10;
/** Background work begins after the first check, and again whenever the typing has paused for this long. */
const QUIET_MILLISECONDS = 300;

export class Indexing {
  private wanted: string | undefined;
  private isRunning = false;
  private isStopped = false;

  constructor(private readonly session: Session) {}

  /** Has all that this file could import read, when there is nothing else to do. */
  prepare(path: string): void {
    this.wanted = path;
    if (this.isRunning || this.session.options.autoImports === false) return;
    this.isRunning = true;
    this.runInBackground()
      .catch((error) => this.session.connection.console.error(describeFailure(error).trace))
      .finally(() => {
        this.isRunning = false;
      });
  }

  stop(): void {
    this.isStopped = true;
  }

  async read(path: string, extent: "awaited" | "whole"): Promise<Importables> {
    this.prepare(path);
    while (this.work(path, extent)) await nextTurn();
    return this.session.workspace.importablesFor(path);
  }

  private async runInBackground(): Promise<void> {
    const { workspace } = this.session;
    let revision = -1;
    while (this.wanted !== undefined && !this.isStopped) {
      if (revision !== workspace.revision) {
        revision = workspace.revision;
        await sleep(QUIET_MILLISECONDS, undefined, { ref: false });
      } else if (this.work(this.wanted, "whole")) await nextTurn();
      else this.wanted = undefined;
    }
  }

  /** Whether there is more to do. */
  private work(path: string, extent: "awaited" | "whole"): boolean {
    const importables = this.session.workspace.importablesFor(path);
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    while (importables.advance(extent)) if (performance.now() > sliceEnd) return true;
    return false;
  }
}
