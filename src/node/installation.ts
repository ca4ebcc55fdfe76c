/** The built files, as the launcher hands them to the bundle. */

export interface Installation {
  /** Holds the files below. */
  readonly folder: string;
  /** Tells this build of the checker and its stubs from every other. Without it, no results are cached. */
  readonly build?: string;
  /** V8 may be tuned: the process is classwise's own, and is not about to save a code cache under the usual flags. */
  readonly isTunable?: boolean;
  /** Saves what V8 has compiled so far, unless there is a code cache for this version of Node already. */
  keepCompiledCode(): void;
}

export const BUNDLE_FILE = "bundle.cjs";
export const SERVER_BUNDLE_FILE = "server-bundle.cjs";
export const WORKER_FILE = "worker.cjs";
export const TYPESHED_FILE = "typeshed.pack";
