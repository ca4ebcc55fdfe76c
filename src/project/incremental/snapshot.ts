/** What one run leaves for the next: each file's result, and all that the results rest on. */

import type { FileDiagnostic, FileResult } from "../results.ts";
import type { Fact, Journal, Observations, Outline, Version } from "./journal.ts";

/** The digest of a file or folder that cannot be read begins with this. */
export const UNREADABLE = "!";

/** Needed only once something has changed. */
export interface Details {
  /** Outcomes by request. */
  readonly links: Map<string, string>;
  /** By `keyOfFact`. */
  readonly facts: Map<string, Fact>;
  /** By the path of each file whose check followed some of this module's bodies, the offsets of those. */
  readonly readers: Map<string, readonly number[]>;
  outline: Outline | null;
}

export const keyOfFact = ([body, topic]: Fact): string => `${body} ${topic}`;

type StoredDetails = [
  links: [string, string][],
  facts: Fact[],
  readers: [string, readonly number[]][],
  outline: Outline | null,
];
type StoredEntry = [key: string, Version | null, hasSyntaxErrors: boolean | null, readonly FileDiagnostic[] | null];
type StoredIndex = [folders: [string, string][], entries: StoredEntry[]];

/** A module, or another file that the resolver read. */
export class Entry {
  /** Null if it was never read. */
  version: Version | null = null;
  /** Null unless it has been checked. */
  hasSyntaxErrors: boolean | null = null;
  diagnostics: readonly FileDiagnostic[] | null = null;
  private parsed: Details | null = null;

  constructor(private stored: (() => string) | null) {}

  get details(): Details {
    if (this.parsed === null) {
      const [links, facts, readers, outline]: StoredDetails = this.stored
        ? JSON.parse(this.stored())
        : [[], [], [], null];
      this.parsed = {
        links: new Map(links),
        facts: new Map(facts.map((fact) => [keyOfFact(fact), fact])),
        readers: new Map(readers),
        outline,
      };
    }
    return this.parsed;
  }

  /** Keeps only what follows from the file's own content. */
  reset(): void {
    this.diagnostics = null;
    this.parsed = null;
    this.stored = null;
  }

  serialiseDetails(): string {
    if (this.stored && !this.parsed) return this.stored();
    const { links, facts, readers, outline } = this.details;
    return JSON.stringify([[...links], [...facts.values()], [...readers], outline] satisfies StoredDetails);
  }
}

export class Snapshot {
  /** By the resolver's key, which for a file is its path. */
  readonly entries = new Map<string, Entry>();
  readonly folders = new Map<string, string>();
  /** It differs from its stored form. */
  isModified = false;
  /** Something changed while it was being made, so its parts may not agree and it must not be used again. */
  isTorn = false;

  /** The two parts that `serialise` gave. */
  static parse(index: string, readDetails: () => string): Snapshot {
    const snapshot = new Snapshot();
    const [folders, entries]: StoredIndex = JSON.parse(index);
    for (const [folder, digest] of folders) snapshot.folders.set(folder, digest);
    let lines: string[] | undefined;
    entries.forEach(([key, version, hasSyntaxErrors, diagnostics], position) => {
      const entry = new Entry(() => {
        lines ??= readDetails().split("\n");
        return lines[position];
      });
      snapshot.entries.set(key, Object.assign(entry, { version, hasSyntaxErrors, diagnostics }));
    });
    return snapshot;
  }

  /** The index is one line, and is all that a run reads when nothing has changed. */
  serialise(): { index: string; details: string } {
    const entries = [...this.entries].map(
      ([key, entry]): StoredEntry => [key, entry.version, entry.hasSyntaxErrors, entry.diagnostics],
    );
    return {
      index: JSON.stringify([[...this.folders], entries] satisfies StoredIndex),
      details: Array.from(this.entries.values(), (entry) => entry.serialiseDetails()).join("\n"),
    };
  }

  resultOf(path: string): FileResult | undefined {
    const diagnostics = this.entries.get(path)?.diagnostics;
    return diagnostics ? { path, diagnostics, failure: null } : undefined;
  }

  observe({ files, folders }: Observations): void {
    for (const [path, version] of files) {
      const entry = this.entry(path);
      this.isTorn ||= entry.version !== null && entry.version.digest !== version.digest;
      entry.version = version;
    }
    for (const [folder, digest] of folders) {
      this.isTorn ||= (this.folders.get(folder) ?? digest) !== digest;
      this.folders.set(folder, digest);
    }
    this.isModified = true;
  }

  /** All the journals of the round must have been observed, since the file may have been read for another's check. */
  record({ path, diagnostics, failure }: FileResult, journal: Journal): void {
    for (const [key, request, outcome] of journal.links) this.entry(key).details.links.set(request, outcome);
    for (const [module, fact] of journal.facts) this.entry(module).details.facts.set(keyOfFact(fact), fact);
    for (const [module, bodies] of journal.followed) this.entry(module).details.readers.set(path, bodies);
    const entry = this.entry(path);
    entry.hasSyntaxErrors = journal.hasSyntaxErrors;
    entry.details.outline = journal.outline;
    const wasRead = entry.version !== null && !entry.version.digest.startsWith(UNREADABLE);
    entry.diagnostics = wasRead && failure === null ? diagnostics : null;
  }

  private entry(key: string): Entry {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = new Entry(null);
      this.entries.set(key, entry);
    }
    return entry;
  }
}
