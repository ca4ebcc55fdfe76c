/**
 * Finds the results in a snapshot that changes may have made wrong. An edited file is checked first, and its new outline
 * says which names the edit concerns. Files that use those are checked next, and the concern goes further only through
 * what then comes out differently. Where names cannot bound it, all the importers of a module are checked again.
 * It works on the snapshot as the last run left it, so nothing is recorded there until it has finished.
 */

import type { ModuleResolver } from "../../modules/resolver.ts";
import { closestName } from "../../rules/spelling.ts";
import { EVERY_MEMBER } from "../../types/footprint.ts";
import { attributeOfStore, Concern, Edit, headerKeyOf, moveNotes, storesIn } from "./edit.ts";
import { ImportGraph } from "./import-graph.ts";
import type { Fact, Journal, Outline, Question } from "./journal.ts";
import { isAboutPaths, mentionedWord, outcomeOf } from "./links.ts";
import type { Sought } from "./mentions.ts";
import { isUsedIn, linesMentioning } from "./mentions.ts";
import type { Insides } from "./snapshot.ts";
import { keyOfFact, type Snapshot } from "./snapshot.ts";

export interface Changes {
  /** Files to be checked whose content has changed. */
  readonly edited: readonly string[];
  /** Other files of which nothing that is recorded holds any more. */
  readonly replaced: readonly string[];
  readonly haveFoldersChanged: boolean;
}

export interface Surroundings {
  /** One that sees the files as they now are. */
  resolver(): ModuleResolver;
  /** In any encoding that keeps ASCII as it is. Empty if the file cannot be read. */
  readText(path: string): string;
  /** Whether this run checks the file when it has no result. */
  isInRun(path: string): boolean;
}

export class Invalidation {
  private readonly graph: ImportGraph;
  private readonly dropped = new Set<string>();
  private readonly edited = new Set<string>();
  private readonly edits = new Map<string, Edit>();
  /** The answers that this run has given so far, by fact and path. */
  private readonly answers = new Map<string, string | null>();
  /** What has been looked for already, each with the file in which. */
  private readonly searched = new Set<string>();
  private readonly texts = new Map<string, string>();
  private readonly pending: [path: string, concern: Concern][] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly surroundings: Surroundings,
  ) {
    this.graph = new ImportGraph(snapshot);
  }

  apply({ edited, replaced, haveFoldersChanged }: Changes): void {
    const { entries, folders } = this.snapshot;
    for (const path of edited) {
      this.edited.add(path);
      this.recheck(path);
    }
    for (const path of [...replaced, ...edited.filter((one) => !entries.get(one)?.insides.outline)]) this.replace(path);
    if (haveFoldersChanged || this.dropped.size > 0) {
      // Asking everything again lists each folder that still matters.
      folders.clear();
      this.followLinksAgain();
    }
    if (haveFoldersChanged) this.recheckSearchers(() => true);
    for (const path of replaced) entries.delete(path);
    for (const path of edited) {
      const entry = entries.get(path);
      if (entry) entry.version = null;
    }
  }

  /** What the check of a file must answer. */
  questionsFor(path: string): Question[] {
    const facts = this.dropped.has(path) ? undefined : this.snapshot.entries.get(path)?.insides.facts;
    return [...(facts?.values() ?? [])].flatMap(([body, topic, answer]) =>
      answer === null ? [] : [[body, topic] as const],
    );
  }

  /** Takes the journals of a round of checks, by path. */
  absorb(journals: ReadonlyMap<string, Journal | null>): void {
    for (const journal of journals.values())
      for (const [path, fact] of journal?.facts ?? []) this.answers.set(`${keyOfFact(fact)} ${path}`, fact[2]);
    for (const [path, journal] of journals) {
      const outline = journal?.outline;
      const before = this.dropped.has(path) ? null : this.snapshot.entries.get(path)?.insides.outline;
      if (before && outline) this.compare(path, before, outline);
      else if (this.edited.has(path)) this.replace(path);
      else if (before) this.drop(path);
    }
    for (let next = this.pending.pop(); next; next = this.pending.pop()) this.spread(...next);
  }

  private compare(path: string, before: Outline, after: Outline): void {
    const edit = new Edit(before, after);
    const { concern, changedBodies } = edit;
    const { facts } = this.insidesOf(path);
    for (const [key, fact] of [...facts]) {
      const [body, , answer] = fact;
      const now = answer === null ? undefined : this.answers.get(`${key} ${path}`);
      if (answer === null ? changedBodies.has(body) : now !== answer) this.doubt(fact, before, concern);
      if (answer !== null && now === undefined) facts.delete(key);
    }
    if (this.edited.has(path)) {
      this.edits.set(path, edit);
      for (const entry of this.snapshot.entries.values())
        entry.diagnostics &&= moveNotes(entry.diagnostics, path, edit);
      const bodies = after.parts.filter(([key]) => changedBodies.has(key));
      // A body that had the word, and has lost it, was consulted.
      const isInChangedBody = (word: string): boolean => {
        const lines = this.textOf(path).split(/\r\n?|\n/);
        return bodies.some(([, , , , first, last]) => lines.slice(first - 1, last).some((line) => line.includes(word)));
      };
      if (this.snapshot.hasProjectSearches)
        this.dropProjectSearchers(path, (word) => edit.touchesData || concern.stored.size > 0 || isInChangedBody(word));
    }
    this.pending.push([path, concern]);
  }

  private insidesOf(path: string): Insides {
    return this.snapshot.entry(path).insides;
  }

  /** The fact may no longer hold. */
  private doubt([body, topic]: Fact, { parts }: Outline, concern: Concern): void {
    const header = parts.find(([key]) => key === headerKeyOf(body));
    if (topic === "whole" || header === undefined) concern.isWhole = true;
    else if (topic === "return") concern.addPart(header);
    else concern.addMember(attributeOfStore(topic), body);
  }

  private spread(path: string, concern: Concern): void {
    if (this.dropped.has(path)) return;
    const { names, members, stored, sought, followed } = concern;
    const attributes = [...members, ...stored];
    if (
      concern.isWhole ||
      [...names, ...members].some((name) => !/^\w+$/.test(name)) ||
      (names.size + members.size > 0 && this.isReadWhole(path, members))
    ) {
      this.replace(path);
      return;
    }
    const { readers, asked } = this.insidesOf(path);
    for (const [reader, keys] of readers) if (keys.some((key) => followed.has(key))) this.recheck(reader);
    if (names.size + attributes.length === 0) return;
    this.recheckSearchers((word) => sought.has(word) || attributes.some((name) => name.endsWith(word)));
    const importers = this.graph.importersOf(path);
    for (const key of importers) this.recheckLookups(key, attributes, [...names, ...members]);
    for (const name of names) this.seek({ name, isMember: false }, asked.has(name) ? importers : [path], path);
    for (const name of members) this.seek({ name, isMember: true }, importers, path);
  }

  /** A protocol or an abstract base asks for one of the members, or the module is the source of a stub. */
  private isReadWhole(path: string, members: ReadonlySet<string>): boolean {
    if (members.size === 0) return this.graph.isImplementation(path);
    const { sharedLookups } = this.snapshot.entry(path).ties;
    const isImplicit = [...members].some((name) => this.snapshot.sharedLookups.has(name));
    return isImplicit || sharedLookups.has(EVERY_MEMBER) || this.graph.isImplementation(path);
  }

  private recheckLookups(key: string, attributes: readonly string[], defined: readonly string[]): void {
    const { lookups, sharedLookups } = this.snapshot.entry(key).ties;
    if (attributes.some((name) => sharedLookups.has(name))) this.drop(key);
    const isMeant = (lookup: string): boolean =>
      lookup.startsWith("~") && closestName(lookup.slice(1), defined) !== undefined;
    if (attributes.some((name) => lookups.has(`.${name}`)) || [...lookups].some(isMeant)) this.recheck(key);
  }

  private seek(sought: Sought, files: readonly string[], home: string): void {
    for (const path of files) {
      const id = `${sought.isMember} ${sought.name} ${path === home} ${path}`;
      if (this.dropped.has(path) || this.searched.has(id) || !this.snapshot.entries.has(path)) continue;
      this.searched.add(id);
      const lines = linesMentioning(this.textOf(path), sought);
      if (lines.length === 0 && path !== home) continue;
      this.recheck(path);
      // An edited file's text goes with its new outline.
      const outline = this.edits.get(path)?.after ?? this.insidesOf(path).outline;
      if (outline) this.pending.push([path, this.concernOfUses(path, outline, sought, lines, home)]);
      else this.drop(path);
    }
  }

  /** What else in a file may come out differently, short of the facts that checking it will answer. */
  private concernOfUses(
    path: string,
    outline: Outline,
    sought: Sought,
    lines: readonly number[],
    home: string,
  ): Concern {
    const concern = new Concern();
    const willAnswer = this.surroundings.isInRun(path);
    const facts = [...this.insidesOf(path).facts.values()].filter(([, , answer]) => answer === null || !willAnswer);
    for (const part of outline.parts) {
      const [key, kind, , , first, last] = part;
      if (kind !== "body") {
        const isAtHome = path === home && key.includes(".");
        if (isUsedIn(part, sought, isAtHome)) concern.addPart(part);
        continue;
      }
      if (!lines.some((line) => first <= line && line <= last)) continue;
      // Those who follow a body note the members that they look up.
      if (!sought.isMember) concern.followed.add(key);
      for (const fact of facts.filter(([body]) => body === key)) {
        if (fact[1] !== "whole" || !sought.isMember) this.doubt(fact, outline, concern);
        else
          for (const store of storesIn(part))
            if (store.startsWith(".")) concern.addMember(attributeOfStore(store), key);
      }
    }
    return concern;
  }

  private textOf(path: string): string {
    let text = this.texts.get(path);
    if (text === undefined) {
      text = this.surroundings.readText(path);
      this.texts.set(path, text);
    }
    return text;
  }

  private recheck(path: string): void {
    const entry = this.snapshot.entries.get(path);
    if (entry) entry.diagnostics = null;
  }

  /** The checks that looked through their package for such a word. */
  private recheckSearchers(concerns: (word: string) => boolean): void {
    for (const entry of this.snapshot.entries.values()) {
      const isConcerned = (lookup: string): boolean => lookup.startsWith("?") && concerns(lookup.slice(1));
      if (entry.diagnostics && [...entry.ties.lookups].some(isConcerned)) entry.diagnostics = null;
    }
  }

  /** A library's model keeps what it finds in the project, so all who use that model rest on it. */
  private dropProjectSearchers(path: string, mayMatter: (word: string) => boolean): void {
    for (const [key, entry] of this.snapshot.entries) {
      for (const [request, outcome] of entry.ties.links) {
        const word = mentionedWord(request);
        if (word === undefined || isAboutPaths(request)) continue;
        const mentions = (request.startsWith("?paths ") ? path : this.textOf(path)).includes(word);
        if (mentions !== outcome.split("\n").includes(path) || (mentions && mayMatter(word))) this.drop(key);
      }
    }
  }

  /** For a file of which nothing is known to have stayed the same. */
  private replace(path: string): void {
    if (path.endsWith(".py") && !this.searched.has(path)) {
      this.searched.add(path);
      this.recheckSearchers((word) => this.textOf(path).includes(word));
      if (this.snapshot.hasProjectSearches) this.dropProjectSearchers(path, () => true);
    }
    this.drop(path);
  }

  private followLinksAgain(): void {
    const resolver = this.surroundings.resolver();
    for (const [key, entry] of this.snapshot.entries) {
      if (this.dropped.has(key)) continue;
      const module = resolver.moduleOfKey(key);
      const holds = ([request, outcome]: [string, string]) => outcomeOf(resolver, module, request) === outcome;
      // The bundled stubs have no links, yet they lead into a copy of the standard library.
      if (resolver.hasStandardCopy || ![...entry.ties.links].every(holds)) this.drop(key);
    }
  }

  /** With all that rests on it. */
  private drop(first: string): void {
    if (this.dropped.has(first)) return;
    for (const key of this.graph.importersOf(first)) {
      const entry = this.dropped.has(key) ? undefined : this.snapshot.entries.get(key);
      this.dropped.add(key);
      for (const reader of entry?.insides.readers.keys() ?? []) this.recheck(reader);
      entry?.reset();
    }
  }
}
