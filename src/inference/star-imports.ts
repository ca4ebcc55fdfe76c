/** Which of a module's star imports may bring a name, so that a package of many modules need not ask each for each name. */

import type { Scope } from "../binding/scope.ts";
import { reflectiveNamesOf } from "../index/reflection.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Lazy } from "../query/lazy.ts";
import { memoised } from "../query/memo.ts";
import { fileOf } from "../query/modules.ts";
import type { ImportFromNode } from "../syntax/nodes.ts";
import { importedModule, publicNames } from "./imports.ts";

/** So few are quicker to ask one by one, and an edit to one of their modules then concerns fewer files. */
const FEW = 16;

/** In the order in which to try them: the last first. */
export function starImportsOffering(name: string, scope: Scope): readonly ImportFromNode[] {
  const statements = scope.execution.starImports;
  const offers = statements.length > FEW ? offersIn(scope).get() : null;
  if (offers === null) return statements.toReversed();
  return [...new Set([...(offers.byName.get(name) ?? []), ...offers.open])].sort((a, b) => b.start - a.start);
}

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
    const listed = publicNames(module).get();
    add(listed?.names ?? []);
    if ((listed && !listed.isOpen) || entered.has(file.scope)) return;
    entered.add(file.scope);
    const reflective = reflectiveNamesOf(file);
    add(file.scope.bindings.keys());
    add(reflective.names);
    if (module.isPackage || reflective.isOpen) offers.open.add(statement);
    for (const inner of file.scope.execution.starImports) gather(importedModule(inner, file.scope), statement);
  };
  for (const statement of home.execution.starImports.toReversed()) gather(importedModule(statement, home), statement);
  return offers;
}
