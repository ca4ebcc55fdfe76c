/** The source files around a module, which may use or change what it defines without its importing them. */

import type { EntryKind } from "./file-system.ts";
import { type Folders, isIdentifier } from "./folders.ts";
import type { Identities } from "./identity.ts";
import { isWithin, joinPath, parentPath } from "./paths.ts";
import type { SearchPaths } from "./search-paths.ts";
import type { SourceModule } from "./source-module.ts";

/**
 * `package`: its top-level package, or the scripts beside it. `project`: every package under its import root.
 * `roots`: all that the project's import roots hold, wherever the module itself lies, so a library's may ask too.
 */
export type Reach = "package" | "project" | "roots";

export class Neighbours {
  private readonly filesByFolder = new Map<string, readonly string[]>();
  private readonly filesByRoot = new Map<string, readonly string[]>();
  private readonly filesByReach = new Map<string, readonly string[]>();
  private allFiles: readonly string[] | undefined;

  constructor(
    private readonly folders: Folders,
    private readonly identities: Identities,
  ) {}

  /** Sorted. */
  filesAround({ path }: SourceModule, reach: Reach): readonly string[] {
    const key = `${reach} ${parentPath(path)}`;
    const files = this.filesByReach.get(key) ?? this.findAround(parentPath(path), reach);
    this.filesByReach.set(key, files);
    return files;
  }

  private findAround(folder: string, reach: Reach): readonly string[] {
    const { root, parts } = this.identities.place(folder);
    if (reach === "project") return this.filesOfProject(root);
    const depth = parts.findIndex((_, index) =>
      this.folders.initFile(joinPath(root, parts.slice(0, index + 1).join("/"))),
    );
    return depth < 0 ? this.filesIn(folder) : this.tree(joinPath(root, parts.slice(0, depth + 1).join("/")));
  }

  private filesOfProject(root: string): readonly string[] {
    const files = this.filesByRoot.get(root) ?? [
      ...this.filesIn(root),
      ...this.packagesIn(root).flatMap((one) => this.tree(one)),
    ];
    this.filesByRoot.set(root, files);
    return files;
  }

  /** Sorted. Apps of a framework often lack an `__init__.py`, so any folder counts, short of an installed one. */
  filesUnder({ project, checkedLibraries, libraries }: SearchPaths): readonly string[] {
    if (this.allFiles) return this.allFiles;
    const isInstalled = (path: string): boolean =>
      libraries.some((folder) => !project.includes(folder) && isWithin(folder, path));
    const own = project.flatMap((root) => this.tree(root)).filter((path) => !isInstalled(path));
    this.allFiles = [...new Set([...own, ...checkedLibraries.flatMap((root) => this.tree(root))])].sort();
    return this.allFiles;
  }

  /** Regular packages, and the namespace packages that directly hold one. */
  private packagesIn(root: string): string[] {
    const isRegular = (folder: string): boolean => this.folders.initFile(folder) !== undefined;
    return this.subfolders(root).filter((folder) => isRegular(folder) || this.subfolders(folder).some(isRegular));
  }

  private tree(folder: string, depth = 0): readonly string[] {
    let files = this.filesByFolder.get(folder);
    if (files === undefined) {
      const inner = depth < MAX_DEPTH ? this.subfolders(folder) : [];
      files = [...this.filesIn(folder), ...inner.flatMap((one) => this.tree(one, depth + 1))];
      this.filesByFolder.set(folder, files);
    }
    return files;
  }

  private filesIn(folder: string): string[] {
    return this.named(folder, (name, kind) => kind === "file" && name.endsWith(".py"));
  }

  private subfolders(folder: string): string[] {
    const isImportable = (name: string): boolean => isIdentifier(name) && !NEVER_SOURCE.has(name);
    const found = this.named(folder, (name, kind) => kind === "folder" && isImportable(name));
    return found.filter((one) => !this.folders.entries(one).has("pyvenv.cfg"));
  }

  private named(folder: string, keep: (name: string, kind: EntryKind) => boolean): string[] {
    const names = [...this.folders.entries(folder)].flatMap(([name, kind]) => (keep(name, kind) ? name : []));
    return names.sort().map((name) => joinPath(folder, name));
  }
}

/** Ends a cycle of links. */
const MAX_DEPTH = 12;
const NEVER_SOURCE = new Set(["__pycache__", "node_modules"]);
