/** A fresh build of classwise, and scratch folders on the disk to run it in. */

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, inject } from "vitest";
import { buildInto } from "../../scripts/build/build.ts";
import { COMMAND_FILE } from "../../scripts/build/bundle.ts";
import { warmUpServer } from "../../scripts/build/warm-up.ts";
import { REPOSITORY } from "../../scripts/support.ts";

export interface Built {
  readonly folder: string;
  readonly command: string;
  /** A new folder that holds these files. */
  project(files: Readonly<Record<string, string | Uint8Array>>): string;
  /** Runs with no variables but these, so that it finds no Python. */
  run(cwd: string, args: readonly string[], env?: Readonly<Record<string, string>>): SpawnSyncReturns<string>;
}

let building: Promise<string> | undefined;

async function buildOnce(): Promise<string> {
  const folder = mkdtempSync(join(inject("scratch"), "build-"));
  await buildInto(folder, { isQuick: true });
  // With code caches, each process that the tests start takes a fraction of the time.
  const command = join(folder, COMMAND_FILE);
  spawnSync(process.execPath, [command, "check", "--no-cache", "examples"], { cwd: REPOSITORY, env: {} });
  await warmUpServer(command);
  return folder;
}

/** Call it at the top of a test file, which gets a copy of its own. */
export function useBuild(): Built {
  const scratch = mkdtempSync(join(inject("scratch"), "file-"));
  const folder = join(scratch, "build");
  const command = join(folder, COMMAND_FILE);
  beforeAll(async () => {
    building ??= buildOnce();
    cpSync(await building, folder, { recursive: true });
  });
  return {
    folder,
    command,
    project(files) {
      const root = mkdtempSync(join(scratch, "project-"));
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), content);
      }
      return root;
    },
    run: (cwd, args, env = {}) =>
      spawnSync(process.execPath, [command, ...args], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 }),
  };
}
