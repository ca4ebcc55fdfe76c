/** Finds the source of a standard module in the environment, since that is where its docstrings are. */

import { type FileSystem, listOrEmpty, readOrEmpty } from "../../modules/file-system.ts";
import { joinPath, parentPath } from "../../modules/paths.ts";
import type { Environment } from "../../project/environment.ts";

/** Nothing for a module that is written in C. */
export function standardSource(files: FileSystem, environment: Environment, moduleName: string): string | undefined {
  return standardFolders(files, environment)
    .map((folder) => joinPath(folder, moduleName.replaceAll(".", "/")))
    .flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`])
    .find((path) => files.kind(path) === "file");
}

/** A virtual environment borrows the standard library of the interpreter in its `home`. */
export function standardFolders(files: FileSystem, { prefix, minor }: Environment): string[] {
  const home = /^home\s*=\s*(.*\S)/m
    .exec(readOrEmpty(files, joinPath(prefix, "pyvenv.cfg")))?.[1]
    .replaceAll("\\", "/");
  return (home === undefined ? [prefix] : [parentPath(home), home])
    .flatMap((base) => [joinPath(base, `lib/python3.${minor}`), joinPath(base, "Lib")])
    .filter((folder) => listOrEmpty(files, folder).has("os.py"));
}
