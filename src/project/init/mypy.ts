/** Carries over the settings of mypy. */

import { matchesModule } from "../../modules/module-patterns.ts";
import { parentPath, resolvePath } from "../../modules/paths.ts";
import { RULES } from "../../rules/registry.ts";
import { codeList } from "../other-checkers/codes.ts";
import { booleanOf, MYPY_STRICT_FLAGS, oppositeFlag } from "../other-checkers/flags.ts";
import { isRuleName, type Level } from "../rule-policy.ts";
import { isTable, type Table, TomlFile, valueAt } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";
import { ALL_OFF, Draft, type DraftLevels } from "./draft.ts";
import { type CodeLevels, codesAt, levelsOfCodes } from "./gate.ts";
import { parseIni } from "./ini-file.ts";
import { translateRegex } from "./regex-patterns.ts";
import type { ProjectTree } from "./tree.ts";
import { fileByFile, outermost } from "./tree.ts";

/** The options for the modules that one pattern matches. */
type Section = readonly [modules: string, options: Table];

const ONLY_RUNNING = "it only changes how mypy runs or prints";
const HOW_IT_RUNS =
  /^(?:show_|hide_|cache_|sqlite_|skip_|fixed_format|num_workers|native_parser)|_report$|^(?:pretty|color_output|error_summary|incremental|verbosity|warn_unused_configs|junit_\w+|raise_exceptions|pdb|install_types|non_interactive|force_\w+|soft_error_limit|output)$/;
/** What classwise always does, so that only turning it off is lost. */
const ALWAYS_ON = [
  "check_untyped_defs",
  "no_implicit_optional",
  "strict_optional",
  "namespace_packages",
  "warn_no_return",
];
/** The same, but mypy has to be asked for it, so a project that says no loses nothing that it counts on. */
const ON_UNASKED = [
  "allow_redefinition",
  "allow_redefinition_new",
  "allow_untyped_globals",
  "exclude_gitignore",
  "explicit_package_bases",
  "follow_untyped_imports",
  "strict_equality",
];
const REASONS: Readonly<Record<string, string>> = {
  plugins: "classwise runs no plug-ins, and has models of some libraries built in",
  check_untyped_defs: "classwise checks the body of every function; a baseline accepts what it finds there",
};
/** The codes of mypy 2.5 that fail a run without any flag. */
const FAILING = codeList(`abstract arg-type assert-type assignment attr-defined await-not-async call-arg call-overload
  dict-item empty-body exit-return func-returns-value has-type import-not-found import-untyped index list-item
  literal-required metaclass method-assign misc name-defined name-match narrowed-type-not-subtype no-overload-impl
  no-redef nonetype-type operator overload-cannot-match overload-overlap override prop-decorator return return-value
  safe-super str-bytes-safe str-format str-unpack syntax top-level-await truthy-function type-abstract type-var
  typeddict-item typeddict-readonly-mutated typeddict-unknown-key union-attr unused-coroutine used-before-def
  valid-newtype valid-type var-annotated`);
/** What `strict` sets besides the flags that have rules here. */
const REST_OF_STRICT = ["disallow_subclassing_any", "extra_checks", "warn_unused_ignores"];
const FLAGS = [
  ...Object.keys(MYPY_STRICT_FLAGS),
  ...ALWAYS_ON,
  ...ON_UNASKED,
  ...REST_OF_STRICT,
  "strict",
  "ignore_errors",
  "ignore_missing_imports",
];

function readSections(text: string, path: string, name: string): { globals: Table; sections: Section[] } {
  if (!path.endsWith(".toml")) {
    const all = parseIni(text, name, (section) => /^mypy(?:-|$)/.test(section));
    if (all.length === 0 && !path.endsWith("mypy.ini")) throw new UsageError(`${name} has no \`[mypy]\` section`);
    const modulesOf = (title: string) => (title === "mypy" ? [] : listOf(title.slice("mypy-".length)));
    return {
      globals: all.find(([title]) => title === "mypy")?.[1] ?? {},
      sections: all.flatMap(([title, options]) => modulesOf(title).map((modules): Section => [modules, options])),
    };
  }
  const toml = new TomlFile(name, text);
  const table = valueAt(toml.root, "tool", "mypy");
  if (!isTable(table)) throw new UsageError(`${name} has no \`[tool.mypy]\` table`);
  const { overrides = [], ...globals } = table;
  if (!Array.isArray(overrides) || !overrides.every((one) => isTable(one) && one.module !== undefined))
    throw toml.error(["tool", "mypy", "overrides"], "each of mypy's `overrides` must be a table with a `module`");
  const sections = overrides.flatMap(({ module, ...options }) => listOf(module).map((one): Section => [one, options]));
  return { globals, sections };
}

function listOf(value: unknown, separator = /[,\n]/): string[] {
  const items = Array.isArray(value) ? value.map(String) : String(value).split(separator);
  return items.map((item) => item.trim()).filter((item) => item !== "");
}

/** Later ones win: wildcards at the end from the widest, then those in the middle, then whole names. */
function precedenceOf([modules]: Section): number {
  if (!modules.includes("*")) return 2000;
  return modules.slice(0, -1).includes("*") ? 1000 : modules.split(".").length;
}

export function draftFromMypy(text: string, path: string, name: string, tree: ProjectTree): Draft {
  const { globals, sections } = readSections(text, path, name);
  return new Conversion(tree, parentPath(path), name).run(globals, sections);
}

class Conversion {
  private readonly draft = new Draft("mypy");
  /** What holds outside the sections for modules. */
  private codes: CodeLevels | undefined;

  constructor(
    private readonly tree: ProjectTree,
    private readonly folder: string,
    private readonly name: string,
  ) {}

  run(globals: Table, sections: readonly Section[]): Draft {
    const { draft } = this;
    draft.infersResults = false;
    const { mypy_path, ...rest } = globals;
    if (mypy_path !== undefined) this.readGlobal("mypy_path", mypy_path);
    const options = Object.fromEntries(Object.entries(rest).filter(([key, value]) => !this.readGlobal(key, value)));
    const flags = this.flagsIn(options);
    const levels = this.levelsOf(options, flags, flags);
    if (flags.get("strict")) {
      const exceptions = Object.entries(levels).filter(([rule, level]) => level === "off" || !isStrictRule(rule));
      Object.assign(draft.rules, { strict: "error" }, Object.fromEntries(exceptions));
      if (!levels["missing-override"]) draft.rules["missing-override"] = "off";
    } else {
      const changes = Object.entries(levels).filter(([rule, level]) => level !== "off" || !isStrictRule(rule));
      Object.assign(draft.rules, Object.fromEntries(changes));
    }
    if (!flags.has("check_untyped_defs") && !flags.get("strict") && !flags.get("disallow_untyped_defs"))
      draft.leaveOut("check_untyped_defs = false (by default)", REASONS.check_untyped_defs);
    if (flags.get("ignore_missing_imports")) draft.allowedMissing.push("*");

    const silenced = flags.get("ignore_errors") ? ["*"] : [];
    for (const [modules, own] of sections.toSorted((a, b) => precedenceOf(a) - precedenceOf(b))) {
      const ownFlags = this.flagsIn(own);
      const paths = this.tree.patternsOfModules(modules, draft.searchPaths);
      this.readMissingImports(modules, ownFlags.get("ignore_missing_imports"));
      const rules = this.levelsOf(own, ownFlags, new Map([...flags, ...ownFlags]));
      this.addOverride(paths, rules);
      const ignores = ownFlags.get("ignore_errors");
      if (ignores || (ignores === false && silenced.length > 0))
        silenced.push(...paths.map((one) => (ignores ? one : `!${one}`)));
      if (paths.length === 0 && Object.keys(rules).length > 0)
        draft.leaveOut(modules, "no module of the project has that name");
    }
    draft.overrides.push({ paths: fileByFile(silenced), rules: ALL_OFF });
    return draft;
  }

  private addOverride(paths: readonly string[], rules: DraftLevels): void {
    const { overrides } = this.draft;
    if (paths.length === 0 || Object.keys(rules).length === 0) return;
    const isSame = JSON.stringify(overrides.at(-1)?.rules) === JSON.stringify(rules);
    const earlier = isSame ? (overrides.pop()?.paths ?? []) : [];
    overrides.push({ paths: outermost([...earlier, ...paths]), rules });
  }

  private readMissingImports(modules: string, isAllowed: boolean | undefined): void {
    const { draft } = this;
    if (isAllowed) draft.allowMissing("ignore_missing_imports", modules);
    else if (isAllowed === false && draft.allowedMissing.some((pattern) => matchesModule(pattern, modules)))
      draft.leaveOut(`ignore_missing_imports = false for ${modules}`, "`allow-missing-imports` has no exceptions");
  }

  /** Returns whether it is one of the options that hold for the whole project. */
  private readGlobal(key: string, value: unknown): boolean {
    const { draft, tree, folder } = this;
    const expanded = (path: string) => tree.expand(key, path, { MYPY_CONFIG_FILE_DIR: folder }, draft);
    switch (key) {
      case "files":
        draft.include.push(...tree.patternsOf(key, tree.root, listOf(value).flatMap(expanded), draft));
        break;
      case "packages":
      case "modules":
        for (const name of listOf(value)) {
          const patterns = tree.patternsOfModules(key === "packages" ? `${name}.*` : name, draft.searchPaths);
          if (patterns.length === 0) draft.leaveOut(`${key} = ${name}`, "no module of the project has that name");
          draft.include.push(...patterns);
        }
        break;
      case "exclude":
        for (const regex of Array.isArray(value) ? listOf(value) : [String(value)]) this.exclude(regex);
        break;
      case "mypy_path":
        tree.addSearchPaths(key, tree.root, listOf(value, /[,\n]|(?<!\b[A-Z]):/).flatMap(expanded), draft);
        break;
      case "python_version":
        draft.setVersion(key, value);
        break;
      case "platform":
        draft.setPlatform(key, value);
        break;
      case "python_executable":
        for (const path of expanded(String(value))) tree.setPython(key, resolvePath(tree.root, path), draft);
        break;
      default:
        return false;
    }
    return true;
  }

  private exclude(regex: string): void {
    const translation = regex.trim() === "" ? { patterns: [], isListing: false } : translateRegex(regex, this.tree);
    const setting = `exclude = ${regex.trim().replace(/\s+/g, " ")}`;
    this.draft.exclude.push(...(translation?.patterns ?? []));
    if (!translation) this.draft.leaveOut(setting, "the regular expression cannot be read");
    else if (translation.isListing)
      this.draft.leaveOut(setting, "no pattern says the same, so what it matches now is listed");
  }

  /** By their usual names, with what `strict` stands for. Notes each option that has no counterpart. */
  private flagsIn(options: Table): Map<string, boolean> {
    const flags = new Map<string, boolean>();
    for (const [key, value] of Object.entries(options)) {
      const name = [key, oppositeFlag(key)].find((one) => FLAGS.includes(one));
      const isOn = booleanOf(value);
      if (name !== undefined && isOn === undefined)
        throw new UsageError(`${this.name}: \`${key}\` must be true or false, not \`${value}\``);
      if (name !== undefined) flags.set(name, isOn === (name === key));
      const unmatched = name !== undefined && flags.get(name) ? REST_OF_STRICT : ALWAYS_ON;
      const isLost = name === undefined ? this.isUnknown(key, value) : unmatched.includes(name);
      if (isLost && name === "warn_unused_ignores") this.draft.leaveOutUnusedIgnores(key);
      else if (isLost)
        this.draft.leaveOut(
          isOn === false ? `${key} = false` : key,
          HOW_IT_RUNS.test(key) ? ONLY_RUNNING : REASONS[key],
        );
    }
    if (!flags.get("strict")) return flags;
    for (const name of REST_OF_STRICT.filter((one) => !flags.has(one))) {
      if (name === "warn_unused_ignores") this.draft.leaveOutUnusedIgnores(`${name} (from strict)`);
      else this.draft.leaveOut(`${name} (from strict)`);
    }
    const implied = [...Object.keys(MYPY_STRICT_FLAGS), "strict_equality"];
    return new Map([...implied.map((name): [string, boolean] => [name, true]), ...flags]);
  }

  private isUnknown(key: string, value: unknown): boolean {
    if (key.endsWith("able_error_code") || (key === "follow_imports" && /^(?:normal|silent)$/.test(String(value))))
      return false;
    // Nothing is lost of a check that is off.
    return !(/^(?:warn|disallow|strict)_/.test(key) && booleanOf(value) === false);
  }

  /** The levels of the rules that `own` flags and the error codes bear on, given `all` the flags that hold there. */
  private levelsOf(options: Table, own: ReadonlyMap<string, boolean>, all: ReadonlyMap<string, boolean>): DraftLevels {
    const levels: DraftLevels = {};
    const entries = Object.entries(MYPY_STRICT_FLAGS);
    for (const rule of entries.flatMap(([flag, rules]) => (own.has(flag) ? rules : [])))
      levels[rule] = entries.some(([flag, rules]) => all.get(flag) && rules.includes(rule)) ? "error" : "off";
    if (own.get("disallow_incomplete_defs") && !all.get("disallow_untyped_defs"))
      this.draft.leaveOut(
        "disallow_incomplete_defs",
        "only a missing type of a parameter is reported, not of the result",
      );

    const listed = (key: string, level: Level) => codesAt(level, listOf(options[key] ?? ""));
    const written = new Map([...listed("disable_error_code", "off"), ...listed("enable_error_code", "error")]);
    const implied = new Map(this.codes ? [] : codesAt("error", FAILING));
    if (own.get("strict_equality")) implied.set("comparison-overlap", "error");
    else if (own.has("strict_equality") && this.codes?.has("comparison-overlap"))
      levels["impossible-comparison"] = "warning";
    if (own.get("ignore_missing_imports") && !this.codes) implied.delete("import-untyped");
    const around = this.codes;
    this.codes ??= new Map([...implied, ...written]);
    return { ...levels, ...levelsOfCodes(this.draft, { implied, written, ...(around && { around }) }) };
  }
}

const isStrictRule = (name: string): boolean => isRuleName(name) && RULES[name].group === "strict";
