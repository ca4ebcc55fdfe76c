/** A Python environment as the checker sees it, and the folders that its `.pth` files add to the path. */

import { type FileSystem, listOrEmpty, readOrEmpty } from "../modules/file-system.ts";
import { joinPath, resolvePath } from "../modules/paths.ts";
import type { RenamedPackage } from "../modules/search-paths.ts";
import type { Mapping } from "./import-hooks.ts";
import { hookMappings } from "./import-hooks.ts";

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

/** `site.addsitedir("...")`, with the path perhaps as bytes that are decoded, which is how uv layers environments. */
const ADDED_SITE = /\baddsitedir\((?:[^()]*\([^()]*\)\.fsdecode\(|[\w.]*fsdecode\()?([rb]?)(['"])(.+?)\2/g;

/** Does what `site.py` does at start-up, except that an `import` line is read and never run. */
export function withEditableInstalls(files: FileSystem, siteFolders: readonly string[]): Libraries {
  const libraries = new Set<string>();
  const renamed = new Map<string, RenamedPackage>();
  const sites = new Set<string>();
  const addFolder = (folder: string) => {
    if (files.kind(folder) === "folder") libraries.add(files.realPath(folder));
  };
  const rename = (name: string, folder: string) => renamed.set(`${name} ${folder}`, { name, folder });
  const addMapping = (site: string, [name, path]: Mapping) => {
    const parts = name.split(".");
    const tail = `/${parts.join("/")}`;
    if (path.endsWith(tail)) return addFolder(path.slice(0, -tail.length));
    rename(name, files.realPath(path));
    // The packages above it may have no folder anywhere.
    for (let count = 1; count < parts.length; count++)
      rename(parts.slice(0, count).join("."), joinPath(site, parts.slice(0, count).join("/")));
  };
  const addSite = (site: string) => {
    if (sites.has(files.realPath(site))) return;
    sites.add(files.realPath(site));
    addFolder(site);
    for (const line of pathFileLines(files, site)) {
      const hook = /^import[ \t]+(\w*)/.exec(line)?.[1];
      if (hook === undefined) addFolder(resolvePath(site, line));
      else {
        for (const [, prefix, , path] of line.matchAll(ADDED_SITE))
          addSite(resolvePath(site, literalValue(prefix, path)));
        const source = readOrEmpty(files, joinPath(site, `${hook}.py`));
        for (const mapping of hookMappings(files, site, source)) addMapping(site, mapping);
      }
    }
  };
  siteFolders.forEach(addSite);
  return { libraries: [...libraries], renamed: [...renamed.values()] };
}

/** Of a string or bytes literal in Python, with the escapes that a path can need. */
function literalValue(prefix: string, written: string): string {
  if (prefix === "r") return written;
  return written.replace(/(?:\\x[\da-f]{2})+|\\([\\'"])/gi, (run, character) => {
    const codes = run
      .split("\\x")
      .slice(1)
      .map((digits) => Number.parseInt(digits, 16));
    return (
      character ?? (prefix === "b" ? new TextDecoder().decode(Uint8Array.from(codes)) : String.fromCharCode(...codes))
    );
  });
}

function pathFileLines(files: FileSystem, site: string): string[] {
  return [...listOrEmpty(files, site).keys()]
    .filter((name) => name.endsWith(".pth") && !name.startsWith("."))
    .sort()
    .flatMap((name) => readOrEmpty(files, joinPath(site, name)).split("\n"))
    .map((line) => line.trimEnd())
    .filter((line) => line !== "" && !line.startsWith("#"));
}
