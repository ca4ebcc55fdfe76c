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
  /** Turns on the `strict` group of rules. */
  readonly strict?: boolean;
}

export interface ExplainOptions extends Pick<CheckOptions, "sources" | "cwd" | "pythonVersion" | "python"> {
  readonly file: string;
  readonly line: number;
  /** Chooses among several things on the line. */
  readonly column?: number;
}

/** A call that CPython makes. */
export interface Step {
  /** The qualified name where it is defined. */
  readonly function: string;
  /** Only for a function that is defined in source. */
  readonly file?: string;
  readonly line?: number;
  /** How many other steps it is called from. */
  readonly depth: number;
  /** As they would be written. `?` stands for what is not known. */
  readonly arguments: string;
  /** Absent if it raises, or if the value is not known. */
  readonly returns?: string;
  /** Whether it runs depends on something that is not known. */
  readonly conditional?: true;
  /** It may make further calls, which are not shown. */
  readonly incomplete?: true;
  /** Its parameters do not take the arguments, so its body never runs. */
  readonly refused?: true;
  /** The position of its class in `mro`, where several there have that name. */
  readonly owner?: number;
  /** The exception passes through it. */
  readonly raises?: true;
}

export interface Explanation {
  readonly kind: "class" | "call" | "attribute" | "operator";
  /** The code that is explained. */
  readonly subject: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The type of the result. */
  readonly result: string;
  /** In the order in which CPython makes the calls. */
  readonly steps: readonly Step[];
  readonly typeVariables: Readonly<Record<string, string>>;
  readonly skipped: readonly { readonly function: string; readonly reason: string }[];
  readonly notes: readonly string[];
  /** Present if it raises on every path, with the place where it does. */
  readonly raises?: {
    readonly exception: string;
    readonly message: string;
    readonly file: string;
    readonly line: number;
  };
  /** Of the class that is created, called or operated on, if that is known. */
  readonly metaclass?: string;
  readonly mro?: readonly string[];
  /** For each entry of `mro`, the positions in it of that class's bases. */
  readonly bases?: readonly (readonly number[])[];
  /** For the statement or a call of a class that a modelled library builds. */
  readonly model?: {
    readonly library: string;
    readonly fields: readonly {
      readonly name: string;
      readonly type: string;
      /** The class that declares it. */
      readonly owner: string;
      /** Absent for a field that the library adds. */
      readonly file?: string;
      readonly line?: number;
      readonly remarks: readonly string[];
    }[];
    /** What a call of the class takes. */
    readonly signature: string;
    /** What the library does, a sentence each. */
    readonly onDefinition: readonly string[];
    readonly onCall: readonly string[];
  };
  /** For a class statement: the classes of the project that its hook runs for. */
  readonly subclasses?: readonly {
    readonly name: string;
    readonly file: string;
    readonly line: number;
    /** Each as it is written. */
    readonly keywords: Readonly<Record<string, string>>;
  }[];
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
  /** Present if there is one certain mend. The fixes of one run never overlap. */
  readonly fix?: { readonly edits: readonly TextEdit[] };
}

/** Puts `text` in place of a range of the diagnostic's file, which is counted as the diagnostic's own is. */
export interface TextEdit {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly text: string;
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
