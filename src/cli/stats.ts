/** What `--stats` prints: where the time of a run went. */

import type { Monitor } from "../node/schedule.ts";
import type { Outcome } from "../node/work.ts";
import { displayPath } from "../project/present.ts";
import { counted } from "../report/text.ts";

const SLOWEST_SHOWN = 10;

type Timing = readonly [name: string, seconds: number];

export class Stats implements Monitor {
  private readonly phases: Timing[] = [];
  private readonly files: Timing[] = [];
  private threads = 0;

  /** In seconds since the process began. */
  constructor(private phaseStart: number) {}

  endPhase(name: string): void {
    const now = process.uptime();
    this.phases.push([name, now - this.phaseStart]);
    this.phaseStart = now;
  }

  onRound(_files: number, threads: number): void {
    this.threads = Math.max(this.threads, threads);
  }

  onOutcome({ result, seconds }: Outcome): void {
    this.files.push([result.path, seconds]);
  }

  describe(fileCount: number, cwd: string): string[] {
    const row = ([name, seconds]: Timing) => `${seconds.toFixed(3).padStart(9)} s  ${name}`;
    const total = this.phases.reduce((sum, [, seconds]) => sum + seconds, 0);
    const slowest = this.files.toSorted((a, b) => b[1] - a[1]).slice(0, SLOWEST_SHOWN);
    return [
      `Files: ${this.files.length} checked on ${counted(this.threads, "thread")}, ${fileCount - this.files.length} from the cache`,
      `Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`,
      "Time by phase:",
      ...[...this.phases, ["in all", total] as const].map(row),
      ...(slowest.length > 0 ? ["Slowest files, with what each was the first to import:"] : []),
      ...slowest.map(([path, seconds]) => row([displayPath(cwd, path), seconds])),
    ];
  }
}
