/** Writes a file so that being stopped half way loses nothing. */

import {
  closeSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { errorCode } from "./disk.ts";
import { holdSignals } from "./signals.ts";

type Content = string | Uint8Array | readonly Uint8Array[];

const besides = (path: string, suffix: string): string =>
  `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.${suffix}`;

function create(path: string, content: Content, flush: boolean, mode?: number): void {
  const descriptor = openSync(path, "wx", mode);
  try {
    for (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
      writeFileSync(descriptor, piece);
    if (flush) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** In milliseconds. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640];
const IN_USE = ["EPERM", "EACCES", "EBUSY"];

/** Windows refuses while another process has either file open, as a virus scanner has just after a write. */
export function renamePatiently(from: string, to: string): void {
  for (const pause of process.platform === "win32" ? PAUSES : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!IN_USE.includes(errorCode(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}

/** A reader sees the old content or the new, and never a part. `flush` waits until it is on the disk. */
export function writeAtomically(path: string, content: Content, { flush } = { flush: true }): void {
  const temporary = besides(path, "tmp");
  holdSignals();
  try {
    create(temporary, content, flush);
    renamePatiently(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/**
 * Writes into a text file itself, since a file that replaced it would lack its hard links, its owner and its extended
 * attributes, which Node cannot even read. Meanwhile a copy lies beside it, and that stays only if the process is killed
 * outright or the old content cannot be put back.
 */
export function rewriteInPlace(path: string, content: Uint8Array): void {
  const backup = besides(path, "bak");
  const descriptor = openSync(path, "r+");
  let isWhole = true;
  holdSignals();
  try {
    const old = readFileSync(descriptor);
    create(backup, old, true, 0o600);
    isWhole = false;
    try {
      overwrite(descriptor, content, old.length);
      isWhole = true;
    } catch (error) {
      overwrite(descriptor, old, 0);
      isWhole = true;
      throw error;
    }
  } catch (error) {
    throw isWhole ? error : new Error(`it is damaged, and what it held is in ${backup}`, { cause: error });
  } finally {
    closeSync(descriptor);
    if (isWhole) rmSync(backup, { force: true });
  }
}

function overwrite(descriptor: number, content: Uint8Array, oldLength: number): void {
  // Until it is cut short, the file ends in blank lines rather than in the tail of its old text.
  const padded = Buffer.alloc(Math.max(content.length, oldLength), "\n");
  padded.set(content);
  for (let done = 0; done < padded.length; ) done += writeSync(descriptor, padded, done, padded.length - done, done);
  ftruncateSync(descriptor, content.length);
  fsyncSync(descriptor);
}
