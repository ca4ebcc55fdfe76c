/** Files held in memory, alone or laid over another file system, as an editor's unsaved buffers are. */

import { type EntryKind, FileError, type FileSystem, listOrEmpty } from "./file-system.ts";
import { isWithin, joinPath, relativePath } from "./paths.ts";

export class MemoryFileSystem implements FileSystem {
  private readonly contents = new Map<string, Uint8Array | string>();
  private readonly hidden = new Set<string>();

  constructor(private readonly below?: FileSystem) {}

  write(path: string, content: Uint8Array | string): void {
    this.contents.set(path, content);
  }

  /** Uncovers the file below, if there is one. */
  remove(path: string): void {
    this.contents.delete(path);
  }

  /** From now on the file below is not listed, and has no kind. */
  hide(path: string): void {
    this.hidden.add(path);
  }

  kind(path: string): EntryKind | undefined {
    if (this.hidden.has(path)) return undefined;
    if (this.contents.has(path)) return "file";
    return this.below?.kind(path) ?? (this.pathsIn(path).length > 0 ? "folder" : undefined);
  }

  list(folder: string): ReadonlyMap<string, EntryKind> {
    const paths = this.pathsIn(folder);
    if (paths.length === 0 && this.hidden.size === 0) return this.base().list(folder);
    const entries = new Map(this.below && listOrEmpty(this.below, folder));
    for (const name of entries.keys()) if (this.hidden.has(joinPath(folder, name))) entries.delete(name);
    for (const path of paths) {
      const [name, ...deeper] = relativePath(folder, path).split("/");
      entries.set(name, deeper.length > 0 ? "folder" : "file");
    }
    return entries;
  }

  read(path: string): Uint8Array | string {
    return this.contents.get(path) ?? this.base().read(path);
  }

  realPath(path: string): string {
    return this.below?.realPath(path) ?? path;
  }

  private pathsIn(folder: string): string[] {
    return [...this.contents.keys()].filter((path) => path !== folder && isWithin(folder, path));
  }

  private base(): FileSystem {
    if (!this.below) throw new FileError("no such file or folder");
    return this.below;
  }
}
