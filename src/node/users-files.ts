/** Writes to the files that users keep: their code, their settings and their baselines. */

import { accessSync, constants } from "node:fs";
import { UsageError } from "../project/usage-error.ts";
import { writeAtomically } from "./atomic-write.ts";
import { disk, fileError, fileStats } from "./disk.ts";

/** A link stays a link, and a script stays executable. `name` is how messages refer to the file. */
export function writeUsersFile(path: string, name: string, content: string | Uint8Array): void {
  const real = disk.realPath(path);
  const like = fileStats(real);
  try {
    // Replacing a file would get round its being read-only.
    if (like) accessSync(real, constants.W_OK);
    writeAtomically(real, content, { flush: true, like });
  } catch (error) {
    throw new UsageError(`cannot write ${name}: ${fileError(error).message}`);
  }
}
