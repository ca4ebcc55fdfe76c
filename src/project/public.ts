/** The types of the public API and of the JSON output. Fields may be added, but none may change or go. */

export interface CheckOptions {
  /** Files and folders to check. By default the `sources` if there are any, and otherwise the working folder. */
  readonly paths?: readonly string[];
  /** Texts by path. They stand in for files, whether or not those exist. */
  readonly sources?: Readonly<Record<string, string>>;
  /** The folder that paths are relative to, in the result too. */
  readonly cwd?: string;
  /** Such as `"3.13"`. */
  readonly pythonVersion?: string;
  /** A virtual environment or an interpreter. */
  readonly python?: string;
  /** The only rules and groups to report. */
  readonly select?: readonly string[];
}

/** Lines and columns count from 1, columns in code points. The end is exclusive. */
export interface Diagnostic {
  readonly file: string;
  /** In a notebook, the cell that the lines are counted in. */
  readonly cell?: number;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: "error" | "warning" | "info";
  readonly rule: string;
  readonly message: string;
  readonly notes: readonly string[];
  readonly help?: string;
}

/** A file on which classwise itself failed. */
export interface Failure {
  readonly file: string;
  readonly message: string;
}

export interface CheckResult {
  readonly diagnostics: readonly Diagnostic[];
  readonly failures: readonly Failure[];
}
