/** Where Poetry, Pipenv, Hatch and PDM keep the environment of a project. None of them is run. */

import { createRequire } from "node:module";
import { parse, TomlError } from "smol-toml";
import { type FileSystem, listOrEmpty, readOrEmpty } from "../modules/file-system.ts";
import { baseName, isWithin, joinPath, resolvePath } from "../modules/paths.ts";
import { valueAt } from "../project/toml-file.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

/** Poetry and Hatch both tell projects of one name apart by this. */
function pathHash(path: string): string {
  // Loading it takes longer than many a run, so only these projects pay for that.
  const { createHash }: typeof import("node:crypto") = createRequire(process.execPath)("node:crypto");
  return createHash("sha256").update(path).digest("base64url").slice(0, 8);
}

const isOnWindows = (path: string): boolean => !path.startsWith("/");
const nativePath = (path: string): string => (isOnWindows(path) ? path.replaceAll("/", "\\") : path);

/** Each method gives the folders that may be the environment of the project in `root`, the likeliest first. */
export class ManagedEnvironments {
  constructor(
    private readonly files: FileSystem,
    private readonly variables: Variables,
    private readonly root: string,
  ) {}

  poetry(): string[] {
    const { root, variables } = this;
    if (!this.has("pyproject.toml")) return [];
    const folders = this.userFolders(variables.POETRY_CONFIG_DIR, "config", "pypoetry");
    const configs = [joinPath(root, "poetry.toml"), ...folders.map((folder) => joinPath(folder, "config.toml"))];
    const caches = this.userFolders(
      variables.POETRY_CACHE_DIR || this.setting(configs, "cache-dir"),
      "cache",
      "pypoetry",
    );
    const pattern =
      variables.POETRY_VIRTUALENVS_PATH || this.setting(configs, "virtualenvs", "path") || "{cache-dir}/virtualenvs";
    return (caches.length > 0 ? caches : [""]).flatMap((cache) => {
      const folder = this.absolute(pattern.replace("{cache-dir}", cache));
      const all = this.foldersIn(folder);
      const hash = all.length > 0 && pathHash(isOnWindows(root) ? nativePath(root).toLowerCase() : root);
      const own = all.filter((path) => baseName(path).includes(`-${hash}-py`)).reverse();
      // `poetry env use` notes which of several is the current one.
      const isCurrent = (path: string) => {
        const [, name = "", minor] = /^(.*)-py(.*)$/.exec(baseName(path)) ?? [];
        return this.setting([joinPath(folder, "envs.toml")], name, "minor") === minor;
      };
      return [...own.filter(isCurrent), ...own];
    });
  }

  pipenv(): string[] {
    if (!this.has("Pipfile")) return [];
    const { WORKON_HOME, XDG_DATA_HOME } = this.variables;
    const usual = isOnWindows(this.root) ? "~/.virtualenvs" : `${XDG_DATA_HOME || "~/.local/share"}/virtualenvs`;
    const home = this.absolute(WORKON_HOME || usual);
    // As a file, `.venv` holds the path of the environment, or its name.
    const chosen = this.firstLine(".venv");
    if (chosen !== "") return [/[\\/]/.test(chosen) ? this.absolute(chosen) : joinPath(home, chosen)];
    const projectOf = (folder: string) => readOrEmpty(this.files, joinPath(folder, ".project")).trim();
    return this.foldersIn(home).filter((folder) => projectOf(folder) === nativePath(this.root));
  }

  /** Its default environment. */
  hatch(): string[] {
    const { root, variables } = this;
    if (!this.has("pyproject.toml") && !this.has("hatch.toml")) return [];
    const pyproject = [joinPath(root, "pyproject.toml")];
    const path =
      this.setting([joinPath(root, "hatch.toml")], "envs", "default", "path") ??
      this.setting(pyproject, "tool", "hatch", "envs", "default", "path");
    if (path !== undefined) return [this.absolute(path)];

    const usualConfigs = this.userFolders(undefined, "config", "hatch").map((folder) =>
      joinPath(folder, "config.toml"),
    );
    const configs = variables.HATCH_CONFIG ? [this.absolute(variables.HATCH_CONFIG)] : usualConfigs;
    const chosen = this.setting(configs, "dirs", "env", "virtual");
    const data = this.userFolders(variables.HATCH_DATA_DIR || this.setting(configs, "dirs", "data"), "data", "hatch");
    const stores =
      chosen === undefined ? data.map((folder) => joinPath(folder, "env/virtual")) : [this.absolute(chosen)];
    return stores.flatMap((store) => {
      if (this.files.kind(store) !== "folder") return [];
      const name = (this.setting(pyproject, "project", "name") ?? baseName(root)).replace(/[-_.]+/g, "-").toLowerCase();
      // A store that is the project's own, or the shared `~/.virtualenvs`, is flat.
      const isFlat = isWithin(root, store) || store === this.absolute("~/.virtualenvs");
      return [joinPath(store, isFlat ? name : `${name}/${pathHash(nativePath(root))}/${name}`)];
    });
  }

  /** The interpreter that `pdm use` chose. */
  pdm(): string | undefined {
    const chosen = this.firstLine(".pdm-python");
    return chosen === "" ? undefined : this.absolute(chosen);
  }

  private has(name: string): boolean {
    return this.files.kind(joinPath(this.root, name)) === "file";
  }

  private firstLine(name: string): string {
    return this.has(name) ? readOrEmpty(this.files, joinPath(this.root, name)).split("\n")[0].trim() : "";
  }

  private absolute(path: string): string {
    const { HOME, USERPROFILE } = this.variables;
    return resolvePath(
      this.root,
      path.replace(/^~(?=[\\/]|$)/, () => USERPROFILE ?? HOME ?? "~"),
    );
  }

  /** In the order of their names, with numbers in theirs. */
  private foldersIn(folder: string): string[] {
    const names = this.files.kind(folder) === "folder" ? [...listOrEmpty(this.files, folder).keys()] : [];
    return names.sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).map((name) => joinPath(folder, name));
  }

  /** The folder that the user chose, or else where each system keeps that kind of file for a tool. */
  private userFolders(chosen: string | undefined, kind: "cache" | "config" | "data", tool: string): string[] {
    const { XDG_CACHE_HOME, XDG_CONFIG_HOME, XDG_DATA_HOME, APPDATA, LOCALAPPDATA } = this.variables;
    const support = `~/Library/Application Support/${tool}`;
    const usual = {
      cache: [`${XDG_CACHE_HOME || "~/.cache"}/${tool}`, `~/Library/Caches/${tool}`, `${LOCALAPPDATA}/${tool}/Cache`],
      config: [`${XDG_CONFIG_HOME || "~/.config"}/${tool}`, support, `${APPDATA}/${tool}`, `${LOCALAPPDATA}/${tool}`],
      data: [`${XDG_DATA_HOME || "~/.local/share"}/${tool}`, support, `${LOCALAPPDATA}/${tool}`],
    };
    const ofThisSystem = isOnWindows(this.root) ? usual[kind].slice(2) : usual[kind].slice(0, 2);
    return (chosen ? [chosen] : ofThisSystem).map((path) => this.absolute(path));
  }

  /** From the first of the TOML files that has it. Their mistakes are for their own tools to report. */
  private setting(paths: readonly string[], ...keys: readonly string[]): string | undefined {
    for (const path of paths.filter((one) => this.files.kind(one) === "file")) {
      const text = readOrEmpty(this.files, path);
      try {
        const value = keys.every((key) => text.includes(key)) ? valueAt(parse(text), ...keys) : undefined;
        if (typeof value === "string") return value;
      } catch (error) {
        if (!(error instanceof TomlError)) throw error;
      }
    }
    return undefined;
  }
}
