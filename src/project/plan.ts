/** From what the user asked for to jobs: the files of each project, and how that project is configured. */

import type { FileSystem } from "../modules/file-system.ts";
import { isSitePackages } from "../modules/identity.ts";
import { ancestors, isWithin, parentPath, relativePath, resolvePath } from "../modules/paths.ts";
import { inRealCase, inRealFolder } from "../modules/real-paths.ts";
import { OWN_STUBS } from "../modules/search-paths.ts";
import { discoverFiles, isExcluded } from "./discovery.ts";
import { type Environment, withEditableInstalls } from "./environment.ts";
import { Layout, type ProjectFolder } from "./layout.ts";
import { Patterns } from "./patterns.ts";
import type { ProjectConfig } from "./project.ts";
import { DEFAULT_MINOR, nearestSupported, parsePythonVersion, SUPPORTED_VERSIONS } from "./python-version.ts";
import type { RuleSettings } from "./rule-policy.ts";
import { validateSelection } from "./rule-policy.ts";
import { scriptMinor } from "./scripts.ts";
import { asPattern, defaultSettings, leadsOut, PLATFORMS, platformNamed, type Settings } from "./settings.ts";
import { UsageError } from "./usage-error.ts";

/** The machine on which the checker runs. */
export interface Host {
  readonly files: FileSystem;
  readonly cwd: string;
  /** A value of `sys.platform`. */
  readonly platform: string;
  /** The environment that `requested` names, or else the one that a project in `root` would run in. */
  findEnvironment(root: string, requested: string | null): Environment | null;
}

export interface CheckRequest {
  readonly paths: readonly string[];
  readonly pythonVersion?: string;
  readonly python?: string;
  readonly pythonPlatform?: string;
  /** A file of settings, in place of those that would be found. */
  readonly config?: string;
  /** Patterns from the working folder, besides those of the settings. */
  readonly exclude?: readonly string[];
  /** What is excluded is left out even if it is named. The run may then have no job. */
  readonly forceExclude?: boolean;
  readonly select?: readonly string[];
  /** Turns on the `strict` group. */
  readonly strict?: boolean;
  /** The findings are wanted for their fixes. */
  readonly isFixing?: boolean;
}

/** Plain data. */
export interface Job {
  readonly config: ProjectConfig;
  readonly files: readonly string[];
  /** Where the configuration came from, for `--verbose`. */
  readonly provenance: {
    readonly root: string;
    readonly settingsFile: string | null;
    readonly environment: Environment | null;
    readonly versionSource: string;
    /** What that source asks for, which may be beyond the versions that can be targeted. */
    readonly askedMinor: number;
  };
}

/** Files that are checked alike: those of a project, or its scripts that ask for one version of Python. */
interface Group {
  readonly project: ProjectFolder;
  readonly scriptMinor: number | null;
  readonly files: string[];
}

export function validateRequest(request: Omit<CheckRequest, "paths">): void {
  const { pythonPlatform: platform, exclude = [] } = request;
  if (request.select) validateSelection(request.select);
  if (platform !== undefined && platformNamed(platform) === undefined)
    throw new UsageError(`the platform must be one of ${PLATFORMS.join(", ")}, not \`${platform}\``);
  if (exclude.some((pattern) => pattern.trim() === "")) throw new UsageError("--exclude needs a pattern");
  const outside = exclude.find(leadsOut);
  if (outside !== undefined) throw new UsageError(`the pattern \`${outside}\` leads out of the working folder`);
  if (request.pythonVersion !== undefined && parsePythonVersion(request.pythonVersion) === undefined) {
    throw new UsageError(`the Python version must be from ${SUPPORTED_VERSIONS}, not \`${request.pythonVersion}\``);
  }
}

export function planJobs(host: Host, request: CheckRequest): Job[] {
  validateRequest(request);
  const layout = new Layout(host.files, host.cwd, request.config);
  const written = request.paths.length > 0 ? request.paths : ["."];
  const groups = new Map<string, Group>();
  const seen = new Set<string>();
  for (const path of written.map((argument) => locateArgument(host, argument))) {
    const isFolder = host.files.kind(path) === "folder";
    // Without a project file, the working folder stands in for one, or else the folder that was named.
    const named = isFolder ? path : parentPath(path);
    const root = isWithin(host.cwd, path) ? host.cwd : named;
    const excluded =
      request.exclude &&
      new Patterns(
        root,
        request.exclude.map((one) => patternFrom(root, one)),
      );
    const kind = isFolder ? "folder" : "file";
    if (request.forceExclude && (excluded?.matches(path, kind) || isExcluded(layout, path, kind))) continue;
    for (const file of isFolder ? discoverFiles(host.files, layout, path, excluded) : [path]) {
      if (seen.has(file)) continue;
      seen.add(file);
      const project = layout.projectOf(parentPath(file)) ?? { root, settings: layout.chosen, requiredMinor: null };
      const minor =
        request.pythonVersion === undefined && mayBeScript(layout, file) ? scriptMinor(host.files, file) : null;
      const key = `${minor} ${project.root}`;
      const group = groups.get(key) ?? { project, scriptMinor: minor, files: [] };
      group.files.push(file);
      groups.set(key, group);
    }
  }
  if (groups.size === 0 && !(request.forceExclude && request.paths.length > 0))
    throw new UsageError(`no Python files to check in ${written.map(quoted).join(", ")}`);
  return [...groups.values()].map((group) => configure(host, request, layout, group));
}

/** A script may give an absolute path where a pattern is expected. */
function patternFrom(root: string, written: string): string {
  const path = resolvePath(root, written);
  const isAbsolute = /^(?:[A-Za-z]:)?[\\/]/.test(written) && isWithin(root, path);
  return asPattern(isAbsolute ? `/${relativePath(root, path)}` : written);
}

/** The version that the modules of the project in `root` are checked for, and what says so. */
export function versionOfProject(host: Host, root: string): [askedMinor: number, source: string] {
  const project = new Layout(host.files, host.cwd).projectOf(root) ?? { root, settings: null, requiredMinor: null };
  const settings = project.settings ?? defaultSettings(root);
  const group = { project, scriptMinor: null, files: [] };
  return chooseVersion({ paths: [] }, settings, group, host.findEnvironment(root, settings.python));
}

/** The modules of a package, which are most files, are imported, so they need not be read for this. */
function mayBeScript(layout: Layout, file: string): boolean {
  return !/\.(?:pyi|ipynb)$/.test(file) && layout.folders.initFile(parentPath(file)) === undefined;
}

const quoted = (text: string): string => `\`${text}\``;

export function locateArgument({ files, cwd }: Host, argument: string): string {
  const path = resolvePath(cwd, argument);
  if (argument === "" || files.kind(path) === undefined)
    throw new UsageError(`no such file or folder: ${quoted(argument)}`);
  if (isWithin(cwd, path)) return inRealCase(files, path);
  // It may be the working folder, or a search path, under another name.
  return files.kind(path) === "folder" ? files.realPath(path) : inRealFolder(files, path);
}

function configure(host: Host, request: CheckRequest, layout: Layout, group: Group): Job {
  const { project } = group;
  const files = group.files.sort();
  const { root } = project;
  const settings = project.settings ?? defaultSettings(root);
  const python = request.python === undefined ? settings.python : request.python;
  const environment = host.findEnvironment(root, python);
  const [askedMinor, versionSource] = chooseVersion(request, settings, group, environment);

  const checkedLibraries = [...new Set(files.flatMap((file) => installedPackageOf(file) ?? []))];
  const siteFolders = [...checkedLibraries.map(parentPath), ...(environment?.libraries ?? [])];
  const { libraries, renamed } = withEditableInstalls(host.files, [...new Set(siteFolders)]);
  const roots = [...layout.importRoots(root), ...new Set(stubFolders(layout, [root, settings.folder]))];
  const first = settings.searchPaths;
  const userRoots = [...first, ...roots];
  // A stray `__init__.py` makes the root a package, but its scripts still import what lies beside them.
  const ownFolder = layout.folders.initFile(root) && checkedLibraries.length === 0 ? [root] : [];
  const searchPaths = {
    first,
    project: roots,
    libraries: libraries.filter((folder) => !userRoots.includes(folder)),
    renamed,
    checkedLibraries,
    lastResorts: [...ownFolder, ...layout.neighbourRoots(root)],
    allowedMissing: settings.allowedMissing,
  };
  return {
    config: {
      target: {
        minor: nearestSupported(askedMinor),
        platform: platformNamed(request.pythonPlatform ?? "") ?? settings.platform ?? host.platform,
        ...(settings.infersResults ? {} : { infersResults: false }),
      },
      searchPaths,
      rules: ruleSettings(request, settings),
    },
    files,
    provenance: { root, settingsFile: settings.file, environment, versionSource, askedMinor },
  };
}

/** A `typings` folder holds a project's own stubs for other packages, unless it is a package itself. */
function stubFolders({ folders }: Layout, roots: readonly string[]): string[] {
  return roots.flatMap((root) => folders.descend(root, [OWN_STUBS]) ?? []).filter((path) => !folders.initFile(path));
}

function ruleSettings({ select, strict, isFixing }: CheckRequest, settings: Settings): RuleSettings {
  const { levels, overrides, folder, matchesIgnoreCodes } = settings;
  const turnsOn = strict && (levels.strict ?? "off") === "off";
  return {
    select: select ? [...select, ...(strict ? ["strict"] : [])] : null,
    levels: turnsOn ? { ...levels, strict: "error" } : levels,
    overrides,
    folder,
    matchesIgnoreCodes,
    isFixing,
  };
}

function chooseVersion(
  request: CheckRequest,
  settings: Settings,
  { project, scriptMinor }: Group,
  environment: Environment | null,
): [minor: number, source: string] {
  const requested = parsePythonVersion(request.pythonVersion ?? "");
  if (requested !== undefined) return [requested, "--python-version"];
  if (scriptMinor !== null) return [scriptMinor, "the script's metadata"];
  if (settings.minor !== null) return [settings.minor, "the settings"];
  if (project.requiredMinor !== null) return [project.requiredMinor, "requires-python"];
  if (environment?.minor) return [environment.minor, "the environment"];
  return [DEFAULT_MINOR, "the default"];
}

/** The top-level package or module that holds the file, if that lies in a `site-packages` folder. */
function installedPackageOf(file: string): string | undefined {
  if (!file.includes("-packages/")) return undefined;
  return ancestors(file).find((path) => isSitePackages(parentPath(path)));
}
