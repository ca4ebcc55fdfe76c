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

/**
 * Who can learn of a change to a part of a module:
 * - `name`: those that name it. It is a statement at the top that binds a name, or a function's header there.
 * - `class`: the same when it comes or goes, and any importer when it changes. It is a class's header.
 * - `method`: those that name it as an attribute, or derive from its class. It is a plain method's header.
 * - `body`: those that followed it, and those that name its function or attributes if a fact about it changes.
 * - `fixed`: any importer.
 */
export type PartKind = "name" | "class" | "method" | "body" | "fixed";

export type Part = readonly [
  /** Tells it from the other parts by names, so that it stays the same when lines move. */
  key: string,
  kind: PartKind,
  name: string,
  digest: string,
  firstLine: number,
  lastLine: number,
  /** With a space around each. For a body, what it stores; otherwise the names that it uses, and `.attribute`s. */
  words: string,
];

export interface Outline {
  /** In source order. */
  readonly parts: readonly Part[];
  /** The binder's facts about the whole file, each as a kind and a name. */
  readonly facts: readonly string[];
  /** The digest of the statements that import modules of the project as this one runs. */
  readonly imports: string;
}

/** What was wanted of a body: all of it, its inferred return type, or the type of a write, as in `.size#0`. */
export type Topic = "whole" | "return" | `.${string}`;

/** The body is named by its key. */
export type Question = readonly [body: string, topic: Topic];

/** The answer is null if it cannot be compared with another, so that any edit of the body must count as a change. */
export type Fact = readonly [...Question, answer: string | null];

/** Analysis is memoised, so a journal holds only what the journals before it on the same thread lack. */
export interface Journal extends Observations {
  readonly links: readonly Link[];
  readonly facts: readonly (readonly [path: string, fact: Fact])[];
  /** The names that were asked of each module, absent ones too. */
  readonly asked: readonly (readonly [path: string, name: string])[];
  /** The members that were looked up for a result which is kept, with the module that it belongs to, if any. */
  readonly sharedLookups: readonly (readonly [path: string | null, name: string])[];
  /** By path, the bodies and other aspects of a module on which this check alone rests. */
  readonly followed: ReadonlyMap<string, readonly string[]>;
  /** What this check alone looked for by name: `.member`, `?word` in the package, or `~misspelling`. */
  readonly lookups: readonly string[];
  /** Of the file that was checked. */
  readonly hasSyntaxErrors: boolean;
  readonly outline: Outline | null;
}
