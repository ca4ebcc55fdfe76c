/** Carries over the settings of pyright, and of basedpyright. */

// Its main file loads the others in a way that a bundler cannot follow.
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser/lib/esm/main.js";
import { parentPath, resolvePath } from "../../modules/paths.ts";
import type { RuleName } from "../../rules/registry.ts";
import { rulesSwitchedBy } from "../other-checkers/codes.ts";
import { PYRIGHT_STRICT_RULES } from "../other-checkers/flags.ts";
import type { Level } from "../rule-policy.ts";
import { readTextFile, requireUnicode } from "../text-file.ts";
import { isTable, type Table, TomlFile, valueAt } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";
import { ALL_OFF, Draft, type DraftLevels } from "./draft.ts";
import type { ProjectTree } from "./tree.ts";

/** With the folder of the file that it stands in, which its paths start from. */
type Option = readonly [value: unknown, folder: string];

const LEVELS: Readonly<Record<string, Level>> = {
  true: "error",
  error: "error",
  warning: "warning",
  information: "info",
  hint: "off",
  false: "off",
  none: "off",
};
const STRICT: DraftLevels = Object.fromEntries(PYRIGHT_STRICT_RULES.map((rule) => [rule, "error"]));
const NOT_IN_BASIC_MODE: readonly RuleName[] = [
  "function-attribute",
  "incompatible-bases",
  "incompatible-override",
  "typed-dict-override",
];
const MODES: Readonly<Record<string, DraftLevels>> = {
  off: { typing: "off", likely: "off" },
  basic: Object.fromEntries(NOT_IN_BASIC_MODE.map((rule) => [rule, "off"])),
  standard: {},
  strict: STRICT,
  recommended: STRICT,
  all: STRICT,
};
/** Our rule takes in more than these do, or other things, so it keeps its level. */
const ONLY_PART =
  /^report(?:Optional\w+|MissingModuleSource|TypedDictNotRequiredAccess|PrivateImportUsage|Unhashable)$/;
const ONLY_RUNNING = ["verboseOutput", "useLibraryCodeForTypes", "autoSearchPaths", "$schema"];

function readTable(text: string, path: string, name: string): Table {
  if (path.endsWith(".toml")) {
    const { root } = new TomlFile(name, text);
    const table = valueAt(root, "tool", "pyright") ?? valueAt(root, "tool", "basedpyright");
    if (isTable(table)) return table;
    throw new UsageError(`${name} has no \`[tool.pyright]\` table`);
  }
  const errors: ParseError[] = [];
  const document: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length > 0) {
    const cause = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw new UsageError(`${name}:${text.slice(0, errors[0].offset).split("\n").length}: not valid JSON: ${cause}`);
  }
  if (isTable(document)) return document;
  throw new UsageError(`${name} does not hold an object of settings`);
}

/** Those of the files that it extends come first. */
function readOptions(text: string, path: string, name: string, tree: ProjectTree, seen = [path]): Map<string, Option> {
  const { extends: base, ...table } = readTable(text, path, name);
  const own = Object.entries(table).map(([key, value]): [string, Option] => [key, [value, parentPath(path)]]);
  if (typeof base !== "string") return new Map(own);
  const basePath = resolvePath(parentPath(path), base);
  const baseName = tree.relative(basePath);
  if (seen.includes(basePath)) throw new UsageError(`${name} extends ${baseName}, which leads back to it`);
  const baseText = readTextFile(tree.files, basePath, baseName);
  requireUnicode(baseText, baseName);
  return new Map([...readOptions(baseText, basePath, baseName, tree, [...seen, basePath]), ...own]);
}

export function draftFromPyright(text: string, path: string, name: string, tree: ProjectTree): Draft {
  const options = readOptions(text, path, name, tree);
  const draft = new Draft();
  const pathsIn = (key: string, value: unknown): string[] => {
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
    throw new UsageError(`${name}: \`${key}\` must be a list of paths`);
  };
  const patternsIn = (key: string): string[] => {
    const [value, folder] = options.get(key) ?? [[], tree.root];
    return tree.patternsOf(key, folder, pathsIn(key, value), draft);
  };

  const mode = String(options.get("typeCheckingMode")?.[0] ?? "standard");
  if (!Object.hasOwn(MODES, mode)) throw new UsageError(`${name}: \`${mode}\` is not one of pyright's modes`);
  Object.assign(draft.rules, MODES[mode]);
  draft.overrides.push({ paths: patternsIn("strict"), rules: STRICT });
  if (MODES[mode] === STRICT || options.has("strict"))
    draft.leaveOut("the rest of strict mode", "what is unknown, unused or private is never an error here");

  for (const [key, [value, folder]] of options) {
    if (key === "include") draft.include.push(...patternsIn(key));
    // These are never checked in any case.
    else if (key === "exclude")
      draft.exclude.push(...patternsIn(key).filter((one) => !/\/(?:\.\*|__pycache__|node_modules)\/?$/.test(one)));
    else if (key === "extraPaths") tree.addSearchPaths(key, folder, pathsIn(key, value), draft);
    else if (key === "stubPath") tree.addSearchPaths(key, folder, [String(value)], draft);
    else if (key === "pythonVersion") draft.setVersion(key, value);
    else if (key === "pythonPlatform") draft.setPlatform(key, value);
    else if (key === "venv") {
      const [parent, base] = options.get("venvPath") ?? [".", folder];
      tree.setPython(key, resolvePath(resolvePath(base, String(parent)), String(value)), draft);
    } else if (key === "executionEnvironments") {
      if (!Array.isArray(value) || !value.every(isTable))
        throw new UsageError(`${name}: \`${key}\` must be a list of tables`);
      // Pyright takes the first that holds a file, and here the last wins.
      for (const { root = ".", extraPaths = [], ...rest } of value.toReversed()) {
        const rules: DraftLevels = {};
        tree.addSearchPaths("extraPaths", folder, pathsIn("extraPaths", extraPaths), draft);
        for (const [inner, level] of Object.entries(rest)) readLevel(inner, level, rules, draft);
        draft.overrides.push({ paths: tree.patternsOf("root", folder, [String(root)], draft), rules });
      }
    } else if (key === "reportMissingImports" && LEVELS[String(value)] === "off") draft.allowedMissing.push("*");
    else if (!["typeCheckingMode", "strict", "ignore", "venvPath"].includes(key))
      readLevel(key, value, draft.rules, draft);
  }
  draft.overrides.push({ paths: patternsIn("ignore"), rules: ALL_OFF });
  return draft;
}

function readLevel(key: string, value: unknown, levels: DraftLevels, draft: Draft): void {
  const level = Object.hasOwn(LEVELS, String(value)) ? LEVELS[String(value)] : undefined;
  const rules = rulesSwitchedBy(key);
  if (ONLY_RUNNING.includes(key)) draft.leaveOut(key, "it only changes how pyright runs");
  else if (key === "pythonVersion" || key === "pythonPlatform")
    draft.leaveOut(`${key} of an execution environment`, "a project has one");
  else if (!key.startsWith("report")) draft.leaveOut(key);
  else if (level === undefined) draft.leaveOut(`${key} = ${value}`, "it is not one of pyright's levels");
  else if (key === "reportUnnecessaryTypeIgnoreComment" && level !== "off")
    draft.leaveOut(
      key,
      'comments that only pyright needs would be reported; set `rules.unused-ignore = "warning"` once it is gone',
    );
  else if (ONLY_PART.test(key)) {
    if (level !== "error" && key.startsWith("reportOptional"))
      draft.leaveOut(key, `it is only a part of \`${rules[0]}\``);
  } else if (rules.length > 0) for (const rule of rules) levels[rule] = level;
  else if (level !== "off" || key === "reportGeneralTypeIssues") draft.leaveOut(key);
}
