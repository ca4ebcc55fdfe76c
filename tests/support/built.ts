/** A fresh build of classwise, and scratch folders on the disk to run it in. */

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { buildInto } from "../../scripts/build/build.ts";
import { COMMAND_FILE } from "../../scripts/build/bundle.ts";

export interface Built {
  readonly folder: string;
  readonly command: string;
  /** A new folder that holds these files. */
  project(files: Readonly<Record<string, string | Uint8Array>>): string;
  /** Runs with no variables but these, so that it finds no Python. */
  run(cwd: string, args: readonly string[], env?: Readonly<Record<string, string>>): SpawnSyncReturns<string>;
}

/** Call it at the top of a test file. */
export function useBuild(): Built {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "classwise-test-")));
  const folder = join(scratch, "build");
  const command = join(folder, COMMAND_FILE);
  beforeAll(() => buildInto(folder, { isQuick: true }));
  afterAll(() => rmSync(scratch, { recursive: true }));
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
