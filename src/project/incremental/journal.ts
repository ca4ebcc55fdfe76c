/** What a check used, as the thread that ran it tells the one that keeps the cache. All of it is plain data. */

import type { Steps } from "../../rules/steps.ts";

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
 * - `value`: those for which the interpreter evaluated the name. It is a statement that hands the name's value on.
 * - `effect`: the later assignments that use a name which it may narrow. It is any other statement at the top.
 * - `guard`: the same, and the parts inside it. It is the tests of an `if` or `try`.
 * - `method`: those that name it as an attribute, or derive from its class. It is a plain method's header.
 * - `attribute`: the same, and those that evaluated its class. It is a variable of a class, or a decorated method.
 * - `special`: all that met its class. It is a member that is used without being named, such as `__init__`.
 * - `class`: all that name or met the class. It is its header, or a member of an enum, a protocol or their like.
 * - `body`: those that followed it, and those that name its function or attributes if a fact about it changes.
 * - `fixed`: any importer.
 */
export type PartKind =
  "name" | "value" | "effect" | "guard" | "method" | "attribute" | "special" | "class" | "body" | "fixed";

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
  /** What it means may rest on the members of the classes that it meets, as the result of a call does. */
  isComputed: 0 | 1,
];

export interface Outline {
  /** In source order. */
  readonly parts: readonly Part[];
  /** The binder's facts about the whole file, each as a kind and a name. */
  readonly facts: readonly string[];
  /** For each aspect of the imports of the project's modules that run with this one, its digest. */
  readonly imports: Readonly<Record<string, string>>;
}

/** What was wanted of a body: all of it, its inferred return type, its summary, or the type of a write, as in `.size#0`. */
export type Topic = "whole" | "return" | "summary" | `.${string}`;

/** The body is named by its key. */
export type Question = readonly [body: string, topic: Topic];

/** The answer is null if it cannot be compared with another, so that any edit of the body must count as a change. */
export type Fact = readonly [...Question, answer: string | null];

/**
 * By the path of a module, the keys of what was used in it: bodies, their summaries, aspects, `=name` for the value of a name,
 * `members of Class` for a base, and `all of Class` for the base of a class that is built from all its members.
 */
export type Followed = readonly (readonly [path: string, keys: readonly string[]])[];

/** Each thing that a check used, with the steps that did. */
export type UsedBy = ReadonlyMap<string, Steps>;

/** The classes that a check met, by module and outermost name, each with the positions of the parts that met it. */
export type Meetings = readonly (readonly [
  path: string,
  classes: readonly (readonly [name: string, parts: readonly number[]])[],
])[];

/** The value of a module's name, with what it rests on. */
export type Evaluated = readonly [path: string, name: string, followed: Followed, lookups: readonly string[]];

/** Analysis is memoised, so a journal holds only what the journals before it on the same thread lack. */
export interface Journal extends Observations {
  readonly links: readonly Link[];
  readonly facts: readonly (readonly [path: string, fact: Fact])[];
  /** The names that were asked of each module, absent ones too, each with the path of the file that spells it or `ANY_ASKER`. */
  readonly asked: readonly (readonly [path: string, name: string, asker: string])[];
  /** The members that protocols and abstract bases ask of any class. */
  readonly sharedLookups: readonly string[];
  readonly evaluated: readonly Evaluated[];
  /** If it is no whole check: the later steps that were repeated, and again had nothing to say. */
  readonly repeated: Steps;
  /** That on which this check alone rests. The paths and keys are as in `Followed`. */
  readonly followed: ReadonlyMap<string, UsedBy>;
  readonly meetings: Meetings;
  /** What this check alone looked for by name: `.member`, `:member` of a class that it met, `?word` in the package, `!word` for any use of it there, or `~misspelling`. */
  readonly lookups: UsedBy;
  /** Of the file that was checked. */
  readonly hasSyntaxErrors: boolean;
  readonly outline: Outline | null;
  /** As `wordFilterOf` gives it. Empty if there is none. */
  readonly wordFilter: string;
}

/** What is wanted of a file. */
export interface Request {
  /** About its own functions, for the journal of a whole check to answer. */
  readonly questions: readonly Question[];
  /** If any, these later steps are repeated first, and the file is checked whole only if they have something to say. */
  readonly doubted: Steps;
}
