/** This machine, as the project layer sees it. */

import type { FileSystem } from "../modules/file-system.ts";
import type { Host } from "../project/plan.ts";
import { UsageError } from "../project/usage-error.ts";
import { disk, errorCode, withForwardSlashes } from "./disk.ts";
import { Environments } from "./environments.ts";

export function workingFolder(): string {
  try {
    return withForwardSlashes(process.cwd());
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? new UsageError("the working folder no longer exists") : error;
  }
}

export function nodeHost(cwd: string, files: FileSystem = disk): Host {
  const environments = new Environments(disk, cwd, process.env);
  return {
    files,
    cwd,
    // Node's names for the common systems are Python's.
    platform: process.platform,
    findEnvironment: (root, requested) => environments.find(root, requested),
  };
}
