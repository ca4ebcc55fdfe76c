/** Writes a file so that a reader, or a kill half way, sees the old content or the new and never a part. */

import {
  chmodSync,
  chownSync,
  closeSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";

interface WriteOptions {
  /** Wait until it is on the disk. */
  readonly flush: boolean;
  /** The file whose permissions it takes, and its owner if root is writing. */
  readonly like?: Stats | undefined;
}

export function writeAtomically(
  path: string,
  content: string | Uint8Array | readonly Uint8Array[],
  { flush, like }: WriteOptions = { flush: true },
): void {
  const temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    const descriptor = openSync(temporary, "wx", like?.mode);
    try {
      for (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
        writeFileSync(descriptor, piece);
      if (flush) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (like && process.getuid?.() === 0) chownSync(temporary, like.uid, like.gid);
    if (like) chmodSync(temporary, like.mode);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
