/** Brings a snapshot up to date for some files, in rounds: each shows whether what it checked concerns further files. */

import type { FileResult } from "../results.ts";
import type { Invalidation } from "./invalidation.ts";
import type { Journal, Question } from "./journal.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Checked {
  readonly result: FileResult;
  readonly journal: Journal | null;
}

export class Revision {
  private readonly fresh = new Map<string, Checked>();

  constructor(
    readonly snapshot: Snapshot,
    private readonly files: readonly string[],
    /** With the changes applied. Absent if there are none. */
    private readonly invalidation?: Invalidation,
  ) {}

  /** The files to check next, each with what its journal must answer. */
  nextRound(): Map<string, readonly Question[]> {
    const due = this.files.filter((path) => !this.resultOf(path));
    return new Map(due.map((path) => [path, this.invalidation?.questionsFor(path) ?? []]));
  }

  get brokenFiles(): string[] {
    return this.files.filter(
      (path) => (this.fresh.get(path)?.journal ?? this.snapshot.entries.get(path))?.hasSyntaxErrors,
    );
  }

  accept(round: readonly Checked[]): void {
    for (const checked of round) this.fresh.set(checked.result.path, checked);
    this.invalidation?.absorb(new Map(round.map(({ result, journal }) => [result.path, journal])));
  }

  /** Once no round is left. Returns a result for each file. */
  finish(): FileResult[] {
    const all = [...this.fresh.values()];
    for (const { journal } of all) if (journal) this.snapshot.observe(journal);
    for (const { result, journal } of all) if (journal) this.snapshot.record(result, journal);
    return this.files.flatMap((path) => this.resultOf(path) ?? []);
  }

  private resultOf(path: string): FileResult | undefined {
    return this.fresh.get(path)?.result ?? this.snapshot.resultOf(path);
  }
}
