/** What one analysis remembers. Analysis is synchronous, so the database in use is ambient. */

import type { ModuleLoader } from "../modules/source-module.ts";
import type { Target } from "../syntax/target.ts";

export class Database {
  readonly tables = new Map<object, unknown>();

  constructor(
    readonly loader: ModuleLoader,
    readonly target: Target,
    /** Its modules are watched, for a cache. */
    readonly isRecording: boolean,
  ) {}
}

let active: Database | null = null;

export function enterDatabase(next: Database): void {
  active = next;
}

export function database(): Database {
  if (active === null) throw new Error("no analysis is running");
  return active;
}

/** A value that each analysis has its own of. It has no trace: keep what comes from a module in a `Memo`. */
export function perAnalysis<T>(create: () => T): () => T {
  let owner: Database | null = null;
  let value: T;
  return () => {
    if (owner !== active) {
      const { tables } = database();
      value = (tables.get(create) as T | undefined) ?? create();
      tables.set(create, value);
      owner = active;
    }
    return value;
  };
}
