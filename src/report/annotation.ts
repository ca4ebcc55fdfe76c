/** A diagnostic as CI services take it: a place in a file, and one text. */

import { presentDiagnostic } from "../project/present.ts";
import type { FileDiagnostic } from "../project/results.ts";

export interface Annotation {
  readonly file: string;
  /** Absent in a notebook, whose cells' lines are not the file's. The first line of text then says where. */
  readonly region?: {
    readonly line: number;
    readonly column: number;
    readonly endLine: number;
    readonly endColumn: number;
  };
  /** The message, the notes and the help. */
  readonly lines: readonly string[];
}

export function annotationOf(repository: string, diagnostic: FileDiagnostic): Annotation {
  const { file, cell, line, column, endLine, endColumn, message, notes, help } = presentDiagnostic(
    repository,
    diagnostic,
  );
  const details = help === undefined ? notes : [...notes, `help: ${help}`];
  if (cell !== undefined) return { file, lines: [`cell ${cell}, line ${line}: ${message}`, ...details] };
  return { file, region: { line, column, endLine, endColumn }, lines: [message, ...details] };
}
