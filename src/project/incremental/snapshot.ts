/** What one run leaves for the next: each file's result, and all that the results rest on. */

import type { FileDiagnostic, FileResult } from "../results.ts";
import type { Fact, Journal, Observations, Outline, Version } from "./journal.ts";
import { mentionedWord } from "./links.ts";

/** The digest of a file or folder that cannot be read begins with this. */
export const UNREADABLE = "!";

/** How a module is tied to others. It is needed only once something has changed. */
export interface Ties {
  /** Outcomes by request. */
  readonly links: Map<string, string>;
  /** As in a journal: those of its own check, and those for results of this module that are kept. */
  lookups: ReadonlySet<string>;
  readonly sharedLookups: Set<string>;
}

/** What is in a module, and who has used it. It is needed only once a change concerns the module. */
export interface Insides {
  /** By `keyOfFact`. */
  readonly facts: Map<string, Fact>;
  /** By the path of each file whose check followed some of this module's bodies or aspects, the keys of those. */
  readonly readers: Map<string, readonly string[]>;
  readonly asked: Set<string>;
  outline: Outline | null;
}

export const keyOfFact = ([body, topic]: Fact): string => `${body} ${topic}`;

type StoredTies = [links: [string, string][], lookups: string[], sharedLookups: string[]];
type StoredInsides = [facts: Fact[], readers: [string, readonly string[]][], asked: string[], outline: Outline | null];
type StoredEntry = [key: string, Version | null, hasSyntaxErrors: boolean | null, readonly FileDiagnostic[] | null];
type StoredIndex = [
  folders: [string, string][],
  entries: StoredEntry[],
  sharedLookups: string[],
  hasProjectSearches: boolean,
];

/** Between JSON and the form in which a store keeps it. */
type Coding = (json: string) => string;

/** A module, or another file that the resolver read. */
export class Entry {
  /** Null if it was never read. */
  version: Version | null = null;
  /** Null unless it has been checked. */
  hasSyntaxErrors: boolean | null = null;
  diagnostics: readonly FileDiagnostic[] | null = null;
  private parsedTies: Ties | null = null;
  private parsedInsides: Insides | null = null;

  /** `stored` gives the first or the second of its lines. */
  constructor(
    private readonly decode: Coding,
    private stored: ((line: 0 | 1) => string) | null,
  ) {}

  get ties(): Ties {
    if (this.parsedTies === null) {
      const [links, lookups, shared]: StoredTies = this.stored ? JSON.parse(this.decode(this.stored(0))) : [[], [], []];
      this.parsedTies = { links: new Map(links), lookups: new Set(lookups), sharedLookups: new Set(shared) };
    }
    return this.parsedTies;
  }

  get insides(): Insides {
    if (this.parsedInsides === null) {
      const [facts, readers, asked, outline]: StoredInsides = this.stored
        ? JSON.parse(this.decode(this.stored(1)))
        : [[], [], [], null];
      const byKey = new Map(facts.map((fact) => [keyOfFact(fact), fact]));
      this.parsedInsides = { facts: byKey, readers: new Map(readers), asked: new Set(asked), outline };
    }
    return this.parsedInsides;
  }

  /** Keeps only what follows from the file's own content. */
  reset(): void {
    this.diagnostics = null;
    this.parsedTies = this.parsedInsides = this.stored = null;
  }

  serialiseDetails(encode: Coding): string {
    return `${this.serialiseTies(encode)}\n${this.serialiseInsides(encode)}`;
  }

  private serialiseTies(encode: Coding): string {
    if (this.stored && !this.parsedTies) return this.stored(0);
    const { links, lookups, sharedLookups } = this.ties;
    return encode(JSON.stringify([[...links], [...lookups], [...sharedLookups]] satisfies StoredTies));
  }

  private serialiseInsides(encode: Coding): string {
    if (this.stored && !this.parsedInsides) return this.stored(1);
    const { facts, readers, asked, outline } = this.insides;
    return encode(JSON.stringify([[...facts.values()], [...readers], [...asked], outline] satisfies StoredInsides));
  }
}

export class Snapshot {
  /** By the resolver's key, which for a file is its path. */
  readonly entries = new Map<string, Entry>();
  readonly folders = new Map<string, string>();
  /** The members that protocols and abstract bases ask of any class. */
  readonly sharedLookups = new Set<string>();
  /** Some library's model has searched the project. */
  hasProjectSearches = false;
  /** It differs from its stored form. */
  isModified = false;
  /** Something changed while it was being made, so its parts may not agree and it must not be used again. */
  isTorn = false;

  /** The two parts that `serialise` gave. */
  static parse(index: string, readDetails: () => string, decode: Coding): Snapshot {
    const snapshot = new Snapshot();
    const [folders, entries, sharedLookups, hasProjectSearches]: StoredIndex = JSON.parse(decode(index));
    snapshot.hasProjectSearches = hasProjectSearches;
    for (const name of sharedLookups) snapshot.sharedLookups.add(name);
    for (const [folder, digest] of folders) snapshot.folders.set(folder, digest);
    let lines: string[] | undefined;
    entries.forEach(([key, version, hasSyntaxErrors, diagnostics], position) => {
      const entry = new Entry(decode, (line) => {
        lines ??= readDetails().split("\n");
        return lines[2 * position + line];
      });
      snapshot.entries.set(key, Object.assign(entry, { version, hasSyntaxErrors, diagnostics }));
    });
    return snapshot;
  }

  /** The index is one line, and is all that a run reads when nothing has changed. */
  serialise(encode: Coding): { index: string; details: string } {
    const entries = [...this.entries].map(
      ([key, entry]): StoredEntry => [key, entry.version, entry.hasSyntaxErrors, entry.diagnostics],
    );
    return {
      index: encode(
        JSON.stringify([
          [...this.folders],
          entries,
          [...this.sharedLookups],
          this.hasProjectSearches,
        ] satisfies StoredIndex),
      ),
      details: Array.from(this.entries.values(), (entry) => entry.serialiseDetails(encode)).join("\n"),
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
    for (const [key, request, outcome] of journal.links) {
      this.entry(key).ties.links.set(request, outcome);
      this.hasProjectSearches ||= mentionedWord(request) !== undefined;
    }
    for (const [module, fact] of journal.facts) this.entry(module).insides.facts.set(keyOfFact(fact), fact);
    for (const [module, name] of journal.asked) this.entry(module).insides.asked.add(name);
    for (const [module, keys] of journal.followed) this.entry(module).insides.readers.set(path, keys);
    for (const [module, name] of journal.sharedLookups)
      (module === null ? this : this.entry(module).ties).sharedLookups.add(name);
    const entry = this.entry(path);
    entry.hasSyntaxErrors = journal.hasSyntaxErrors;
    entry.ties.lookups = new Set(journal.lookups);
    entry.insides.outline = journal.outline;
    const wasRead = entry.version !== null && !entry.version.digest.startsWith(UNREADABLE);
    entry.diagnostics = wasRead && failure === null ? diagnostics : null;
  }

  entry(key: string): Entry {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = new Entry((json) => json, null);
      this.entries.set(key, entry);
    }
    return entry;
  }
}
