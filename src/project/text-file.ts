/** Reads the files that configure a run, in the encodings in which editors and shells save them. */

import { FileError, type FileSystem } from "../modules/file-system.ts";
import { UsageError } from "./usage-error.ts";

/** Bytes that are not text become U+FFFD. Lines end in `\n`. `name` is how messages refer to the file. */
export function readTextFile(files: FileSystem, path: string, name: string): string {
  try {
    const content = files.read(path);
    const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
    return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
  } catch (error) {
    if (error instanceof FileError) throw new UsageError(`cannot read ${name}: ${error.message}`);
    throw error;
  }
}

/** Windows PowerShell writes UTF-16. These files begin with ASCII, so a zero byte gives it away even without a mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Refuses to guess a legacy code page, since a wrong guess would silently change a path. */
export function requireUnicode(text: string, name: string): void {
  const offset = text.indexOf("\ufffd");
  if (offset < 0) return;
  throw new UsageError(`${name}:${text.slice(0, offset).split("\n").length}: not valid UTF-8; save the file as UTF-8`);
}
