/** Settings while `classwise init` gathers them, and their text. */

import { nearestSupported } from "../python-version.ts";
import type { Level } from "../rule-policy.ts";
import { GROUPS } from "../rule-policy.ts";
import { PLATFORMS } from "../settings.ts";

export type DraftLevels = Record<string, Level>;

export const ALL_OFF: DraftLevels = Object.fromEntries(Object.keys(GROUPS).map((group) => [group, "off"]));

export const whyNotUnusedIgnores = (checker: string): string =>
  `comments that only ${checker} needs would be reported; set \`rules.unused-ignore = "warning"\` once it is gone`;

const PLATFORM_NAMES: Readonly<Record<string, string>> = { windows: "win32", macos: "darwin", linux2: "linux" };
const NOT_INFERRING = [
  "# As in mypy, nothing is known of a result that has no annotation. Remove this to find more.",
  "infer-results = false",
];
const LONGEST_LINE = 88;

export class Draft {
  readonly include: string[] = [];
  readonly exclude: string[] = [];
  readonly searchPaths: string[] = [];
  readonly allowedMissing: string[] = [];
  python: string | undefined;
  version: string | undefined;
  platform: string | undefined;
  infersResults = true;
  readonly rules: DraftLevels = {};
  readonly overrides: { readonly paths: readonly string[]; readonly rules: DraftLevels }[] = [];
  /** The other checker's settings that are not carried over, or not exactly, by the reason. */
  readonly leftOut = new Map<string, Set<string>>();

  leaveOut(setting: string, reason = "classwise has nothing like it"): void {
    this.leftOut.set(reason, (this.leftOut.get(reason) ?? new Set()).add(setting));
  }

  setVersion(setting: string, value: unknown): void {
    // Unquoted in TOML, 3.10 is the number 3.1.
    const written = /^3\.(\d+)$/.exec(value === 3.1 ? "3.10" : String(value).trim())?.[1];
    const minor = nearestSupported(Number(written));
    if (written !== undefined) this.version = `3.${minor}`;
    if (written === undefined) this.leaveOut(`${setting} = ${value}`, "it is no version of Python 3");
    else if (minor !== Number(written)) this.leaveOut(`${setting} = ${value}`, `the nearest supported is 3.${minor}`);
  }

  setPlatform(setting: string, value: unknown): void {
    const name = String(value).toLowerCase();
    this.platform = PLATFORMS.find((platform) => platform === (PLATFORM_NAMES[name] ?? name));
    if (this.platform === undefined) this.leaveOut(`${setting} = ${value}`, "a run checks for one `sys.platform`");
  }

  /** `table` is the header that the settings stand under, or empty for the top level of a file. */
  toToml(table: string, comments: readonly string[]): string {
    const header = (name: string) => [table, name].filter(Boolean).join(".");
    const values = {
      include: this.include,
      exclude: this.exclude,
      "search-paths": this.searchPaths,
      "allow-missing-imports": this.allowedMissing,
      python: this.python,
      "python-version": this.version,
      platform: this.platform,
    };
    const overrides = this.overrides.filter(({ paths, rules }) => paths.length > 0 && Object.keys(rules).length > 0);
    const sections = [
      [
        ...(table ? [`[${table}]`] : []),
        ...comments.map((line) => `# ${line}`),
        ...assignments(values),
        ...(this.infersResults ? [] : NOT_INFERRING),
      ],
      Object.keys(this.rules).length > 0 ? [`[${header("rules")}]`, ...assignments(this.rules)] : [],
      ...overrides.map(({ paths, rules }) => [
        `[[${header("overrides")}]]`,
        ...assignments({ paths }),
        ...assignments(rules).map((line) => `rules.${line}`),
      ]),
    ];
    return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
  }
}

/** JSON's escapes are TOML's too, which has one more character to escape. */
const quoted = (text: string): string => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

function assignments(values: Readonly<Record<string, string | readonly string[] | undefined>>): string[] {
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined || value.length === 0) return [];
    if (typeof value === "string") return `${key} = ${quoted(value)}`;
    const items = [...new Set(value)].map(quoted);
    const line = `${key} = [${items.join(", ")}]`;
    return line.length <= LONGEST_LINE ? line : `${key} = [\n${items.map((item) => `    ${item},\n`).join("")}]`;
  });
}
