/**
 * Finds the results in a snapshot that changes may have made wrong. An edited file is checked first, and its new outline
 * says which names and classes the edit concerns. Files that use those are checked next, and the concern goes further
 * only through what may then come out differently. Where nothing bounds it, all the importers of a module are checked
 * again. It works on the snapshot as the last run left it, so nothing is recorded there until it has finished.
 */

import { closestName } from "../../rules/spelling.ts";
import { NO_STEPS, Step, type Steps } from "../../rules/steps.ts";
import { ANY_ASKER, EVERY_MEMBER } from "../../types/footprint.ts";
import { Concern, outermostNameIn, summaryKeyOf, wordsIn } from "./concern.ts";
import { Discards, type Surroundings } from "./discards.ts";
import { attributeOfStore, Edit, headerKeyOf, moveNotes } from "./edit.ts";
import { ImportGraph, isNamespaceKey } from "./import-graph.ts";
import type { Fact, Journal, Outline, Part, Question } from "./journal.ts";
import type { Sought } from "./mentions.ts";
import { isUsedIn, linesMentioning, spellings } from "./mentions.ts";
import { BODY_SUFFIX } from "./outline.ts";
import type { Insides } from "./snapshot.ts";
import { keyOfFact, type Snapshot } from "./snapshot.ts";
import { type User, Users } from "./users.ts";

export interface Changes {
  /** Files to be checked whose content has changed. */
  readonly edited: readonly string[];
  /** Other files of which nothing that is recorded holds any more. */
  readonly replaced: readonly string[];
  readonly haveFoldersChanged: boolean;
}

export class Invalidation {
  private readonly graph: ImportGraph;
  private readonly users: Users;
  private readonly discards: Discards;
  private readonly edited = new Set<string>();
  /** The files that had no result to begin with, so that what they use is not known. */
  private readonly unchecked = new Set<string>();
  private readonly edits = new Map<string, Edit>();
  /** The answers that this run has given so far, by fact and path. */
  private readonly answers = new Map<string, string | null>();
  /** The steps that have been taken already. */
  private readonly taken = new Set<string>();
  private readonly mentioningBodies = new Map<string, ReadonlySet<string>>();
  /** By path, the later steps that a change may have given something to say, and those that have been repeated for that. */
  private readonly doubted = new Map<string, Steps>();
  private readonly repeated = new Map<string, Steps>();
  private readonly pending: [path: string, concern: Concern][] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly surroundings: Surroundings,
  ) {
    this.graph = new ImportGraph(snapshot);
    this.users = new Users(snapshot);
    this.discards = new Discards(snapshot, this.graph, surroundings);
    for (const [key, entry] of snapshot.entries) if (entry.diagnostics === null) this.unchecked.add(key);
  }

  apply({ edited, replaced, haveFoldersChanged }: Changes): void {
    const { entries, folders } = this.snapshot;
    for (const path of edited) {
      this.edited.add(path);
      this.discards.recheck(path);
    }
    for (const path of [...replaced, ...edited.filter((one) => !entries.get(one)?.insides.value.outline)])
      this.discards.replace(path);
    if (haveFoldersChanged || this.discards.hasDropped) {
      // Asking everything again lists each folder that still matters.
      folders.clear();
      this.discards.followLinksAgain();
    }
    if (haveFoldersChanged) this.discards.recheckSearchers(() => true);
    for (const path of replaced) entries.delete(path);
    for (const path of edited) {
      const entry = entries.get(path);
      if (entry) entry.version = null;
      entry?.wordFilter.clear();
    }
    this.discards.recheckFollowersOfDropped();
  }

  /** What the check of a file must answer. */
  questionsFor(path: string): Question[] {
    const facts = this.discards.isDropped(path) ? undefined : this.snapshot.entries.get(path)?.insides.value.facts;
    return [...(facts?.values() ?? [])].flatMap(([body, topic, answer]) =>
      answer === null ? [] : [[body, topic] as const],
    );
  }

  /** Each step is given once, as repeating it sees all the changes. */
  takeDoubtedSteps(path: string): Steps {
    const [doubted, repeated] = [this.doubted.get(path) ?? NO_STEPS, this.repeated.get(path) ?? NO_STEPS];
    if (doubted !== repeated) this.repeated.set(path, doubted);
    return doubted & ~repeated;
  }

  /** Takes the journals of a round of checks, by path. */
  absorb(journals: ReadonlyMap<string, Journal | null>): void {
    for (const journal of journals.values())
      for (const [path, fact] of journal?.facts ?? []) this.answers.set(`${keyOfFact(fact)} ${path}`, fact[2]);
    for (const [path, journal] of journals) {
      if (journal?.repeated) continue;
      const outline = journal?.outline;
      const before = this.discards.isDropped(path) ? null : this.snapshot.entries.get(path)?.insides.value.outline;
      if (before && outline) this.compare(path, before, outline);
      else if (this.edited.has(path)) this.discards.replace(path);
      else if (before) this.discards.drop(path);
    }
    for (let next = this.pending.pop(); next; next = this.pending.pop()) this.spread(...next);
    this.discards.recheckFollowersOfDropped();
  }

  private compare(path: string, before: Outline, after: Outline): void {
    const edit = new Edit(before, after);
    const { concern, changedBodies } = edit;
    const { facts } = this.insidesOf(path);
    for (const [key, fact] of [...facts]) {
      const [body, , answer] = fact;
      const now = answer === null ? undefined : this.answers.get(`${key} ${path}`);
      if (answer === null ? changedBodies.has(body) : now !== answer) this.doubt(fact, before, concern);
      if (answer !== null && now === undefined) this.snapshot.entry(path).insides.revise().facts.delete(key);
    }
    if (this.edited.has(path)) {
      this.edits.set(path, edit);
      concern.followed.add("text");
      const changedText = this.textOfParts(path, edit.changedParts);
      for (const lookup of this.snapshot.vagueLookups)
        if (lookup.startsWith("!") && changedText.includes(lookup.slice(1))) this.disturb(this.users.seeking(lookup));
      for (const entry of this.snapshot.entries.values())
        entry.diagnostics &&= moveNotes(entry.diagnostics, path, edit);
      // A body that had the word, and has lost it, was consulted.
      const changedBodyText = this.textOfParts(
        path,
        edit.changedParts.filter(([, kind]) => kind === "body"),
      );
      if (this.snapshot.hasProjectSearches)
        this.discards.dropProjectSearchers(
          path,
          (word) => concern.touchesData || concern.stored.size > 0 || changedBodyText.includes(word),
        );
    }
    this.pending.push([path, concern]);
  }

  private textOfParts(path: string, parts: readonly Part[]): string {
    const lines = this.discards.textOf(path).split(/\r\n?|\n/);
    return parts.flatMap(([, , , , first, last]) => lines.slice(first - 1, last)).join("\n");
  }

  private insidesOf(path: string): Insides {
    return this.snapshot.entry(path).insides.value;
  }

  /** The fact may no longer hold. */
  private doubt([body, topic]: Fact, { parts }: Outline, concern: Concern): void {
    const header = parts.find(([key]) => key === headerKeyOf(body));
    if (header === undefined) concern.isWhole = true;
    else if (topic === "summary") concern.followed.add(summaryKeyOf(body));
    else if (topic === "whole" || topic === "return") concern.addPart(header, parts);
    else concern.addMember(attributeOfStore(topic), body);
    if (topic !== "whole") return;
    concern.touchesData = true;
    if (body.includes(".")) concern.addClass(outermostNameIn(body));
  }

  private spread(path: string, concern: Concern): void {
    if (this.discards.isDropped(path)) return;
    const { names, members, classes, headers, followed } = concern;
    this.addClassesReadWhole(path, concern);
    const defined = [...names, ...members.keys()];
    const isVisible = defined.length + classes.size > 0;
    if (
      concern.isWhole ||
      defined.some((name) => !/^\w+$/.test(name)) ||
      (isVisible && this.graph.isImplementation(path))
    ) {
      this.discards.replace(path);
      return;
    }
    if (concern.touchesData && this.snapshot.hasProjectSearches && this.isFirst("data", path))
      this.discards.dropProjectSearchers(path, () => true);
    if (names.size > 0) followed.add("names");
    for (const key of followed) if (this.isFirst("followed", path, key)) this.disturb(this.users.following(path, key));
    this.disturbLookups(path, concern);
    for (const name of classes) this.spreadFromClass(path, name, headers.has(name));
    for (const name of names)
      for (const file of this.askersOf(path, name)) this.seek({ name, isMember: false }, file, path);
    for (const [name, owners] of members) for (const owner of owners) this.spreadFromMember(path, owner, name);
  }

  /** The module itself, and those that may use this name of it. */
  private askersOf(home: string, name: string): readonly string[] {
    const askers = [...this.insidesOf(home).asked].flatMap(([asker, names]) => (names.has(name) ? asker : []));
    return askers.includes(ANY_ASKER) ? this.graph.importersOf(home) : [home, ...askers];
  }

  /** A protocol, or an heir such as a dataclass, may take a member where nobody names it. */
  private addClassesReadWhole(home: string, concern: Concern): void {
    for (const [name, owners] of concern.members) {
      for (const owner of owners) {
        const mayHaveUnseenHeir = concern.followed.has(`=${owner}`) && this.uncheckedImportersOf(home).length > 0;
        const isTaken =
          this.snapshot.sharedLookups.has(name) || this.users.following(home, `all of ${owner}`).length > 0;
        if (isTaken || mayHaveUnseenHeir) concern.addClass(owner);
      }
    }
  }

  /** Returns whether this is new. */
  private isFirst(...work: readonly (string | boolean)[]): boolean {
    const id = work.join(" ");
    const isNew = !this.taken.has(id);
    this.taken.add(id);
    return isNew;
  }

  /** Checks are made again, and values pass the concern on to those that used them. */
  private disturb(users: readonly User[]): void {
    for (const [path, user] of users) {
      if (typeof user === "string") {
        const concern = new Concern();
        concern.followed.add(`=${user}`);
        this.pending.push([path, concern]);
      } else if (user & Step.Types || !this.surroundings.isInRun(path)) this.discards.recheck(path);
      else this.doubted.set(path, (this.doubted.get(path) ?? NO_STEPS) | user);
    }
  }

  /** Those that looked for something by a name that they need not spell. */
  private disturbLookups(home: string, { names, members, stored, storedAnew, sought }: Concern): void {
    const { users, graph } = this;
    const attributes = [...members.keys(), ...stored];
    const defined = [...names, ...members.keys()];
    const isImporter = ([path]: User): boolean => graph.leadsTo(path, home);
    for (const word of [...sought, ...attributes.flatMap(spellings)]) this.disturb(users.seeking(`?${word}`));
    for (const name of [...members.keys(), ...storedAnew]) this.disturb(users.seeking(`.${name}`).filter(isImporter));
    // Without a search of the package, only the stores in the modules of a class's own lineage are looked at.
    const hasMetClass = ([path]: User): boolean => this.snapshot.entry(path).uses.value.meetings.has(home);
    for (const name of stored)
      this.disturb(users.seeking(`:${name}`).filter(storedAnew.has(name) ? isImporter : hasMetClass));
    for (const [name, owners] of members) {
      const seekers = users.seeking(`:${name}`);
      const meeting = seekers.length > 0 ? [...owners].flatMap((owner) => users.meeting(home, owner)) : [];
      this.disturb(seekers.filter(([path]) => meeting.some(([other]) => other === path)));
    }
    if (members.size > 0) this.disturb(users.seeking(`.${EVERY_MEMBER}`).filter(([path]) => path === home));
    // A name that comes or goes may change what is suggested for a misspelt one.
    for (const lookup of defined.length > 0 ? this.snapshot.vagueLookups : [])
      if (lookup.startsWith("~") && closestName(lookup.slice(1), defined) !== undefined)
        this.disturb(users.seeking(lookup).filter(isImporter));
  }

  /** Nothing tells which classes their code meets. */
  private uncheckedImportersOf(home: string): string[] {
    return this.graph.importersOf(home).filter((key) => this.unchecked.has(key) && !isNamespaceKey(key));
  }

  private spreadFromClass(home: string, name: string, isHeader: boolean): void {
    if (!this.isFirst("class", home, name, isHeader)) return;
    for (const key of this.uncheckedImportersOf(home)) this.discards.drop(key);
    for (const [path, positions] of this.users.meeting(home, name)) {
      this.discards.recheck(path);
      // The positions go with the outline of the same run.
      const { outline } = this.insidesOf(path);
      if (outline === null) {
        this.discards.drop(path);
        continue;
      }
      const concern = new Concern();
      for (const part of positions.map((position) => outline.parts[position])) {
        const [key, kind, , , , , , isComputed] = part;
        if (kind === "body") this.addBody(path, part, outline, concern);
        else if (isHeader || isComputed) concern.addPart(part, outline.parts);
        // An attribute's type joins those of its values, which may now be related differently.
        if (kind === "body" && isHeader) this.addStores(key, part, concern);
      }
      this.pending.push([path, concern]);
    }
  }

  private spreadFromMember(home: string, owner: string, name: string): void {
    if (!this.isFirst("member", home, owner, name)) return;
    const sought = { name, isMember: true };
    for (const path of [home, ...this.uncheckedImportersOf(home)]) this.seek(sought, path, home);
    for (const [path] of this.users.meeting(home, owner)) {
      this.seek(sought, path, home);
      // A check may take an instance into a body that names the member.
      const { followed } = this.snapshot.entry(path).uses.value;
      for (const [other, keys] of this.snapshot.entry(path).diagnostics ? followed : [])
        for (const [key, steps] of keys)
          if (key.endsWith(BODY_SUFFIX) && this.bodiesMentioning(other, sought).has(key)) this.disturb([[path, steps]]);
    }
  }

  private bodiesMentioning(path: string, sought: Sought): ReadonlySet<string> {
    const id = `${sought.isMember} ${sought.name} ${path}`;
    let keys = this.mentioningBodies.get(id);
    if (keys === undefined) {
      const lines = linesMentioning(this.discards.textOf(path), sought);
      const parts = (lines.length > 0 && this.outlineOf(path)?.parts) || [];
      const holders = parts.filter(
        ([, kind, , , first, last]) => kind === "body" && lines.some((line) => first <= line && line <= last),
      );
      keys = new Set(holders.map(([key]) => key));
      this.mentioningBodies.set(id, keys);
    }
    return keys;
  }

  /** That which goes with the file's text, once an edited file has been checked. */
  private outlineOf(path: string): Outline | null {
    return this.edits.get(path)?.after ?? this.snapshot.entries.get(path)?.insides.value.outline ?? null;
  }

  private seek(sought: Sought, path: string, home: string): void {
    if (this.discards.isDropped(path) || !this.snapshot.entries.has(path)) return;
    if (!this.isFirst("mention", sought.isMember, sought.name, path === home, path)) return;
    if (path !== home && linesMentioning(this.discards.textOf(path), sought).length === 0) return;
    this.discards.recheck(path);
    const outline = this.outlineOf(path);
    if (outline === null) {
      this.discards.drop(path);
      return;
    }
    const concern = new Concern();
    const bodies = this.bodiesMentioning(path, sought);
    for (const part of outline.parts) {
      const [key, kind] = part;
      if (bodies.has(key)) this.addBody(path, part, outline, concern);
      else if (kind !== "body" && isUsedIn(part, sought, path === home && key.includes(".")))
        concern.addPart(part, outline.parts);
    }
    this.pending.push([path, concern]);
  }

  /** What else may come out differently with a body, short of the facts that checking its file will answer. */
  private addBody(path: string, [key]: Part, outline: Outline, concern: Concern): void {
    concern.followed.add(key);
    const willAnswer = this.surroundings.isInRun(path);
    for (const fact of this.insidesOf(path).facts.values())
      if (fact[0] === key && (fact[2] === null || !willAnswer)) this.doubt(fact, outline, concern);
  }

  private addStores(key: string, body: Part, concern: Concern): void {
    for (const store of wordsIn(body)) if (store.startsWith(".")) concern.addMember(attributeOfStore(store), key);
  }
}
