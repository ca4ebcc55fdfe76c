/** What folders offer to `import`. Each is listed once, which also keeps names case-sensitive on every system. */

import { type EntryKind, type FileSystem, listOrEmpty, readOrEmpty } from "./file-system.ts";
import { baseName, joinPath, parentPath } from "./paths.ts";

/** Built extensions, their Cython sources, and bytecode shipped without source. */
const OPAQUE_FILE = /\.(?:so|pyd|pyx|pyc)$/;

export const isOpaqueFile = (path: string): boolean => OPAQUE_FILE.test(path);

export class Folders {
  private readonly listings = new Map<string, ReadonlyMap<string, EntryKind>>();
  private readonly opaqueFiles = new Map<string, ReadonlyMap<string, string>>();

  constructor(private readonly files: FileSystem) {}

  entries(folder: string): ReadonlyMap<string, EntryKind> {
    let entries = this.listings.get(folder);
    if (!entries) {
      entries = listOrEmpty(this.files, folder);
      this.listings.set(folder, entries);
    }
    return entries;
  }

  /** The folder that `parts` lead to from `folder`, if it exists. */
  descend(folder: string, parts: readonly string[]): string | undefined {
    let path = folder;
    for (const part of parts) {
      if (this.entries(path).get(part) !== "folder") return undefined;
      path = joinPath(path, part);
    }
    return path;
  }

  /** The file that best describes the module `name`: a stub, then source, then something compiled. */
  moduleFile(folder: string, name: string): string | undefined {
    const entries = this.entries(folder);
    if (entries.get(`${name}.pyi`) === "file") return joinPath(folder, `${name}.pyi`);
    if (entries.get(`${name}.py`) === "file") return joinPath(folder, `${name}.py`);
    return this.opaqueFilesIn(folder).get(name);
  }

  initFile(folder: string): string | undefined {
    return this.moduleFile(folder, "__init__");
  }

  /** The nearest folder, from `folder` upwards, that is not a regular package. */
  outsidePackages(folder: string): string {
    let path = folder;
    while (isIdentifier(baseName(path)) && this.initFile(path)) path = parentPath(path);
    return path;
  }

  /** The `py.typed` files from `folder` up to, but not in, `root`. */
  typedMarkers(folder: string, root: string): string[] {
    const markers: string[] = [];
    for (let path = folder; path.length > root.length; path = parentPath(path)) {
      if (this.entries(path).has("py.typed")) markers.push(joinPath(path, "py.typed"));
    }
    return markers;
  }

  isMarkedPartial(folder: string, root: string): boolean {
    return this.typedMarkers(folder, root).some((marker) => /^partial\s*$/m.test(readOrEmpty(this.files, marker)));
  }

  /** `os.py` is the landmark by which CPython finds its own library. */
  isStandardLibrary(folder: string): boolean {
    const entries = this.entries(folder);
    return entries.has("os.py") && entries.has("abc.py") && entries.has("typing.py");
  }

  private opaqueFilesIn(folder: string): ReadonlyMap<string, string> {
    const known = this.opaqueFiles.get(folder);
    if (known) return known;
    const found = new Map<string, string>();
    for (const name of [...this.entries(folder).keys()].filter(isOpaqueFile).sort()) {
      found.set(name.slice(0, name.indexOf(".")), joinPath(folder, name));
    }
    this.opaqueFiles.set(folder, found);
    return found;
  }
}

/** Loose beyond ASCII: it only has to tell `my_app` from `my-app` and `python3.13`. */
export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*$/.test(name);
}
