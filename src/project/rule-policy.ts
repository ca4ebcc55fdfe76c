/** Which rules are reported in a file and how severely, given `--select` and the settings. */

import { RULES, type Rule, type RuleGroup, type RuleName, type Severity } from "../rules/registry.ts";
import { Patterns } from "./patterns.ts";
import { suggestion, UsageError } from "./usage-error.ts";

export type Level = Severity | "off";
/** By the name of a rule or group. */
export type Levels = Readonly<Record<string, Level>>;

export interface Override {
  readonly paths: readonly string[];
  readonly levels: Levels;
}

export interface RuleSettings {
  readonly select: readonly string[] | null;
  readonly levels: Levels;
  /** Later ones win. */
  readonly overrides: readonly Override[];
  /** What the overrides' paths are relative to. */
  readonly folder: string;
  readonly matchesIgnoreCodes?: boolean;
  /** Our own unused comments are reported, to be removed, unless the user has turned that off. */
  readonly isFixing?: boolean;
}

export const GROUPS: Readonly<Record<RuleGroup, { readonly meaning: string; readonly isDefault: boolean }>> = {
  runtime: { meaning: "CPython, or a modelled library, raises when this runs", isDefault: true },
  typing: { meaning: "breaks the typing specification", isDefault: true },
  likely: { meaning: "raises on some path, or is nearly always a slip", isDefault: true },
  suspicious: { meaning: "legal, and sometimes meant", isDefault: false },
  strict: { meaning: "lacks annotations, or lets `Any` through", isDefault: false },
};

export const isRuleName = (name: string): name is RuleName => Object.hasOwn(RULES, name);

let sortedNames: readonly RuleName[] | undefined;

export function ruleNames(): readonly RuleName[] {
  sortedNames ??= Object.keys(RULES).filter(isRuleName).sort();
  return sortedNames;
}

/** What is wrong with this as the name of a rule or group, if anything. */
export function ruleNameProblem(name: string): string | undefined {
  if (isRuleName(name) || Object.hasOwn(GROUPS, name)) return undefined;
  const hint = suggestion(name, [...Object.keys(GROUPS), ...ruleNames()]) || "; `classwise rule` lists them";
  return `unknown rule or group \`${name}\`${hint}`;
}

export function validateSelection(select: readonly string[]): void {
  if (select.length === 0) throw new UsageError("the selection names no rule or group");
  for (const name of select) {
    const problem = ruleNameProblem(name);
    if (problem) throw new UsageError(problem);
  }
}

export function isSelected(select: readonly string[], name: RuleName): boolean {
  return select.includes(name) || select.includes(RULES[name].group);
}

/** The rules that used to report some of this one's findings. */
export const formerNames = (name: RuleName): RuleName[] => (RULES[name] as Rule).formerly?.filter(isRuleName) ?? [];

/** Whether one of the names is the rule's, or was once that of some of its findings. */
export function isCalledBy(names: readonly string[], name: RuleName): boolean {
  return names.includes(name) || formerNames(name).some((former) => names.includes(former));
}

/** For the names of rules and groups in an ignore comment. */
export function isSilencedBy(names: readonly string[], name: RuleName): boolean {
  return [name, ...formerNames(name)].some((one) => isSelected(names, one));
}

const ANSWER = "revealed-type";

const FROM_QUIET_TO_LOUD: readonly Level[] = ["off", "info", "warning", "error"];

const quietest = (levels: readonly Level[]): Level | undefined =>
  FROM_QUIET_TO_LOUD.find((level) => levels.includes(level));

export class RulePolicy {
  private readonly overrides: readonly { readonly paths: Patterns; readonly levels: Levels }[];
  /** By the group, and which overrides apply. */
  private readonly groupsOn = new Map<string, boolean>();

  constructor(private readonly settings: RuleSettings) {
    this.overrides = settings.overrides.map(({ paths, levels }) => ({
      paths: new Patterns(settings.folder, paths),
      levels,
    }));
  }

  /** What was set for a rule's former names can make it quieter, but never louder, until it is set by its own. */
  level(name: RuleName, path: string): Level {
    const own = this.ownLevel(name, path);
    const formers = formerNames(name);
    if (formers.length === 0 || this.settings.select?.includes(name)) return own;
    const holding = this.overrides.filter(({ paths }) => paths.matches(path, "file")).map(({ levels }) => levels);
    const tables = [this.settings.levels, ...holding];
    const since = tables.slice(tables.findLastIndex((table) => table[name] !== undefined) + 1);
    const inherited = formers.flatMap((former) => since.findLast((table) => table[former])?.[former] ?? []);
    return quietest([own, ...inherited]) ?? own;
  }

  isGroupOn(group: RuleGroup, path: string): boolean {
    const key = `${group} ${this.overrides.map(({ paths }) => paths.matches(path, "file"))}`;
    // An answer that the user's code asked for comes whatever else is checked.
    const isOn = (name: RuleName) => RULES[name].group === group && name !== ANSWER && this.level(name, path) !== "off";
    const known = this.groupsOn.get(key) ?? ruleNames().some(isOn);
    this.groupsOn.set(key, known);
    return known;
  }

  /** Whether nothing but its group's default keeps the rule off. */
  isOffByDefault(name: RuleName, path: string): boolean {
    const { levels } = this.settings;
    const turnedOn = new RulePolicy({ ...this.settings, levels: { [RULES[name].group]: "warning", ...levels } });
    return this.level(name, path) === "off" && turnedOn.level(name, path) !== "off";
  }

  private ownLevel(name: RuleName, path: string): Level {
    const { select, levels } = this.settings;
    const rule: Rule = RULES[name];
    // An answer that the user's code asked for is no finding, so groups and selections pass it by.
    const isAnswer = name === ANSWER;
    if (select && !isAnswer && !isSelected(select, name)) return "off";
    const setIn = (table: Levels): Level | undefined => table[name] ?? (isAnswer ? undefined : table[rule.group]);

    const override = this.overrides.findLast((entry) => setIn(entry.levels) && entry.paths.matches(path, "file"));
    const set = setIn(override?.levels ?? levels);
    if (set === undefined) return select || GROUPS[rule.group].isDefault ? rule.severity : "off";
    // Selecting a rule turns it back on, and so does selecting the group that was turned off as a whole.
    const isAskedFor = select !== null && (select.includes(name) || levels[name] === undefined);
    return set === "off" && !override && isAskedFor ? rule.severity : set;
  }
}
