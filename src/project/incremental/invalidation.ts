/**
 * Drops from a snapshot the results that changes may have made wrong. A file rests on every module that its links
 * lead to, directly or not, but on the body of a function there only through the facts recorded about that body.
 */

import type { Typeshed } from "../../modules/typeshed.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { BodyEdit, moveNotes } from "./body-edit.ts";
import type { Fact, Journal, Outline, Question } from "./journal.ts";
import { mentionedWord, outcomeOf } from "./links.ts";
import { outlineOf } from "./outline.ts";
import type { ObservedFiles } from "./recorder.ts";
import { keyOfFact, type Snapshot } from "./snapshot.ts";

/** Edits are compared on the main thread, which must not run out of memory. Further ones count as changes of surface. */
const MOST_CHARACTERS_COMPARED = 4 * 2 ** 20;

export interface Changes {
  /** Files to be checked whose content has changed. */
  readonly edited: readonly string[];
  /** Other files of which nothing that is recorded holds any more. */
  readonly replaced: readonly string[];
  readonly haveFoldersChanged: boolean;
}

export class Invalidation {
  private readonly project: Project;
  private readonly dropped = new Set<string>();
  private readonly edits = new Map<string, BodyEdit>();
  /** By path. Other files' results stand only if checking the file gives these answers again. */
  private readonly doubts = new Map<string, readonly Fact[]>();
  private importers: Map<string, string[]> | undefined;

  constructor(
    private readonly snapshot: Snapshot,
    config: ProjectConfig,
    private readonly files: ObservedFiles,
    typeshed: Typeshed,
  ) {
    this.project = new Project(config, files, typeshed);
  }

  apply({ edited, replaced, haveFoldersChanged }: Changes): void {
    const { entries, folders } = this.snapshot;
    this.project.analysis(edited);
    for (const path of replaced) this.drop(path);
    this.dropSearchers([...edited, ...replaced]);
    for (const path of edited) if (this.dropped.has(path) || !this.absorbEdit(path)) this.drop(path);
    for (const path of [...edited, ...replaced]) {
      const entry = entries.get(path);
      if (this.dropped.has(path)) entries.delete(path);
      else if (entry) entry.version = null;
    }
    if (haveFoldersChanged || this.dropped.size > 0) {
      // Asking everything again lists each folder that still matters.
      folders.clear();
      this.followLinksAgain();
    }
    for (const entry of this.edits.size > 0 ? entries.values() : []) {
      entry.diagnostics &&= moveNotes(entry.diagnostics, this.edits);
    }
    this.snapshot.observe(this.files.takeObservations());
  }

  /** What the check of each edited file must answer. */
  questions(): Map<string, Question[]> {
    const open = [...this.doubts].filter(([path]) => !this.dropped.has(path));
    return new Map(open.map(([path, facts]) => [path, facts.map(([body, topic]) => [body, topic])]));
  }

  /** Takes the journals of checking the edited files, before they are recorded. */
  settleDoubts(journals: readonly Journal[]): void {
    const answers = new Map<string, string | null>();
    for (const [path, fact] of journals.flatMap((journal) => journal.facts)) {
      if (this.doubts.has(path)) answers.set(`${keyOfFact(fact)} ${path}`, fact[2]);
    }
    for (const [path, facts] of this.doubts) {
      if (facts.some((fact) => answers.get(`${keyOfFact(fact)} ${path}`) !== fact[2])) this.drop(path);
    }
    this.doubts.clear();
  }

  /** Returns whether the edit may turn out to concern no other file. */
  private absorbEdit(path: string): boolean {
    const entry = this.snapshot.entries.get(path);
    const before = entry?.details.outline;
    const after = before && this.currentOutline(path);
    if (!entry || !before || after?.surface !== before.surface) return false;

    const edit = new BodyEdit(before, after);
    const { facts, readers } = entry.details;
    const doubts: Fact[] = [];
    const oldFacts = [...facts.values()];
    facts.clear();
    for (const [body, topic, answer] of oldFacts) {
      const moved = edit.moveBody(body);
      if (moved === undefined) continue;
      if (edit.hasChanged(body) && answer === null) return false;
      const fact: Fact = [moved, topic, answer];
      facts.set(keyOfFact(fact), fact);
      if (edit.hasChanged(body)) doubts.push(fact);
    }
    for (const [reader, bodies] of readers) {
      const result = this.snapshot.entries.get(reader);
      if (result && bodies.some((body) => edit.hasChanged(body))) result.diagnostics = null;
      readers.set(
        reader,
        bodies.flatMap((body) => edit.moveBody(body) ?? []),
      );
    }
    entry.diagnostics = null;
    this.edits.set(path, edit);
    this.doubts.set(path, doubts);
    return true;
  }

  private currentOutline(path: string): Outline | null {
    const { resolver, analyzer } = this.project.analysis();
    const module = resolver.moduleAt(path);
    if (this.project.parsedSize + module.text.length > MOST_CHARACTERS_COMPARED) return null;
    try {
      return analyzer.run(() => outlineOf(module));
    } catch {
      // Checking the file will meet the same trouble with a larger stack, or report it.
      this.project.filesChanged([path]);
      return null;
    }
  }

  /** Those that looked for a word which a changed file had, or now has. */
  private dropSearchers(changed: readonly string[]): void {
    const { resolver } = this.project.analysis();
    const sources = changed.filter((path) => path.endsWith(".py"));
    for (const [key, entry] of sources.length > 0 ? this.snapshot.entries : []) {
      for (const [request, outcome] of entry.details.links) {
        const word = mentionedWord(request);
        const concerns = (path: string): boolean =>
          path !== key && word !== undefined && (outcome.includes(path) || resolver.moduleAt(path).text.includes(word));
        if (sources.some(concerns)) this.drop(key);
      }
    }
  }

  private followLinksAgain(): void {
    const { resolver } = this.project.analysis();
    for (const [key, entry] of this.snapshot.entries) {
      if (this.dropped.has(key)) continue;
      const module = resolver.moduleOfKey(key);
      const holds = ([request, outcome]: [string, string]) => outcomeOf(resolver, module, request) === outcome;
      // The bundled stubs have no links, yet they lead into a copy of the standard library.
      if (resolver.hasStandardCopy || ![...entry.details.links].every(holds)) this.drop(key);
    }
  }

  /** With all that rests on it. */
  private drop(first: string): void {
    this.importers ??= this.findImporters();
    const pending = [first];
    for (let key = pending.pop(); key !== undefined; key = pending.pop()) {
      if (this.dropped.has(key)) continue;
      this.dropped.add(key);
      this.snapshot.entries.get(key)?.reset();
      for (const importer of this.importers.get(key) ?? []) pending.push(importer);
    }
  }

  private findImporters(): Map<string, string[]> {
    const importers = new Map([...this.snapshot.entries.keys()].map((key): [string, string[]] => [key, []]));
    for (const [key, entry] of this.snapshot.entries) {
      for (const [request, outcome] of entry.details.links) {
        const used = mentionedWord(request) === undefined ? [outcome] : outcome.split("\n");
        for (const path of used) importers.get(path)?.push(key);
      }
    }
    return importers;
  }
}
