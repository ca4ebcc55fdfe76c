/** Waits for files to change. It watches folders and not files, since editors save by replacing a file. */

import { type FSWatcher, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { EntryKind, FileSystem } from "../modules/file-system.ts";
import { baseName, parentPath } from "../modules/paths.ts";
import type { Snapshot } from "../project/incremental/snapshot.ts";
import { disk, errorCode, fileStats } from "./disk.ts";

/** Saving one file, or switching branches, is a burst of events. */
const SETTLING_MILLISECONDS = 40;
/** When the system has no more watches to give, or the file system supports none. */
const POLLING_MILLISECONDS = 1000;
const NOTHING_TO_WATCH = ["ENOENT", "ENOTDIR", "EACCES"];

/** Of the hidden files, only these bear on a check. The cache is among the others. */
const TELLING_HIDDEN_NAMES = [".gitignore", ".venv", ".python-version", ".git"];

/** The disk, with a note of the folders in which a change could alter what was read. */
export class VisitedDisk implements FileSystem {
  readonly realPath = disk.realPath;
  readonly folders = new Set<string>();

  kind(path: string): EntryKind | undefined {
    this.folders.add(parentPath(path));
    return disk.kind(path);
  }

  list(folder: string): ReadonlyMap<string, EntryKind> {
    this.folders.add(folder);
    return disk.list(folder);
  }

  read(path: string): Uint8Array | string {
    this.folders.add(parentPath(path));
    return disk.read(path);
  }
}

export function foldersOf({ folders, entries }: Snapshot): string[] {
  const files = [...entries].flatMap(([path, entry]) => (entry.version ? path : []));
  // An edit of a linked file shows only where the link leads.
  return [...folders.keys(), ...[...files, ...files.map(disk.realPath)].map(parentPath)];
}

export class Watcher {
  private readonly watched = new Map<string, { readonly watcher: FSWatcher; readonly inode: number }>();
  private hasChanged = false;
  private wake: (() => void) | undefined;

  /** Settles once something in these folders may have changed since the last call settled. */
  async change(folders: ReadonlySet<string>): Promise<void> {
    for (const [folder, { inode }] of this.watched) {
      if (!folders.has(folder) || fileStats(folder)?.ino !== inode) this.forget(folder);
    }
    const failures = [...folders].filter((folder) => !this.watched.has(folder) && !this.add(folder));
    if (failures.length > 0) await sleep(POLLING_MILLISECONDS);
    else if (!this.hasChanged) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    await sleep(SETTLING_MILLISECONDS);
    this.hasChanged = false;
  }

  close(): void {
    for (const folder of this.watched.keys()) this.forget(folder);
  }

  /** Returns false if changes there will go unheard. */
  private add(folder: string): boolean {
    try {
      const inode = fileStats(folder)?.ino ?? 0;
      const watcher = watch(folder, (_event, name) => {
        // The folder itself may have gone, and another taken its name and its inode.
        if (name === baseName(folder)) this.forget(folder);
        else if (name?.startsWith(".") && !TELLING_HIDDEN_NAMES.includes(name)) return;
        this.notice();
      });
      watcher.on("error", () => {
        this.forget(folder);
        this.notice();
      });
      this.watched.set(folder, { watcher, inode });
      // It may have changed between being read and being watched.
      this.hasChanged = true;
      return true;
    } catch (error) {
      return NOTHING_TO_WATCH.includes(errorCode(error));
    }
  }

  private forget(folder: string): void {
    this.watched.get(folder)?.watcher.close();
    this.watched.delete(folder);
  }

  private notice(): void {
    this.hasChanged = true;
    this.wake?.();
  }
}
