/**
 * Modules that note which of their parts are read, so that no reader has to. A _place_ is a module, or a class or
 * function that is inside no function. For this file, the facts and what notes them are:
 *
 *     import sys                     `sys`       scope.bindings.get("sys"), and as much for a name that is absent
 *     sys.path.append("lib")         ``          anything in the module, as the statement may bear on any name
 *     class Box:                     `Box`       the header alone
 *         def size(self):            `Box.size`  the same
 *             return 1               `Box.size()`  bodyScope, body.statements
 *
 * To go through all the statements of `Box` notes `Box.*`, and to list its names `Box.#`. A module's text notes `!`.
 * Each fact rests on those around it. An installed module is one fact, and the bundled stubs are none.
 */

import {
  type Binding,
  type BindingWatcher,
  type Declaration,
  mangle,
  type Scope,
  ScopeKind,
  SourceKind,
} from "../binding/scope.ts";
import { StoredModule } from "../modules/module-store.ts";
import { Origin } from "../modules/source-module.ts";
import type { TextSearch } from "../modules/text-search.ts";
import { type BodyWatcher, NodeKind, type Statement } from "../syntax/nodes.ts";
import type { ParsedModule } from "../syntax/parse.ts";
import { blocksOf } from "./statements.ts";
import { beginReads, factHash, hashText, NO_READS, note, Source, takeReads, unnoted } from "./trace.ts";

export const ALL_STATEMENTS = "*";
export const ALL_NAMES = "#";
export const WHOLE_TEXT = "!";
export const EXISTENCE = "?";
export const CLASS_SUFFIX = ".";
export const FUNCTION_SUFFIX = "()";

/** The fields of an execution that describe its flow, which rests only on the facts of the names that it is asked about. */
const FLOW_FIELDS = new Set([
  "scope",
  "assigned",
  "tested",
  "starImports",
  "memberNames",
  "hasItemKeys",
  "hasLoop",
  "end",
]);

export class Place implements BodyWatcher, BindingWatcher {
  /** A function's body. For a module or a class, the statements that do more than bind a name. */
  readonly fact: Source;
  /** Those of a module or class, once they have been read. */
  statements: readonly Statement[] = [];
  private facts: Map<string, Source> | null = null;
  private readonly within: readonly Source[];

  constructor(
    readonly module: WatchedModule,
    /** The hash of its module's path and its own key. */
    readonly seed: number,
    /** False for a function and an installed module. */
    readonly isDivided: boolean,
    private readonly className: string,
    header: Source,
  ) {
    this.fact = new Source([header], factHash("", seed), module);
    this.within = [this.fact];
  }

  factOn(key: string): Source {
    if (!this.isDivided) return this.fact;
    this.facts ??= new Map();
    let fact = this.facts.get(key);
    if (fact === undefined) {
      fact = new Source(this.within, factHash(key, this.seed), this.module);
      this.facts.set(key, fact);
    }
    return fact;
  }

  /** `name` is as it is written. */
  factOnName(name: string): Source {
    return this.factOn(mangle(name, this.className));
  }

  readStatements(statements: readonly Statement[]): void {
    note(this.factOn(ALL_STATEMENTS));
    if (!this.isDivided || this.statements === statements) return;
    this.statements = statements;
    this.placeDefinitions(statements);
  }

  readText(): void {
    note(this.isDivided ? this.module.top.factOn(WHOLE_TEXT) : this.fact);
  }

  private placeDefinitions(statements: readonly Statement[]): void {
    for (const node of statements) {
      if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) {
        const [name, isClass] = [mangle(node.name.name, this.className), node.kind === NodeKind.ClassDef];
        const seed = hashText(isClass ? CLASS_SUFFIX : FUNCTION_SUFFIX, hashText(name, this.seed));
        node.body.watcher = new Place(this.module, seed, isClass, node.name.name, this.factOn(name));
      } else for (const block of blocksOf(node) ?? []) this.placeDefinitions(block);
    }
  }

  enter(scope: Scope): void {
    const place = placeOf(scope.declaration);
    if (place !== null) note(place.fact);
  }

  /** The binder looks at names outside a body, so the body rests on them. */
  bind(scope: Scope, bindBody: () => void, bindInner: () => void): void {
    const own = scope.kind === ScopeKind.Module ? this : placeOf(scope.declaration);
    const { fact } = own ?? placeAround(scope, this);
    const mark = beginReads();
    bindBody();
    const statements = own?.factOn(ALL_STATEMENTS);
    const outside = takeReads(mark).filter((read) => read !== statements);
    if (own !== this && outside.length > 0) fact.reads = [...fact.reads, ...outside];
    if (own?.isDivided) own.watch(scope);
    unnoted(bindInner);
    note(fact);
  }

  private watch(scope: Scope): void {
    scope.bindings = new WatchedBindings(scope.bindings, this);
    const { execution, file } = scope;
    const fields = Object.keys(execution).filter((field) => !FLOW_FIELDS.has(field));
    watchFields(execution, fields, this.factOn(ALL_STATEMENTS));
    if (scope.kind === ScopeKind.Module) watchFields(file, ["tree"], this.factOn(ALL_STATEMENTS));
  }
}

/** That of the body of a function or class. Null inside a function, and where nothing is watched. */
export function placeOf(definition: Declaration | null): Place | null {
  if (!definition?.scope.file.watcher) return null;
  const { source } = definition;
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return null;
  return source.node.body.watcher instanceof Place ? source.node.body.watcher : null;
}

/** The innermost one that holds the scope. `top` is its module's. */
export function placeAround(inner: Scope, top: Place): Place {
  for (let scope: Scope | null = inner; scope !== null; scope = scope.parent) {
    const place = scope.kind === ScopeKind.TypeParameters ? null : placeOf(scope.declaration);
    if (place !== null) return place;
  }
  return top;
}

function watchFields(object: object, fields: readonly string[], fact: Source): void {
  for (const field of fields) {
    let value: unknown = Reflect.get(object, field);
    const get = (): unknown => {
      note(fact);
      return value;
    };
    const set = (next: unknown): void => {
      value = next;
    };
    Object.defineProperty(object, field, { get, set });
  }
}

class WatchedBindings extends Map<string, Binding> {
  constructor(
    bindings: ReadonlyMap<string, Binding>,
    private readonly place: Place,
  ) {
    super(bindings);
  }

  override get(name: string): Binding | undefined {
    note(this.place.factOn(name));
    return super.get(name);
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  override get size(): number {
    return [...this.keys()].length;
  }

  override keys(): MapIterator<string> {
    note(this.place.factOn(ALL_NAMES));
    return super.keys();
  }

  override entries(): MapIterator<[string, Binding]> {
    note(this.place.factOn(ALL_STATEMENTS));
    return super.entries();
  }

  override values(): MapIterator<Binding> {
    note(this.place.factOn(ALL_STATEMENTS));
    return super.values();
  }

  override forEach(visit: (binding: Binding, name: string, all: Map<string, Binding>) => void): void {
    for (const [name, binding] of this.entries()) visit(binding, name, this);
  }

  override [Symbol.iterator](): MapIterator<[string, Binding]> {
    return this.entries();
  }
}

/** The seed of the facts of the module at a path. It leaves out the project's folder, so that a cache serves anywhere. */
export function seedOf(path: string, root: string): number {
  return hashText("\0", hashText(path.startsWith(`${root}/`) ? path.slice(root.length) : `\0${path}`));
}

export class WatchedModule extends StoredModule {
  /** All its other facts rest on this, which changes when nothing that was known of the file holds any more. */
  readonly existence: Source;
  readonly top: Place;
  private opaqueness: boolean | undefined = undefined;

  constructor(
    root: string,
    /** Whether the index of its tree has a key, if that is known from an earlier run. */
    readonly hasStoredKey: ((hash: number) => boolean) | null,
    ...rest: ConstructorParameters<typeof StoredModule>
  ) {
    super(...rest);
    const seed = seedOf(this.path, root);
    this.existence = new Source(NO_READS, factHash(EXISTENCE, seed), this);
    this.top = new Place(this, seed, this.origin === Origin.Project, "", this.existence);
  }

  override get isOpaque(): boolean {
    note(this.existence);
    this.opaqueness ??= unnoted(() => super.isOpaque);
    return this.opaqueness;
  }

  override get text(): string {
    this.top.readText();
    return super.text;
  }

  override get tree(): ParsedModule {
    const tree = unnoted(() => super.tree);
    this.top.readStatements(tree.statements);
    return tree;
  }

  override get words(): TextSearch {
    this.top.readText();
    return super.words;
  }
}
