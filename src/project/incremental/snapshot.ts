/** What one run leaves for the next: each file's result, and all that the results rest on. */

import { NO_STEPS, type Step, type Steps } from "../../rules/steps.ts";
import type { FileDiagnostic, FileResult } from "../results.ts";
import { type Hashes, hashesOf, NO_HASHES } from "./hashes.ts";
import type { Answered, Answers, Checked, Contents, Observations, Outline, Version } from "./journal.ts";

/** The digest of a file or folder that cannot be read begins with this. */
export const UNREADABLE = "!";

/** A step of a module's check, or the name of a query that has been asked about the module. */
export type Reader = Step | string;

const WORD = Int32Array.BYTES_PER_ELEMENT;
const padded = (length: number): number => Math.ceil(length / WORD) * WORD;

/** What an entry holds besides its result, kept as bytes until an edit concerns it. */
class Details {
  readonly reads = new Map<Reader, Hashes>();
  /** As JSON, by the query's name. */
  readonly answers = new Map<Reader, Uint8Array>();
  /** The index of the file as hashes, and its outline as JSON. */
  readonly own = new Map<Reader, Uint8Array>();

  get tables(): Map<Reader, Hashes | Uint8Array>[] {
    return [this.reads, this.answers, this.own];
  }
}

const encode = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value));
const decode = (bytes: Uint8Array | undefined) => bytes && JSON.parse(new TextDecoder().decode(bytes));
const bytesOf = ({ buffer, byteOffset, byteLength }: Hashes | Uint8Array) =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A module, or another file that the resolver read. */
export class Entry {
  /** Null if it was never read. */
  version: Version | null = null;
  /** Null unless it has been checked. */
  hasSyntaxErrors: boolean | null = null;
  /** Null if it must be checked again. */
  diagnostics: readonly FileDiagnostic[] | null = null;
  /** The later steps that must be repeated before its diagnostics can be trusted. Never stored. */
  doubted: Steps = NO_STEPS;
  readonly details = new Details();

  get outline(): Outline | null {
    return decode(this.details.own.get("outline")) ?? null;
  }

  get index(): Hashes | undefined {
    const bytes = this.details.own.get("index");
    return bytes && new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / WORD);
  }

  setContents(contents: Contents | null): void {
    const { own } = this.details;
    own.clear();
    if (contents?.outline) own.set("outline", encode(contents.outline));
    if (contents?.index) own.set("index", bytesOf(contents.index));
  }

  answersTo(query: string): Answers {
    return decode(this.details.answers.get(query)) ?? [];
  }

  addAnswers(query: string, more: readonly Answered[]): void {
    const { reads, answers } = this.details;
    answers.set(query, encode([...new Map([...this.answersTo(query), ...more.flatMap((one) => one.answers)])]));
    reads.set(query, hashesOf(reads.get(query) ?? NO_HASHES, ...more.map((one) => one.reads)));
  }

  forgetAnswers(query: string): void {
    this.details.reads.delete(query);
    this.details.answers.delete(query);
  }

  forgetResult(): void {
    const { reads } = this.details;
    this.diagnostics = null;
    this.doubted = NO_STEPS;
    for (const reader of reads.keys()) if (typeof reader !== "string") reads.delete(reader);
  }
}

type StoredEntry = [key: string, Version | null, hasSyntaxErrors: boolean | null, readonly FileDiagnostic[] | null];
type StoredResults = [folders: [string, string][], entries: StoredEntry[]];
/** The names that the tables have, and for each table of each entry its size, and then each name's number and length. */
type Directory = [names: Reader[], numbers: number[]];

export class Snapshot {
  /** By the resolver's key, which for a file is its path. */
  readonly entries = new Map<string, Entry>();
  readonly folders = new Map<string, string>();
  /** It differs from its stored form. */
  isModified = false;
  /** Something changed while it was being made, so its parts may not agree and it must not be used again. */
  isTorn = false;
  private stored: { readonly bytes: Uint8Array; readonly entries: readonly Entry[] } | null = null;

  /** The two parts that `serialise` gave. */
  static parse(results: string, details: Uint8Array): Snapshot {
    const snapshot = new Snapshot();
    const [folders, entries]: StoredResults = JSON.parse(results);
    for (const [folder, digest] of folders) snapshot.folders.set(folder, digest);
    for (const [key, version, hasSyntaxErrors, diagnostics] of entries)
      Object.assign(snapshot.entry(key), { version, hasSyntaxErrors, diagnostics });
    snapshot.stored = { bytes: details, entries: [...snapshot.entries.values()] };
    return snapshot;
  }

  /** Call it before using the details of any entry. A run in which nothing has changed need not. */
  unpack(): void {
    if (this.stored === null) return;
    const { bytes, entries } = this.stored;
    this.stored = null;
    const { buffer, byteOffset } = bytes.byteOffset % WORD === 0 ? bytes : new Uint8Array(bytes);
    const [length] = new Int32Array(buffer, byteOffset, 1);
    const [names, numbers]: Directory = decode(new Uint8Array(buffer, byteOffset + WORD, length));
    let [next, offset] = [0, byteOffset + WORD + padded(length)];
    for (const { details } of entries) {
      for (const table of details.tables) {
        for (let count = numbers[next++]; count > 0; count--) {
          const [name, size] = [names[numbers[next++]], numbers[next++]];
          const isHashes = table === details.reads;
          table.set(
            name,
            isHashes ? new Int32Array(buffer, offset, size / WORD) : new Uint8Array(buffer, offset, size),
          );
          offset += padded(size);
        }
      }
    }
  }

  /** The results are one line of JSON, which is all that a run reads when nothing has changed. */
  serialise(): { results: string; details: Uint8Array } {
    const entries = Array.from(
      this.entries,
      ([key, entry]): StoredEntry => [key, entry.version, entry.hasSyntaxErrors, entry.diagnostics],
    );
    const results = JSON.stringify([[...this.folders], entries] satisfies StoredResults);
    return { results, details: this.stored?.bytes ?? this.pack() };
  }

  private pack(): Uint8Array {
    const names = new Map<Reader, number>();
    const numbers: number[] = [];
    const pieces: (Hashes | Uint8Array)[] = [];
    for (const { details } of this.entries.values()) {
      for (const table of details.tables) {
        numbers.push(table.size);
        table.forEach((piece, name) => {
          if (!names.has(name)) names.set(name, names.size);
          numbers.push(names.get(name) as number, piece.byteLength);
          pieces.push(piece);
        });
      }
    }
    const directory = encode([[...names.keys()], numbers] satisfies Directory);
    const all = [Int32Array.of(directory.length), directory, ...pieces];
    const bytes = new Uint8Array(all.reduce((sum, { byteLength }) => sum + padded(byteLength), 0));
    const words = new Int32Array(bytes.buffer);
    let offset = 0;
    for (const piece of all) {
      if (piece instanceof Int32Array) words.set(piece, offset / WORD);
      else bytes.set(piece, offset);
      offset += padded(piece.byteLength);
    }
    return bytes;
  }

  resultOf(path: string): FileResult | undefined {
    const diagnostics = this.entries.get(path)?.diagnostics;
    return diagnostics ? { path, diagnostics, failure: null } : undefined;
  }

  /** The files that must be checked, each with the steps that may be repeated in place of that. */
  due(paths: readonly string[]): Map<string, Steps> {
    const due = new Map<string, Steps>();
    for (const path of paths) {
      const entry = this.entries.get(path);
      if (!entry?.diagnostics || entry.doubted !== NO_STEPS) due.set(path, entry?.doubted ?? NO_STEPS);
    }
    if (due.size > 0) this.unpack();
    return due;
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

  addAnswers(answered: readonly Answered[]): void {
    const groups = new Map<string, Answered[]>();
    for (const one of answered) {
      const key = `${one.query} ${one.module}`;
      if (!groups.get(key)?.push(one)) groups.set(key, [one]);
    }
    for (const group of groups.values()) this.entry(group[0].module).addAnswers(group[0].query, group);
  }

  /** Takes what was `due`, and returns a result for each of the paths. */
  record(checked: readonly Checked[], paths: readonly string[]): FileResult[] {
    // A file may have been read for another's check.
    for (const { journal } of checked) if (journal) this.observe(journal);
    this.addAnswers(checked.flatMap(({ journal }) => journal?.answered ?? []));
    const fresh = new Map<string, FileResult>();
    for (const { result, journal } of checked) {
      const entry = this.entry(result.path);
      entry.doubted = NO_STEPS;
      if (!journal?.repeated) {
        fresh.set(result.path, result);
        entry.forgetResult();
        entry.setContents(journal?.contents ?? null);
        entry.hasSyntaxErrors = journal?.contents?.hasSyntaxErrors ?? true;
        const wasRead = entry.version !== null && !entry.version.digest.startsWith(UNREADABLE);
        if (wasRead && journal?.contents) entry.diagnostics = result.diagnostics;
      }
      for (const [step, reads] of journal?.reads ?? []) entry.details.reads.set(step, reads);
    }
    return paths.flatMap((path) => fresh.get(path) ?? this.resultOf(path) ?? []);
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
