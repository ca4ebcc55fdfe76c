/** The switches of mypy and pyright, as they stand in a settings file or in a comment at the top of a module. */

import { RULES, type RuleName } from "../../rules/registry.ts";
import type { IgnoreComment } from "../../syntax/nodes.ts";
import { isCodeFor } from "./codes.ts";

/** The rules that each of mypy's flags turns on. `strict` sets them all. */
export const MYPY_STRICT_FLAGS: Readonly<Record<string, readonly RuleName[]>> = {
  disallow_untyped_defs: ["untyped-function", "missing-parameter-type", "missing-return-type"],
  disallow_incomplete_defs: ["missing-parameter-type"],
  disallow_untyped_calls: ["untyped-call"],
  disallow_untyped_decorators: ["untyped-decorator"],
  disallow_any_generics: ["bare-generic"],
  warn_return_any: ["returned-any"],
  warn_redundant_casts: ["redundant-cast"],
  no_implicit_reexport: ["implicit-reexport"],
};

/** Those of our strict rules that pyright's strict mode has too. It infers what a function returns. */
export const PYRIGHT_STRICT_RULES: readonly RuleName[] = [
  "untyped-function",
  "missing-parameter-type",
  "bare-generic",
  "redundant-cast",
];

/** As `configparser` reads one, and TOML's own. */
export function booleanOf(value: unknown): boolean | undefined {
  const text = String(value).trim().toLowerCase();
  if (["true", "1", "yes", "on"].includes(text)) return true;
  return ["false", "0", "no", "off"].includes(text) ? false : undefined;
}

/** mypy takes each flag in its opposite too: `allow_x` for `disallow_x`, and `no_x` for `x`. */
export function oppositeFlag(name: string): string {
  if (name.startsWith("disallow_")) return name.slice("dis".length);
  if (name.startsWith("allow_")) return `dis${name}`;
  return name.startsWith("no_") ? name.slice("no_".length) : `no_${name}`;
}

/** Whether the comment holds another checker's settings for the whole file, and is no ignore comment. */
export const holdsSettings = ({ tool, coversFile }: IgnoreComment): boolean =>
  coversFile && (tool === "mypy" || tool === "pyright");

/** Whether a comment such as `# mypy: allow-untyped-defs` or `# pyright: basic` turns the rule off in its file. */
export function settingsSilence({ tool, rules: settings }: IgnoreComment, rule: RuleName): boolean {
  return settings.some((setting) => {
    const [name, value = "true"] = setting.split("=").map((part) => part.trim().replaceAll('"', ""));
    return tool === "mypy" ? mypySilences(name.replaceAll("-", "_"), value, rule) : pyrightSilences(name, value, rule);
  });
}

function mypySilences(name: string, value: string, rule: RuleName): boolean {
  if (name === "disable_error_code") return value.split(",").some((code) => isCodeFor(code.trim(), rule));
  const isOn = booleanOf(value) === true;
  if (name === "ignore_errors") return isOn;
  const turnedOff = isOn ? oppositeFlag(name) : name;
  return Object.hasOwn(MYPY_STRICT_FLAGS, turnedOff) && MYPY_STRICT_FLAGS[turnedOff].includes(rule);
}

function pyrightSilences(name: string, value: string, rule: RuleName): boolean {
  if (name === "basic" || name === "standard") return RULES[rule].group === "strict";
  return (value === "false" || value === "none") && isCodeFor(name, rule);
}
