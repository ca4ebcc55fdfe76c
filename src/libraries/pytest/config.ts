/** pytest's own settings, and what the project's packaging says of plug-ins. */

import { parse } from "smol-toml";
import { iniSection } from "../../modules/entry-points.ts";
import { baseName } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { loader } from "../../query/modules.ts";

export interface Config {
  /** Whether the project has settings for pytest at all. */
  readonly exists: boolean;
  /** The words of an option. */
  words(option: string): readonly string[] | undefined;
  /** The modules that the project itself declares as plug-ins. Null if it declares some in a way that is not read. */
  readonly ownPlugins: readonly string[] | null;
  /** The distributions named `pytest-…` that it mentions. */
  readonly wanted: readonly string[];
}

type Table = Readonly<Record<string, unknown>>;

function tomlTable(text: string, ...path: readonly string[]): Table | undefined {
  const table = path.reduce<unknown>((outer, key) => (outer as Table | undefined)?.[key], parsedToml(text));
  return typeof table === "object" && table !== null ? (table as Table) : undefined;
}

/** A file that does not parse stops pytest itself, which will say so. */
const parsedToml = memoised((text: string): Table => {
  try {
    return parse(text);
  } catch {
    return {};
  }
});

function iniTable(text: string, section: string): Table | undefined {
  const options = iniSection(text, section);
  return options && Object.fromEntries(options);
}

/** In the order in which pytest prefers them. */
const SOURCES: readonly [fileName: string, read: (text: string) => Table | undefined][] = [
  ["pytest.toml", (text) => tomlTable(text, "pytest") ?? {}],
  ["pytest.ini", (text) => iniTable(text, "pytest") ?? {}],
  ["pyproject.toml", (text) => tomlTable(text, "tool", "pytest", "ini_options") ?? tomlTable(text, "tool", "pytest")],
  ["tox.ini", (text) => iniTable(text, "pytest")],
  ["setup.cfg", (text) => iniTable(text, "tool:pytest")],
];

export const configFor = memoised((module: SourceModule): Config => {
  const texts = (fileName: string) => loader().textsAbove(module, fileName);
  const table = SOURCES.flatMap(([fileName, read]) => texts(fileName).map(read)).find(Boolean);
  const declared = texts("pyproject.toml").map((text) => tomlTable(text, "project", "entry-points", "pytest11"));
  const packaging = ["pyproject.toml", "setup.cfg", "setup.py", "tox.ini"].flatMap(texts);
  const isRead = packaging.filter((text) => text.includes("pytest11")).length === declared.filter(Boolean).length;
  return {
    exists: table !== undefined,
    words: (option) =>
      table?.[option] === undefined ? undefined : [table[option]].flat().join(" ").split(/\s+/).filter(Boolean),
    ownPlugins: isRead ? declared.flatMap((one) => Object.values(one ?? {}).map(String)) : null,
    wanted: packaging.flatMap(wantedIn),
  };
});

/** As a requirement is written: at the start of a line, or of a string. */
const wantedIn = memoised((text: string): string[] =>
  [...text.matchAll(/(?:^\s*|["'])(pytest-[\w-]+)(?=\s*(?:[<>=~!["';]|$))/gm)].map(([, name]) =>
    name.toLowerCase().replaceAll("-", "_"),
  ),
);

const DEFAULTS = { python_files: ["test_*.py", "*_test.py"], python_classes: ["Test"], python_functions: ["test"] };

/** Each word of the option is a prefix or a glob. */
export function matchesOption(module: SourceModule, option: keyof typeof DEFAULTS, name: string): boolean {
  return (configFor(module).words(option) ?? DEFAULTS[option]).some((word) => {
    if (!/[*?[]/.test(word)) return name.startsWith(word);
    const pattern = baseName(word)
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    return new RegExp(`^${pattern}$`).test(name);
  });
}
