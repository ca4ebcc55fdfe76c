/** Which of a module's star imports may bring a name, so that a package of many modules need not ask each for each name. */

import type { Scope } from "../binding/scope.ts";
import { reflectiveNamesOf } from "../index/reflection.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Lazy } from "../query/lazy.ts";
import { memoised } from "../query/memo.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { query } from "../query/query.ts";
import type { ImportFromNode } from "../syntax/nodes.ts";
import { importedModule, publicNames } from "./imports.ts";

/** So few are quicker to ask one by one. */
const FEW = 16;

/** In the order in which to try them: the last first. */
export function starImportsOffering(name: string, scope: Scope): readonly ImportFromNode[] {
  const statements = scope.execution.starImports;
  return statements.length > FEW
    ? positionsOffering(moduleOf(scope), name).map((position) => statements[position])
    : statements.toReversed();
}

const positionsOffering = query(
  "star imports",
  (module: SourceModule, name): readonly number[] => {
    const { scope } = fileOf(module);
    const [statements, offers] = [scope.execution.starImports, offersIn(scope).get()];
    const offering = offers ? new Set([...(offers.byName.get(name) ?? []), ...offers.open]) : statements;
    return Array.from(offering, (statement) => statements.indexOf(statement)).sort((a, b) => b - a);
  },
  { unfinished: [] },
);

interface Offers {
  readonly byName: Map<string, ImportFromNode[]>;
  /** Those that may bring names that cannot be listed. */
  readonly open: Set<ImportFromNode>;
}

const offersIn = memoised((scope: Scope) => new Lazy<Offers | null>(() => gatherOffers(scope), null));

/** A module that several statements lead to counts for the one that is tried first. */
function gatherOffers(home: Scope): Offers {
  const offers: Offers = { byName: new Map(), open: new Set() };
  const entered = new Set([home]);
  const gather = (module: SourceModule | undefined, statement: ImportFromNode): void => {
    if (!module || module.isOpaque) return void offers.open.add(statement);
    const add = (names: Iterable<string>): void => {
      for (const name of names) if (!offers.byName.get(name)?.push(statement)) offers.byName.set(name, [statement]);
    };
    const file = fileOf(module);
    if (file.scope === home) return;
    const listed = publicNames(module);
    add(listed?.names ?? []);
    if ((listed && !listed.isOpen) || entered.has(file.scope)) return;
    entered.add(file.scope);
    const reflective = reflectiveNamesOf(module);
    add(file.scope.bindings.keys());
    add(reflective.names);
    if (module.isPackage || reflective.isOpen) offers.open.add(statement);
    for (const inner of file.scope.execution.starImports) gather(importedModule(inner, file.scope), statement);
  };
  for (const statement of home.execution.starImports.toReversed()) gather(importedModule(statement, home), statement);
  return offers;
}
