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
import { type Declaration, type Execution, type Scope, SourceKind, unmangled } from "../binding/scope.ts";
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
import type { SyntaxNode } from "../syntax/walk.ts";
import type { Sieve } from "./sieves.ts";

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
type Add<Item> = (name: string, item: Item, at: Span, parent?: SyntaxNode) => void;

const NO_SITES: Sites<never> = [];
/** A scope that is asked about more names is indexed whole. */
const MOST_SINGLE_NAMES = 24;

const INDEXES: Index<unknown>[] = [];

export class Index<Item> {
  private readonly seed: number;
  private readonly sieved = new WeakMap<readonly number[], readonly number[]>();
  private readonly byExecution = new WeakMap<Execution, ReadonlyMap<string, Sites<Item>>>();
  private readonly byScope = new WeakMap<Scope, { isWhole: boolean; sites: Map<string, Sites<Item>> }>();

  constructor(
    private readonly name: string,
    /** Adds what the body does itself, and not the bodies inside it. Private names are mangled. */
    readonly forEach: (execution: Execution, add: Add<Item>) => void,
    private readonly sieve: Sieve | null = null,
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

  own(execution: Execution): ReadonlyMap<string, Sites<Item>> {
    const known = this.byExecution.get(execution);
    if (known !== undefined) return known;
    const sites = new Map<string, Site<Item>[]>();
    this.forEach(execution, (name, item, { start }, parent) => {
      const site = { item, scope: execution.scope, start, parent };
      if (!sites.get(name)?.push(site)) sites.set(name, [site]);
    });
    this.byExecution.set(execution, sites);
    return sites;
  }

  /** False only if it has no site. That spares parsing it, and decides nothing. */
  mayBeIn(module: SourceModule, name: string, word = spellingOf(name)): boolean {
    const hasKey = module instanceof WatchedModule ? module.hasStoredKey : null;
    return hasKey ? hasKey(this.hashOf(name)) : word === "" || this.possibleSites(module, word).length > 0;
  }

  /** At any depth. */
  under(scope: Scope, name: string): Sites<Item> {
    const known = this.byScope.get(scope) ?? { isWhole: false, sites: new Map<string, Sites<Item>>() };
    this.byScope.set(scope, known);
    const found = known.sites.get(name);
    if (found !== undefined || known.isWhole) return found ?? NO_SITES;
    const word = spellingOf(name);
    if (!this.mayBeIn(moduleOf(scope), name, word)) return NO_SITES;
    const offsets = word === "" ? null : this.possibleSites(moduleOf(scope), word);
    if (offsets && !isInBody(offsets, scope.execution.scope.node)) return NO_SITES;
    if (offsets && known.sites.size < MOST_SINGLE_NAMES) {
      const bodies = executionsAt(offsets, scope.execution, []);
      known.sites.set(
        name,
        bodies.flatMap((body) => this.own(body).get(name) ?? NO_SITES),
      );
    } else Object.assign(known, { isWhole: true, sites: this.all(scope) });
    return known.sites.get(name) ?? NO_SITES;
  }

  private possibleSites(module: SourceModule, word: string): readonly number[] {
    const mentions = module.words.offsetsOf(word);
    if (this.sieve === null || mentions.length === 0) return mentions;
    const sieved = this.sieved.get(mentions) ?? this.sieve(mentions, module);
    this.sieved.set(mentions, sieved);
    return sieved;
  }

  private all({ execution }: Scope): Map<string, Sites<Item>> {
    const all = new Map<string, Site<Item>[]>();
    for (const body of executionsIn(execution))
      for (const [name, sites] of this.own(body))
        for (const site of sites) if (!all.get(name)?.push(site)) all.set(name, [site]);
    return all;
  }
}

/** What the text must hold to have the name. A private name is written without its prefix, and other letters have variants. */
function spellingOf(name: string): string {
  if (!/^\w+$/.test(name)) return "";
  return name.startsWith("_") ? unmangled(name).replace(/^_+/, "") : name;
}

function isInBody(offsets: readonly number[], node: Scope["node"]): boolean {
  const hasBlock = node?.kind === NodeKind.FunctionDef || node?.kind === NodeKind.ClassDef;
  return !hasBlock || hasEventIn(offsets, node.body.start, node.body.end);
}

function executionsAt(offsets: readonly number[], execution: Execution, into: Execution[]): Execution[] {
  into.push(execution);
  const enter = (definition: Declaration): void => {
    const { source } = definition;
    if ((source.kind === SourceKind.Function || source.kind === SourceKind.Class) && isInBody(offsets, source.node))
      executionsAt(offsets, bodyScope(definition).execution, into);
  };
  execution.definitions.forEach(enter);
  execution.hiddenDefinitions.forEach(enter);
  for (const lambda of execution.lambdas) executionsAt(offsets, lambda, into);
  return into;
}

/** The innermost one. A decorator belongs to the definition that follows it. */
function statementAt(start: number, statements: readonly Statement[]): Statement | undefined {
  const found = statements.find(({ end }) => start < end);
  const inner = found && statementAt(start, blocksOf(found)?.flat() ?? []);
  const first = inner && "decorators" in inner ? (inner.decorators[0] ?? inner) : inner;
  return first && first.start <= start ? inner : found;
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
  return unnoted(() => (index.mayBeIn(module, name) ? index.under(fileOf(module).scope, name) : NO_SITES));
}

/** It changes with a file of the project whose keys are not known. */
export const ANY_SEARCH = new Source(NO_READS, factHash("search"));

/** An installed module is one fact, so a search rests on each that it passes over. */
const searchable = memoised((modules: readonly SourceModule[]) => {
  for (const module of modules) if (module instanceof WatchedModule && !module.top.isDivided) note(module.top.fact);
  // An earlier run's keys spare reading the texts.
  const hasKeys = modules.some((module) => module instanceof WatchedModule && module.hasStoredKey !== null);
  const holders = hasKeys ? null : new WordHolders(modules, ({ words }) => words);
  return { holders, found: new Memo<string, readonly SourceModule[]>() };
});

/** Those that may have a site. */
function candidates(index: Index<unknown>, module: SourceModule, name: string, reach: Reach): readonly SourceModule[] {
  const modules = loader().around(module, reach);
  const { holders, found } = searchable(modules);
  return found.of(index.keyOf(name), (key) => {
    if (database().isRecording) note(new Source([ANY_SEARCH], factHash(key)));
    const word = spellingOf(name);
    const mentioning = (): readonly SourceModule[] => (holders && word !== "" ? holders.mayHold(word) : modules);
    return unnoted(() => mentioning().filter((other) => index.mayBeIn(other, name, word)));
  });
}

/** In the modules of the project around this one, itself included. */
export function sitesAround<Item>(
  index: Index<Item>,
  module: SourceModule,
  name: string,
  reach: Reach = "package",
): Sites<Item> {
  const sites = candidates(index, module, name, reach).flatMap((other) => unnotedSitesOf(index, other, name));
  sites.forEach(noteSite);
  return sites;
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
  const isFound = candidates(index, module, name, reach).some((other) => other !== module && passesIn(other));
  // The witness must also stay within reach.
  if (isFound) loader().around(module, reach);
  else sitesIn(index, fileOf(module).scope, name);
  return isFound;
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
