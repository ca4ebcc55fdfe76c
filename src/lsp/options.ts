/** The editor's own settings for classwise: those that stand for flags of the command line, and what to show. */

import type { InlayHint } from "../ide/annotations/inlay-hints.ts";
import { HINT_KINDS } from "../ide/annotations/inlay-hints.ts";
import type { WorkspaceOptions } from "../ide/workspace/workspace.ts";
import { isTable } from "../project/toml-file.ts";
import { suggestion, UsageError } from "../project/usage-error.ts";

export const SECTION = "classwise";

export interface EditorOptions extends WorkspaceOptions {
  readonly autoImports?: boolean;
  readonly closedFiles?: boolean;
  readonly inlayHints?: Partial<Record<InlayHint["kind"], boolean>>;
}

const NAMES = ["python", "interpreter", "pythonVersion", "select", "autoImports", "closedFiles", "inlayHints"];
/** They are for the editor's extension, which sends its whole section. */
const CLIENT_NAMES = ["path", "trace"];

const isString = (value: unknown) => typeof value === "string";
const isBoolean = (value: unknown) => typeof value === "boolean";
const isStrings = (value: unknown): value is string[] => Array.isArray(value) && value.every(isString);
const isHintTable = (value: unknown): value is EditorOptions["inlayHints"] =>
  isTable(value) &&
  Object.entries(value).every(([name, isOn]) => HINT_KINDS.some((kind) => kind === name) && isBoolean(isOn));

/** The settings may stand bare or in their section. One that is null or empty is left out. Throws a `UsageError`. */
export function readOptions(sent: unknown): EditorOptions {
  const table = isTable(sent) && SECTION in sent ? sent[SECTION] : sent;
  if (!isTable(table)) return {};
  const unknown = Object.keys(table).find((name) => !NAMES.includes(name) && !CLIENT_NAMES.includes(name));
  if (unknown !== undefined) throw new UsageError(`unknown editor setting \`${unknown}\`${suggestion(unknown, NAMES)}`);
  const read = <Name extends keyof EditorOptions>(
    name: Name,
    expected: string,
    isValid: (value: unknown) => value is EditorOptions[Name],
  ): EditorOptions => {
    const value = table[name] ?? "";
    if (value === "") return {};
    if (isValid(value)) return { [name]: value };
    throw new UsageError(`the editor setting \`${name}\` must be ${expected}`);
  };
  return {
    ...read("python", "a string", isString),
    ...read("interpreter", "a string", isString),
    ...read("pythonVersion", "a string", isString),
    ...read("select", "a list of strings", isStrings),
    ...read("autoImports", "true or false", isBoolean),
    ...read("closedFiles", "true or false", isBoolean),
    ...read("inlayHints", `a table that gives true or false to any of ${HINT_KINDS.join(", ")}`, isHintTable),
  };
}
