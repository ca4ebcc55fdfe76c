/** Finds the Python files in a folder, leaving out what git, the settings and common sense leave out. */

import { type EntryKind, FileError, type FileSystem, mayHoldLinks } from "../modules/file-system.ts";
import { ancestors, isWithin, joinPath, parentPath } from "../modules/paths.ts";
import { GitIgnores, repositoryOf } from "./git.ts";
import { type Layout, PROJECT_MARKERS } from "./layout.ts";
import { type PathKind, Patterns } from "./patterns.ts";
import { hasPythonShebang } from "./scripts.ts";
import type { Settings } from "./settings.ts";

export const PYTHON_FILE = /\.(?:py[iw]?|ipynb)$/;
const SKIPPED_FOLDERS = new Set(["__pycache__", "__pypackages__", "node_modules", "site-packages", "dist-packages"]);

interface Filters {
  readonly include: Patterns | null;
  readonly exclude: Patterns | null;
}

/** The files below `start`, and the folders there that cannot be listed. `start` itself is never left out. */
export function discoverFiles(files: FileSystem, layout: Layout, start: string, excluded?: Patterns): string[] {
  return new Walk(files, layout, start, excluded?.matches(start, "folder") ? undefined : excluded).run();
}

/** Whether the settings' `exclude` or `include` would leave it out of a folder. */
export function isExcluded(layout: Layout, path: string, kind: PathKind): boolean {
  const settings = layout.settingsIn(parentPath(path));
  if (!settings) return false;
  const matches = (patterns: readonly string[]) => new Patterns(settings.folder, patterns).matches(path, kind);
  return matches(settings.exclude) || (kind === "file" && settings.include !== null && !matches(settings.include));
}

class Walk {
  private readonly found: string[] = [];
  private readonly links: { readonly folder: string; readonly ignores: GitIgnores }[] = [];
  private readonly filters = new Map<Settings, Filters>();

  constructor(
    private readonly files: FileSystem,
    private readonly layout: Layout,
    private readonly start: string,
    private readonly excluded: Patterns | undefined,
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

  private visit(folder: string, real: string, outerIgnores: GitIgnores, outerFilters?: Filters): void {
    const entries = this.list(folder);
    if (!entries || (folder !== this.start && (entries.has("pyvenv.cfg") || entries.has("conda-meta")))) return;
    const ignores = outerIgnores.entering(this.files, folder, (name) => entries.has(name));
    // Most folders hold no project, which their listing shows without asking the disk again.
    const isPlain = outerFilters !== undefined && !PROJECT_MARKERS.some((name) => entries.has(name));
    const filters = isPlain ? outerFilters : this.filtersIn(folder);
    const { include, exclude } = filters;

    for (const name of [...entries.keys()].sort()) {
      const kind = entries.get(name) === "folder" ? "folder" : "file";
      const mayBeScript = entries.get(name) === "file" && !name.includes(".");
      const isCandidate = kind === "folder" ? !SKIPPED_FOLDERS.has(name) : mayBeScript || PYTHON_FILE.test(name);
      if (name.startsWith(".") || !isCandidate) continue;
      const path = joinPath(folder, name);
      if (exclude?.matches(path, kind) || this.excluded?.matches(path, kind) || ignores.ignores(path, kind)) continue;
      if (kind === "file") {
        const isIncluded = !include || include.matches(path, kind);
        if (isIncluded && (!mayBeScript || hasPythonShebang(this.files, path))) this.found.push(path);
      } else if (!mayHoldLinks(entries) || this.files.realPath(path) === joinPath(real, name))
        this.visit(path, joinPath(real, name), ignores, filters);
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

  /** From the top of the repository, or else of the project, down to the folder that was asked for. */
  private ignoresAbove(): GitIgnores {
    const { files, start } = this;
    const top = repositoryOf(files, start) ?? this.layout.projectOf(start)?.root ?? start;
    const folders = ancestors(start).filter((folder) => isWithin(top, folder));
    let ignores = new GitIgnores();
    for (const folder of folders.reverse()) {
      ignores = ignores.admitting(folder);
      const has = (name: string) => files.kind(joinPath(folder, name)) !== undefined;
      if (folder !== start) ignores = ignores.entering(files, folder, has);
    }
    return ignores;
  }

  private filtersIn(folder: string): Filters {
    const settings = this.layout.settingsIn(folder);
    if (!settings) return { include: null, exclude: null };
    let filters = this.filters.get(settings);
    if (!filters) {
      const exclude = settings.exclude.length > 0 ? new Patterns(settings.folder, settings.exclude) : null;
      const include = isWithin(this.start, settings.folder) ? settings.include : null;
      filters = {
        include: include && new Patterns(settings.folder, include),
        exclude: exclude?.matches(this.start, "folder") ? null : exclude,
      };
      this.filters.set(settings, filters);
    }
    return filters;
  }
}
