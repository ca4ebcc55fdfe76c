/** What checking one file yields. Plain data with absolute paths, fit to cross a thread or lie in a cache. */

import type { Fix } from "../rules/edit.ts";
import type { RuleName, Severity } from "../rules/registry.ts";
import type { TextEdit } from "./public.ts";

export interface Location {
  readonly path: string;
  readonly cell: number | null;
  readonly line: number;
}

/** The first line of a span, cut down if it is very long, with the span's offsets in it. */
export interface Excerpt {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** What a baseline knows a finding by. Layout and comments change none of it. */
export interface Surroundings {
  /** The dotted name of the function or class that it is in. */
  readonly scope: string;
  /** The digests of its statement, or the header of a compound one, and of the code before and after that. */
  readonly statement: string;
  readonly before: string;
  readonly after: string;
}

/** Lines and columns count from 1, columns in code points. */
export interface FileDiagnostic extends Location {
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: Severity;
  readonly rule: RuleName;
  readonly message: string;
  readonly notes: readonly (readonly (string | Location)[])[];
  readonly help: string | null;
  readonly replacement: string | null;
  /** In the offsets of the module's text, with what stands there now. */
  readonly fix?: Fix & { readonly replaces: string };
  /** The same for programs, if it is sound and no other overlaps it. */
  readonly edits?: readonly TextEdit[];
  readonly excerpt: Excerpt | null;
  readonly surroundings: Surroundings;
}

export interface InternalFailure {
  /** With more stack, the file might be checked after all. */
  readonly isStackOverflow: boolean;
  readonly message: string;
  readonly trace: string;
}

export interface FileResult {
  readonly path: string;
  /** In order of position. */
  readonly diagnostics: readonly FileDiagnostic[];
  readonly failure: InternalFailure | null;
}

export function describeFailure(error: unknown): InternalFailure {
  const message = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
  return {
    // Another error of this class only fails once more, on the larger stack.
    isStackOverflow: error instanceof RangeError,
    message,
    trace: (error instanceof Error && error.stack) || message,
  };
}

/** An order that is the same in every locale. */
export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);

export function inPathOrder(results: readonly FileResult[]): FileResult[] {
  return results.toSorted((a, b) => compareText(a.path, b.path));
}
