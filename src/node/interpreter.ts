/** Works out an interpreter's version and `site-packages` from the folders around it. Nothing is ever run. */

import { type FileSystem, listOrEmpty, readOrEmpty } from "../modules/file-system.ts";
import { baseName, joinPath, parentPath, resolvePath } from "../modules/paths.ts";

export interface Installed {
  readonly prefix: string;
  readonly minor: number | null;
  readonly libraries: readonly string[];
}

/** `python3.13`, `python3.13t` or `pypy3.10`. */
const VERSIONED_NAME = /^(?:python|pypy)3\.(\d+)t?$/;

function minorIn(name: string): number | null {
  const match = VERSIONED_NAME.exec(name);
  return match ? Number(match[1]) : null;
}

export class Interpreters {
  constructor(
    private readonly files: FileSystem,
    private readonly variables: Readonly<Record<string, string | undefined>>,
  ) {}

  /** A virtual environment, a conda environment or an installation of Python. */
  atPrefix(prefix: string, knownMinor: number | null = null): Installed | null {
    const config = this.virtualConfig(prefix);
    const version = /^3\.(\d+)/.exec(config?.get("version") ?? config?.get("version_info") ?? "");
    const minor = version ? Number(version[1]) : (knownMinor ?? this.guessMinor(prefix));
    const own = [...this.siteFolders(prefix, minor), ...this.extendedSites(prefix, minor)];
    if (!config) return own.length > 0 ? { prefix, minor, libraries: [...this.userSite(minor), ...own] } : null;

    const home = config.get("home");
    if (home === undefined || config.get("include-system-site-packages")?.toLowerCase() !== "true") {
      return { prefix, minor, libraries: own };
    }
    const base = this.siteFolders(prefixAround(resolvePath(prefix, home)), minor);
    return { prefix, minor, libraries: [...own, ...this.userSite(minor), ...base] };
  }

  ofExecutable(path: string): Installed | null {
    // A virtual environment's interpreter is a link to another's, so look around it before following it.
    const around = prefixAround(parentPath(path));
    if (this.virtualConfig(around)) return this.atPrefix(around);
    const real = this.files.realPath(path);
    if (!/^(?:python|pypy)/i.test(baseName(real))) return null;
    return this.atPrefix(prefixAround(parentPath(real)), minorIn(baseName(real)));
  }

  /** `uv run --with` makes an environment that lies over the project's. */
  private extendedSites(prefix: string, minor: number | null): string[] {
    const extended = this.virtualConfig(prefix)?.get("extends-environment");
    return extended ? this.siteFolders(resolvePath(prefix, extended), minor) : [];
  }

  private virtualConfig(prefix: string): ReadonlyMap<string, string> | undefined {
    const path = joinPath(prefix, "pyvenv.cfg");
    if (this.files.kind(path) !== "file") return undefined;
    const entries = readOrEmpty(this.files, path).matchAll(/^([\w-]+)[ \t]*=(.*)$/gm);
    return new Map([...entries].map(([, key, value]) => [key.toLowerCase(), value.trim()]));
  }

  private guessMinor(prefix: string): number | null {
    const linked = minorIn(baseName(this.files.realPath(joinPath(prefix, "bin/python3"))));
    if (linked !== null) return linked;
    const folders = [...listOrEmpty(this.files, joinPath(prefix, "lib")).keys()].map(minorIn);
    const windowsLibraries = [...listOrEmpty(this.files, prefix).keys()].map(
      (name) => /^python3(\d+)\.dll$/.exec(name)?.[1],
    );
    const minors = [...folders, ...windowsLibraries].map(Number).filter((minor) => minor > 0);
    return minors.length > 0 ? Math.max(...minors) : null;
  }

  private siteFolders(prefix: string, minor: number | null): string[] {
    const python = `python3.${minor}`;
    const homebrew = /^(.*)\/Cellar\//.exec(prefix)?.[1];
    return this.existing([
      ...[python, `${python}t`, `pypy3.${minor}`].map((name) => joinPath(prefix, `lib/${name}/site-packages`)),
      joinPath(prefix, `lib64/${python}/site-packages`),
      // Debian and Fedora keep what pip installs apart from what the system does.
      ...["lib/%/dist-packages", "lib/%/site-packages", "lib64/%/site-packages"].map((tail) =>
        joinPath(prefix, `local/${tail.replace("%", python)}`),
      ),
      joinPath(prefix, "lib/python3/dist-packages"),
      joinPath(prefix, "Lib/site-packages"),
      ...(homebrew === undefined ? [] : [`${homebrew}/lib/${python}/site-packages`]),
    ]);
  }

  private userSite(minor: number | null): string[] {
    const { HOME, APPDATA, PYTHONNOUSERSITE, PYTHONUSERBASE } = this.variables;
    if (PYTHONNOUSERSITE) return [];
    if (PYTHONUSERBASE) {
      const layouts = [`lib/python3.${minor}`, "lib/python", `Python3${minor}`];
      return this.existing(layouts.map((layout) => joinPath(PYTHONUSERBASE, `${layout}/site-packages`)));
    }
    const unix = [`.local/lib/python3.${minor}/site-packages`, `Library/Python/3.${minor}/lib/python/site-packages`];
    return this.existing([
      ...(HOME ? unix.map((tail) => joinPath(HOME, tail)) : []),
      ...(APPDATA ? [joinPath(APPDATA, `Python/Python3${minor}/site-packages`)] : []),
    ]);
  }

  private existing(folders: readonly string[]): string[] {
    const found = folders.filter((folder) => this.files.kind(folder) === "folder");
    return [...new Set(found.map((folder) => this.files.realPath(folder)))];
  }
}

/** On Windows, an installation's interpreter lies in the prefix itself. */
function prefixAround(executablesFolder: string): string {
  return /^(?:bin|Scripts)$/i.test(baseName(executablesFolder)) ? parentPath(executablesFolder) : executablesFolder;
}
