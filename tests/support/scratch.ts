/** A folder for all that one run of the tests writes. */

import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type {} from "vitest";

declare module "vitest" {
  interface ProvidedContext {
    scratch: string;
  }
}

export function scratchUntilExit(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "classwise-test-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
