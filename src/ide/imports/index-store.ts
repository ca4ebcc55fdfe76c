/** Keeps the indexes of importable names from one edit to the next, and drops what a change has made untrue. */

import type { FileSystem } from "../../modules/file-system.ts";
import { listOrEmpty } from "../../modules/file-system.ts";
import { isIdentifier } from "../../modules/folders.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import type { Project } from "../../project/project.ts";
import { Importables } from "./importables.ts";
import type { ModuleSummary } from "./module-summary.ts";
import { NameIndex } from "./name-index.ts";
import type { Shelf } from "./shelves.ts";
import { libraryShelf, standardShelf, summariseFile } from "./shelves.ts";

interface ProjectIndex {
  readonly index: NameIndex;
  /** Module names by path. */
  readonly names: ReadonlyMap<string, string>;
  readonly edited: Set<string>;
}

export class IndexStore {
  private readonly summaries = new Map<string, ModuleSummary | undefined>();
  private readonly shared = new Map<string, { readonly stamp: string; readonly index: NameIndex }>();
  private projects = new WeakMap<Project, ProjectIndex>();

  constructor(
    private readonly files: FileSystem,
    /** For installed packages, which are too many to watch file by file. */
    private readonly unwatched: FileSystem,
    private readonly typeshed: Typeshed,
  ) {}

  textsChanged(paths: readonly string[], projects: Iterable<Project>): void {
    for (const path of paths) this.summaries.delete(path);
    for (const project of projects) for (const path of paths) this.projects.get(project)?.edited.add(path);
  }

  /** Files may have come or gone. */
  layoutChanged(): void {
    this.projects = new WeakMap();
  }

  /** `importer` is not read again, since nothing is imported from it there. */
  importablesOf(project: Project, sourceFiles: () => readonly string[], importer: string): Importables {
    const { target, searchPaths } = project.config;
    const own = this.projects.get(project) ?? this.indexProject(project, sourceFiles());
    this.projects.set(project, own);
    for (const path of own.edited) {
      const name = own.names.get(path);
      if (path !== importer && own.edited.delete(path) && name !== undefined) own.index.read(name);
    }
    const roots = searchPaths.libraries;
    // Installing a package, or another version of one, adds an entry to its folder.
    const installed = roots.map((root) => [...listOrEmpty(this.files, root).keys()]).join();
    return new Importables({
      project: own.index,
      standard: this.sharedIndex(target, "", () => standardShelf(this.typeshed, target)),
      libraries: this.sharedIndex([target, roots], installed, () => libraryShelf(this.unwatched, roots, target)),
    });
  }

  private sharedIndex(identity: unknown, stamp: string, shelf: () => Shelf): NameIndex {
    const key = JSON.stringify(identity);
    const known = this.shared.get(key);
    const index = known?.stamp === stamp ? known.index : new NameIndex(shelf(), "ignored");
    this.shared.set(key, { stamp, index });
    return index;
  }

  private indexProject(project: Project, files: readonly string[]): ProjectIndex {
    const { resolver } = project.analysis();
    const names = new Map(files.map((path) => [path, resolver.moduleAt(path).name]));
    // A stub sorts after its source, and so wins.
    const paths = new Map([...names].sort().map(([path, name]) => [name, path]));
    const shelf: Shelf = {
      modules: () =>
        [...paths.keys()]
          .filter((name) => name.split(".").every(isIdentifier) && !name.endsWith("__"))
          .sort((a, b) => a.split(".").length - b.split(".").length),
      summary: (name) => {
        const path = paths.get(name);
        if (path === undefined) return undefined;
        if (!this.summaries.has(path))
          this.summaries.set(path, summariseFile(this.files, path, name, project.config.target));
        return this.summaries.get(path);
      },
    };
    return { index: new NameIndex(shelf, "offered"), names, edited: new Set() };
  }
}
