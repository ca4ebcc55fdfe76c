/** The imports that run when a module is imported, in order: lazy ones do not. It reads no function's body. */

import type { Scope } from "../../binding/scope.ts";
import { isImport, SourceKind } from "../../binding/scope.ts";
import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import { dottedName, importedModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type {
  Expression,
  Identifier,
  ImportedModule,
  ImportFromNode,
  ImportNode,
  Statement,
} from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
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

export const importsOf = memoised((module: SourceModule): readonly RunningImport[] => {
  if (module.isOpaque) return [];
  const { scope } = fileOf(module);
  const found: RunningImport[] = [];
  const visit = (node: Statement, depth: number, isInTry: boolean): void => {
    if (node.flow <= 0) return;
    if (node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom) {
      const source = node.kind === NodeKind.ImportFrom ? importedModule(node, scope) : undefined;
      const isLazy = (name = "") => node.isLazy || (!isInTry && isListedAsLazy(name, node, scope));
      const isEager = ({ path }: ImportedModule) => !isLazy(dottedName(path));
      const eager = node.kind === NodeKind.Import ? { ...node, modules: node.modules.filter(isEager) } : node;
      if (eager.kind === NodeKind.Import || eager.isStar || !isLazy(source?.name))
        found.push({ node, source, modules: modulesOf(eager, module), isGuarded: depth > 0 });
    }
    const skipped = node.kind === NodeKind.If && isNotForImport(node.branches[0].test, scope) ? 1 : 0;
    for (const block of blocksOf(node).slice(skipped))
      for (const inner of block) visit(inner, depth + 1, isInTry || node.kind === NodeKind.Try);
  };
  for (const node of module.tree.statements) visit(node, 0, false);
  return found;
});

/** Since 3.15, `__lazy_modules__` makes the imports that follow it lazy. One that is computed may hold any name. */
function isListedAsLazy(name: string, { start }: Statement, scope: Scope): boolean {
  if (scope.file.target.minor < 15) return false;
  const list = scope.bindings.get("__lazy_modules__")?.declarations.findLast(({ target }) => target.start < start);
  if (!list) return false;
  const value =
    list.source.kind === SourceKind.Assign || list.source.kind === SourceKind.Annotated ? list.source.node.value : null;
  return (
    !value || !("items" in value) || value.items.some((item) => item.kind !== NodeKind.String || item.value === name)
  );
}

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
