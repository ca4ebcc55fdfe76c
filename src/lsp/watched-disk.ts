/**
 * The disk, with a record of all that has been asked of it. Asking again shows what has changed, so the server
 * needs no watcher, and also notices what editors do not watch, such as a package being installed.
 */

import { statSync } from "node:fs";
import { type EntryKind, type FileSystem, listOrEmpty } from "../modules/file-system.ts";
import { disk } from "../node/disk.ts";

type Listing = ReadonlyMap<string, EntryKind>;

/** Editors' swap and backup files come and go all the time. */
const IRRELEVANT_NAME = /^(?:__pycache__|\.?#.*|.*~|\..*\.sw.)$/;

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "absent";
  } catch {
    return "unreadable";
  }
}

function haveSameEntries(a: Listing, b: Listing): boolean {
  return [...a.keys(), ...b.keys()].every((name) => a.get(name) === b.get(name) || IRRELEVANT_NAME.test(name));
}

export class WatchedDisk implements FileSystem {
  private readonly kinds = new Map<string, EntryKind | undefined>();
  private readonly stamps = new Map<string, string>();
  private readonly listings = new Map<string, { readonly stamp: string; readonly entries: Listing }>();

  kind(path: string): EntryKind | undefined {
    if (!this.kinds.has(path)) this.kinds.set(path, disk.kind(path));
    return this.kinds.get(path);
  }

  list(folder: string): Listing {
    let listing = this.listings.get(folder);
    if (!listing) {
      // If it cannot be listed, its kind still shows when it comes to exist.
      this.kind(folder);
      listing = { stamp: stampOf(folder), entries: disk.list(folder) };
      this.listings.set(folder, listing);
    }
    return listing.entries;
  }

  read(path: string): Uint8Array | string {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    return disk.read(path);
  }

  realPath(path: string): string {
    return disk.realPath(path);
  }

  /** The files that have changed since they were read; none if only folders have; nothing if all is as it was. */
  poll(): string[] | undefined {
    const edited = [...this.stamps].filter(([path, stamp]) => stampOf(path) !== stamp).map(([path]) => path);
    for (const path of edited) this.stamps.delete(path);
    const replaced = [...this.kinds].filter(([path, kind]) => disk.kind(path) !== kind);
    for (const [path] of replaced) this.kinds.delete(path);
    const relisted = [...this.listings.keys()].filter((folder) => this.relist(folder));
    return edited.length + replaced.length + relisted.length > 0 ? edited : undefined;
  }

  /** Whether its entries have changed. */
  private relist(folder: string): boolean {
    const known = this.listings.get(folder);
    const stamp = stampOf(folder);
    if (!known || stamp === known.stamp) return false;
    const entries = listOrEmpty(disk, folder);
    this.listings.set(folder, { stamp, entries });
    return !haveSameEntries(known.entries, entries);
  }
}
