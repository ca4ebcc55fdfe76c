/**
 * Where the trees of a module, or of all the modules around one, store to a name, call it, derive from it or spell it.
 *
 *     sitesAround(STORES, module, "limit")    // `Cart.limit = 3` and `Cart.low, Cart.limit = 1, 9`, wherever they stand
 *
 * A search rests on the sites that it gives, and on there being no others: an edit disturbs it only if it changes a part
 * that has, or had, the key. For that, an index goes by how a body is written and looks up no name outside it.
 */

import { bodyScope, everyExecution, executionsIn } from "../binding/bind.ts";
import { hasEventIn } from "../binding/flow.ts";
import { type Execution, type Scope, SourceKind, unmangled } from "../binding/scope.ts";
import type { Reach } from "../modules/neighbours.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { WordHolders } from "../modules/text-search.ts";
import { database } from "../query/database.ts";
import { Memo, memoised } from "../query/memo.ts";
import { fileOf, loader, moduleOf } from "../query/modules.ts";
import { blocksOf, namesBoundBy } from "../query/statements.ts";
import { beginReads, factHash, hashText, NO_READS, note, Source, takeReads, unnoted } from "../query/trace.ts";
import { ALL_STATEMENTS, placeAround, WatchedModule } from "../query/watch.ts";
import { NodeKind, type Span, type Statement } from "../syntax/nodes.ts";
import { countWhile, startWithDecorators } from "../syntax/spans.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { ANY_MENTION, type Sieve } from "./sieves.ts";

export type { Reach };

export interface Site<Item> {
  readonly item: Item;
  /** That of the body in which it runs. */
  readonly scope: Scope;
  readonly start: number;
  /** The node around it, in an index of nodes. */
  readonly parent: SyntaxNode | undefined;
}

type Sites<Item> = readonly Site<Item>[];
export type Add<Item> = (name: string, item: Item, at: Span, parent?: SyntaxNode) => void;

const NO_SITES: Sites<never> = [];
/** A scope that is asked about more names is indexed whole. */
const MOST_SINGLE_NAMES = 24;
/** The same, where that takes no parsing or binding. */
const FEW_SEARCHES = 3;
/** The same for a dense index, however much is bound. */
const MOST_SINGLE_DENSE_NAMES = 256;

interface ScopeSites<Item> {
  searches: number;
  isWhole: boolean;
  sites: Map<string, Sites<Item>> | null;
}

interface Mentions {
  readonly name: string;
  readonly offsets: readonly number[];
}

const INDEXES: Index<unknown>[] = [];

export class Index<Item> {
  private readonly seed: number;
  private readonly byScope = new WeakMap<Scope, ScopeSites<Item>>();

  constructor(
    private readonly name: string,
    /**
     * Adds what the body does itself, and not the bodies inside it. Private names are mangled.
     * It may leave out what holds none of the `offsets`, if it is given any.
     */
    readonly forEach: (execution: Execution, add: Add<Item>, offsets?: readonly number[]) => void,
    private readonly sieve: Sieve = ANY_MENTION,
    /** In a dense one nearly every mention is a site, so the whole index of a scope is as large as its tree. */
    private readonly density: "sparse" | "dense" = "sparse",
  ) {
    this.seed = hashText(this.keyOf(""));
    INDEXES.push(this);
  }

  /** That of the fact which changes when a site comes or goes. */
  keyOf(name: string): string {
    return `@${this.name} ${name}`;
  }

  hashOf(name: string): number {
    return factHash(name, this.seed);
  }

  /** False only if it has no site. That spares parsing it, and decides nothing. */
  mayBeIn(module: SourceModule, name: string): boolean {
    const hasKey = module instanceof WatchedModule ? module.hasStoredKey : null;
    if (hasKey) return hasKey(this.hashOf(name));
    const word = spellingOf(name);
    return word === "" || module.words.someMention(word, (offset) => this.sieve(offset, module));
  }

  /** At any depth. */
  under(scope: Scope, name: string): Sites<Item> {
    const known = this.byScope.get(scope) ?? this.begin(scope);
    const found = known.sites?.get(name);
    if (found !== undefined || known.isWhole) return found ?? NO_SITES;
    const module = moduleOf(scope);
    if (module instanceof WatchedModule && module.hasStoredKey?.(this.hashOf(name)) === false) return NO_SITES;
    const word = spellingOf(name);
    const isCheap = scope.execution.isWhollyBound && ++known.searches > FEW_SEARCHES;
    const most = this.density === "dense" ? MOST_SINGLE_DENSE_NAMES : MOST_SINGLE_NAMES;
    if (word === "" || known.sites?.size === most || (isCheap && this.density === "sparse")) {
      known.isWhole = true;
      known.sites = this.gather(executionsIn(scope.execution));
      return known.sites.get(name) ?? NO_SITES;
    }
    const offsets = this.possibleSites(scope, word);
    if (offsets.length === 0) return NO_SITES;
    const sites = this.gather(executionsAt(offsets, scope.execution, []), { name, offsets }).get(name) ?? NO_SITES;
    known.sites ??= new Map();
    known.sites.set(name, sites);
    return sites;
  }

  private begin(scope: Scope): ScopeSites<Item> {
    const known = { searches: 0, isWhole: false, sites: null };
    this.byScope.set(scope, known);
    return known;
  }

  /** In ascending order. */
  private possibleSites(scope: Scope, word: string): number[] {
    const module = moduleOf(scope);
    const { start, end } = blockOf(scope.execution.scope.node) ?? { start: 0, end: module.text.length };
    const mentions = module.words.offsetsOf(word);
    const [first, last] = [start, end].map((limit) => countWhile(mentions, (offset) => offset < limit));
    return mentions.slice(first, last).filter((offset) => this.sieve(offset, module));
  }

  private gather(bodies: readonly Execution[], only?: Mentions): Map<string, Sites<Item>> {
    const sites = new Map<string, Site<Item>[]>();
    for (const body of bodies) {
      const add: Add<Item> = (name, item, at, parent) => {
        if (only !== undefined && name !== only.name) return;
        const site = { item, scope: body.scope, start: at.start, parent };
        if (!sites.get(name)?.push(site)) sites.set(name, [site]);
      };
      this.forEach(body, add, only?.offsets);
    }
    return sites;
  }
}

/** What the text must hold to have the name. A private name is written without its prefix, and other letters have variants. */
function spellingOf(name: string): string {
  if (name !== lastSpelt.name) {
    const word = name.startsWith("_") ? unmangled(name).replace(/^_+/, "") : name;
    lastSpelt = { name, word: /^\w+$/.test(name) ? word : "" };
  }
  return lastSpelt.word;
}

/** One name is mostly asked of many modules in a row. */
let lastSpelt = { name: "", word: "" };

function blockOf(node: Scope["node"]): Span | null {
  return node?.kind === NodeKind.FunctionDef || node?.kind === NodeKind.ClassDef ? node.body : null;
}

function executionsAt(offsets: readonly number[], execution: Execution, into: Execution[]): Execution[] {
  into.push(execution);
  for (const definitions of [execution.definitions, execution.hiddenDefinitions]) {
    for (const definition of definitions) {
      const { source } = definition;
      const block = source.kind === SourceKind.Function || source.kind === SourceKind.Class ? source.node.body : null;
      if (block && hasEventIn(offsets, block.start, block.end))
        executionsAt(offsets, bodyScope(definition).execution, into);
    }
  }
  for (const lambda of execution.lambdas) executionsAt(offsets, lambda, into);
  return into;
}

/** The innermost one. A decorator belongs to the definition that follows it. */
function statementAt(start: number, statements: readonly Statement[]): Statement | undefined {
  const found = statements.find(({ end }) => start < end);
  const inner = found && statementAt(start, blocksOf(found)?.flat() ?? []);
  return inner && startWithDecorators(inner) <= start ? inner : found;
}

/** Notes the part that holds the site, since the finder goes on to read that. */
function noteSite({ scope, start }: Site<unknown>): void {
  const module = moduleOf(scope);
  if (!(module instanceof WatchedModule)) return;
  const place = placeAround(scope, module.top);
  note(place.fact);
  const statement = statementAt(start, place.statements);
  const names = statement && (blocksOf(statement) ? [] : namesBoundBy(statement));
  for (const name of names ?? []) note(place.factOnName(name));
  if (names?.length === 0) note(place.factOn(ALL_STATEMENTS));
}

/** In a module's or a class's scope, at any depth. */
export function sitesIn<Item>(index: Index<Item>, scope: Scope, name: string): Sites<Item> {
  const sites = unnoted(() => index.under(scope, name));
  const module = moduleOf(scope);
  if (!(module instanceof WatchedModule)) return sites;
  note(placeAround(scope, module.top).factOn(index.keyOf(name)));
  sites.forEach(noteSite);
  return sites;
}

/** False only if the module has no site. It parses nothing, so it serves to pass over modules. */
export function mayHaveSite(index: Index<unknown>, module: SourceModule, name: string): boolean {
  if (module instanceof WatchedModule) note(module.top.factOn(index.keyOf(name)));
  return unnoted(() => index.mayBeIn(module, name));
}

function unnotedSitesOf<Item>(index: Index<Item>, module: SourceModule, name: string): Sites<Item> {
  return unnoted(() => index.under(fileOf(module).scope, name));
}

/** It changes with a file of the project whose keys are not known. */
export const ANY_SEARCH = new Source(NO_READS, factHash("search"));

/** An installed module is one fact, so a search rests on each that it passes over. */
const searchable = memoised((modules: readonly SourceModule[]) => {
  for (const module of modules) if (module instanceof WatchedModule && !module.top.isDivided) note(module.top.fact);
  // An earlier run's keys spare reading the texts.
  const hasKeys = modules.some((module) => module instanceof WatchedModule && module.hasStoredKey !== null);
  const holders = hasKeys ? null : new WordHolders(modules, ({ words }) => words);
  return { holders, found: new Memo<string, Candidates>() };
});

/** The modules that may have a site. Most searches end early, so each is sieved only when one gets that far. */
class Candidates {
  private readonly kept: SourceModule[] = [];
  private sieved = 0;

  constructor(
    private readonly modules: readonly SourceModule[],
    private readonly mayHaveSite: (module: SourceModule) => boolean,
  ) {}

  at(position: number): SourceModule | undefined {
    while (this.kept.length <= position && this.sieved < this.modules.length) {
      const module = this.modules[this.sieved++];
      if (unnoted(() => this.mayHaveSite(module))) this.kept.push(module);
    }
    return this.kept[position];
  }
}

function candidates(index: Index<unknown>, module: SourceModule, name: string, reach: Reach): Candidates {
  const modules = loader().around(module, reach);
  const { holders, found } = searchable(modules);
  return found.of(index.keyOf(name), (key) => {
    if (database().isRecording) note(new Source([ANY_SEARCH], factHash(key)));
    const word = spellingOf(name);
    const mentioning = holders && word !== "" ? unnoted(() => holders.mayHold(word)) : modules;
    return new Candidates(mentioning, (other) => index.mayBeIn(other, name));
  });
}

/** In the modules of the project around this one, itself included. */
export function sitesAround<Item>(
  index: Index<Item>,
  module: SourceModule,
  name: string,
  reach: Reach = "package",
): Sites<Item> {
  return [...eachSiteAround(index, module, name, reach)];
}

/** The same, but a module is read only when the asker gets that far. */
export function* eachSiteAround<Item>(
  index: Index<Item>,
  module: SourceModule,
  name: string,
  reach: Reach = "package",
): Iterable<Site<Item>> {
  const modules = candidates(index, module, name, reach);
  for (let position = 0, other = modules.at(0); other; other = modules.at(++position)) {
    for (const site of unnotedSitesOf(index, other, name)) {
      noteSite(site);
      yield site;
    }
  }
}

/** As `sitesAround(…).some(test)`, but it stops at the first that passes, and then rests on that one alone. */
export function hasSiteAround<Item>(
  index: Index<Item>,
  module: SourceModule,
  name: string,
  test: (site: Site<Item>) => boolean,
  reach: Reach = "package",
): boolean {
  const start = beginReads();
  const passesIn = (home: SourceModule): boolean =>
    unnotedSitesOf(index, home, name).some((site) => {
      const mark = beginReads();
      noteSite(site);
      if (!test(site)) return false;
      const witness = takeReads(mark);
      takeReads(start);
      witness.forEach(note);
      return true;
    });
  if (passesIn(module)) return true;
  const others = candidates(index, module, name, reach);
  const isElsewhere = (): boolean => {
    // Any witness will do, and one that is at hand spares parsing.
    const unparsed: SourceModule[] = [];
    for (let position = 0, other = others.at(0); other; other = others.at(++position)) {
      if (!other.isParsed) unparsed.push(other);
      else if (other !== module && passesIn(other)) return true;
    }
    return unparsed.some(passesIn);
  };
  if (!isElsewhere()) {
    sitesIn(index, fileOf(module).scope, name);
    return false;
  }
  // The witness must also stay within reach.
  loader().around(module, reach);
  return true;
}

/** The hashes of all the module's keys. */
export function keysOf(module: SourceModule): number[] {
  const hashes: number[] = [];
  for (const body of everyExecution(fileOf(module)))
    for (const index of INDEXES) index.forEach(body, (name) => hashes.push(index.hashOf(name)));
  return hashes;
}

/** The hashes of the facts that change when the sites at some offsets are new. */
export function keysIn(module: SourceModule, isNew: (offset: number, key: number) => boolean): Set<number> {
  const hashes = new Set<number>();
  if (!(module instanceof WatchedModule)) return hashes;
  for (const body of everyExecution(fileOf(module))) {
    for (const index of INDEXES) {
      index.forEach(body, (name, _, { start }) => {
        if (!isNew(start, index.hashOf(name))) return;
        hashes.add(index.hashOf(name));
        for (let scope: Scope | null = body.scope; scope !== null; scope = scope.parent) {
          const place = placeAround(scope, module.top);
          if (place.isDivided) hashes.add(place.factOn(index.keyOf(name)).hash);
        }
      });
    }
  }
  return hashes;
}
