/** Standard output and error. Node's streams take milliseconds to load, so they are used only for a real terminal. */

import { fstatSync, writeSync } from "node:fs";
import { errorCode, fileError } from "../node/disk.ts";
import { UsageError } from "../project/usage-error.ts";
import { NO_COLOURS, type Palette } from "../report/report.ts";

const STDOUT = 1;
const STDERR = 2;
/** The reader has gone, as `head` does, or there never was one. */
const CLOSED = ["EPIPE", "EOF", "ECONNRESET", "EBADF"];

function terminalAt(descriptor: number): NodeJS.WriteStream | undefined {
  try {
    if (!fstatSync(descriptor).isCharacterDevice()) return undefined;
  } catch {
    return undefined;
  }
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

/** Whether the cursor can be moved there. */
export function isTerminal(stream: "output" | "error"): boolean {
  return process.env.TERM !== "dumb" && terminalAt(stream === "output" ? STDOUT : STDERR) !== undefined;
}

let hasOutputClosed = false;

export const isOutputClosed = (): boolean => hasOutputClosed;

function write(descriptor: number, text: string): void {
  // A Windows console needs its own encoding.
  const console = process.platform === "win32" ? terminalAt(descriptor) : undefined;
  if (console) return void console.write(text);
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const code = errorCode(error);
      if (code !== "EAGAIN") {
        hasOutputClosed ||= descriptor === STDOUT;
        // If standard error fails, there is nowhere left to say so.
        if (CLOSED.includes(code) || descriptor === STDERR) return;
        throw new UsageError(`cannot write the output: ${fileError(error).message}`);
      }
      // The pipe is full and does not block, so wait for its reader.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export const writeOut = (text: string): void => write(STDOUT, text);
export const writeError = (text: string): void => write(STDERR, text);

export async function outputPalette(): Promise<Palette> {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal("output");
  return isWanted && !NO_COLOR ? (await import("picocolors")).default.createColors(true) : NO_COLOURS;
}
