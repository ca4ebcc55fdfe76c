/** Files for the length of one run, in which finding them, testing the cache and importing all list the same folders. */

import type { EntryKind, FileSystem } from "../modules/file-system.ts";

export class ListedOnce implements FileSystem {
  readonly readStart: FileSystem["readStart"];
  private readonly listings = new Map<string, ReadonlyMap<string, EntryKind>>();

  constructor(private readonly below: FileSystem) {
    this.readStart = below.readStart?.bind(below);
  }

  kind(path: string): EntryKind | undefined {
    return this.below.kind(path);
  }

  list(folder: string): ReadonlyMap<string, EntryKind> {
    let entries = this.listings.get(folder);
    if (entries === undefined) {
      entries = this.below.list(folder);
      this.listings.set(folder, entries);
    }
    return entries;
  }

  read(path: string): Uint8Array | string {
    return this.below.read(path);
  }

  realPath(path: string): string {
    return this.below.realPath(path);
  }
}
