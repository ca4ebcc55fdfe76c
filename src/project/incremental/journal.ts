/** What a check used, as the thread that ran it tells the one that keeps the cache. All of it is plain data. */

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

/** Something that a module asked of the resolver, and what came of it: mostly another module's key. */
export type Link = readonly [module: string, request: string, outcome: string];

/** The body of a function that is inside no other. */
export type BodyOutline = readonly [offset: number, firstLine: number, lastLine: number, digest: string];

export interface Outline {
  /** The digest of all that other files can learn without consulting a body. */
  readonly surface: string;
  readonly bodies: readonly BodyOutline[];
}

/** What was wanted of a body: all of it, its inferred return type, or the type of its nth write to an attribute. */
export type Topic = "whole" | "return" | number;

/** The body is named by its offset. */
export type Question = readonly [body: number, topic: Topic];

/** The answer is null if it cannot be compared with another, so that any edit of the body must count as a change. */
export type Fact = readonly [...Question, answer: string | null];

/** Analysis is memoised, so a journal holds only what the journals before it on the same thread lack. */
export interface Journal extends Observations {
  readonly links: readonly Link[];
  readonly facts: readonly (readonly [path: string, fact: Fact])[];
  /** By path, the bodies on which this check alone rests. */
  readonly followed: ReadonlyMap<string, readonly number[]>;
  /** Of the file that was checked. */
  readonly hasSyntaxErrors: boolean;
  readonly outline: Outline | null;
}
