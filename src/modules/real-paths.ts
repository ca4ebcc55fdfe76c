/** One name for a file that the user has reached by another. */

import type { FileSystem } from "./file-system.ts";
import { baseName, joinPath, parentPath } from "./paths.ts";

/** As the disk spells it, where letter case does not count. Links are left as they are. */
export function inRealCase(files: FileSystem, path: string): string {
  const real = files.realPath(path);
  return real.toLowerCase() === path.toLowerCase() ? real : path;
}

/** With the links above it resolved. The file itself may be a link, or may not exist. */
export function inRealFolder(files: FileSystem, path: string): string {
  return inRealCase(files, joinPath(files.realPath(parentPath(path)), baseName(path)));
}
