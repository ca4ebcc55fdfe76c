/** Which files of a project hold another checker's settings. It parses none of them, so that it costs a check little. */

import type { FileSystem } from "../../modules/file-system.ts";
import { joinPath } from "../../modules/paths.ts";
import { readTextFile } from "../text-file.ts";
import { UsageError } from "../usage-error.ts";

export const CHECKERS = ["mypy", "pyright", "ty", "pyrefly"] as const;

export interface OtherSettings {
  readonly checker: (typeof CHECKERS)[number];
  readonly path: string;
}

const inToolTable = (name: string) => new RegExp(`^[ \\t\\[]*["']?tool["']?\\s*\\.\\s*["']?${name}(?![\\w-])`, "m");

/** In the order in which each checker looks. A file that others share needs a section. */
const PLACES: readonly (readonly [OtherSettings["checker"], name: string, section?: RegExp])[] = [
  ["mypy", "mypy.ini"],
  ["mypy", ".mypy.ini"],
  ["mypy", "pyproject.toml", inToolTable("mypy")],
  ["mypy", "setup.cfg", /^\s*\[mypy[\]-]/m],
  ["pyright", "pyrightconfig.json"],
  ["pyright", "pyproject.toml", inToolTable("(?:based)?pyright")],
  ["ty", "ty.toml"],
  ["ty", "pyproject.toml", inToolTable("ty")],
  ["pyrefly", "pyrefly.toml"],
  ["pyrefly", ".pyrefly.toml"],
  ["pyrefly", "pyproject.toml", inToolTable("pyrefly")],
];

export function otherSettingsIn(files: FileSystem, folder: string): OtherSettings[] {
  return PLACES.flatMap(([checker, name, section]) => {
    const path = joinPath(folder, name);
    return files.kind(path) === "file" && (!section || mayHave(section, files, path)) ? [{ checker, path }] : [];
  });
}

function mayHave(section: RegExp, files: FileSystem, path: string): boolean {
  try {
    return section.test(readTextFile(files, path, path));
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
