/** Waits for files to change. It watches folders and not files, since editors save by replacing a file. */

import { type FSWatcher, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { EntryKind, FileSystem } from "../modules/file-system.ts";
import { baseName, joinPath, parentPath } from "../modules/paths.ts";
import type { Snapshot } from "../project/incremental/snapshot.ts";
import { disk, errorCode, fileStats } from "./disk.ts";

/** Saving one file, or switching branches, is a burst of events. */
const SETTLING_MILLISECONDS = 40;
/** When the system has no more watches to give, or the file system supports none. */
const POLLING_MILLISECONDS = 1000;
const NOTHING_TO_WATCH = ["ENOENT", "ENOTDIR", "EACCES"];

/** Of the hidden names in a folder, only these can bear on a check unasked. The cache is among the others. */
const TELLING_HIDDEN_NAMES = [".gitignore", ".venv", ".git"];

/** The disk, with a note of the places where a change could alter what was read. */
export class VisitedDisk implements FileSystem {
  readonly realPath = disk.realPath;
  private readonly listed = new Set<string>();
  private readonly probed = new Set<string>();

  kind(path: string): EntryKind | undefined {
    this.probed.add(path);
    return disk.kind(path);
  }

  list(folder: string): ReadonlyMap<string, EntryKind> {
    this.listed.add(folder);
    return disk.list(folder);
  }

  read(path: string): Uint8Array | string {
    this.probed.add(path);
    return disk.read(path);
  }

  /** Adds what was read on other threads, or by earlier runs. */
  include({ folders, entries }: Snapshot): void {
    for (const folder of folders.keys()) this.listed.add(folder);
    // An edit of a linked file shows only where the link leads.
    for (const [path, entry] of entries) if (entry.version) this.probed.add(path).add(disk.realPath(path));
  }

  get folders(): Set<string> {
    return new Set([...this.listed, ...Array.from(this.probed, parentPath)]);
  }

  isAffectedBy(path: string): boolean {
    if (this.probed.has(path) || this.listed.has(path)) return true;
    const name = baseName(path);
    return this.listed.has(parentPath(path)) && (!name.startsWith(".") || TELLING_HIDDEN_NAMES.includes(name));
  }
}

export class Watcher {
  private readonly watched = new Map<string, { readonly watcher: FSWatcher; readonly inode: number }>();
  private readonly touched = new Set<string>();
  /** Events may have been missed. */
  private isUnsure = false;
  private wake: (() => void) | undefined;

  /** Settles once something that was visited may have changed since the last call settled. */
  async change(visited: VisitedDisk): Promise<void> {
    const { folders } = visited;
    for (const [folder, { inode }] of this.watched) {
      if (!folders.has(folder) || fileStats(folder)?.ino !== inode) this.forget(folder);
    }
    const failures = [...folders].filter((folder) => !this.watched.has(folder) && !this.add(folder));
    if (failures.length > 0) await sleep(POLLING_MILLISECONDS);
    else await this.event(visited);
    await sleep(SETTLING_MILLISECONDS);
    this.isUnsure = false;
    this.touched.clear();
  }

  close(): void {
    for (const folder of this.watched.keys()) this.forget(folder);
  }

  private async event(visited: VisitedDisk): Promise<void> {
    while (!this.isUnsure && ![...this.touched].some((path) => visited.isAffectedBy(path))) {
      this.touched.clear();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  /** Returns false if changes there will go unheard. */
  private add(folder: string): boolean {
    try {
      const inode = fileStats(folder)?.ino ?? 0;
      const watcher = watch(folder, (_event, name) => {
        // The folder itself may have gone, and another taken its name and its inode.
        if (name === null || name === baseName(folder)) return this.distrust(folder);
        this.touched.add(joinPath(folder, name));
        this.wake?.();
      });
      watcher.on("error", () => this.distrust(folder));
      this.watched.set(folder, { watcher, inode });
      // It may have changed between being read and being watched.
      this.isUnsure = true;
      return true;
    } catch (error) {
      return NOTHING_TO_WATCH.includes(errorCode(error));
    }
  }

  private forget(folder: string): void {
    this.watched.get(folder)?.watcher.close();
    this.watched.delete(folder);
  }

  private distrust(folder: string): void {
    this.forget(folder);
    this.isUnsure = true;
    this.wake?.();
  }
}
