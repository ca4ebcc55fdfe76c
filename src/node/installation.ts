/** The built files, as the launcher hands them to the bundle. */

export interface Installation {
  /** Holds the files below. */
  readonly folder: string;
  /** Tells this build of the checker and its stubs from every other. Without it, no results are cached. */
  readonly build?: string;
  /** Saves what V8 has compiled so far, unless there is a code cache for this version of Node already. */
  keepCompiledCode(): void;
}

export const BUNDLE_FILE = "bundle.cjs";
export const WORKER_FILE = "worker.cjs";
export const TYPESHED_FILE = "typeshed.pack";
