/** The entry points of installed distributions. */

import type { FileSystem } from "./file-system.ts";
import { readOrEmpty } from "./file-system.ts";
import type { Folders } from "./folders.ts";
import { joinPath } from "./paths.ts";

export interface EntryPoint {
  /** In lower case, with `_` for each separator. */
  readonly distribution: string;
  readonly name: string;
  /** `package.module`, perhaps followed by `:object`. */
  readonly target: string;
}

export function readEntryPoints(
  files: FileSystem,
  folders: Folders,
  libraries: readonly string[],
  group: string,
): EntryPoint[] {
  return libraries.flatMap((library) =>
    [...folders.entries(library).keys()].sort().flatMap((entry) => {
      const distribution = /^([^-]+).*\.(?:dist|egg)-info$/.exec(entry)?.[1].toLowerCase().replaceAll(".", "_");
      const folder = joinPath(library, entry);
      if (!distribution || !folders.entries(folder).has("entry_points.txt")) return [];
      const declared = iniSection(readOrEmpty(files, joinPath(folder, "entry_points.txt")), group) ?? [];
      return [...declared].map(([name, target]) => ({ distribution, name, target }));
    }),
  );
}

/** The options under `[name]`, each with its indented lines. Undefined if there is no such section. */
export function iniSection(text: string, name: string): Map<string, string> | undefined {
  const section = text.split(/^(?=\[)/m).find((one) => one.startsWith(`[${name}]`));
  const options = section?.replace(/^\s*[#;].*$/gm, "").matchAll(/^([^\s=:[][^=:\n]*)[=:](.*(?:\s*\n[ \t]+.*)*)/gm);
  return options && new Map([...options].map(([, key, value]) => [key.trim(), value.trim()]));
}
