/** The imports that run when a module is imported, in order. It reads no function's body. */

import type { Scope } from "../../binding/scope.ts";
import { isImport } from "../../binding/scope.ts";
import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import { dottedName, importedModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type { Expression, Identifier, ImportFromNode, ImportNode, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { followAspect } from "../../types/footprint.ts";
import { blocksOf } from "./survey.ts";

export interface RunningImport {
  readonly node: ImportNode | ImportFromNode;
  /** What it imports, each package before what is inside it. */
  readonly modules: readonly SourceModule[];
  /** The module that `from` takes names out of. */
  readonly source: SourceModule | undefined;
  /** It stands under an `if` or in a `try`, so it may not run, or may be allowed to fail. */
  readonly isGuarded: boolean;
}

/** A caller that looks at the names which they take must follow that aspect too. */
export function runningImports(module: SourceModule): readonly RunningImport[] {
  followAspect(module, "imported modules");
  return importsOf(module);
}

/** For a caller that tells the cache which modules its answer rests on. */
export const importsOf = memoised((module: SourceModule): readonly RunningImport[] => {
  if (module.isOpaque) return [];
  const { scope } = fileOf(module);
  const found: RunningImport[] = [];
  const visit = (node: Statement, depth: number): void => {
    if (node.flow <= 0) return;
    if (node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom)
      found.push({
        node,
        source: node.kind === NodeKind.ImportFrom ? importedModule(node, scope) : undefined,
        modules: modulesOf(node, module),
        isGuarded: depth > 0,
      });
    const skipped = node.kind === NodeKind.If && isNotForImport(node.branches[0].test, scope) ? 1 : 0;
    for (const block of blocksOf(node).slice(skipped)) for (const inner of block) visit(inner, depth + 1);
  };
  for (const node of module.tree.statements) visit(node, 0);
  return found;
});

/** `if TYPE_CHECKING` and `if __name__ == "__main__"`. */
function isNotForImport(test: Expression, scope: Scope): boolean {
  const subject = test.kind === NodeKind.Compare && test.operators[0] === "==" ? test.operands[0] : null;
  return isTypeCheckingFlag(test, scope) || (subject?.kind === NodeKind.Name && subject.name === "__name__");
}

export function modulesOf(node: ImportNode | ImportFromNode, importer: SourceModule): SourceModule[] {
  const along = (level: number, path: readonly Identifier[]): SourceModule[] =>
    path.flatMap((_, index) => loader().resolve(importer, level, dottedName(path.slice(0, index + 1))) ?? []);
  if (node.kind === NodeKind.Import) return node.modules.flatMap(({ path }) => along(0, path));
  const from = loader().resolve(importer, node.level, dottedName(node.path));
  const isSubmodule = (name: string): boolean => {
    const [first] = from ? (fileOf(from).scope.bindings.get(name)?.declarations ?? []) : [];
    return first === undefined || isImport(first);
  };
  const names = from?.isPackage && !from.isOpaque ? node.names.map(({ name }) => name.name).filter(isSubmodule) : [];
  return [...along(node.level, node.path), ...names.flatMap((name) => (from && loader().submodule(from, name)) ?? [])];
}

/** The packages around a module, outermost first. */
export function packagesAround(module: SourceModule): SourceModule[] {
  const depth = module.name.split(".").length - 1;
  const skipped = module.isPackage ? 1 : 0;
  return Array.from(
    { length: depth },
    (_, index) => loader().resolve(module, depth - index + skipped, "") ?? [],
  ).flat();
}
