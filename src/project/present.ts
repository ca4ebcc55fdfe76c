/** Results as users get them, with paths relative to the working folder. */

import { relativePath } from "../modules/paths.ts";
import { TYPESHED_FOLDER } from "../modules/typeshed.ts";
import type { CheckResult, Diagnostic } from "./public.ts";
import type { FileDiagnostic, FileResult, Location } from "./results.ts";

export function displayPath(cwd: string, path: string): string {
  return path.startsWith(TYPESHED_FOLDER) ? path.slice(1) : relativePath(cwd, path) || ".";
}

/** `a.py:3`, or `a.ipynb:cell 2:3`. */
export function displayLocation(cwd: string, { path, cell, line }: Location): string {
  return `${displayPath(cwd, path)}${cell === null ? "" : `:cell ${cell}`}:${line}`;
}

export function presentDiagnostic(cwd: string, diagnostic: FileDiagnostic): Diagnostic {
  const { path, cell, line, column, endLine, endColumn, severity, rule, message, notes, help } = diagnostic;
  return {
    file: displayPath(cwd, path),
    ...(cell === null ? {} : { cell }),
    ...{ line, column, endLine, endColumn, severity, rule, message },
    notes: notes.map((note) =>
      note.map((part) => (typeof part === "string" ? part : displayLocation(cwd, part))).join(""),
    ),
    ...(help === null ? {} : { help }),
    ...(diagnostic.edits && { fix: { edits: diagnostic.edits } }),
  };
}

export function presentResults(cwd: string, results: readonly FileResult[]): CheckResult {
  return {
    diagnostics: results.flatMap(({ diagnostics }) =>
      diagnostics.map((diagnostic) => presentDiagnostic(cwd, diagnostic)),
    ),
    failures: results.flatMap(({ path, failure }) =>
      failure ? [{ file: displayPath(cwd, path), message: failure.message }] : [],
    ),
  };
}
