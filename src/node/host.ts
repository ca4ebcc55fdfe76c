/** This machine, as the project layer sees it. */

import type { FileSystem } from "../modules/file-system.ts";
import type { Host } from "../project/plan.ts";
import { UsageError } from "../project/usage-error.ts";
import { disk, errorCode, withForwardSlashes } from "./disk.ts";
import { Environments } from "./environments.ts";

/** Windows gives it as it was reached: through a link, on a mapped drive, or in another letter case. */
export function workingFolder(): string {
  try {
    const folder = withForwardSlashes(process.cwd());
    return process.platform === "win32" ? disk.realPath(folder) : folder;
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? new UsageError("the working folder no longer exists") : error;
  }
}

/** Windows ignores the case of their names and usually writes `Path`, but a worker's copy of them does not. */
export function variables(): NodeJS.ProcessEnv {
  if (process.platform !== "win32") return process.env;
  return Object.fromEntries(Object.entries(process.env).map(([name, value]) => [name.toUpperCase(), value]));
}

export function nodeHost(cwd: string, files: FileSystem = disk): Host {
  const environments = new Environments(disk, cwd, variables());
  return {
    files,
    cwd,
    // Node's names for the common systems are Python's.
    platform: process.platform,
    findEnvironment: (root, requested) => environments.find(root, requested),
  };
}
