/** The disk, with a note of each file and folder that is read, so that a later run can tell what has changed. */

import { type EntryKind, FileError, type FileSystem, listOrEmpty } from "../modules/file-system.ts";
import { digestBytes, digestText } from "../project/incremental/digest.ts";
import type { Observations, Version } from "../project/incremental/journal.ts";
import type { ObservedFiles } from "../project/incremental/recorder.ts";
import { UNREADABLE } from "../project/incremental/snapshot.ts";
import { disk, fileStats } from "./disk.ts";

/** File systems round times, FAT to two seconds, so a file this young could change again and keep its stamp. */
const SETTLING_MILLISECONDS = 2500;

/** The change time is in it because tools set the modification time back. */
function stampOf(path: string): string {
  const stats = fileStats(path);
  if (!stats || Date.now() - Math.max(stats.mtimeMs, stats.ctimeMs) < SETTLING_MILLISECONDS) return "";
  return `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}`;
}

/** Hidden entries and bytecode caches come and go, and no import names them. */
function digestListing(entries: ReadonlyMap<string, EntryKind>): string {
  const lines: string[] = [];
  for (const [name, kind] of entries)
    if (!name.startsWith(".") && name !== "__pycache__") lines.push(`${name}/${kind}`);
  return digestText(lines.sort().join("/"));
}

export class ObservedDisk implements ObservedFiles {
  readonly kind = disk.kind;
  readonly realPath = disk.realPath;
  private files = new Map<string, Version>();
  private folders = new Map<string, string>();

  /** Listings come from `below`. */
  constructor(private readonly below: FileSystem = disk) {}

  list(folder: string): ReadonlyMap<string, EntryKind> {
    // To the resolver, a folder that cannot be listed is an empty one.
    let entries: ReadonlyMap<string, EntryKind> = new Map();
    try {
      entries = this.below.list(folder);
      return entries;
    } finally {
      const digest = digestListing(entries);
      this.folders.set(folder, (this.folders.get(folder) ?? digest) === digest ? digest : UNREADABLE);
    }
  }

  read(path: string): Uint8Array | string {
    // Taken first, so that a write during the read leaves a stamp that no longer matches.
    const stamp = stampOf(path);
    try {
      const content = disk.read(path);
      this.files.set(path, { stamp, digest: typeof content === "string" ? digestText(content) : digestBytes(content) });
      return content;
    } catch (error) {
      if (error instanceof FileError) this.files.set(path, { stamp: "", digest: UNREADABLE + error.message });
      throw error;
    }
  }

  takeObservations(): Observations {
    const { files, folders } = this;
    this.files = new Map();
    this.folders = new Map();
    return { files, folders };
  }
}

function observe(use: (files: ObservedDisk) => unknown, below: FileSystem = disk): Observations {
  const files = new ObservedDisk(below);
  try {
    use(files);
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
  return files.takeObservations();
}

/** Reads the file only if its stamp cannot vouch for it. */
export function currentVersion(path: string, known: Version): Version | undefined {
  if (known.stamp !== "" && known.stamp === stampOf(path)) return known;
  return observe((files) => files.read(path)).files.get(path);
}

export function currentListing(files: FileSystem, folder: string): string {
  return digestListing(listOrEmpty(files, folder));
}
