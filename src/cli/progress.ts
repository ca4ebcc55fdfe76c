/** A line on the terminal that counts the files of a long run, and is gone before anything is reported. */

import type { Monitor } from "../node/schedule.ts";

/** A run that is over by then shows nothing. */
const QUIET_SECONDS = 1;
const SECONDS_BETWEEN_UPDATES = 0.1;
const CLEAR_LINE = "\r\x1b[K";

export class Progress implements Monitor {
  private total = 0;
  private done = 0;
  private nextUpdate: number;
  private isShown = false;

  constructor(
    private readonly write: (text: string) => void,
    private readonly now: () => number = process.uptime,
  ) {
    this.nextUpdate = now() + QUIET_SECONDS;
  }

  onRound(files: number): void {
    this.total += files;
  }

  onOutcome(): void {
    this.show("Checking", ++this.done, this.total);
  }

  show(activity: string, done: number, total: number): void {
    if (this.now() < this.nextUpdate) return;
    this.nextUpdate = this.now() + SECONDS_BETWEEN_UPDATES;
    this.isShown = true;
    this.write(`${CLEAR_LINE}${activity}: ${done} of ${total} files`);
  }

  clear(): void {
    if (this.isShown) this.write(CLEAR_LINE);
  }
}
