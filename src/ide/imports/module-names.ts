/** The modules that an import could name next. */

import { type FileSystem, listOrEmpty } from "../../modules/file-system.ts";
import { isIdentifier } from "../../modules/folders.ts";
import { ancestors, joinPath, parentPath } from "../../modules/paths.ts";
import { type SearchPaths, STUBS_SUFFIX } from "../../modules/search-paths.ts";
import type { ModuleLoader, SourceModule } from "../../modules/source-module.ts";

/** Where modules may lie. */
export interface ModuleCatalogue {
  readonly files: FileSystem;
  readonly searchPaths: SearchPaths;
  /** Dotted, for every version of Python. */
  readonly standardNames: readonly string[];
}

const MODULE_SUFFIX = /\.(?:pyi?|(?:.*\.)?(?:so|pyd))$/;

/**
 * What may follow `level` dots and then `parents`, by name. Folders only suggest names:
 * the loader decides, so that exactly what can be imported is offered.
 */
export function importableModules(
  { files, searchPaths, standardNames }: ModuleCatalogue,
  loader: ModuleLoader,
  importer: SourceModule,
  level: number,
  parents: string,
): Map<string, SourceModule> {
  const { first, project, libraries, renamed } = searchPaths;
  const around = ancestors(parentPath(importer.path));
  const roots = level > 0 ? around.slice(level - 1, level) : [...first, ...project, around[0], ...libraries];
  const prefix = parents === "" ? "" : `${parents}.`;
  const parent = parents === "" ? undefined : loader.resolve(importer, level, parents);
  const folders = [
    ...roots.map((root) => (parents === "" ? root : joinPath(root, parents.replaceAll(".", "/")))),
    ...(parent?.isPackage && MODULE_SUFFIX.test(parent.path) ? [parentPath(parent.path)] : []),
  ];
  const absolute = level > 0 ? [] : [...standardNames, ...renamed.map(({ name }) => name)];
  const names = new Set([
    ...folders.flatMap((folder) => moduleNamesIn(files, folder)),
    ...absolute.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length)),
  ]);
  const modules = new Map<string, SourceModule>();
  for (const name of names) {
    const module = isIdentifier(name) && loader.resolve(importer, level, prefix + name);
    if (module && module.path !== importer.path && name !== "__init__") modules.set(name, module);
  }
  return modules;
}

export function moduleNamesIn(files: FileSystem, folder: string): string[] {
  return [...listOrEmpty(files, folder)].flatMap(([name, kind]) => {
    if (kind === "folder") return name === "__pycache__" ? [] : name.replace(STUBS_SUFFIX, "");
    return MODULE_SUFFIX.test(name) ? name.slice(0, name.indexOf(".")) : [];
  });
}
