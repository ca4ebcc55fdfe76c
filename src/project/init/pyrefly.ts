/** Carries over the settings of pyrefly. */

import { parentPath, resolvePath } from "../../modules/paths.ts";
import { codeList, codesIn } from "../other-checkers/codes.ts";
import {
  PYREFLY_BASIC,
  PYREFLY_KINDS,
  PYREFLY_NOT_IN_LEGACY,
  PYREFLY_OFF,
  PYREFLY_STRICT,
  PYREFLY_UNMATCHED,
  PYREFLY_WARNINGS,
} from "../other-checkers/pyrefly-kinds.ts";
import type { Level } from "../rule-policy.ts";
import type { Entry } from "../toml-entry.ts";
import { Draft } from "./draft.ts";
import { type CodeLevels, codesAt, levelsOfCodes } from "./gate.ts";
import { BASELINE_ADVICE, optionsOf, REPLACED_IMPORTS } from "./toml-options.ts";
import type { ProjectTree } from "./tree.ts";

const PRESETS = ["off", "basic", "legacy", "default", "strict", "all"] as const;
const LEVELS = { error: "error", warn: "warning", info: "info", hint: "off", ignore: "off" } as const;
const SEVERITIES = ["error", "warn", "info", "hint", "ignore"] as const;
const UNANNOTATED = "classwise checks the body of every function; a baseline accepts what it finds there";
/** The kinds that a wider one stands for. */
const NARROWER: Readonly<Record<string, readonly string[]>> = {
  "bad-override": ["bad-override-mutable-attribute", "bad-override-param-name"],
  "bad-param-name-override": ["bad-override-param-name"],
  "implicit-any": ["implicit-any-parameter", "implicit-any-type-argument"],
  "unannotated-parameter": ["implicit-any-parameter"],
};

/** Older files write `project_includes`. */
const withHyphens = (entry: Entry) =>
  new Map([...entry.table()].map(([key, value]) => [key.replaceAll("_", "-"), value]));

export function draftFromPyrefly(text: string, path: string, name: string, tree: ProjectTree): Draft {
  return new Conversion(tree, parentPath(path), withHyphens(optionsOf("pyrefly", text, path, name))).run();
}

function kindsIn(preset: (typeof PRESETS)[number]): Map<string, Level> {
  if (preset === "off" || preset === "basic")
    return new Map(preset === "off" ? [] : codesAt("error", codeList(PYREFLY_BASIC)));
  const all = codesAt("error", [...codesIn(PYREFLY_KINDS), ...codeList(`${PYREFLY_UNMATCHED} ${PYREFLY_STRICT}`)]);
  const off = [
    PYREFLY_OFF,
    preset === "strict" ? [] : PYREFLY_STRICT,
    preset === "legacy" ? PYREFLY_NOT_IN_LEGACY : [],
  ];
  const quieter = [
    ...codesAt("warning", codeList(PYREFLY_WARNINGS)),
    ...codesAt("off", codeList(off.flat().join(" "))),
  ];
  return new Map(preset === "all" ? all : [...all, ...quieter]);
}

class Conversion {
  private readonly draft = new Draft("pyrefly");

  constructor(
    private readonly tree: ProjectTree,
    private readonly folder: string,
    private readonly options: ReadonlyMap<string, Entry>,
  ) {}

  run(): Draft {
    const { draft, tree, options } = this;
    const preset = options.get("preset")?.oneOf(PRESETS) ?? "default";
    if (preset === "off" || preset === "basic") draft.rules.typing = preset === "off" ? "off" : "warning";
    if (preset === "all") draft.leaveOut("the rest of the preset `all`");
    if (preset === "legacy" && !options.has("check-unannotated-defs"))
      draft.leaveOut("check-unannotated-defs = false (by the preset)", UNANNOTATED);
    draft.infersResults = preset !== "legacy";
    for (const [key, entry] of options) this.read(key, entry);

    const levels = this.asGate(kindsIn(preset));
    const written = this.readErrors(options.get("errors"));
    // Where our `typing` group is lowered, what the preset does fail on must be named.
    const codes = preset === "basic" ? { written: new Map([...levels, ...written]) } : { implied: levels, written };
    Object.assign(draft.rules, levelsOfCodes(draft, codes));
    const around = new Map([...levels, ...written]);
    for (const section of options.get("sub-config")?.tables() ?? []) {
      const own = withHyphens(section);
      const matches = own.get("matches") ?? section.fail("a `sub-config` needs `matches`");
      const paths = tree.patternsOf("matches", this.folder, [matches.string()], draft);
      draft.overrides.push({
        paths,
        rules: levelsOfCodes(draft, { written: this.readErrors(own.get("errors")), around }),
      });
      for (const [key, entry] of [...own].filter(([one]) => one !== "matches" && one !== "errors")) {
        if (key.includes("imports")) this.read(key, entry);
        draft.leaveOut(`sub-config.${key}`, "only rules can differ from path to path");
      }
    }
    return draft;
  }

  private read(key: string, entry: Entry): void {
    const { draft, tree, folder } = this;
    switch (key) {
      case "preset":
      case "errors":
      case "sub-config":
      case "min-severity":
        break;
      case "project-includes":
        draft.include.push(...tree.patternsOf(key, folder, entry.strings(), draft));
        break;
      case "project-excludes":
      case "extend-project-excludes":
        draft.exclude.push(...tree.patternsOf(key, folder, entry.strings(), draft));
        break;
      case "search-path":
        tree.addSearchPaths(key, folder, entry.strings(), draft);
        break;
      case "site-package-path":
      case "site-packages-path":
      case "conda-environment":
        draft.leaveOut(key, "activate the environment, or name it in the `python` setting");
        break;
      case "python-interpreter":
      case "python-interpreter-path":
        tree.setPython(key, resolvePath(folder, entry.string()), draft);
        break;
      case "python-version":
        draft.setVersion(key, entry.value);
        break;
      case "python-platform":
        draft.setPlatform(key, entry.value);
        break;
      case "ignore-missing-imports":
      case "replace-imports-with-any":
        for (const modules of entry.strings("a list of modules")) draft.allowMissing(key, modules);
        if (key.endsWith("any")) draft.leaveOut(key, REPLACED_IMPORTS);
        break;
      case "infer-return-types":
        draft.infersResults = entry.oneOf(["never", "annotated", "checked"]) === "checked";
        break;
      case "untyped-def-behavior":
        draft.infersResults = entry.string() === "check-and-infer-return-type";
        if (entry.string().startsWith("skip")) draft.leaveOut(key, UNANNOTATED);
        break;
      case "check-unannotated-defs":
        if (!entry.boolean()) draft.leaveOut(`${key} = false`, UNANNOTATED);
        break;
      default:
        draft.leaveOut(key, key === "baseline" ? BASELINE_ADVICE : undefined);
    }
  }

  private readErrors(entry: Entry | undefined): CodeLevels {
    const levelOf = (one: Entry): Level =>
      typeof one.value === "boolean" ? (one.value ? "error" : "off") : LEVELS[one.oneOf(SEVERITIES)];
    const written = [...(entry ? withHyphens(entry) : [])].map(([kind, one]): [string, Level] => [kind, levelOf(one)]);
    const narrower = written.flatMap(([kind, level]) =>
      codesAt(level, Object.hasOwn(NARROWER, kind) ? NARROWER[kind] : []),
    );
    return this.asGate(new Map([...narrower, ...written]));
  }

  /** What `min-severity` names fails the run too. */
  private asGate(levels: CodeLevels): CodeLevels {
    const least = this.options.get("min-severity")?.oneOf(SEVERITIES) ?? "error";
    const fails = (level: Level) =>
      level === "warning" ? least !== "error" : level === "info" && least !== "error" && least !== "warn";
    return new Map([...levels].map(([kind, level]) => [kind, fails(level) ? "error" : level]));
  }
}
