/** Settings while `classwise init` gathers them, and their text. */

import { isModulePattern } from "../../modules/module-patterns.ts";
import { nearestSupported } from "../python-version.ts";
import { compareText } from "../results.ts";
import type { Level } from "../rule-policy.ts";
import { GROUPS } from "../rule-policy.ts";
import { platformNamed } from "../settings.ts";

export type DraftLevels = Record<string, Level>;

export const ALL_OFF: DraftLevels = Object.fromEntries(Object.keys(GROUPS).map((group) => [group, "off"]));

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

  /** `checker` is the one that the settings come from. */
  constructor(private readonly checker = "") {}

  leaveOut(setting: string, reason = "classwise has nothing like it"): void {
    this.leftOut.set(reason, (this.leftOut.get(reason) ?? new Set()).add(setting));
  }

  leaveOutUnusedIgnores(setting: string): void {
    const advice = 'set `rules.unused-ignore = "error"` once it is gone';
    this.leaveOut(setting, `comments that only ${this.checker} needs would be reported; ${advice}`);
  }

  /** For names and globs of modules, such as `yaml`, `google.*` or `a.**`. */
  allowMissing(setting: string, modules: string): void {
    const pattern = modules.replaceAll("**", "*").replace(/(?<=\w)\.\*$/, "");
    if (modules.startsWith("!")) this.leaveOut(`${setting} = ${modules}`, "`allow-missing-imports` has no exceptions");
    else if (!isModulePattern(pattern)) this.leaveOut(modules, "it is not the name of a module");
    else if (!this.allowedMissing.includes("*")) this.allowedMissing.push(pattern);
  }

  setVersion(setting: string, value: unknown): void {
    // Unquoted in TOML, 3.10 is the number 3.1.
    const written = /^3\.(\d+)(?:\.\d+)?$/.exec(value === 3.1 ? "3.10" : String(value).trim())?.[1];
    const minor = nearestSupported(Number(written));
    if (written !== undefined) this.version = `3.${minor}`;
    if (written === undefined) this.leaveOut(`${setting} = ${value}`, "it is no version of Python 3");
    else if (minor !== Number(written)) this.leaveOut(`${setting} = ${value}`, `the nearest supported is 3.${minor}`);
  }

  setPlatform(setting: string, value: unknown): void {
    this.platform = platformNamed(String(value));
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
    const notInferring = [
      `# As in ${this.checker}, nothing is known of a result that has no annotation. Remove this to find more.`,
      "infer-results = false",
    ];
    const sections = [
      [
        ...(table ? [`[${table}]`] : []),
        ...comments.map((line) => `# ${line}`),
        ...assignments(values),
        ...(this.infersResults ? [] : notInferring),
      ],
      Object.keys(this.rules).length > 0 ? [`[${header("rules")}]`, ...assignments(inOrder(this.rules))] : [],
      ...overrides.map(({ paths, rules }) => [
        `[[${header("overrides")}]]`,
        ...assignments({ paths }),
        ...assignments(rules).map((line) => `rules.${line}`),
      ]),
    ];
    return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
  }
}

/** Groups, and then rules by name. */
function inOrder(levels: DraftLevels): DraftLevels {
  const keyOf = (name: string) => (Object.hasOwn(GROUPS, name) ? ` ${name}` : name);
  return Object.fromEntries(Object.entries(levels).sort(([a], [b]) => compareText(keyOf(a), keyOf(b))));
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
