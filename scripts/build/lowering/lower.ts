/**
 * Rewrites the bundle so that it goes through arrays with plain loops. Most of a run is spent in code that V8 has not
 * optimised. There `for...of` and `[a, b] = ...` make an iterator and an object for each item, and `some` or `map`
 * makes a closure, a context for the function around it, and a call for each item.
 *
 * The source keeps its meaning, on two conditions: no generator relies on being closed when a loop leaves it early,
 * and no array with holes is given to one of the methods in `array-methods.ts`.
 */

import ts from "typescript";
import { HELPERS } from "./helpers.ts";
import { Rewriter } from "./rewriter.ts";

/** Gives statements that stand for those of `code`. */
export function lower(code: string): string {
  const file = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true, ts.ScriptKind.JS);
  return HELPERS + new Rewriter(code).text(file);
}
