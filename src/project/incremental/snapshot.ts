/** What one run leaves for the next: each file's result, and all that the results rest on. */

import type { FileDiagnostic, FileResult } from "../results.ts";
import type {
  Evaluated,
  Fact,
  Followed,
  Journal,
  Meetings,
  Observations,
  Outline,
  UsedBy,
  Version,
} from "./journal.ts";
import { mentionedWord } from "./links.ts";
import { type Coding, type Codings, type Details, type Format, type Line, Section, StoredLines } from "./sections.ts";
import { readUsed, withSteps, writeUsed } from "./used-by.ts";

/** The digest of a file or folder that cannot be read begins with this. */
export const UNREADABLE = "!";

/** What a module asked of the resolver: outcomes by request. */
export type Links = Map<string, string>;

/** What the value of a name rests on. */
export interface Grounds {
  readonly followed: Map<string, Set<string>>;
  readonly lookups: Set<string>;
}

/** What a module's check, and the values of its names, used of other modules. */
export interface Uses {
  /** As in a journal. */
  lookups: UsedBy;
  followed: ReadonlyMap<string, UsedBy>;
  meetings: ReadonlyMap<string, Meetings[number][1]>;
  /** By name. */
  readonly values: Map<string, Grounds>;
}

/** What is in a module, and what has been asked of it. */
export interface Insides {
  /** By `keyOfFact`. */
  readonly facts: Map<string, Fact>;
  /** The names, by who asked. */
  readonly asked: Map<string, Set<string>>;
  outline: Outline | null;
}

export const keyOfFact = ([body, topic]: Fact): string => `${body} ${topic}`;

type StoredUses = [lookups: string[], Followed, Meetings, values: [string, Followed, string[]][]];
type StoredInsides = [facts: Fact[], asked: [asker: string, names: string[]][], outline: Outline | null];
type StoredEntry = [key: string, Version | null, hasSyntaxErrors: boolean | null, readonly FileDiagnostic[] | null];
type StoredIndex = [
  folders: [string, string][],
  entries: StoredEntry[],
  sharedLookups: string[],
  vagueLookups: string[],
  hasProjectSearches: boolean,
];

const LINKS: Format<Links, [string, string][]> = {
  empty: [],
  read: (links) => new Map(links),
  write: (links) => [...links],
};

const USES: Format<Uses, StoredUses> = {
  empty: [[], [], [], []],
  read: ([lookups, followed, meetings, values]) => ({
    lookups: readUsed(lookups),
    followed: new Map(followed.map(([path, keys]) => [path, readUsed(keys)])),
    meetings: new Map(meetings),
    values: new Map(
      values.map(([name, own, members]) => [
        name,
        { followed: new Map(own.map(([path, keys]) => [path, new Set(keys)])), lookups: new Set(members) },
      ]),
    ),
  }),
  write: ({ lookups, followed, meetings, values }) => [
    writeUsed(lookups),
    Array.from(followed, ([path, keys]) => [path, writeUsed(keys)]),
    [...meetings],
    Array.from(values, ([name, own]) => [
      name,
      Array.from(own.followed, ([path, keys]) => [path, [...keys]]),
      [...own.lookups],
    ]),
  ],
};

const INSIDES: Format<Insides, StoredInsides> = {
  empty: [[], [], null],
  read: ([facts, asked, outline]) => ({
    facts: new Map(facts.map((fact) => [keyOfFact(fact), fact])),
    asked: new Map(asked.map(([asker, names]) => [asker, new Set(names)])),
    outline,
  }),
  write: ({ facts, asked, outline }) => [
    [...facts.values()],
    Array.from(asked, ([asker, names]) => [asker, [...names]]),
    outline,
  ],
};

const WORD_FILTER: Format<{ text: string }, string> = {
  empty: "",
  read: (text) => ({ text }),
  write: ({ text }) => text,
};

/** A module, or another file that the resolver read. Its sections are needed only once a change concerns them. */
export class Entry {
  /** Null if it was never read. */
  version: Version | null = null;
  /** Null unless it has been checked. */
  hasSyntaxErrors: boolean | null = null;
  /** Null if it must be checked again. Until then its uses are out of date too. */
  diagnostics: readonly FileDiagnostic[] | null = null;
  readonly links: Section<Links, [string, string][]>;
  readonly uses: Section<Uses, StoredUses>;
  readonly insides: Section<Insides, StoredInsides>;
  readonly wordFilter: Section<{ text: string }, string>;

  /** `columns` hold each kind of section for all the entries, of which this is at `position`. */
  constructor(columns: readonly StoredLines[] = [], position = 0) {
    this.links = new Section(LINKS, columns[0], position);
    this.uses = new Section(USES, columns[1], position);
    this.insides = new Section(INSIDES, columns[2], position);
    this.wordFilter = new Section(WORD_FILTER, columns[3], position);
  }

  get sections() {
    return [this.links, this.uses, this.insides, this.wordFilter];
  }

  /** Keeps only what follows from the file's own content. */
  reset(): void {
    this.diagnostics = null;
    for (const section of this.sections) section.clear();
  }
}

const COLUMNS = [...new Entry().sections.keys()];

export class Snapshot {
  /** By the resolver's key, which for a file is its path. */
  readonly entries = new Map<string, Entry>();
  readonly folders = new Map<string, string>();
  /** The members that protocols and abstract bases ask of any class. */
  readonly sharedLookups = new Set<string>();
  /** The lookups of any check that an edit can concern without naming them: of a misspelt name, or of any use of a word. */
  readonly vagueLookups = new Set<string>();
  /** Some library's model has searched the project. */
  hasProjectSearches = false;
  /** It differs from its stored form. */
  isModified = false;
  /** Something changed while it was being made, so its parts may not agree and it must not be used again. */
  isTorn = false;

  /** The two parts that `serialise` gave. */
  static parse(index: string, details: Details, codings: Codings): Snapshot {
    const snapshot = new Snapshot();
    const [folders, entries, sharedLookups, vagueLookups, hasProjectSearches]: StoredIndex = JSON.parse(
      codings.decode(index),
    );
    snapshot.hasProjectSearches = hasProjectSearches;
    for (const name of sharedLookups) snapshot.sharedLookups.add(name);
    for (const lookup of vagueLookups) snapshot.vagueLookups.add(lookup);
    for (const [folder, digest] of folders) snapshot.folders.set(folder, digest);
    const columns = COLUMNS.map((column) => new StoredLines(details, codings, column * entries.length, entries.length));
    entries.forEach(([key, version, hasSyntaxErrors, diagnostics], position) => {
      const entry = new Entry(columns, position);
      snapshot.entries.set(key, Object.assign(entry, { version, hasSyntaxErrors, diagnostics }));
    });
    return snapshot;
  }

  /** The index is one line, and is all that a run reads when nothing has changed. */
  serialise(encode: Coding): { index: string; details: Line[] } {
    const entries = [...this.entries].map(
      ([key, entry]): StoredEntry => [key, entry.version, entry.hasSyntaxErrors, entry.diagnostics],
    );
    const sections = Array.from(this.entries.values(), (entry) => entry.sections);
    return {
      index: encode(
        JSON.stringify([
          [...this.folders],
          entries,
          [...this.sharedLookups],
          [...this.vagueLookups],
          this.hasProjectSearches,
        ] satisfies StoredIndex),
      ),
      details: COLUMNS.flatMap((column) => sections.map((own) => own[column].serialise(encode))),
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
    this.recordShared(journal);
    const entry = this.entry(path);
    const uses = entry.uses.revise();
    uses.lookups = journal.lookups;
    uses.followed = journal.followed;
    uses.meetings = new Map(journal.meetings);
    entry.hasSyntaxErrors = journal.hasSyntaxErrors;
    entry.insides.revise().outline = journal.outline;
    entry.wordFilter.revise().text = journal.wordFilter;
    const wasRead = entry.version !== null && !entry.version.digest.startsWith(UNREADABLE);
    entry.diagnostics = wasRead && failure === null ? diagnostics : null;
  }

  /** The file's result stands, and what the repeated steps used takes the place of what they used before. */
  recordRepetition(path: string, journal: Journal): void {
    this.recordShared(journal);
    const uses = this.entry(path).uses.revise();
    const { repeated, followed } = journal;
    const homes = new Set([...uses.followed.keys(), ...followed.keys()]);
    uses.lookups = withSteps(uses.lookups, repeated, journal.lookups);
    uses.followed = new Map(
      Array.from(homes, (home) => [home, withSteps(uses.followed.get(home), repeated, followed.get(home))]),
    );
    const meetings = new Map(uses.meetings);
    for (const [home, classes] of journal.meetings) {
      const known = meetings.get(home) ?? [];
      meetings.set(home, [...known, ...classes.filter(([name]) => !known.some(([other]) => other === name))]);
    }
    uses.meetings = meetings;
  }

  /** Undefined unless the file is known to be as it was when that was made. */
  wordFilterOf(path: string): string | undefined {
    return this.entries.get(path)?.wordFilter.value.text || undefined;
  }

  private recordShared(journal: Journal): void {
    for (const [key, request, outcome] of journal.links) {
      const { links } = this.entry(key);
      if (links.value.get(request) !== outcome) links.revise().set(request, outcome);
      this.hasProjectSearches ||= mentionedWord(request) !== undefined;
    }
    for (const [module, fact] of journal.facts) {
      const [{ insides }, key] = [this.entry(module), keyOfFact(fact)];
      if (insides.value.facts.get(key)?.[2] !== fact[2]) insides.revise().facts.set(key, fact);
    }
    for (const [module, name, asker] of journal.asked) {
      const { insides } = this.entry(module);
      const names = insides.value.asked.get(asker) ?? new Set();
      if (!names.has(name)) insides.revise().asked.set(asker, names.add(name));
    }
    for (const evaluated of journal.evaluated) this.recordValue(evaluated);
    for (const name of journal.sharedLookups) this.sharedLookups.add(name);
    for (const lookup of journal.lookups.keys()) if ("~!".includes(lookup[0])) this.vagueLookups.add(lookup);
  }

  /** On a cycle, what an evaluation uses depends on where it began, so nothing is taken away. */
  private recordValue([path, name, followed, lookups]: Evaluated): void {
    const { uses } = this.entry(path);
    const grounds = uses.value.values.get(name) ?? {
      followed: new Map<string, Set<string>>(),
      lookups: new Set<string>(),
    };
    const addAll = (known: Set<string>, keys: readonly string[]): Set<string> => {
      if (!keys.every((key) => known.has(key))) uses.revise().values.set(name, grounds);
      for (const key of keys) known.add(key);
      return known;
    };
    addAll(grounds.lookups, lookups);
    for (const [other, keys] of followed)
      grounds.followed.set(other, addAll(grounds.followed.get(other) ?? new Set(), keys));
  }

  entry(key: string): Entry {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = new Entry();
      this.entries.set(key, entry);
    }
    return entry;
  }
}
