/** Finds the source that a stub describes, since that is where the docstrings are. */

import { type FileSystem, listOrEmpty, readOrEmpty } from "../../modules/file-system.ts";
import { joinPath, parentPath } from "../../modules/paths.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import type { Environment } from "../environment.ts";

/** The path of the source, if the environment has it. A module that is written in C has none. */
export function sourceOfStub(
  files: FileSystem,
  environment: Environment | null,
  stub: SourceModule,
): string | undefined {
  const isStandard = stub.origin === Origin.Typeshed;
  const roots = environment && (isStandard ? standardFolders(files, environment) : environment.libraries);
  const stems = (roots ?? []).map((root) => joinPath(root, stub.name.replaceAll(".", "/")));
  const beside = isStandard ? [] : [stub.path.replace(/i$/, "")];
  return [...beside, ...stems.flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`])].find(
    (path) => files.kind(path) === "file",
  );
}

/** A virtual environment borrows the standard library of the interpreter in its `home`. */
function standardFolders(files: FileSystem, { prefix, minor }: Environment): string[] {
  const home = /^home\s*=\s*(.*\S)/m
    .exec(readOrEmpty(files, joinPath(prefix, "pyvenv.cfg")))?.[1]
    .replaceAll("\\", "/");
  return (home === undefined ? [prefix] : [parentPath(home), home])
    .flatMap((base) => [joinPath(base, `lib/python3.${minor}`), joinPath(base, "Lib")])
    .filter((folder) => listOrEmpty(files, folder).has("os.py"));
}
