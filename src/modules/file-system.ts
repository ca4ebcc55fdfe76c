/** All that the checker asks of a file system, so that it runs as well on a disk as in memory. */

/** Links are followed. A broken link, a device or a pipe is `other`. */
export type EntryKind = "file" | "folder" | "other";

export interface FileSystem {
  kind(path: string): EntryKind | undefined;
  /** Throws a `FileError`. */
  list(folder: string): ReadonlyMap<string, EntryKind>;
  /** Bytes, or text that needs no decoding, such as an editor's buffer. Throws a `FileError`. */
  read(path: string): Uint8Array | string;
  /** At most `length` bytes, for a file that may be large. Without it, `read` is used. Throws a `FileError`. */
  readStart?(path: string, length: number): Uint8Array;
  /** The path with links resolved, or the path itself if it leads nowhere. */
  realPath(path: string): string;
}

/** Its message is the cause alone, such as "permission denied". */
export class FileError extends Error {}

/** A listing that is known to hold no link. */
export class PlainListing extends Map<string, EntryKind> {}

export function mayHoldLinks(entries: ReadonlyMap<string, EntryKind>): boolean {
  return !(entries instanceof PlainListing);
}

const NO_ENTRIES: ReadonlyMap<string, EntryKind> = new Map();

/** For places where a missing or unreadable folder is as good as an empty one. */
export function listOrEmpty(files: FileSystem, folder: string): ReadonlyMap<string, EntryKind> {
  try {
    return files.list(folder);
  } catch (error) {
    if (error instanceof FileError) return NO_ENTRIES;
    throw error;
  }
}

/** For small marker files, where a missing or unreadable one is as good as an empty one. */
export function readOrEmpty(files: FileSystem, path: string): string {
  try {
    const content = files.read(path);
    return typeof content === "string" ? content : new TextDecoder().decode(content);
  } catch (error) {
    if (error instanceof FileError) return "";
    throw error;
  }
}
