/** The editor's own settings for classwise, which stand for flags of the command line. */

import type { WorkspaceOptions } from "../ide/workspace/workspace.ts";
import { isTable } from "../project/toml-file.ts";
import { suggestion, UsageError } from "../project/usage-error.ts";

export const SECTION = "classwise";

const NAMES = ["python", "pythonVersion", "select"];
/** They are for the editor's extension, which sends its whole section. */
const CLIENT_NAMES = ["path", "trace"];

/** The settings may stand bare or in their section. Null means unset. Throws a `UsageError`. */
export function readOptions(sent: unknown): WorkspaceOptions {
  const table = isTable(sent) && SECTION in sent ? sent[SECTION] : sent;
  if (!isTable(table)) return {};
  const unknown = Object.keys(table).find((name) => !NAMES.includes(name) && !CLIENT_NAMES.includes(name));
  if (unknown !== undefined) throw new UsageError(`unknown editor setting \`${unknown}\`${suggestion(unknown, NAMES)}`);
  const isString = (value: unknown) => typeof value === "string";
  const isStrings = (value: unknown): value is string[] => Array.isArray(value) && value.every(isString);
  const read = <T>(name: string, expected: string, isValid: (value: unknown) => value is T): T | undefined => {
    const value = table[name] ?? undefined;
    if (value === undefined || isValid(value)) return value;
    throw new UsageError(`the editor setting \`${name}\` must be ${expected}`);
  };
  return {
    python: read("python", "a string", isString) || undefined,
    pythonVersion: read("pythonVersion", "a string", isString) || undefined,
    select: read("select", "a list of strings", isStrings),
  };
}
