/** Which project a folder belongs to, and which settings hold there. A repository may have many projects. */

import type { FileSystem } from "../modules/file-system.ts";
import { Folders } from "../modules/folders.ts";
import { isSitePackages } from "../modules/identity.ts";
import { ancestors, baseName, isWithin, joinPath, parentPath, relativePath, resolvePath } from "../modules/paths.ts";
import { inRealFolder } from "../modules/real-paths.ts";
import { oldestAllowed } from "./python-version.ts";
import { readSettings, type Settings } from "./settings.ts";
import { readTextFile, requireUnicode } from "./text-file.ts";
import { isTable, TomlFile, valueAt } from "./toml-file.ts";
import { UsageError } from "./usage-error.ts";

export interface ProjectFolder {
  readonly root: string;
  /** Its own, or those of the nearest project around it that has some. */
  readonly settings: Settings | null;
  /** The oldest minor version that `requires-python`, or Poetry's `python`, allows. */
  readonly requiredMinor: number | null;
}

interface Manifest {
  readonly settings: Settings | null;
  readonly requiredMinor: number | null;
}

const EMPTY_MANIFEST: Manifest = { settings: null, requiredMinor: null };
export const PROJECT_MARKERS = ["classwise.toml", "pyproject.toml", "setup.py"];
const CLASSWISE_TABLE = /^[^#\n]*\btool\W+classwise/im;

export class Layout {
  readonly folders: Folders;
  /** Those of `--config`, which hold in every project. */
  readonly chosen: Settings | null;
  private readonly projects = new Map<string, ProjectFolder | null>();

  constructor(
    private readonly files: FileSystem,
    private readonly cwd: string,
    settingsFile?: string,
  ) {
    this.folders = new Folders(files);
    this.chosen = settingsFile === undefined ? null : this.readChosenFile(settingsFile);
  }

  /** The nearest project at or above `folder`. */
  projectOf(folder: string): ProjectFolder | null {
    let project = this.projects.get(folder);
    if (project === undefined) {
      const parent = parentPath(folder);
      const around = () => (parent === folder ? null : this.projectOf(parent));
      const own = this.manifestIn(folder);
      project = own
        ? {
            root: folder,
            settings: this.chosen ?? own.settings ?? around()?.settings ?? null,
            requiredMinor: own.requiredMinor,
          }
        : around();
      this.projects.set(folder, project);
    }
    return project;
  }

  settingsIn(folder: string): Settings | null {
    return this.chosen ?? this.projectOf(folder)?.settings ?? null;
  }

  /** Where a project's own modules are imported from. */
  importRoots(root: string): string[] {
    const outside = this.folders.outsidePackages(root);
    const source = this.folders.descend(root, ["src"]);
    const roots = source !== undefined && !this.folders.initFile(source) ? [source, outside] : [outside];
    return roots.filter((folder) => !isSitePackages(folder));
  }

  /** The import roots of the projects beside and around this one, when they share a repository. */
  neighbourRoots(root: string): string[] {
    const parent = parentPath(root);
    const around = parent === root ? null : this.projectOf(parent);
    if (this.has(root, ".git") || !(around || ancestors(parent).some((folder) => this.has(folder, ".git")))) return [];
    const beside = [...this.folders.entries(parent)]
      .flatMap(([name, kind]) => (kind === "folder" ? [joinPath(parent, name)] : []))
      .filter((folder) => folder !== root && PROJECT_MARKERS.some((marker) => this.has(folder, marker)));
    return [...beside.sort(), ...(around ? [around.root] : [])].flatMap((folder) => this.importRoots(folder));
  }

  private has(folder: string, name: string): boolean {
    return this.files.kind(joinPath(folder, name)) !== undefined;
  }

  private manifestIn(folder: string): Manifest | null {
    const [hasOwnFile, hasPyproject, hasSetup] = PROJECT_MARKERS.map((marker) => this.has(folder, marker));
    if (!hasOwnFile && !hasPyproject && !hasSetup) return null;
    const pyproject = hasPyproject
      ? this.readPyproject(joinPath(folder, "pyproject.toml"), { wantsSettings: !hasOwnFile && !this.chosen })
      : EMPTY_MANIFEST;
    const settings =
      hasOwnFile && !this.chosen ? this.readOwnFile(joinPath(folder, "classwise.toml")) : pyproject.settings;
    // Inside a package, `setup.py` is just a module and `pyproject.toml` just data.
    const isInPackage = this.folders.initFile(folder) !== undefined && !this.has(folder, ".git");
    return settings === null && isInPackage ? null : { ...pyproject, settings };
  }

  private readToml(path: string): TomlFile {
    const name = relativePath(this.cwd, path) || ".";
    const text = readTextFile(this.files, path, name);
    requireUnicode(text, name);
    return new TomlFile(name, text);
  }

  private readOwnFile(path: string): Settings {
    const toml = this.readToml(path);
    return readSettings(this.files, path, toml, [], toml.root);
  }

  private readChosenFile(written: string): Settings {
    const path = inRealFolder(this.files, resolvePath(this.cwd, written));
    const toml = this.readToml(path);
    const table = valueAt(toml.root, "tool", "classwise");
    if (table === undefined && baseName(path) === "pyproject.toml")
      throw new UsageError(`${written} has no \`[tool.classwise]\` table`);
    const settings = readSettings(
      this.files,
      path,
      toml,
      table === undefined ? [] : ["tool", "classwise"],
      table ?? toml.root,
    );
    // Patterns that start from a folder such as `ci/` could match none of the code.
    const isWithCode =
      isWithin(settings.folder, this.cwd) ||
      baseName(path) === "pyproject.toml" ||
      this.has(settings.folder, "pyproject.toml");
    return isWithCode ? settings : { ...settings, folder: this.cwd };
  }

  /** A broken `pyproject.toml` stops the run only if it has settings for classwise: it may be someone's test data. */
  private readPyproject(path: string, { wantsSettings }: { readonly wantsSettings: boolean }): Manifest {
    const name = relativePath(this.cwd, path);
    const text = readTextFile(this.files, path, name);
    if (!/classwise|requires-python|poetry/i.test(text)) return EMPTY_MANIFEST;
    let toml: TomlFile;
    try {
      toml = new TomlFile(name, text);
    } catch (error) {
      if (error instanceof UsageError && !(wantsSettings && CLASSWISE_TABLE.test(text))) return EMPTY_MANIFEST;
      throw error;
    }
    const { project, tool } = toml.root;
    const specifier = valueAt(project, "requires-python") ?? valueAt(tool, "poetry", "dependencies", "python");
    const requiredMinor = typeof specifier === "string" ? (oldestAllowed(specifier) ?? null) : null;
    if (!wantsSettings || !isTable(tool) || tool.classwise === undefined) return { settings: null, requiredMinor };
    requireUnicode(text, name);
    return { settings: readSettings(this.files, path, toml, ["tool", "classwise"], tool.classwise), requiredMinor };
  }
}
