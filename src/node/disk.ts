/** The real file system. */

import {
  closeSync,
  constants,
  type Dirent,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { type EntryKind, FileError, type FileSystem, PlainListing } from "../modules/file-system.ts";
import { joinPath } from "../modules/paths.ts";
import { MAX_SOURCE_SIZE } from "../syntax/limits.ts";

const MEBIBYTE = 2 ** 20;
/** Most of a large notebook is output, which is never parsed as Python. */
const LARGEST_DOCUMENT = 256 * MEBIBYTE;

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "it is a link that leads back to itself",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

export function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function fileError(error: unknown): FileError {
  return new FileError(CAUSES[errorCode(error)] ?? (error instanceof Error ? error.message : String(error)));
}

export function withForwardSlashes(path: string): string {
  return process.platform === "win32" ? path.replaceAll("\\", "/") : path;
}

function kindOf(entry: Dirent | Stats): EntryKind {
  if (entry.isFile()) return "file";
  return entry.isDirectory() ? "folder" : "other";
}

function statOrNothing(stat: typeof statSync, path: string): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function fileStats(path: string): Stats | undefined {
  return statOrNothing(statSync, path);
}

export function fileSize(path: string): number {
  return fileStats(path)?.size ?? 0;
}

function withOpenFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  // Opening a pipe would otherwise wait for a writer for ever.
  const descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readRegularFile(path: string, limit: number): Buffer {
  return withOpenFile(path, (descriptor) => {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw new FileError("it is not a regular file");
    if (stats.size > limit) throw new FileError(`it is larger than the limit of ${limit / MEBIBYTE} MiB`);
    return readFileSync(descriptor);
  });
}

export const disk: FileSystem = {
  kind(path) {
    const entry = statOrNothing(lstatSync, path);
    if (!entry) return undefined;
    return kindOf(entry.isSymbolicLink() ? (statOrNothing(statSync, path) ?? entry) : entry);
  },

  list(folder) {
    try {
      const found = readdirSync(folder, { withFileTypes: true });
      const entries = found.some((entry) => entry.isSymbolicLink()) ? new Map<string, EntryKind>() : new PlainListing();
      for (const entry of found) {
        const target = entry.isSymbolicLink() ? statOrNothing(statSync, joinPath(folder, entry.name)) : entry;
        entries.set(entry.name, kindOf(target ?? entry));
      }
      return entries;
    } catch (error) {
      throw fileError(error);
    }
  },

  read(path) {
    try {
      return readRegularFile(path, /\.(?:ipynb|json)$/.test(path) ? LARGEST_DOCUMENT : MAX_SOURCE_SIZE);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw fileError(error);
      if (disk.kind(path) === "other") throw new FileError("it is a broken link");
      throw path.includes("\ufffd") ? new FileError("its path is not valid UTF-8") : fileError(error);
    }
  },

  readStart(path, length) {
    try {
      const bytes = Buffer.allocUnsafe(length);
      return withOpenFile(path, (descriptor) => bytes.subarray(0, readSync(descriptor, bytes)));
    } catch (error) {
      throw fileError(error);
    }
  },

  realPath(path) {
    try {
      return withForwardSlashes(realpathSync.native(path));
    } catch {
      return path;
    }
  },
};
