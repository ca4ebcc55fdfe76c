/** What a check read, as the thread that ran it tells the one that keeps the cache. All of it is plain data. */

import type { Step, Steps } from "../../rules/steps.ts";
import type { FileResult } from "../results.ts";
import type { Hashes } from "./hashes.ts";

/** A file as it was read. */
export interface Version {
  /** Its size, times and inode. Empty when those cannot vouch for the content. */
  readonly stamp: string;
  readonly digest: string;
}

export interface Observations {
  readonly files: ReadonlyMap<string, Version>;
  /** The digests of their listings. */
  readonly folders: ReadonlyMap<string, string>;
}

/** A statement, a header or a body. A fact has changed if the digests of the parts with its key have. */
export type Part = readonly [key: string, digest: string, firstLine: number, lastLine: number];

/** In source order. Parts that sum up what the binder found come last, and have no lines. */
export type Outline = readonly Part[];

/** Each question with the digest of its answer. */
export type Answers = readonly (readonly [question: string, digest: string])[];

/** What one query has been asked about one module, and all that the answers were made from. */
export interface Answered {
  /** The resolver's key. */
  readonly module: string;
  readonly query: string;
  readonly answers: Answers;
  readonly reads: Hashes;
}

/** What follows from a file's own content. */
export interface Contents {
  readonly hasSyntaxErrors: boolean;
  /** Null if any edit must count as a change of all of it. */
  readonly outline: Outline | null;
  /** The keys of its index. */
  readonly index: Hashes | null;
}

export interface Journal extends Observations {
  /** Analysis is memoised, so these are only what the journals before it on the same thread lack. */
  readonly answered: readonly Answered[];
  readonly reads: ReadonlyMap<Step, Hashes>;
  /** If it is no whole check: the later steps that were repeated, and again had nothing to say. */
  readonly repeated: Steps;
  /** Null unless it is a whole check. */
  readonly contents: Contents | null;
}

export interface Checked {
  /** It says nothing if steps were only repeated. */
  readonly result: FileResult;
  readonly journal: Journal | null;
}
