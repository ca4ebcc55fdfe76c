/** Takes results out of a snapshot: one file's, or all that rests on a module where nothing finer bounds a change. */

import type { ModuleResolver } from "../../modules/resolver.ts";
import type { ImportGraph } from "./import-graph.ts";
import { isAboutPaths, mentionedWord, outcomeOf } from "./links.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Surroundings {
  /** One that sees the files as they now are. */
  resolver(): ModuleResolver;
  /** In any encoding that keeps ASCII as it is. Empty if the file cannot be read. */
  readText(path: string): string;
  /** Whether this run checks the file when it has no result. */
  isInRun(path: string): boolean;
}

export class Discards {
  private readonly dropped = new Set<string>();
  private readonly newlyDropped = new Set<string>();
  private readonly replaced = new Set<string>();
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly graph: ImportGraph,
    private readonly surroundings: Surroundings,
  ) {}

  get hasDropped(): boolean {
    return this.dropped.size > 0;
  }

  isDropped(key: string): boolean {
    return this.dropped.has(key);
  }

  textOf(path: string): string {
    let text = this.texts.get(path);
    if (text === undefined) {
      text = this.surroundings.readText(path);
      this.texts.set(path, text);
    }
    return text;
  }

  recheck(path: string): void {
    const entry = this.snapshot.entries.get(path);
    if (entry) entry.diagnostics = null;
  }

  /** The checks that looked through their package for such a word. */
  recheckSearchers(concerns: (word: string) => boolean): void {
    const isConcerned = (lookup: string): boolean => lookup.startsWith("?") && concerns(lookup.slice(1));
    for (const entry of this.snapshot.entries.values())
      if (entry.diagnostics && [...entry.uses.value.lookups.keys()].some(isConcerned)) entry.diagnostics = null;
  }

  /** A library's model keeps what it finds in the project, so all who use that model rest on it. */
  dropProjectSearchers(path: string, mayMatter: (word: string) => boolean): void {
    for (const [key, entry] of this.snapshot.entries) {
      for (const [request, outcome] of entry.links.value) {
        const word = mentionedWord(request);
        if (word === undefined || isAboutPaths(request)) continue;
        const mentions = (request.startsWith("?paths ") ? path : this.textOf(path)).includes(word);
        if (mentions !== outcome.split("\n").includes(path) || (mentions && mayMatter(word))) this.drop(key);
      }
    }
  }

  /** For a file of which nothing is known to have stayed the same. */
  replace(path: string): void {
    if (path.endsWith(".py") && !this.replaced.has(path)) {
      this.replaced.add(path);
      this.recheckSearchers((word) => this.textOf(path).includes(word));
      if (this.snapshot.hasProjectSearches) this.dropProjectSearchers(path, () => true);
    }
    this.drop(path);
  }

  followLinksAgain(): void {
    const resolver = this.surroundings.resolver();
    for (const [key, entry] of this.snapshot.entries) {
      if (this.dropped.has(key)) continue;
      const module = resolver.moduleOfKey(key);
      const holds = ([request, outcome]: [string, string]) => outcomeOf(resolver, module, request) === outcome;
      // The bundled stubs have no links, yet they lead into a copy of the standard library.
      if (resolver.hasStandardCopy || ![...entry.links.value].every(holds)) this.drop(key);
    }
  }

  /** With all that rests on it. */
  drop(first: string): void {
    if (this.dropped.has(first)) return;
    for (const key of this.graph.importersOf(first)) {
      const entry = this.dropped.has(key) ? undefined : this.snapshot.entries.get(key);
      this.dropped.add(key);
      if (entry) this.newlyDropped.add(key);
      entry?.reset();
    }
  }

  /** A check that searched its package uses modules that it does not import. */
  recheckFollowersOfDropped(): void {
    const { newlyDropped } = this;
    if (newlyDropped.size === 0) return;
    for (const entry of this.snapshot.entries.values())
      if (entry.diagnostics && [...entry.uses.value.followed.keys()].some((path) => newlyDropped.has(path)))
        entry.diagnostics = null;
    newlyDropped.clear();
  }
}
