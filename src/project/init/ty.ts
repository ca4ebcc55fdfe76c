/** Carries over the settings of ty. */

import { parentPath, resolvePath } from "../../modules/paths.ts";
import { codeList, codesIn } from "../other-checkers/codes.ts";
import { TY_FORMER_NAMES, TY_OFF, TY_RULES, TY_UNMATCHED, TY_WARNINGS } from "../other-checkers/ty-rules.ts";
import type { Level } from "../rule-policy.ts";
import type { Entry } from "../toml-entry.ts";
import { Draft, type DraftLevels } from "./draft.ts";
import { type CodeLevels, codesAt, levelsOfCodes } from "./gate.ts";
import { BASELINE_ADVICE, optionsOf, REPLACED_IMPORTS } from "./toml-options.ts";
import { fileByFile, type ProjectTree } from "./tree.ts";

/** What ty leaves out unasked, and we do not. */
const EXCLUDED = ["dist/", "_build/", "buck-out/"];

export function draftFromTy(text: string, path: string, name: string, tree: ProjectTree): Draft {
  return new Conversion(tree, /\/(?:ty|pyproject)\.toml$/.test(path) ? parentPath(path) : tree.root).run(
    optionsOf("ty", text, path, name).table(),
  );
}

class Conversion {
  private readonly draft = new Draft("ty");
  /** What one of ty's warnings amounts to. They fail its run, unless the settings say otherwise. */
  private warning: Level = "error";

  constructor(
    private readonly tree: ProjectTree,
    private readonly folder: string,
  ) {}

  run(options: ReadonlyMap<string, Entry>): Draft {
    const { draft, tree } = this;
    draft.infersResults = false;
    draft.exclude.push(...EXCLUDED.filter((pattern) => tree.matching([pattern]).length > 0));
    for (const [key, entry] of options) {
      if (key === "baseline") draft.leaveOut(key, BASELINE_ADVICE);
      else if (["environment", "src", "analysis", "terminal"].includes(key))
        for (const [inner, value] of entry.table()) this.read(`${key}.${inner}`, value);
      else if (key !== "rules" && key !== "overrides") draft.leaveOut(key);
    }

    const known = [...codesIn(TY_RULES), ...codesIn(TY_UNMATCHED)];
    const implied = new Map([
      ...codesAt("error", known),
      ...codesAt(this.warning, codeList(`${TY_WARNINGS} ${TY_UNMATCHED.warnings}`)),
      ...codesAt("off", codeList(`${TY_OFF} ${TY_UNMATCHED.off}`)),
    ]);
    const { written, rest } = this.readRules(options.get("rules"));
    if (rest) for (const code of known) implied.set(code, rest);
    Object.assign(draft.rules, this.groupsAt(rest), levelsOfCodes(draft, { implied, written }));
    for (const override of options.get("overrides")?.tables() ?? [])
      this.readOverride(override.table(), new Map([...implied, ...written]));
    return draft;
  }

  private read(key: string, entry: Entry): void {
    const { draft, tree, folder } = this;
    switch (key) {
      case "src.root":
      case "environment.root":
      case "environment.extra-paths": {
        const written = typeof entry.value === "string" ? [entry.value] : entry.strings();
        tree.addSearchPaths(
          key,
          folder,
          written.flatMap((path) => tree.expand(key, path, {}, draft)),
          draft,
        );
        break;
      }
      case "environment.python":
        for (const path of tree.expand(key, entry.string(), {}, draft))
          tree.setPython(key, resolvePath(folder, path), draft);
        break;
      case "environment.python-version":
        draft.setVersion(key, entry.value);
        break;
      case "environment.python-platform":
        draft.setPlatform(key, entry.string());
        break;
      case "src.include":
        draft.include.push(...tree.patternsOf(key, folder, entry.strings(), draft));
        break;
      case "src.exclude":
        draft.exclude.push(...tree.patternsOf(key, folder, entry.strings(), draft));
        break;
      case "analysis.allowed-unresolved-imports":
      case "analysis.replace-imports-with-any":
        for (const modules of entry.strings("a list of modules")) draft.allowMissing(key, modules);
        if (key.endsWith("any")) draft.leaveOut(key, REPLACED_IMPORTS);
        break;
      case "analysis.return-type-inference":
        draft.infersResults = entry.value === "always";
        break;
      case "terminal.error-on-warning":
        this.warning = entry.boolean() ? "error" : "warning";
        break;
      case "terminal.output-format":
        draft.leaveOut(key, "give `--output-format` to `classwise check`");
        break;
      default:
        if (!key.includes(".respect-") || !entry.boolean()) draft.leaveOut(key);
    }
  }

  /** `rest` is the level of `all`, over which a rule's own wins. */
  private readRules(entry: Entry | undefined): { written: CodeLevels; rest: Level | undefined } {
    const levels = { error: "error", warn: this.warning, ignore: "off" } as const;
    const written = new Map<string, Level>();
    for (const [code, level] of entry?.table() ?? [])
      written.set(TY_FORMER_NAMES.get(code) ?? code, levels[level.oneOf(["error", "warn", "ignore"])]);
    const rest = written.get("all");
    written.delete("all");
    return { written, rest };
  }

  private groupsAt(level: Level | undefined): DraftLevels {
    return level === undefined || level === "error" ? {} : { typing: level, likely: level };
  }

  private readOverride(options: ReadonlyMap<string, Entry>, around: CodeLevels): void {
    const { draft, tree, folder } = this;
    const patternsIn = (key: string) =>
      tree.patternsOf(`overrides.${key}`, folder, options.get(key)?.strings() ?? [], draft);
    const excluded = patternsIn("exclude").map((pattern) =>
      pattern.startsWith("!") ? pattern.slice(1) : `!${pattern}`,
    );
    const paths = fileByFile([...(options.has("include") ? patternsIn("include") : ["*"]), ...excluded]);
    const { written, rest } = this.readRules(options.get("rules"));
    const all = codesAt(rest ?? "off", rest ? around.keys() : []);
    const codes =
      rest === "error"
        ? { written: new Map([...all, ...written]), around }
        : { written, around: new Map([...around, ...all]) };
    const quiet: DraftLevels = rest === "off" ? { strict: rest } : {};
    draft.overrides.push({ paths, rules: { ...this.groupsAt(rest), ...quiet, ...levelsOfCodes(draft, codes) } });
    for (const [key, entry] of options.get("analysis")?.table() ?? []) {
      if (key.includes("imports")) this.read(`analysis.${key}`, entry);
      draft.leaveOut(`overrides.analysis.${key}`, "only rules can differ from path to path");
    }
  }
}
