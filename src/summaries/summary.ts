/**
 * What a function does to its receiver, in the order in which it does it. It is plain data that follows from the
 * function's own tree, so it is made once, and those of the standard library are made when classwise is built.
 */

import type { ParameterKind, Span } from "../syntax/nodes.ts";

/** When something in a function happens. Each is less sure than the one before. */
export enum When {
  /** On every path that does not raise. */
  Always,
  /** Depending on the arguments, or on anything else but the receiver. */
  Sometimes,
  /** Depending on the receiver's own state. */
  OnState,
  /** Not during the call, but in a nested function. */
  Later,
  /** Where an `AttributeError` is caught. */
  Guarded,
}

/** The arguments of a call, without their values. */
export interface CallShape {
  readonly positional: number;
  readonly keywords: readonly string[];
  /** `own`: the function's own `*args`, or its `**kwargs`, is passed on. */
  readonly star: "none" | "own" | "other";
  readonly doubleStar: "none" | "own" | "other";
}

/** What the source shows of a value: a constant, as far as a test can tell, or an untouched parameter. */
export type Given = "none" | "false" | "true" | { readonly parameter: string } | null;

/** What a test asks of a parameter. `other` is any question that is not followed, and may concern no parameter. */
export interface Demand {
  readonly parameter: string | null;
  readonly is: "true" | "false" | "none" | "not-none" | "other";
}

/** One side of a test or of a `try`, or the body of a loop. */
export interface Branch {
  /** The two sides share it. */
  readonly id: number;
  readonly side: boolean | "loop";
  readonly demands: readonly Demand[];
}

export interface Occasion {
  readonly when: When;
  /** The node, for a function in source. */
  readonly at: Span;
  /** The branches that lead to it, outermost first. */
  readonly path?: readonly Branch[];
}

export interface Read extends Occasion {
  readonly is: "read";
  readonly name: string;
  /** It is compared with a constant, or tested for truth, as if it had a first value. */
  readonly test?: "constant" | "truth";
}

export interface Write extends Occasion {
  readonly is: "write";
  readonly name: string;
  /** It goes straight to the instance, as `object.__setattr__` makes it. */
  readonly isDirect?: boolean;
  readonly value?: Given;
}

export interface Deletion extends Occasion {
  readonly is: "delete";
  readonly name: string;
}

export interface MethodCall extends Occasion {
  readonly is: "call";
  readonly name: string;
  /** `self.name()`, `super().name()`, `Owner.name(self)`, or an operation that calls a special method. */
  readonly via: "self" | "super" | "owner" | "operation";
  /** The name of the class in `Owner.name(self)` or `super(Owner, self)`. */
  readonly owner?: string;
  /** Without the receiver. */
  readonly shape: CallShape;
  /** Of the positional arguments, and then of the keywords. */
  readonly values?: readonly Given[];
}

/** A call of something else, which is given the receiver or the function's own `*args` or `**kwargs`. */
export interface OtherCall extends Occasion {
  readonly is: "other-call";
  readonly shape: CallShape;
  /** The position of the receiver among the arguments; -1 if it is not one of them. */
  readonly receiverAt: number;
}

/** It sets attributes by computed names, or changes its class. */
export interface Opening extends Occasion {
  readonly is: "open";
}

/** A `raise`, a failing `assert`, or a case that cannot come: one for another version, or past the last of some `elif`s. */
export interface DeadEnd extends Occasion {
  readonly is: "dead-end";
  readonly cause: "raise" | "assert" | "no-else";
}

export type Effect = Read | Write | Deletion | MethodCall | OtherCall | Opening | DeadEnd;

export interface SummaryParameter {
  readonly name: string;
  readonly kind: ParameterKind;
  readonly hasDefault: boolean;
  readonly byDefault?: Given;
}

export interface Summary {
  readonly parameters: readonly SummaryParameter[];
  /** It is a generator or a coroutine, so a call does not run its body. */
  readonly isSuspended: boolean;
  /** No path through it returns. */
  readonly alwaysRaises: boolean;
  /** A read of what the function has surely written by then is left out. */
  readonly effects: readonly Effect[];
  /** The attributes that it asks for with `hasattr`, or reads where their absence is handled. */
  readonly probed: readonly string[];
  /** The keys that it takes out of its `**kwargs`, and that it puts in. Null if it does anything else with them. */
  readonly keywords: { readonly taken: readonly string[]; readonly added: readonly string[] } | null;
}

export const NO_ARGUMENTS: CallShape = { positional: 0, keywords: [], star: "none", doubleStar: "none" };
export const ANY_ARGUMENTS: CallShape = { positional: 0, keywords: [], star: "other", doubleStar: "other" };

export function leastSure(first: When, second: When): When {
  return first > second ? first : second;
}
