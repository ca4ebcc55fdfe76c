/** Brings a snapshot up to date for some files, in rounds: each shows whether what it checked concerns further files. */

import { NO_STEPS } from "../../rules/steps.ts";
import type { FileResult } from "../results.ts";
import type { Invalidation } from "./invalidation.ts";
import type { Journal, Request } from "./journal.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Checked {
  readonly result: FileResult;
  readonly journal: Journal | null;
}

export class Revision {
  private readonly fresh = new Map<string, Checked>();
  private readonly repetitions: [path: string, journal: Journal][] = [];

  constructor(
    readonly snapshot: Snapshot,
    private readonly files: readonly string[],
    /** With the changes applied. Absent if there are none. */
    private readonly invalidation?: Invalidation,
  ) {}

  /** The files to check next. */
  nextRound(): Map<string, Request> {
    const { invalidation } = this;
    const round = new Map<string, Request>();
    for (const path of this.files) {
      if (this.fresh.has(path)) continue;
      const hasResult = this.snapshot.resultOf(path) !== undefined;
      const doubted = (hasResult && invalidation?.takeDoubtedSteps(path)) || NO_STEPS;
      if (!hasResult || doubted !== NO_STEPS)
        round.set(path, { questions: invalidation?.questionsFor(path) ?? [], doubted });
    }
    return round;
  }

  get brokenFiles(): string[] {
    return this.files.filter(
      (path) => (this.fresh.get(path)?.journal ?? this.snapshot.entries.get(path))?.hasSyntaxErrors,
    );
  }

  accept(round: readonly Checked[]): void {
    for (const checked of round) {
      const { result, journal } = checked;
      if (journal?.repeated) this.repetitions.push([result.path, journal]);
      else this.fresh.set(result.path, checked);
    }
    this.invalidation?.absorb(new Map(round.map(({ result, journal }) => [result.path, journal])));
  }

  /** Once no round is left. Returns a result for each file. */
  finish(): FileResult[] {
    const all = [...this.fresh.values()];
    for (const { journal } of all) if (journal) this.snapshot.observe(journal);
    for (const [, journal] of this.repetitions) this.snapshot.observe(journal);
    for (const [path, journal] of this.repetitions) this.snapshot.recordRepetition(path, journal);
    for (const { result, journal } of all) if (journal) this.snapshot.record(result, journal);
    return this.files.flatMap((path) => this.resultOf(path) ?? []);
  }

  private resultOf(path: string): FileResult | undefined {
    return this.fresh.get(path)?.result ?? this.snapshot.resultOf(path);
  }
}
