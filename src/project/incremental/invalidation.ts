/**
 * Takes the results that changes may have made wrong out of a snapshot.
 *
 *     def size(): return 1   ──edit──▶   def size(): return len("")
 *
 * Comparing the outlines shows that the fact `size()` has changed. Whatever read it is dirty: a check is dropped, and
 * the questions of a query are asked again. Here the result of `size` is `int` as before, so it stops. Had that answer
 * changed, it would be the next changed fact. A question that only dirty readers had asked is simply forgotten.
 */

import { ANY_SEARCH, keysIn } from "../../index/index.ts";
import { factHash } from "../../query/trace.ts";
import { EXISTENCE, seedOf, WHOLE_TEXT } from "../../query/watch.ts";
import { Step } from "../../rules/steps.ts";
import { linesOf } from "../locator.ts";
import { Edit } from "./edit.ts";
import { type Hashes, hashesOf, holds, NO_HASHES, someShared } from "./hashes.ts";
import type { Answered, Answers } from "./journal.ts";
import { LAYOUT } from "./links.ts";
import { TRAITS } from "./outline.ts";
import { contentsOf, type Recorder } from "./recorder.ts";
import type { Snapshot } from "./snapshot.ts";
import { questionHash, type Tally } from "./tally.ts";

export interface Changes {
  /** Files whose content has changed, and which the project has been told to parse whole. */
  readonly edited: readonly string[];
  /** Other files of which nothing that is recorded holds any more. */
  readonly replaced: readonly string[];
  readonly haveFoldersChanged: boolean;
}

export interface Bounds {
  /** Whether this run checks the file when it has no result. */
  isInRun(path: string): boolean;
  /** Once so many characters have been parsed, whatever is still in doubt counts as changed. */
  readonly capacity: number;
}

/** The questions of one query about one module. */
type Doubt = readonly [module: string, query: string, answers: Answers];

class Invalidation {
  private readonly changed: number[] = [];
  private readonly answered: Answered[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly recorder: Recorder,
    private readonly bounds: Bounds,
  ) {}

  apply({ edited, replaced, haveFoldersChanged }: Changes): void {
    const { snapshot, recorder } = this;
    for (const path of replaced) this.replace(path);
    for (const path of edited) if (!this.attempt(() => this.compare(path))) this.replace(path);
    if (haveFoldersChanged) this.changed.push(LAYOUT.hash);
    if (this.changed.includes(LAYOUT.hash)) {
      // Asking everything again lists each folder that still matters.
      snapshot.folders.clear();
      // The bundled stubs have no links, yet they lead into a copy of the standard library.
      if (recorder.project.analysis().resolver.hasStandardCopy) snapshot.entries.clear();
    }
    while (this.changed.length > 0) this.askAgain(this.markReaders(hashesOf(this.changed.splice(0))));
    snapshot.addAnswers(this.answered);
    snapshot.observe(recorder.files.takeObservations());
  }

  /** Undefined if there is no room for the work, or if it fails, as it may for want of stack. */
  private attempt<T>(work: (tally: Tally) => T): T | undefined {
    try {
      return this.recorder.project.parsedSize > this.bounds.capacity ? undefined : this.recorder.run(work);
    } catch {
      return undefined;
    }
  }

  private change(path: string, keys: Iterable<string>): void {
    const seed = seedOf(path, this.recorder.root);
    for (const key of keys) this.changed.push(factHash(key, seed));
  }

  private replace(path: string): void {
    this.snapshot.entries.delete(path);
    this.change(path, [EXISTENCE]);
    this.changed.push(LAYOUT.hash);
    const { project, libraries } = this.recorder.project.config.searchPaths;
    const isInstalled = libraries.some((folder) => !project.includes(folder) && path.startsWith(`${folder}/`));
    if (path.endsWith(".py") && !isInstalled) this.changed.push(ANY_SEARCH.hash);
  }

  private compare(path: string): true {
    const { entries } = this.snapshot;
    const entry = this.snapshot.entry(path);
    const module = this.recorder.project.analysis().resolver.moduleAt(path);
    const [before, index, contents] = [entry.outline, entry.index ?? NO_HASHES, contentsOf(module)];
    const edit = before && contents.outline && new Edit(before, contents.outline);
    const lines = linesOf(module);
    const spans = edit?.added.flatMap(([, , first, last]) => (first === 0 ? [] : [[first, last]]));
    const isAdded = (at: number, key: number): boolean => {
      const line = lines.line(at);
      return !spans || !holds(index, key) || spans.some(([first, last]) => first <= line && line <= last);
    };
    for (const hash of keysIn(module, isAdded)) this.changed.push(hash);
    this.change(path, edit ? [WHOLE_TEXT, ...edit.changed] : [EXISTENCE]);
    if (!edit || edit.changed.has(TRAITS)) this.changed.push(LAYOUT.hash);
    for (const other of edit ? entries.values() : []) {
      const moved = other.diagnostics && edit?.moveNotes(other.diagnostics, path);
      if (moved) other.diagnostics = moved;
      else other.forgetResult();
    }
    entry.setContents(contents);
    entry.hasSyntaxErrors = contents.hasSyntaxErrors;
    return true;
  }

  /** Drops what read any of the facts, and returns the answers that went with it. */
  private markReaders(facts: Hashes): Doubt[] {
    const doubts: Doubt[] = [];
    for (const [key, entry] of this.snapshot.entries) {
      entry.details.reads.forEach((reads, reader) => {
        if (!someShared(facts, reads, () => true)) return;
        if (typeof reader === "string") {
          doubts.push([key, reader, entry.answersTo(reader)]);
          entry.forgetAnswers(reader);
        } else if (reader === Step.Types || !this.bounds.isInRun(key)) entry.forgetResult();
        else {
          entry.doubted |= reader;
          entry.details.reads.delete(reader);
        }
      });
    }
    return doubts;
  }

  private askAgain(doubts: readonly Doubt[]): void {
    const { root } = this.recorder;
    const hashes = doubts.map(([module, query, answers]) =>
      answers.map(([key]) => questionHash(root, module, query, key)),
    );
    const wanted = this.stillRead(hashesOf(...hashes));
    doubts.forEach(([module, query, answers], at) => {
      const asked = answers.flatMap(([key, digest], index) => {
        const hash = hashes[at][index];
        return holds(wanted, hash) ? { key, digest, hash } : [];
      });
      if (asked.length === 0) return;
      const changed = this.attempt((tally) => {
        const differing = asked.filter(({ key, digest }) => tally.askAgain(module, query, key) !== digest);
        for (const answered of tally.takeAnswered()) this.answered.push(answered);
        return differing;
      });
      for (const { hash } of changed ?? asked) this.changed.push(hash);
    });
  }

  private stillRead(facts: Hashes): Hashes {
    if (facts.length === 0) return NO_HASHES;
    const read = new Set<number>();
    const add = (hash: number): boolean => read.add(hash).size === facts.length;
    for (const { details } of this.snapshot.entries.values())
      for (const reads of details.reads.values()) if (someShared(facts, reads, add)) return facts;
    return hashesOf([...read]);
  }
}

/** `recorder` sees the files as they now are. */
export function invalidate(snapshot: Snapshot, changes: Changes, recorder: Recorder, bounds: Bounds): void {
  snapshot.unpack();
  for (const path of changes.edited) snapshot.entry(path).version = null;
  new Invalidation(snapshot, recorder, bounds).apply(changes);
}
