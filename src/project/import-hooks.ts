/** Where the import hooks of editable installs find their packages, read from the files that they leave. */

import { type FileSystem, readOrEmpty } from "../modules/file-system.ts";
import { joinPath, parentPath, resolvePath } from "../modules/paths.ts";
import { isTable, valueAt } from "./toml-file.ts";

/** A dotted name, and the folder of that package or the file of that module. */
export type Mapping = readonly [name: string, location: string];

const SETUPTOOLS_MAPPING = /^MAPPING\b[^=\n]*=\s*\{([^}]*)\}/m;
const MAPPING_ENTRY = /['"]([\w.]+)['"]\s*:\s*(['"])(.+?)\2/g;
/** Of the `editables` library, which Hatch and PDM use. */
const MAP_MODULE_CALL = /map_module\(\s*['"]([\w.]+)['"]\s*,\s*(['"])(.+?)\2/g;
/** meson-python's loader is given its top-level names, and then the build folder. */
const MESON_BUILD = /\{\s*(?:['"][\w.]+['"],?\s*)+\},\s*(['"])(.+?)\1,/;
const MESON_DESTINATION = /^\{py_(?:pure|plat)lib\}[\\/](.+)/;

const unescaped = (literal: string): string => literal.replaceAll("\\\\", "\\");

/** `source` is the module that a `.pth` file in `site` imports. */
export function hookMappings(files: FileSystem, site: string, source: string): Mapping[] {
  const build = source.includes("MesonpyMetaFinder") ? MESON_BUILD.exec(source)?.[2] : undefined;
  if (build !== undefined) return mesonMappings(files, resolvePath(site, unescaped(build)));
  const mapping = SETUPTOOLS_MAPPING.exec(source)?.[1] ?? "";
  return [...mapping.matchAll(MAPPING_ENTRY), ...source.matchAll(MAP_MODULE_CALL)].map(([, name, , location]) => [
    name,
    resolvePath(site, unescaped(location)).replace(/(?:\/__init__)?\.py$/, ""),
  ]);
}

/** A package is put together from folders of the source and of the build, as the plan for installing it says. */
function mesonMappings(files: FileSystem, build: string): Mapping[] {
  let plan: unknown;
  try {
    plan = JSON.parse(readOrEmpty(files, joinPath(build, "meson-info/intro-install_plan.json")));
  } catch {
    return [];
  }
  const entriesOf = (value: unknown) => (isTable(value) ? Object.entries(value) : []);
  return entriesOf(plan).flatMap(([section, items]) =>
    entriesOf(items).flatMap(([source, details]): Mapping[] => {
      const parts = MESON_DESTINATION.exec(String(valueAt(details, "destination")))?.[1].split(/[\\/]/);
      const path = resolvePath(build, source);
      if (parts === undefined) return [];
      if (section === "install_subdirs") return [[parts.join("."), path]];
      if (!/\.(?:pyi?|so|pyd)$/.test(path)) return [];
      const name = parts.length > 1 ? parts.slice(0, -1).join(".") : parts[0].split(".")[0];
      return [[name, parts.length > 1 ? parentPath(path) : joinPath(parentPath(path), name)]];
    }),
  );
}
