/** Names that are taken from a module which only imports them for its own use. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { exportList } from "../../index/exports.ts";
import { dottedName, importedModule, importTarget, isModule } from "../../inference/imports.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf } from "../../query/modules.ts";
import type { AttributeNode, Span } from "../../syntax/nodes.ts";
import { TypeKind } from "../../types/type.ts";
import { placeOf, type Reporter } from "../reporter.ts";
import { isInAnnotatedCode } from "./annotations.ts";
import type { Observed } from "./observed.ts";

const listOf = memoised((module: SourceModule) => exportList(fileOf(module)));

function isPrivateImport(declaration: Declaration, module: SourceModule, name: string): boolean {
  const { source } = declaration;
  if (source.kind !== SourceKind.Import && source.kind !== SourceKind.ImportFrom) return false;
  const original = source.kind === SourceKind.Import ? dottedName(source.node.path) : source.node.name.name;
  if (source.node.alias?.name === original) return false;
  // A submodule is an attribute of its package, whoever imports it.
  const target = importTarget(declaration);
  return !(target && isModule(target) && target.name === `${module.name}.${name}`);
}

function checkExport(module: SourceModule, name: string, at: Span, reporter: Reporter): void {
  // A stub does not have its private imports at all, and a library without `py.typed` has promised no interface.
  if (module.isStub || module.isOpaque || module.origin === Origin.UntypedLibrary) return;
  const declarations = fileOf(module).scope.bindings.get(name)?.declarations ?? [];
  if (declarations.length === 0 || !declarations.every((one) => isPrivateImport(one, module, name))) return;
  const list = listOf(module);
  if (list && (list.names.has(name) || list.isOpen || list.included.length > 0)) return;
  reporter.report("implicit-reexport", at, `the module \`${module.name}\` does not export \`${name}\``, {
    notes: [["it only imports it, at ", placeOf(declarations[0])]],
    help: "import it from where it is defined, or list it in that module's `__all__`",
  });
}

export function checkImportedName({ source, scope }: Declaration, reporter: Reporter): void {
  if (source.kind !== SourceKind.ImportFrom) return;
  const module = importedModule(source.detail, scope);
  const { name } = source.node;
  if (module && module !== reporter.module) checkExport(module, name.name, name, reporter);
}

export function checkModuleAttribute(node: AttributeNode, observed: Observed, reporter: Reporter): void {
  const owner = observed.get(node.value);
  if (owner?.type.kind === TypeKind.Module && isInAnnotatedCode(owner.scope))
    checkExport(owner.type.module, node.name, { start: node.nameStart, end: node.end }, reporter);
}
