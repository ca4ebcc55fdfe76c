/** What the user edits and shares. */

import { NEWEST_MINOR, parsePythonVersion } from "../../src/project/python-version.ts";

export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

export interface Program {
  readonly files: readonly SourceFile[];
  readonly pythonVersion: string;
  /** The file that is shown, and the line that the cursor is on. */
  readonly shown: string;
  readonly line: number;
}

export const PYTHON_VERSIONS = Array.from({ length: NEWEST_MINOR }, (_, index) => `3.${NEWEST_MINOR - index}`).filter(
  (version) => parsePythonVersion(version) !== undefined,
);

export const SETTINGS_NAME = "classwise.toml";

/** What the program's own settings ask for, which comes before the page's choice. */
export function versionInSettings({ files }: Program): string | undefined {
  const settings = files.find(({ name }) => name === SETTINGS_NAME)?.text ?? "";
  return /^\s*["']?python-version["']?\s*=\s*["']?([^"'\s#]*)/m.exec(settings)?.[1];
}

const FILE_NAME = /^(?:(?:\w+\/)*[\w-]+\.pyi?|classwise\.toml)$/;

/** Why a new file cannot have this name, if it cannot. */
export function nameProblem(name: string, others: readonly SourceFile[]): string | undefined {
  if (!FILE_NAME.test(name)) return "A file is named like shapes.py, pkg/base.pyi or classwise.toml.";
  return others.some((file) => file.name === name) ? `There is a file named ${name} already.` : undefined;
}
