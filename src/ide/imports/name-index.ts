/** The names that one shelf offers. It is built a module at a time, so that it can wait for idle moments. */

import { isIdentifier } from "../../modules/folders.ts";
import type { SymbolRole } from "../navigation/symbols.ts";
import type { Shelf } from "./shelves.ts";

/** One way to import something: `from module import name`, or without a module, `import name`. */
export interface Importable {
  readonly module: string;
  readonly name: string;
  readonly alias?: string;
}

export interface Offer extends Importable {
  readonly role: SymbolRole;
  /** The module that defines it. Offers with one home and name are of the same thing. */
  readonly home: string;
}

export class NameIndex {
  isComplete = false;
  private readonly offers = new Map<string, readonly Offer[]>();
  private readonly queue: Iterator<string>;

  constructor(
    private readonly shelf: Shelf,
    /** Whether the aliases that its modules give to others are offered too. */
    private readonly aliases: "offered" | "ignored",
  ) {
    this.queue = shelf.modules()[Symbol.iterator]();
  }

  get size(): number {
    return this.offers.size;
  }

  has(module: string): boolean {
    return (this.offers.get(module)?.length ?? 0) > 0;
  }

  advance(): void {
    const next = this.queue.next();
    if (next.done) this.isComplete = true;
    else this.read(next.value);
  }

  read(module: string): void {
    const summary = this.shelf.summary(module);
    const dot = module.lastIndexOf(".");
    const itself: Offer = {
      module: module.slice(0, Math.max(dot, 0)),
      name: module.slice(dot + 1),
      role: "module",
      home: module,
    };
    const aliases = (this.aliases === "offered" ? (summary?.aliases ?? []) : []).map(
      ([alias, name]): Offer => ({ module: "", name, alias, role: "module", home: name }),
    );
    const names = [...new Set(this.publicNames(module))].filter(isIdentifier);
    const offers = names.map((name): Offer => ({ module, name, ...this.definitionOf(module, name) }));
    this.offers.set(module, summary ? [itself, ...aliases, ...offers] : []);
  }

  matching(pattern: RegExp): Offer[] {
    const found: Offer[] = [];
    for (const offers of this.offers.values())
      for (const offer of offers) if (pattern.test(offer.alias ?? offer.name)) found.push(offer);
    return found;
  }

  private publicNames(module: string, visited = new Set<string>()): string[] {
    const summary = visited.has(module) ? undefined : this.shelf.summary(module);
    visited.add(module);
    const own = [...(summary?.names ?? [])].flatMap(([name, { isPublic }]) => (isPublic ? name : []));
    const starred = summary?.exportsStars ? summary.stars.flatMap((other) => this.publicNames(other, visited)) : [];
    return [...own, ...starred];
  }

  private definitionOf(module: string, name: string): Pick<Offer, "role" | "home"> {
    return this.follow(module, name, new Set()) ?? { role: "variable", home: module };
  }

  private follow(module: string, name: string, visited: Set<string>): Pick<Offer, "role" | "home"> | undefined {
    const key = `${module}.${name}`;
    const summary = visited.has(key) ? undefined : this.shelf.summary(module);
    visited.add(key);
    if (!summary) return undefined;
    const entry = summary.names.get(name);
    if (entry?.role) return { role: entry.role, home: module };
    const sources = entry?.from ? [entry.from] : summary.stars.map((other) => [other, name] as const);
    for (const [other, original] of sources) {
      const found = this.follow(other, original, visited);
      if (found) return found;
    }
    return entry && this.shelf.summary(key) ? { role: "module", home: key } : undefined;
  }
}
