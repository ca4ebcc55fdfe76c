/** The modules of one analysis, and what has been bound of them. */

import { bodyScope } from "../binding/bind.ts";
import type { Declaration, Scope } from "../binding/scope.ts";
import { perAnalysis } from "../query/database.ts";
import { type Lazy, runningLazy } from "../query/lazy.ts";
import type { Expression } from "../syntax/nodes.ts";
import { isEvaluating, noteEvaluatedBody } from "../types/footprint.ts";
import type { Type } from "../types/type.ts";
import type { Context } from "./context.ts";

export interface Program {
  /** Hears of each expression that is checked, with its type. */
  observer: ((node: Expression, type: Type, context: Context) => void) | null;
  /** The functions whose bodies were read in a way that no `Purpose` describes, so that any edit of them matters. */
  readonly consultedBodies: Set<Declaration>;
  /** The same, but for the sake of the file being checked alone: nothing that is memoised rests on them. */
  readonly followedBodies: Set<Declaration>;
  /** The same, where only their summaries were used, as plain data. */
  readonly followedSummaries: Set<Declaration>;
  /** The narrower uses of bodies since the list was last emptied. Null unless someone keeps track. */
  consultations: Consultation[] | null;
}

/** The one thing that is wanted of a body. An edit that leaves the answer as it was disturbs no other file. */
export type Purpose = "return" | "raises" | "generator" | "attribute" | "summary";

export interface Consultation {
  /** The function, or the assignment to an attribute. */
  readonly declaration: Declaration;
  readonly purpose: Purpose;
  readonly asker: Lazy<unknown> | null;
}

export const program = perAnalysis(
  (): Program => ({
    observer: null,
    consultedBodies: new Set(),
    followedBodies: new Set(),
    followedSummaries: new Set(),
    consultations: null,
  }),
);

/** The body of a function, for a purpose other than checking it. */
export function consultBody(definition: Declaration, purpose?: Exclude<Purpose, "attribute">): Scope {
  if (purpose) program().consultations?.push({ declaration: definition, purpose, asker: runningLazy() });
  else program().consultedBodies.add(definition);
  return bodyScope(definition);
}

/** Like `consultBody`, for a caller that keeps what it learns only in a `Lazy`, if at all. */
export function followBody(definition: Declaration): Scope {
  if (noteEvaluatedBody(definition)) return bodyScope(definition);
  if (runningLazy() !== null) return consultBody(definition);
  program().followedBodies.add(definition);
  return bodyScope(definition);
}

/** Like `followBody`, for a caller that uses what a summary says and looks at none of its nodes. */
export function followSummary(definition: Declaration): void {
  if (runningLazy() !== null || isEvaluating()) followBody(definition);
  else program().followedSummaries.add(definition);
}

/** Notes that the type which a method assigns to an attribute, or annotates it with, is used outside the method. */
export function consultWrite(declaration: Declaration): void {
  program().consultations?.push({ declaration, purpose: "attribute", asker: null });
}
