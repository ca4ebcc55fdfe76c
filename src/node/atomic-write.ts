/** Writes a file so that a reader, or a kill half way, sees the old content or the new and never a part. */

import { renameSync, rmSync, writeFileSync } from "node:fs";

export function writeAtomically(path: string, content: string | Uint8Array, { flush } = { flush: true }): void {
  const temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    writeFileSync(temporary, content, { flag: "wx", flush });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
