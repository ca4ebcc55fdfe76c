/** The settings of `classwise.toml` and `[tool.classwise]`, and their validation. */

import type { FileSystem } from "../modules/file-system.ts";
import { isModulePattern } from "../modules/module-patterns.ts";
import { parentPath, resolvePath } from "../modules/paths.ts";
import { parsePythonVersion, SUPPORTED_VERSIONS } from "./python-version.ts";
import { GROUPS, type Level, type Levels, type Override, ruleNameProblem } from "./rule-policy.ts";
import { Entry } from "./toml-entry.ts";
import type { KeyPath, TomlFile } from "./toml-file.ts";
import { suggestion } from "./usage-error.ts";

export interface Settings {
  /** The file that they came from, if any. */
  readonly file: string | null;
  /** What the patterns are relative to. */
  readonly folder: string;
  readonly include: readonly string[] | null;
  readonly exclude: readonly string[];
  readonly searchPaths: readonly string[];
  /** Patterns of the modules whose absence is no error. */
  readonly allowedMissing: readonly string[];
  readonly matchesIgnoreCodes: boolean;
  readonly infersResults: boolean;
  readonly python: string | null;
  readonly minor: number | null;
  readonly platform: string | null;
  readonly levels: Levels;
  readonly overrides: readonly Override[];
}

const KEYS = [
  "include",
  "exclude",
  "search-paths",
  "allow-missing-imports",
  "match-ignore-codes",
  "infer-results",
  "python",
  "python-version",
  "platform",
  "rules",
  "overrides",
];
const OVERRIDE_KEYS = ["paths", "rules"];
const LEVELS: readonly Level[] = ["error", "warning", "info", "off"];
export const PLATFORMS =
  "linux darwin win32 cygwin freebsd openbsd netbsd sunos5 aix android ios emscripten wasi".split(" ");

const PLATFORM_NAMES: Readonly<Record<string, string>> = { windows: "win32", macos: "darwin", linux2: "linux" };

/** It takes the names that other checkers use too, such as `Windows`. */
export function platformNamed(written: string): string | undefined {
  const name = written.toLowerCase();
  return PLATFORMS.find((platform) => platform === name || platform === PLATFORM_NAMES[name]);
}

export function defaultSettings(folder: string): Settings {
  const unset = { file: null, include: null, python: null, minor: null, platform: null };
  const empty = { exclude: [], searchPaths: [], allowedMissing: [], levels: {}, overrides: [] };
  return { ...unset, ...empty, folder, matchesIgnoreCodes: false, infersResults: true };
}

function unknownKey(known: readonly string[]): (key: string) => string | undefined {
  return (key) => {
    if (known.includes(key)) return undefined;
    if (Object.hasOwn(GROUPS, key))
      return `unknown setting \`${key}\`; a group is turned on by \`rules.${key} = "error"\``;
    if (key === "tool") return "`classwise.toml` has its settings at the top level, without `[tool.classwise]`";
    return `unknown setting \`${key}\`${suggestion(key, known) || `; the settings here are ${known.join(", ")}`}`;
  };
}

function readLevels(entry: Entry | undefined): Levels {
  const misplaced = (key: string) => (KEYS.includes(key) ? `\`${key}\` belongs above the table of rules` : undefined);
  const entries = [...(entry?.table((key) => misplaced(key) ?? ruleNameProblem(key)) ?? [])];
  return Object.fromEntries(entries.map(([name, level]) => [name, level.oneOf(LEVELS)]));
}

/** In `.gitignore` syntax `./build` and `src\gen` match nothing, but what their writer meant is plain. */
export function asPattern(written: string): string {
  const pattern = written.replace(/\\(?=[\w*]|$)/g, "/").replace(/^(!?)\.\//, "$1/");
  return pattern === "." || pattern === "/" ? "*" : pattern;
}

export const leadsOut = (pattern: string): boolean => pattern.split(/[\\/]/).includes("..");

function readPatterns(entry: Entry): string[] {
  const wrong = entry.strings().find(leadsOut);
  if (wrong !== undefined) entry.fail(`the pattern \`${wrong}\` leads out of the settings' folder`);
  return entry.strings().map(asPattern);
}

function readModulePatterns(entry: Entry): string[] {
  const patterns = entry.strings('a list of modules, such as ["yaml", "google.*"]');
  const wrong = patterns.find((pattern) => !isModulePattern(pattern));
  return wrong === undefined ? patterns : entry.fail(`\`${wrong}\` is not the name of a module, as it is imported`);
}

function readOverride(entry: Entry): Override {
  const table = entry.table(unknownKey(OVERRIDE_KEYS));
  const paths = table.get("paths") ?? entry.fail("an override needs `paths`");
  return { paths: readPatterns(paths), levels: readLevels(table.get("rules")) };
}

function readVersion(entry: Entry): number {
  // Unquoted, 3.10 is the number 3.1.
  const minor = typeof entry.value === "string" ? parsePythonVersion(entry.value) : undefined;
  return minor ?? entry.mustBe(`a version from ${SUPPORTED_VERSIONS} in quotes, such as "3.12"`);
}

export function readSettings(files: FileSystem, file: string, toml: TomlFile, at: KeyPath, value: unknown): Settings {
  const folder = parentPath(file);
  const table = new Entry(toml, at, value).table(unknownKey(KEYS));
  const optional = <Value>(key: string, read: (entry: Entry) => Value): Value | null => {
    const entry = table.get(key);
    return entry ? read(entry) : null;
  };
  const absolute = (path: string) => resolvePath(folder, path.replaceAll("\\", "/"));
  const readFolders = (entry: Entry) =>
    entry.strings().map((path) => {
      if (files.kind(absolute(path)) !== "folder") entry.fail(`the search path \`${path}\` is not a folder`);
      return absolute(path);
    });
  return {
    file,
    folder,
    include: optional("include", readPatterns),
    exclude: optional("exclude", readPatterns) ?? [],
    searchPaths: optional("search-paths", readFolders) ?? [],
    allowedMissing: optional("allow-missing-imports", readModulePatterns) ?? [],
    matchesIgnoreCodes: optional("match-ignore-codes", (entry) => entry.boolean()) ?? false,
    infersResults: optional("infer-results", (entry) => entry.boolean()) ?? true,
    python: optional("python", (entry) => absolute(entry.string())),
    minor: optional("python-version", readVersion),
    platform: optional("platform", (entry) => entry.oneOf(PLATFORMS)),
    levels: readLevels(table.get("rules")),
    overrides: optional("overrides", (entry) => entry.tables().map(readOverride)) ?? [],
  };
}
