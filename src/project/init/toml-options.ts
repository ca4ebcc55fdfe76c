/** The settings of a checker that keeps them in `NAME.toml`, or under `[tool.NAME]` in `pyproject.toml`. */

import { baseName } from "../../modules/paths.ts";
import { Entry } from "../toml-entry.ts";
import { TomlFile, valueAt } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";

export function optionsOf(checker: string, text: string, path: string, name: string): Entry {
  const toml = new TomlFile(name, text);
  const table = valueAt(toml.root, "tool", checker);
  if (table !== undefined) return new Entry(toml, ["tool", checker], table);
  if (baseName(path) === "pyproject.toml") throw new UsageError(`${name} has no \`[tool.${checker}]\` table`);
  return new Entry(toml, [], toml.root);
}

export const BASELINE_ADVICE = "`classwise check --write-baseline` makes one in our format";
export const REPLACED_IMPORTS = "they may be missing, but what is installed of them is checked";
