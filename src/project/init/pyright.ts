/** Carries over the settings of pyright, and of basedpyright. */

// Its main file loads the others in a way that a bundler cannot follow.
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser/lib/esm/main.js";
import { parentPath, resolvePath } from "../../modules/paths.ts";
import type { RuleName } from "../../rules/registry.ts";
import { codeList } from "../other-checkers/codes.ts";
import { PYRIGHT_STRICT_RULES } from "../other-checkers/flags.ts";
import type { Level } from "../rule-policy.ts";
import { readTextFile, requireUnicode } from "../text-file.ts";
import { isTable, type Table, TomlFile, valueAt } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";
import { ALL_OFF, Draft, type DraftLevels } from "./draft.ts";
import { type CodeLevels, codesAt, levelsOfCodes } from "./gate.ts";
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
/** Each mode's errors are these, and those of the modes before it. Of strict mode, only those that have a rule here. */
const FAILING = {
  off: "",
  basic: `AbstractUsage ArgumentType AssertTypeFailure AssignmentType AttributeAccessIssue CallIssue GeneralTypeIssues
    InconsistentConstructor InconsistentOverload IndexIssue InvalidTypeArguments InvalidTypeForm MissingImports
    NoOverloadImplementation OperatorIssue OptionalCall OptionalContextManager OptionalIterable OptionalMemberAccess
    OptionalOperand OptionalSubscript PrivateImportUsage Redeclaration ReturnType SelfClsParameterName
    TypedDictNotRequiredAccess UnboundVariable UndefinedVariable Unhashable UnusedCoroutine UnusedExcept`,
  standard: `FunctionMemberAccess IncompatibleMethodOverride IncompatibleVariableOverride OverlappingOverload
    PossiblyUnboundVariable`,
  strict: "MatchNotExhaustive UnnecessaryComparison UnnecessaryContains UnsupportedDunderAll UntypedFunctionDecorator",
  recommended: "Deprecated ImplicitOverride UnnecessaryTypeIgnoreComment",
  all: "",
};
/** Their comments silence one of our rules, which is about too much else to take their level. */
const OTHERWISE_MEANT = ["reportMissingModuleSource", "reportPrivateImportUsage", "reportTypedDictNotRequiredAccess"];
const NEVER_CHECKED = /\/(?:\.\*|__pycache__|node_modules)\/?$/;
const ONLY_RUNNING = ["verboseOutput", "useLibraryCodeForTypes", "autoSearchPaths", "$schema"];

const levelOf = (value: unknown): Level | undefined =>
  Object.hasOwn(LEVELS, String(value)) ? LEVELS[String(value)] : undefined;

function failingIn(mode: string): string[] {
  const lists = Object.values(FAILING).slice(0, Object.keys(FAILING).indexOf(mode) + 1);
  return lists.flatMap(codeList).map((name) => `report${name}`);
}

function readTable(text: string, path: string, name: string): Table {
  if (path.endsWith(".toml")) {
    const { root } = new TomlFile(name, text);
    const based = valueAt(root, "tool", "basedpyright");
    const table = valueAt(root, "tool", "pyright") ?? (isTable(based) && { typeCheckingMode: "recommended", ...based });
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
  return new Conversion(tree, readOptions(text, path, name, tree), name).run();
}

class Conversion {
  private readonly draft = new Draft("pyright");
  private readonly written = new Map<string, Level>();

  constructor(
    private readonly tree: ProjectTree,
    private readonly options: ReadonlyMap<string, Option>,
    private readonly name: string,
  ) {}

  /** Later levels and overrides win, so the mode comes first and what is ignored last. */
  run(): Draft {
    const { draft, options } = this;
    const mode = String(options.get("typeCheckingMode")?.[0] ?? "standard");
    if (!Object.hasOwn(MODES, mode)) throw new UsageError(`${this.name}: \`${mode}\` is not one of pyright's modes`);
    Object.assign(draft.rules, MODES[mode]);
    if (MODES[mode] === STRICT || options.has("strict"))
      draft.leaveOut("the rest of strict mode", "what is unknown, unused or private is never an error here");
    for (const [key, option] of options) this.read(key, option);
    const implied = new Map(codesAt("error", failingIn(mode)));
    Object.assign(draft.rules, this.levelsOf(implied, this.written));
    const around = new Map([...implied, ...this.written]);
    if (options.has("strict")) {
      const added = failingIn("strict").filter((code) => around.get(code) !== "error");
      const rules = { ...STRICT, ...this.levelsOf(new Map(), new Map(codesAt("error", added)), around) };
      draft.overrides.push({ paths: this.patternsIn("strict"), rules });
    }
    const [environments, folder] = options.get("executionEnvironments") ?? [[], ""];
    this.readEnvironments(environments, folder, around);
    draft.overrides.push({ paths: this.patternsIn("ignore"), rules: ALL_OFF });
    return draft;
  }

  private read(key: string, [value, folder]: Option): void {
    const { draft, tree } = this;
    switch (key) {
      case "typeCheckingMode":
      case "strict":
      case "ignore":
      case "venvPath":
      case "executionEnvironments":
        break;
      case "include":
        draft.include.push(...this.patternsIn(key));
        break;
      case "exclude":
        draft.exclude.push(...this.patternsIn(key).filter((pattern) => !NEVER_CHECKED.test(pattern)));
        break;
      case "extraPaths":
      case "stubPath":
        tree.addSearchPaths(key, folder, this.pathsIn(key, key === "stubPath" ? [value] : value), draft);
        break;
      case "pythonVersion":
        draft.setVersion(key, value);
        break;
      case "pythonPlatform":
        draft.setPlatform(key, value);
        break;
      case "venv": {
        const [parent, base] = this.options.get("venvPath") ?? [".", folder];
        tree.setPython(key, resolvePath(resolvePath(base, String(parent)), String(value)), draft);
        break;
      }
      default:
        if (key === "reportMissingImports" && levelOf(value) === "off") draft.allowedMissing.push("*");
        else this.readLevel(key, value, this.written);
    }
  }

  private readEnvironments(environments: unknown, folder: string, around: CodeLevels): void {
    const { draft, tree } = this;
    if (!Array.isArray(environments) || !environments.every(isTable))
      throw new UsageError(`${this.name}: \`executionEnvironments\` must be a list of tables`);
    // Pyright takes the first that holds a file, and here the last wins.
    for (const { root = ".", extraPaths = [], ...rest } of environments.toReversed()) {
      const written = new Map<string, Level>();
      tree.addSearchPaths("extraPaths", folder, this.pathsIn("extraPaths", extraPaths), draft);
      for (const [key, value] of Object.entries(rest)) {
        if (key.startsWith("python")) draft.leaveOut(`${key} of an execution environment`, "a project has only one");
        else this.readLevel(key, value, written);
      }
      const rules = this.levelsOf(new Map(), written, around);
      draft.overrides.push({ paths: tree.patternsOf("root", folder, [String(root)], draft), rules });
    }
  }

  private readLevel(key: string, value: unknown, written: Map<string, Level>): void {
    const { draft } = this;
    const level = levelOf(value);
    if (!key.startsWith("report"))
      draft.leaveOut(key, ONLY_RUNNING.includes(key) ? "it only changes how pyright runs" : undefined);
    else if (level === undefined) draft.leaveOut(`${key} = ${value}`, "it is not one of pyright's levels");
    else written.set(key, level);
  }

  private levelsOf(implied: CodeLevels, written: CodeLevels, around?: CodeLevels): DraftLevels {
    for (const code of OTHERWISE_MEANT)
      if ((written.get(code) ?? implied.get(code) ?? "off") !== "off") this.draft.leaveOut(code);
    const matched = (codes: CodeLevels) => new Map([...codes].filter(([code]) => !OTHERWISE_MEANT.includes(code)));
    return levelsOfCodes(this.draft, {
      implied: matched(implied),
      written: matched(written),
      ...(around && { around: matched(around) }),
    });
  }

  private pathsIn(key: string, value: unknown): string[] {
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
    throw new UsageError(`${this.name}: \`${key}\` must be a list of paths`);
  }

  private patternsIn(key: string): string[] {
    const [value, folder] = this.options.get(key) ?? [[], this.tree.root];
    return this.tree.patternsOf(key, folder, this.pathsIn(key, value), this.draft);
  }
}
