/** Finds the Python files in a folder, leaving out what `.gitignore`, the settings and common sense leave out. */

import { type EntryKind, FileError, type FileSystem, readOrEmpty } from "../modules/file-system.ts";
import { ancestors, isWithin, joinPath } from "../modules/paths.ts";
import type { Layout } from "./layout.ts";
import { Patterns } from "./patterns.ts";
import type { Settings } from "./settings.ts";

const PYTHON_FILE = /\.(?:pyi?|ipynb)$/;
const SKIPPED_FOLDERS = new Set(["__pycache__", "__pypackages__", "node_modules", "site-packages", "dist-packages"]);

interface Filters {
  readonly include: Patterns | null;
  readonly exclude: Patterns | null;
}

/** Innermost first. */
type GitIgnores = readonly Patterns[];

/** The files below `start`, and the folders there that cannot be listed. `start` itself is never left out. */
export function discoverFiles(files: FileSystem, layout: Layout, start: string): string[] {
  return new Walk(files, layout, start).run();
}

class Walk {
  private readonly found: string[] = [];
  private readonly links: { readonly folder: string; readonly ignores: GitIgnores }[] = [];
  private readonly filters = new Map<Settings, Filters>();

  constructor(
    private readonly files: FileSystem,
    private readonly layout: Layout,
    private readonly start: string,
  ) {}

  /** Linked folders come last, so that a file reached both ways keeps its real path. */
  run(): string[] {
    const walked: string[] = [];
    this.links.push({ folder: this.start, ignores: this.ignoresAbove() });
    for (const { folder, ignores } of this.links) {
      const real = this.files.realPath(folder);
      if (walked.some((other) => isWithin(other, real) || isWithin(real, other))) continue;
      walked.push(real);
      this.visit(folder, real, ignores);
    }
    return this.found;
  }

  private visit(folder: string, real: string, outerIgnores: GitIgnores): void {
    const entries = this.list(folder);
    if (!entries || (folder !== this.start && (entries.has("pyvenv.cfg") || entries.has("conda-meta")))) return;
    const inherited = entries.has(".git") ? [] : outerIgnores;
    const ignores = entries.has(".gitignore") ? [this.gitIgnoreIn(folder), ...inherited] : inherited;
    const { include, exclude } = this.filtersIn(folder);

    for (const name of [...entries.keys()].sort()) {
      const isFolder = entries.get(name) === "folder";
      if (name.startsWith(".") || (isFolder ? SKIPPED_FOLDERS.has(name) : !PYTHON_FILE.test(name))) continue;
      const path = joinPath(folder, name);
      if (exclude?.matches(path, isFolder) || isIgnored(ignores, path, isFolder)) continue;
      if (!isFolder) {
        if (!include || include.matches(path, false)) this.found.push(path);
      } else if (this.files.realPath(path) === joinPath(real, name)) this.visit(path, joinPath(real, name), ignores);
      else this.links.push({ folder: path, ignores });
    }
  }

  private list(folder: string): ReadonlyMap<string, EntryKind> | undefined {
    try {
      return this.files.list(folder);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.found.push(folder);
      return undefined;
    }
  }

  private gitIgnoreIn(folder: string): Patterns {
    return new Patterns(folder, readOrEmpty(this.files, joinPath(folder, ".gitignore")));
  }

  /** Up to the top of the repository, and short of a file that ignores the very folder that was asked for. */
  private ignoresAbove(): GitIgnores {
    const folders = ancestors(this.start);
    const top = folders.findIndex((folder) => this.files.kind(joinPath(folder, ".git")) !== undefined);
    const projectRoot = this.layout.projectOf(this.start)?.root ?? this.start;
    const ignores = folders
      .slice(1, (top < 0 ? folders.indexOf(projectRoot) : top) + 1)
      .filter((folder) => this.files.kind(joinPath(folder, ".gitignore")) === "file")
      .map((folder) => this.gitIgnoreIn(folder));
    const ignoresStart = ignores.findIndex((patterns) => patterns.matches(this.start, true));
    return ignoresStart < 0 ? ignores : ignores.slice(0, ignoresStart);
  }

  private filtersIn(folder: string): Filters {
    const settings = this.layout.projectOf(folder)?.settings;
    if (!settings) return { include: null, exclude: null };
    let filters = this.filters.get(settings);
    if (!filters) {
      const exclude = settings.exclude.length > 0 ? new Patterns(settings.folder, settings.exclude) : null;
      const include = isWithin(this.start, settings.folder) ? settings.include : null;
      filters = {
        include: include && new Patterns(settings.folder, include),
        exclude: exclude?.matches(this.start, true) ? null : exclude,
      };
      this.filters.set(settings, filters);
    }
    return filters;
  }
}

function isIgnored(ignores: GitIgnores, path: string, isFolder: boolean): boolean {
  for (const patterns of ignores) {
    const verdict = patterns.verdict(path, isFolder);
    if (verdict !== undefined) return verdict;
  }
  return false;
}
