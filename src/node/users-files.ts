/** Writes to the files that users keep: their code, their settings and their baselines. */

import { UsageError } from "../project/usage-error.ts";
import { rewriteInPlace, writeAtomically } from "./atomic-write.ts";
import { disk, fileError, fileStats } from "./disk.ts";

/** A file that exists stays the same file, with its links, owner and attributes. `name` is how messages refer to it. */
export function writeUsersFile(path: string, name: string, content: string | Uint8Array): void {
  const real = disk.realPath(path);
  try {
    if (fileStats(real)) rewriteInPlace(real, Buffer.from(content));
    else writeAtomically(real, content);
  } catch (error) {
    throw new UsageError(`cannot write ${name}: ${fileError(error).message}`);
  }
}
