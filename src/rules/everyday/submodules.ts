/** A submodule that is read from its package, though nothing imports it. */

import { referenceKey } from "../../binding/references.ts";
import type { Context } from "../../inference/context.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { setsByReflection } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import { hasNodeInPackage } from "../../summaries/users.ts";
import type { AttributeNode, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { TypeKind } from "../../types/type.ts";
import { importsOf, modulesOf, packagesAround } from "./module-imports.ts";
import { blocksOf, type Survey } from "./survey.ts";

export function checkSubmodule(node: AttributeNode, { scope }: Context, survey: Survey): void {
  const wanted = survey.typeOf(node);
  if (wanted.kind !== TypeKind.Module) return;
  const owner = survey.typeOf(node.value);
  if (owner.kind !== TypeKind.Module || wanted.module.name !== `${owner.module.name}.${node.name}`) return;
  const { bindings } = fileOf(owner.module).scope;
  // A third party's stub need not show what its package imports.
  const isOpaque = owner.module.isStub && owner.module.origin !== Origin.Typeshed;
  if (isOpaque || bindings.has(node.name) || bindings.has("__getattr__") || setsByReflection(owner.module, node.name))
    return;
  // A package arranges the order of its own imports.
  if (topPackage(wanted.module) === topPackage(survey.module)) return;
  if (scope.execution.tested.has(referenceKey(node, scope) ?? "") || isImported(wanted.module, survey.module)) return;
  if (wanted.module.origin === Origin.Typeshed && isImportedInPackage(wanted.module, survey.module)) return;
  const message = `\`${wanted.module.name}\` is not imported, and importing \`${owner.module.name}\` does not bring it in`;
  survey.reportCrash("import-order", "AttributeError", attributeSpan(node), message, {
    // One import mends them all.
    supersededBy: survey.reporter.diagnostics.find((earlier) => earlier.message === message),
    notes: [["CPython raises AttributeError, unless some other module happens to have imported it"]],
    help: `add \`import ${wanted.module.name}\``,
  });
}

/** The standard library imports much of itself, which no stub shows, so any other import of it is enough of a doubt. */
function isImportedInPackage({ name }: SourceModule, reader: SourceModule): boolean {
  const spells = (path: readonly { name: string }[]): boolean => path.map((part) => part.name).join(".") === name;
  const imports = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Import
      ? node.modules.some(({ path }) => spells(path))
      : node.kind === NodeKind.ImportFrom && node.level === 0 && spells(node.path);
  return reader.name.includes(".") && hasNodeInPackage(name.slice(name.lastIndexOf(".") + 1), reader, imports);
}

/** What a module imports anywhere, its functions included. */
const ownImports = memoised((module: SourceModule): SourceModule[] => {
  const found: SourceModule[] = [];
  const visit = (node: Statement): void => {
    if (node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom) found.push(...modulesOf(node, module));
    else if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) node.body.statements.forEach(visit);
    else for (const block of blocksOf(node)) block.forEach(visit);
  };
  module.tree.statements.forEach(visit);
  return found;
});

const importedModulesOf = query(
  "imported modules",
  (module: SourceModule): ReadonlySet<SourceModule> => new Set(importsOf(module).flatMap(({ modules }) => modules)),
  { unfinished: new Set<SourceModule>() },
);

function topPackage({ name }: SourceModule): string {
  return name.split(".")[0];
}

function isImported(wanted: SourceModule, reader: SourceModule): boolean {
  const pending = [...new Set([...ownImports(reader), ...packagesAround(reader), reader])];
  const importers = new Map<SourceModule, SourceModule | null>(pending.map((module) => [module, null]));
  // A stub does not show that `urllib.request` imports `urllib.parse`.
  const isSibling = (module: SourceModule): boolean =>
    topPackage(module) === topPackage(wanted) && !wanted.name.startsWith(`${module.name}.`);
  if (wanted.isStub && pending.some(isSibling)) return true;
  // Breadth first, as it is nearly always the module itself or the package that imports it.
  for (const module of pending) {
    if (importers.has(wanted)) break;
    // Only the standard library is known to leave the submodules of others alone.
    if (module.origin === Origin.Typeshed && wanted.origin !== Origin.Typeshed) continue;
    for (const next of importedModulesOf(module)) {
      // A stub imports much that only its annotations need.
      const isForTypes = module.isStub && next !== wanted && topPackage(next) !== topPackage(module);
      if (importers.has(next) || isForTypes) continue;
      importers.set(next, module);
      pending.push(next);
    }
  }
  return importers.has(wanted);
}
