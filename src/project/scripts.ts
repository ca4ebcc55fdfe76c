/** Files that are run and not imported: known by their first line, and perhaps with metadata of their own. */

import { FileError, type FileSystem, readOrEmpty } from "../modules/file-system.ts";
import { oldestAllowed } from "./python-version.ts";

/** Kernels read no more of the line than this. */
const SHEBANG_LENGTH = 256;
const PYTHON_SHEBANG =
  /^#![^\n]*?(?:[/\s](?:python|pypy)(?:3[\d.]*t?)?w?(?:\.exe)?|\buv run\b[^\n]* (?:--script|-s))(?:\s|$)/;

/** PEP 723. */
const METADATA = /^# \/\/\/ script\r?\n((?:#(?: .*)?\r?\n)+?)# \/\/\/\r?$/m;
const REQUIRES_PYTHON = /^#\s*["']?requires-python["']?\s*=\s*["'](.*?)["']/m;

export function hasPythonShebang(files: FileSystem, path: string): boolean {
  try {
    const content = files.readStart?.(path, SHEBANG_LENGTH) ?? files.read(path).slice(0, SHEBANG_LENGTH);
    return PYTHON_SHEBANG.test(typeof content === "string" ? content : new TextDecoder().decode(content));
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
}

/** The oldest minor version that a script's inline metadata allows. */
export function scriptMinor(files: FileSystem, path: string): number | null {
  const text = readOrEmpty(files, path);
  const metadata = text.includes("# /// script") ? METADATA.exec(text)?.[1] : undefined;
  return oldestAllowed(REQUIRES_PYTHON.exec(metadata ?? "")?.[1] ?? "") ?? null;
}
