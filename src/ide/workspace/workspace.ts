/** What an editor has open: folders, unsaved texts, and a long-lived project for each set of settings among them. */

import type { FileSystem } from "../../modules/file-system.ts";
import { MemoryFileSystem } from "../../modules/memory-file-system.ts";
import { isWithin, parentPath } from "../../modules/paths.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { TYPESHED_FOLDER, type Typeshed } from "../../modules/typeshed.ts";
import { type Baseline, defaultBaselinePath, hideKnown, NO_BASELINE, readBaseline } from "../../project/baseline.ts";
import { discoverFiles } from "../../project/discovery.ts";
import type { Environment } from "../../project/environment.ts";
import { Layout } from "../../project/layout.ts";
import { type CheckRequest, type Host, type Job, planJobs } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import { Project } from "../../project/project.ts";
import type { FileResult } from "../../project/results.ts";
import type { ModuleCatalogue } from "../imports/module-names.ts";
import { standardSource } from "./standard-sources.ts";
import { View } from "./view.ts";

/** What the command line's flags would say. */
export type WorkspaceOptions = Omit<CheckRequest, "paths">;

interface Placement {
  readonly project: Project;
  /** False for a file that `classwise check` passes by: one that is excluded, ignored by git, or installed. */
  readonly isChecked: boolean;
}

export const isPythonPath = (path: string): boolean => /\.pyi?$/.test(path);

const NO_ENTRIES = new Map<string, never>();

export class Workspace {
  /** Changes whenever an answer might. */
  revision = 0;
  private folders: readonly string[] = [];
  private options: WorkspaceOptions = {};
  private readonly files: MemoryFileSystem;
  private readonly openPaths = new Set<string>();
  /** By root. A project outlives a change of the plan if its configuration stays the same. */
  private readonly projects = new Map<string, Project>();
  private readonly environments = new WeakMap<Project, Environment | null>();
  private readonly placements = new Map<string, Placement>();
  private readonly baselines = new Map<string, Baseline>();
  private discovered: readonly string[] | undefined;

  constructor(
    disk: FileSystem,
    private readonly typeshed: Typeshed,
    private readonly hostIn: (cwd: string, files: FileSystem) => Host,
  ) {
    this.files = new MemoryFileSystem(disk);
  }

  configure(folders: readonly string[], options: WorkspaceOptions): void {
    this.folders = folders;
    this.options = options;
    this.diskChanged([]);
  }

  /** `null` closes the file. */
  setText(path: string, text: string | null): void {
    if (text === null) {
      this.files.remove(path);
      this.openPaths.delete(path);
      this.placements.delete(path);
    } else {
      this.files.write(path, text);
      this.openPaths.add(path);
    }
    this.forget([path]);
  }

  /** Any file may hold settings or belong to an environment, so everything is planned anew. */
  diskChanged(paths: readonly string[]): void {
    this.placements.clear();
    this.baselines.clear();
    this.discovered = undefined;
    this.forget(paths);
  }

  /** What `classwise check` would report. Throws a `UsageError` if the settings or the baseline are wrong. */
  check(path: string): FileResult {
    const { project, isChecked } = this.place(path);
    if (!isChecked) return { path, diagnostics: [], failure: null };
    // Naming all the open files at once spares starting the analysis again for each.
    project.analysis([...this.openPaths]);
    return hideKnown(this.baselineOf(path), [...project.check([path])])[0];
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
      return analysis.analyzer.run(() => ask(new View(analysis, module, sourceOf)));
    } catch (error) {
      // What the analyzer remembers may be half made.
      project.filesChanged([]);
      throw error;
    }
  }

  catalogueFor(path: string): ModuleCatalogue {
    const { searchPaths } = this.place(path).project.config;
    return { files: this.files, searchPaths, standardNames: this.typeshed.names() };
  }

  /** The files that a search goes through: those that would be checked, and those that are open. */
  sourceFiles(): string[] {
    this.discovered ??= this.folders.flatMap((folder) => this.discover(folder));
    return [...new Set([...this.openPaths, ...this.discovered])];
  }

  private forget(paths: readonly string[]): void {
    this.revision++;
    for (const project of this.projects.values()) project.filesChanged(paths);
  }

  private discover(folder: string): string[] {
    const host = this.hostIn(folder, this.files);
    const paths = discoverFiles(this.files, new Layout(this.files, folder), folder).filter(isPythonPath);
    if (paths.length === 0) return [];
    for (const job of planJobs(host, { ...this.options, paths: [folder] })) {
      const project = this.projectFor(job);
      for (const path of job.files)
        if (!this.placements.has(path)) this.placements.set(path, { project, isChecked: true });
    }
    return paths;
  }

  /** The folder in which `classwise check` would be run. */
  private folderOf(path: string): string | undefined {
    return this.folders.filter((folder) => isWithin(folder, path)).sort((a, b) => b.length - a.length)[0];
  }

  private place(path: string): Placement {
    let placement = this.placements.get(path);
    if (!placement) {
      placement = this.placeDependency(path) ?? this.plan(path);
      this.placements.set(path, placement);
    }
    return placement;
  }

  /** A stub or an installed file is seen as the project that imports it sees it. */
  private placeDependency(path: string): Placement | undefined {
    const installs = (folder: string) => folder.endsWith("-packages") && isWithin(folder, path);
    const project = [...this.projects.values()].find(
      ({ config }) => isWithin(TYPESHED_FOLDER, path) || config.searchPaths.libraries.some(installs),
    );
    return project && { project, isChecked: false };
  }

  private plan(path: string): Placement {
    const folder = this.folderOf(path);
    // The file may have been deleted, or never saved.
    const files = new MemoryFileSystem(this.files);
    if (this.files.kind(path) === undefined) files.write(path, "");
    const [job] = planJobs(this.hostIn(folder ?? parentPath(path), files), { ...this.options, paths: [path] });
    const isChecked = !isPythonPath(path) || this.isDiscovered(path, folder ?? job.provenance.root);
    return { project: this.projectFor(job), isChecked };
  }

  /** Walks only the folders on the way to the file. */
  private isDiscovered(path: string, start: string): boolean {
    const { files } = this;
    const onTheWay: FileSystem = {
      kind: (other) => files.kind(other),
      list: (folder) => (isWithin(folder, path) ? files.list(folder) : NO_ENTRIES),
      read: (other) => files.read(other),
      realPath: (other) => other,
    };
    return discoverFiles(onTheWay, new Layout(files, start), start).includes(path);
  }

  private projectFor({ config, provenance: { root, environment } }: Job): Project {
    const known = this.projects.get(root);
    if (known && JSON.stringify(known.config) === JSON.stringify(config)) return known;
    const project = new Project(config, this.files, this.typeshed);
    this.projects.set(root, project);
    this.environments.set(project, environment);
    // A project that is no longer listed would not hear of changes.
    for (const [path, placement] of this.placements) if (placement.project === known) this.placements.delete(path);
    return project;
  }

  /** The nearest one, so that each project of a repository may have its own. */
  private baselineOf(path: string): Baseline {
    const { files } = this;
    const folder = this.folderOf(path) ?? parentPath(path);
    const file = [parentPath(path), folder]
      .map((start) => defaultBaselinePath(files, start))
      .find((candidate) => files.kind(candidate) !== undefined);
    if (file === undefined) return NO_BASELINE;
    const baseline = this.baselines.get(file) ?? readBaseline(files, file, displayPath(folder, file));
    this.baselines.set(file, baseline);
    return baseline;
  }
}

function standardName(path: string): string {
  return path
    .slice(TYPESHED_FOLDER.length + 1)
    .replace(/(?:\/__init__)?\.pyi$/, "")
    .replaceAll("/", ".");
}
