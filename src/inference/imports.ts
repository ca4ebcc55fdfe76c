/** What an import names: a module, or a binding in one. */

import { type Binding, type Declaration, isImport, type Scope, SourceKind } from "../binding/scope.ts";
import { exportList } from "../index/exports.ts";
import { reflectiveNamesOf } from "../index/reflection.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Origin } from "../modules/source-module.ts";
import { Lazy } from "../query/lazy.ts";
import { memoised } from "../query/memo.ts";
import { fileOf, loader, moduleOf } from "../query/modules.ts";
import { query } from "../query/query.ts";
import { type Expression, type Identifier, type ImportFromNode, NodeKind, type Statement } from "../syntax/nodes.ts";
import { universe } from "../types/universe.ts";
import { starImportsOffering } from "./star-imports.ts";

/** `null`: something that cannot be known. `undefined`: nothing. */
export type Export = Binding | SourceModule | null | undefined;

export function isModule(found: Binding | SourceModule): found is SourceModule {
  return "path" in found;
}

export function dottedName(path: readonly Identifier[]): string {
  return path.length === 1 ? path[0].name : path.map((part) => part.name).join(".");
}

export function importedModule(statement: ImportFromNode, scope: Scope): SourceModule | undefined {
  return loader().resolve(moduleOf(scope), statement.level, dottedName(statement.path));
}

const followed = memoised((declaration: Declaration) => new Lazy(() => follow(declaration), undefined));

/** One step along an import. */
export function importTarget(declaration: Declaration): Export {
  return followed(declaration).get();
}

function follow({ source, scope }: Declaration): Export {
  const importer = moduleOf(scope);
  if (source.kind === SourceKind.Import) {
    const { path, alias } = source.node;
    const whole = loader().resolve(importer, 0, dottedName(path));
    return (alias || path.length === 1 ? whole : loader().resolve(importer, 0, path[0].name)) ?? null;
  }
  if (source.kind !== SourceKind.ImportFrom) return undefined;
  const module = importedModule(source.detail, scope);
  if (!module) return null;
  const name = source.node.name.name;
  return (module === importer ? loader().submodule(module, name) : undefined) ?? exportOf(module, name, importer);
}

/** These came in Python 3.10. The stubs for 3.9 have them all the same, since they are written with them. */
const ONLY_FOR_STUBS_IN_39 = new Set([
  ..."Concatenate ParamSpec ParamSpecArgs ParamSpecKwargs TypeAlias TypeGuard is_typeddict"
    .split(" ")
    .map((name) => `typing.${name}`),
  ..."EllipsisType NoneType NotImplementedType UnionType".split(" ").map((name) => `types.${name}`),
]);

export function isOnlyForStubs(module: SourceModule, name: string): boolean {
  return universe().target.minor < 10 && ONLY_FOR_STUBS_IN_39.has(`${module.name}.${name}`);
}

/** What `module.name` is, short of a `__getattr__`. To give the `asker` that spells the name spares the cache some checks. */
export function exportOf(module: SourceModule, name: string, asker?: SourceModule): Export {
  if (module.isOpaque) return null;
  if (asker?.isStub === false && isOnlyForStubs(module, name)) return undefined;
  const scope = fileOf(module).scope;
  const binding = scope.bindings.get(name);
  if (binding && binding.declarations.length > 0 && (!module.isStub || isReexported(binding, module))) return binding;
  const starred = starImported(scope, name);
  if (starred && !isTakenFrom(module, starred)) return starred;
  const submodule = module.isPackage ? loader().submodule(module, name) : undefined;
  if (submodule) return submodule;

  const isUnseen = module.isStub ? isForAnotherPlatform(module) : binding?.isHidden || setsByReflection(module, name);
  return starred !== undefined || isUnseen ? null : undefined;
}

/** Its stub defines nothing for this one. Code that gets past the import of such a module runs elsewhere. */
function isForAnotherPlatform(module: SourceModule): boolean {
  return (
    module.origin === Origin.Typeshed &&
    module.tree.statements.at(-1)?.kind === NodeKind.If &&
    [...fileOf(module).scope.bindings.values()].every(({ declarations }) => declarations.every(isImport))
  );
}

/** A package's star import brings back what the other module has imported from the package. */
function isTakenFrom(module: SourceModule, starred: Binding | SourceModule): boolean {
  const importsIt = ({ source, scope }: Declaration): boolean =>
    source.kind === SourceKind.ImportFrom && !source.node.alias && importedModule(source.detail, scope) === module;
  return module.isPackage && !isModule(starred) && starred.declarations.every(importsIt);
}

/** A stub keeps its imports to itself, unless it repeats the name with `as` or lists it in `__all__`. */
function isReexported(binding: Binding, module: SourceModule): boolean {
  const isPrivate = binding.declarations.every(({ source }) => {
    if (source.kind === SourceKind.Import) return source.node.alias === null;
    if (source.kind !== SourceKind.ImportFrom || source.node.alias !== null) return false;
    return !(module.isPackage && source.detail.level === 1 && source.detail.path.length === 0);
  });
  return !isPrivate || publicNames(module)?.names.has(binding.name) === true;
}

/** Whether the module may give itself `name` through `globals()`, `exec` or their like. */
export function setsByReflection(module: SourceModule, name: string): boolean {
  const { isOpen, names } = reflectiveNamesOf(module);
  return isOpen || names.has(name);
}

/** The modules that the search for a name has entered, each of which it enters once. */
let search: { readonly name: string; readonly entered: Set<Scope> } | null = null;

export function starImported(scope: Scope, name: string): Export {
  if (scope.execution.starImports.length === 0) return undefined;
  const outer = search;
  const own = outer?.name === name ? outer : { name, entered: new Set<Scope>() };
  if (own.entered.has(scope)) return undefined;
  own.entered.add(scope);
  search = own;
  try {
    let result: Export;
    for (const statement of starImportsOffering(name, scope)) {
      const module = importedModule(statement, scope);
      const found = module ? starExport(module, name) : null;
      if (found) return found;
      if (found === null) result = null;
    }
    return result;
  } finally {
    search = outer;
  }
}

function starExport(module: SourceModule, name: string): Export {
  if (module.isOpaque) return null;
  const listed = publicNames(module);
  if (listed?.names.has(name)) return exportOf(module, name) ?? null;
  return (listed && !listed.isOpen) || name.startsWith("_") ? undefined : exportOf(module, name);
}

interface PublicNames {
  readonly names: ReadonlySet<string>;
  readonly isOpen: boolean;
}

/** `__all__`, with the lists of other modules that it takes in. */
export const publicNames = query("public names", readPublicNames, { unfinished: null });

function readPublicNames(module: SourceModule): PublicNames | null {
  const file = fileOf(module);
  const list = exportList(file);
  if (list === null) return null;
  const names = new Set(list.names.keys());
  const imported = file.scope.bindings.get("__all__")?.declarations.filter(isImport).map(importTarget) ?? [];
  for (const other of [...imported, ...list.included.map((node) => resolveDotted(node, file.scope))]) {
    const included = other && !isModule(other) && other.name === "__all__" ? publicNames(moduleOf(other.scope)) : null;
    for (const name of included?.names ?? []) names.add(name);
    list.isOpen ||= included?.isOpen ?? true;
  }
  return { names, isOpen: list.isOpen };
}

function resolveDotted(node: Expression, scope: Scope): Export {
  if (node.kind === NodeKind.Attribute) {
    const owner = resolveDotted(node.value, scope);
    return owner && isModule(owner) ? exportOf(owner, node.name) : null;
  }
  if (node.kind !== NodeKind.Name) return null;
  const [declaration] = scope.bindings.get(node.name)?.declarations ?? [];
  return declaration ? importTarget(declaration) : loader().submodule(moduleOf(scope), node.name);
}

/** A name that no scope of the file binds: star-imported, built in, or a submodule that the package imported. */
export function unscopedName(scope: Scope, name: string): Export {
  const starred = starImported(scope.file.scope, name);
  if (starred) return starred;
  const module = moduleOf(scope);
  const builtin = builtinNamed(name);
  const submodule = module.isPackage ? loader().submodule(module, name) : undefined;
  return submodule && (!builtin || importsFromSubmodule(module, name)) ? submodule : (builtin ?? starred);
}

/** That binds the submodule's name in the package, where it then hides a builtin. */
function importsFromSubmodule({ tree, isStub }: SourceModule, name: string): boolean {
  const isFromIt = (one: Statement): boolean =>
    one.kind === NodeKind.ImportFrom && one.level === 1 && one.path[0]?.name === name;
  return !isStub && tree.statements.some(isFromIt);
}

const builtinNamed = memoised((name: string): Binding | null => {
  const builtins = loader().standard("builtins");
  if (!builtins || name === "function" || (name.startsWith("_") && !name.startsWith("__"))) return null;
  const builtin = fileOf(builtins).scope.bindings.get(name);
  return builtin && builtin.declarations.length > 0 && isReexported(builtin, builtins) ? builtin : null;
});
