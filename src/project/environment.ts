/** A Python environment as the checker sees it, and the folders that its `.pth` files add to the path. */

import { type FileSystem, listOrEmpty, readOrEmpty } from "../modules/file-system.ts";
import { baseName, joinPath, resolvePath } from "../modules/paths.ts";
import type { RenamedPackage } from "../modules/search-paths.ts";

export interface Environment {
  readonly prefix: string;
  /** How it was found, for `--verbose`. */
  readonly source: string;
  readonly minor: number | null;
  /** Its `site-packages` folders, in the order in which Python searches them. */
  readonly libraries: readonly string[];
}

export interface Libraries {
  readonly libraries: readonly string[];
  readonly renamed: readonly RenamedPackage[];
}

/** How the import hooks of setuptools and of the `editables` library write where a package lies. */
const SETUPTOOLS_MAPPING = /^MAPPING\b[^=\n]*=\s*\{([^}]*)\}/m;
const MAPPING_ENTRY = /['"]([\w.]+)['"]\s*:\s*(['"])(.+?)\2/g;
const MAP_MODULE_CALL = /map_module\(\s*['"]([\w.]+)['"]\s*,\s*(['"])(.+?)\2/g;

/** Does what `site.py` does at start-up, except that an `import` line is read and never run. */
export function withEditableInstalls(files: FileSystem, siteFolders: readonly string[]): Libraries {
  const libraries: string[] = [];
  const renamed: RenamedPackage[] = [];
  const addFolder = (folder: string) => {
    if (files.kind(folder) === "folder") libraries.push(files.realPath(folder));
  };
  for (const site of siteFolders) {
    addFolder(site);
    for (const line of pathFileLines(files, site)) {
      if (!/^import[ \t]/.test(line)) addFolder(resolvePath(site, line));
      for (const [name, location] of hookedPackages(files, site, line)) {
        const path = resolvePath(site, location).replace(/(?:\/__init__)?\.py$/, "");
        const tail = `/${name.replaceAll(".", "/")}`;
        if (path.endsWith(tail)) addFolder(path.slice(0, -tail.length));
        else if (baseName(tail) === name) renamed.push({ name, folder: files.realPath(path) });
      }
    }
  }
  return { libraries: [...new Set(libraries)], renamed };
}

function pathFileLines(files: FileSystem, site: string): string[] {
  return [...listOrEmpty(files, site).keys()]
    .filter((name) => name.endsWith(".pth") && !name.startsWith("."))
    .sort()
    .flatMap((name) => readOrEmpty(files, joinPath(site, name)).split("\n"))
    .map((line) => line.trimEnd())
    .filter((line) => line !== "" && !line.startsWith("#"));
}

function hookedPackages(files: FileSystem, site: string, line: string): [name: string, location: string][] {
  const hook = /^import[ \t]+(\w+)/.exec(line);
  if (!hook) return [];
  const source = readOrEmpty(files, joinPath(site, `${hook[1]}.py`));
  const mapping = SETUPTOOLS_MAPPING.exec(source)?.[1] ?? "";
  const entries = [...mapping.matchAll(MAPPING_ENTRY), ...source.matchAll(MAP_MODULE_CALL)];
  return entries.map((entry) => [entry[1], entry[3].replaceAll("\\\\", "\\")]);
}
