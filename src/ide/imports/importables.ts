/** All that one project's files could import, and which of it to suggest. */

import type { SourceModule } from "../../modules/source-module.ts";
import { compareText } from "../../project/results.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { matchRank } from "../navigation/symbols.ts";
import type { View } from "../workspace/view.ts";
import { absoluteName, topPackage } from "./module-summary.ts";
import type { NameIndex, Offer } from "./name-index.ts";
import { isPrivateModule } from "./shelves.ts";

export interface Indexes {
  readonly project: NameIndex;
  readonly standard: NameIndex;
  readonly libraries: NameIndex;
}

/** A suggestion may wait for this many modules of each index. The rest come as they are read. */
const AWAITED_MODULES = { project: 400, standard: Number.POSITIVE_INFINITY, libraries: 400 };
const SHELVES = ["project", "standard", "libraries"] as const;

export class Importables {
  constructor(private readonly indexes: Indexes) {}

  /** Reads one more module. False if none is left to read. */
  advance(extent: "awaited" | "whole"): boolean {
    const isOpen = (shelf: keyof Indexes) => !this.indexes[shelf].isComplete;
    const next =
      SHELVES.find((shelf) => isOpen(shelf) && this.indexes[shelf].size < AWAITED_MODULES[shelf]) ??
      (extent === "whole" ? SHELVES.find(isOpen) : undefined);
    if (next) this.indexes[next].advance();
    return next !== undefined;
  }

  /** For names that begin as `typed` does and have its letters in order. The best first. */
  resembling(view: View, typed: string): Offer[] {
    const [first, ...rest] = typed;
    const pattern = new RegExp(`^${first}${rest.map((letter) => `[^${letter}]*${letter}`).join("")}`, "iu");
    const closeness = (name: string) => (name.startsWith(typed) ? 0 : 1) + 2 * (matchRank(typed, name) ?? 0);
    return this.ranked(view, pattern, closeness);
  }

  /** The best first. */
  named(view: View, name: string): Offer[] {
    return this.ranked(view, new RegExp(`^${name}$`, "u"), () => 0);
  }

  private ranked({ module: importer }: View, pattern: RegExp, closeness: (name: string) => number): Offer[] {
    const imported = new Set(
      importer.tree.statements.flatMap((node) =>
        node.kind === NodeKind.ImportFrom ? absoluteName(node, importer) : [],
      ),
    );
    const best = new Map<string, { readonly offer: Offer; readonly rank: readonly number[] }>();
    for (const [order, shelf] of SHELVES.entries()) {
      for (const offer of this.indexes[shelf].matching(pattern)) {
        const { module, name, alias, home } = offer;
        const top = topPackage(module || name);
        if (!suits(offer, importer) || (shelf !== "project" && this.indexes.project.has(top))) continue;
        const label = alias ?? name;
        const depth = module === "" ? 0 : module.split(".").length;
        const rank = [
          closeness(label),
          Number(!imported.has(module)),
          Number(isPrivateModule(module)),
          order,
          depth,
          label.length,
        ];
        // One thing is offered once by each package that has it, under its shortest path.
        const key = `${top} ${home} ${label}`;
        const other = best.get(key);
        if (!other || compareRanks(rank, other.rank) < 0) best.set(key, { offer, rank });
      }
    }
    return [...best.values()]
      .sort((a, b) => compareRanks(a.rank, b.rank) || compareText(a.offer.module, b.offer.module))
      .map(({ offer }) => offer);
  }
}

function suits({ module, name, alias, home, role }: Offer, importer: SourceModule): boolean {
  if (alias !== undefined) return true;
  if (module === importer.name && role !== "module") return false;
  // A package's own modules would import in a circle if they took from its `__init__` what that takes from them.
  const isCircular = `${importer.name}.`.startsWith(`${module}.`) && role !== "module" && home !== module;
  const path = module === "" ? name : `${module}.${name}`;
  const isOpen = !isPrivateModule(role === "module" ? path : module) || topPackage(path) === topPackage(importer.name);
  return home !== importer.name && !isCircular && isOpen;
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((value, at) => value !== b[at]);
  return index < 0 ? 0 : a[index] - b[index];
}
