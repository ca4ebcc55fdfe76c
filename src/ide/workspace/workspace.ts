/** What an editor has open: folders, unsaved texts, and a long-lived project for each set of settings among them. */

import type { FileSystem } from "../../modules/file-system.ts";
import { isSitePackages } from "../../modules/identity.ts";
import { MemoryFileSystem } from "../../modules/memory-file-system.ts";
import { isNotebook } from "../../modules/notebook.ts";
import { ancestors, isWithin, joinPath, parentPath } from "../../modules/paths.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { TYPESHED_FOLDER, type Typeshed } from "../../modules/typeshed.ts";
import { type Baseline, defaultBaselinePath, hideKnown, NO_BASELINE, readBaseline } from "../../project/baseline.ts";
import { discoverFiles } from "../../project/discovery.ts";
import type { Environment } from "../../project/environment.ts";
import { LiveProject } from "../../project/incremental/live-project.ts";
import { Layout } from "../../project/layout.ts";
import { type CheckRequest, type Host, type Job, planJobs } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import type { Project } from "../../project/project.ts";
import type { FileResult } from "../../project/results.ts";
import type { Importables } from "../imports/importables.ts";
import { IndexStore } from "../imports/index-store.ts";
import type { ModuleCatalogue } from "../imports/module-names.ts";
import type { SettingsProblem } from "./settings-fallback.ts";
import { SettingsFallback } from "./settings-fallback.ts";
import { standardFolders, standardSource } from "./standard-sources.ts";
import { View } from "./view.ts";

/** What the command line's flags would say. */
export interface WorkspaceOptions extends Omit<CheckRequest, "paths"> {
  /** The environment that is chosen in the editor. `python` and the project's own setting come before it. */
  readonly interpreter?: string;
}

/** What the workspace needs of the machine. */
export interface Platform {
  readonly disk: FileSystem;
  /** The same files, for reading that need not be followed for changes. */
  readonly unwatchedDisk: FileSystem;
  readonly typeshed: Typeshed;
  hostIn(cwd: string, files: FileSystem): Host;
  builtInDocstring(name: string): string | undefined;
}

export interface Checked extends FileResult {
  readonly isChecked: boolean;
  /** What is wrong with the settings, while the last good ones stand in. */
  readonly settingsProblem: string | null;
}

interface Placement {
  readonly project: Project;
  /** False for a file that `classwise check` passes by: one that is excluded, ignored by git, or installed. */
  readonly isChecked: boolean;
  readonly problem: SettingsProblem | null;
}

export const isPythonPath = (path: string): boolean => /\.pyi?$/.test(path);

const UNSAVED_NAME = "<unsaved>";
const SETTINGS_NAMES = ["pyproject.toml", "setup.cfg", "tox.ini"];
const NO_ENTRIES = new Map<string, never>();

export class Workspace {
  /** Changes whenever an answer might. */
  revision = 0;
  private folders: readonly string[] = [];
  private optionsIn: (folder: string | undefined) => WorkspaceOptions = () => ({});
  private readonly settings: SettingsFallback;
  private readonly indexes: IndexStore;
  readonly files: MemoryFileSystem;
  private readonly openPaths = new Set<string>();
  /** By root and version. A project outlives a change of the plan if its configuration stays the same. */
  private readonly projects = new Map<string, Project>();
  private readonly live = new WeakMap<Project, LiveProject>();
  private readonly environments = new WeakMap<Project, Environment | null>();
  private readonly placements = new Map<string, Placement>();
  private readonly baselines = new Map<string, Baseline>();
  private discovered: readonly string[] | undefined;

  constructor(private readonly platform: Platform) {
    this.files = new MemoryFileSystem(platform.disk);
    this.settings = new SettingsFallback(this.files);
    this.indexes = new IndexStore(this.files, platform.unwatchedDisk, platform.typeshed);
  }

  /** `optionsIn` is asked about each folder, and without one for a file that lies outside them all. */
  configure(folders: readonly string[], optionsIn: (folder: string | undefined) => WorkspaceOptions): void {
    this.folders = folders;
    this.optionsIn = optionsIn;
    this.diskChanged([]);
  }

  /** `null` closes the file. */
  setText(path: string, text: string | null): void {
    const before = this.files.kind(path);
    if (text === null) {
      this.files.remove(path);
      this.openPaths.delete(path);
      this.placements.delete(path);
    } else {
      if (before === undefined) this.indexes.layoutChanged();
      this.files.write(path, text);
      this.openPaths.add(path);
    }
    this.forget([path], this.files.kind(path) !== before);
  }

  /** Any file may hold settings or belong to an environment, so everything is planned anew. */
  diskChanged(paths: readonly string[]): void {
    this.placements.clear();
    this.baselines.clear();
    this.discovered = undefined;
    this.indexes.layoutChanged();
    this.forget(paths, true);
  }

  /** What `classwise check` would report. Throws a `UsageError` if the baseline is wrong, or the settings have always been. */
  check(path: string): Checked {
    const { project, isChecked, problem } = this.place(path);
    if (!isChecked) return { path, diagnostics: [], failure: null, isChecked, settingsProblem: null };
    if (problem && !problem.hasGoodSettings) throw problem.error;
    // Naming all the open files at once spares starting the analysis again for each.
    project.analysis([...this.openPaths]);
    const [result] = hideKnown(this.baselineOf(path), this.live.get(project)?.check([path]) ?? []);
    return { ...result, isChecked, settingsProblem: problem?.error.message ?? null };
  }

  /** Naming the files at once spares starting the analysis again for each. */
  prepareToCheck(paths: readonly string[]): void {
    const projects = paths.map((path) => this.place(path).project);
    for (const project of new Set(projects)) project.analysis(paths.filter((_, index) => projects[index] === project));
  }

  /** False for the standard library and for what is installed. */
  isUsersOwn(path: string): boolean {
    return this.dependentOf(path) === undefined;
  }

  importablesFor(path: string): Importables {
    const { project } = this.place(path);
    const files = () =>
      this.sourceFiles().filter((other) => isPythonPath(other) && this.place(other).project === project);
    return this.indexes.importablesOf(project, files, path);
  }

  query<T>(path: string, ask: (view: View) => T): T {
    const { project } = this.place(path);
    const analysis = project.analysis([...this.openPaths]);
    const standard = path.startsWith(TYPESHED_FOLDER) ? analysis.resolver.standard(standardName(path)) : undefined;
    const module: SourceModule = standard ?? analysis.resolver.moduleAt(path);
    const sourceOf = (stub: SourceModule) => {
      const environment = this.environments.get(project);
      if (stub.origin !== Origin.Typeshed || !environment) return analysis.resolver.implementation(stub);
      const source = standardSource(this.files, environment, stub.name);
      return source === undefined ? undefined : analysis.resolver.moduleAt(source);
    };
    try {
      return analysis.analyzer.run(() =>
        ask(new View(analysis, module, { sourceOf, builtInDocstring: this.platform.builtInDocstring })),
      );
    } catch (error) {
      // What the analyzer remembers may be half made.
      project.filesChanged([]);
      throw error;
    }
  }

  catalogueFor(path: string): ModuleCatalogue {
    const { searchPaths } = this.place(path).project.config;
    return { files: this.files, searchPaths, standardNames: this.platform.typeshed.names() };
  }

  /** The files that a search goes through: those that would be checked, and those that are open. */
  sourceFiles(): string[] {
    this.discovered ??= this.folders.flatMap((folder) => this.discover(folder));
    return [...new Set([...this.openPaths, ...this.discovered])];
  }

  settingsFiles(): { name: string; text: string }[] {
    const paths = this.folders.flatMap((folder) =>
      SETTINGS_NAMES.map((name) => ({ name, path: joinPath(folder, name) })),
    );
    return paths.flatMap(({ name, path }) => {
      const content = this.files.kind(path) === "file" ? this.files.read(path) : "";
      return { name, text: typeof content === "string" ? content : new TextDecoder().decode(content) };
    });
  }

  private forget(paths: readonly string[], haveFoldersChanged: boolean): void {
    this.revision++;
    for (const project of this.projects.values()) this.live.get(project)?.filesChanged(paths, { haveFoldersChanged });
    this.indexes.textsChanged(paths, this.projects.values());
  }

  private discover(folder: string): string[] {
    const { value, problem } = this.settings.attempt(this.optionsIn(folder), (files, options) => {
      const paths = discoverFiles(files, new Layout(files, folder), folder).filter((path) => !isNotebook(path));
      return { paths, jobs: paths.length > 0 ? this.jobsFor(folder, folder, files, options) : [] };
    });
    for (const job of value.jobs) {
      const project = this.projectFor(job);
      // Wrong settings in one project of the folder say nothing of the others, so each file is then planned alone.
      for (const path of problem ? [] : job.files)
        if (!this.placements.has(path)) this.placements.set(path, { project, isChecked: true, problem });
    }
    return value.paths;
  }

  private jobsFor(path: string, cwd: string, files: FileSystem, { interpreter, ...flags }: WorkspaceOptions): Job[] {
    const host = this.platform.hostIn(cwd, files);
    const findEnvironment: Host["findEnvironment"] = (root, requested) =>
      host.findEnvironment(root, requested ?? interpreter ?? null);
    return planJobs({ ...host, findEnvironment }, { ...flags, paths: [path] });
  }

  /** The folder in which `classwise check` would be run. */
  private folderOf(path: string): string | undefined {
    return this.folders.filter((folder) => isWithin(folder, path)).sort((a, b) => b.length - a.length)[0];
  }

  private place(path: string): Placement {
    let placement = this.placements.get(path);
    if (!placement) {
      placement = this.placeDependency(path) ?? this.plan(path, this.folderOf(path));
      this.placements.set(path, placement);
    }
    return placement;
  }

  /** A stub or an installed file is seen as the project that imports it sees it. */
  private placeDependency(path: string): Placement | undefined {
    const [folder] = this.folders;
    const mayBeDependency = isInstalled(path) || this.folderOf(path) === undefined;
    // An editor may open it first, when it restores its tabs.
    if (mayBeDependency && this.projects.size === 0 && folder !== undefined)
      this.plan(joinPath(folder, UNSAVED_NAME), folder);
    const project = this.dependentOf(path);
    return project && { project, isChecked: false, problem: null };
  }

  private dependentOf(path: string): Project | undefined {
    return [...this.projects.values()].find((project) => {
      const environment = this.environments.get(project);
      const installed = project.config.searchPaths.libraries.filter(isSitePackages);
      const standard = environment ? standardFolders(this.files, environment) : [];
      // Whoever opens the standard library as a folder is working on it.
      const holders = [
        TYPESHED_FOLDER,
        ...installed,
        ...standard.filter((one) => !this.folders.some((own) => isWithin(one, own))),
      ];
      return holders.some((holder) => isWithin(holder, path));
    });
  }

  private plan(path: string, folder: string | undefined): Placement {
    const { value, problem } = this.settings.attempt(this.optionsIn(folder), (below, options) => {
      // The file may have been deleted, or never saved.
      const files = new MemoryFileSystem(below);
      if (below.kind(path) === undefined) files.write(path, "");
      const [job] = this.jobsFor(path, folder ?? parentPath(path), files, options);
      const isFound = isPythonPath(path) || (isNotebook(path) && this.platform.disk.kind(path) !== undefined);
      return { job, isChecked: !isFound || this.isDiscovered(below, path, folder ?? job.provenance.root) };
    });
    return {
      project: this.projectFor(value.job),
      isChecked: value.isChecked && !isWithin(TYPESHED_FOLDER, path),
      problem,
    };
  }

  /** Walks only the folders on the way to the file. */
  private isDiscovered(files: FileSystem, path: string, start: string): boolean {
    const onTheWay: FileSystem = {
      kind: (other) => files.kind(other),
      list: (folder) => (isWithin(folder, path) ? files.list(folder) : NO_ENTRIES),
      read: (other) => files.read(other),
      realPath: (other) => other,
    };
    return discoverFiles(onTheWay, new Layout(files, start), start).includes(path);
  }

  private projectFor({ config, provenance: { root, environment } }: Job): Project {
    // A script may ask for another version than its project.
    const key = `${root} ${config.target.minor}`;
    const known = this.projects.get(key);
    if (known && JSON.stringify(known.config) === JSON.stringify(config)) return known;
    const live = new LiveProject(config, this.files, this.platform.typeshed);
    const { project } = live;
    this.live.set(project, live);
    this.projects.set(key, project);
    this.environments.set(project, environment);
    // A project that is no longer listed would not hear of changes.
    for (const [path, placement] of this.placements) if (placement.project === known) this.placements.delete(path);
    return project;
  }

  /** The nearest one, so that each project of a repository may have its own. */
  private baselineOf(path: string): Baseline {
    const { files } = this;
    const folder = this.folderOf(path) ?? parentPath(path);
    const { value: file } = this.settings.attempt({}, (readable) =>
      [parentPath(path), folder]
        .map((start) => defaultBaselinePath(readable, start))
        .find((candidate) => files.kind(candidate) !== undefined),
    );
    if (file === undefined) return NO_BASELINE;
    const baseline = this.baselines.get(file) ?? readBaseline(files, file, displayPath(folder, file));
    this.baselines.set(file, baseline);
    return baseline;
  }
}

function isInstalled(path: string): boolean {
  return isWithin(TYPESHED_FOLDER, path) || ancestors(path).some(isSitePackages);
}

function standardName(path: string): string {
  return path
    .slice(TYPESHED_FOLDER.length + 1)
    .replace(/(?:\/__init__)?\.pyi$/, "")
    .replaceAll("/", ".");
}
