/** The way in to the parser: a module's text, or the text of a string annotation, to a tree. */

import { parseStatements } from "./blocks.ts";
import { toCodes } from "./characters.ts";
import { parseBitwiseOr, parseExpression, parseStarred } from "./expressions.ts";
import { LimitExceeded, MAX_SOURCE_SIZE, TOO_LARGE } from "./limits.ts";
import type { Expression, SyntaxProblem, SyntaxTree } from "./nodes.ts";
import { NONE, type ParseOptions, Parser, type Source } from "./parser.ts";
import { diagnosePython2 } from "./python2.ts";
import { INDENT_AT_END } from "./scanner.ts";
import { shiftPositions } from "./shift.ts";
import { TabChecker } from "./tabs.ts";
import { Token } from "./tokens.ts";
import { CutFound, withCuts } from "./unclosed.ts";

export type { ParseOptions };

export interface ParsedModule extends SyntaxTree {
  /** The file is Python 2 or past a limit. Its one problem says so, and nothing else should be reported on it. */
  readonly isRefused: boolean;
}

function sourceOf(text: string, options: ParseOptions): Source {
  return { text, codes: toCodes(text), options, hasCarriageReturns: text.includes("\r"), cuts: [] };
}

/** Never throws: what cannot be read becomes a problem, and the rest of the tree is kept. */
export function parseModule(text: string, options: ParseOptions): ParsedModule {
  if (text.length > MAX_SOURCE_SIZE) return refuse({ start: 0, end: 0, message: TOO_LARGE });
  const source = sourceOf(text, options);
  try {
    return withCuts(source.cuts, () => parseSource(source));
  } catch (error) {
    if (!(error instanceof LimitExceeded)) throw error;
    return refuse({ start: error.offset, end: error.offset, message: error.message });
  }
}

function refuse(problem: SyntaxProblem): ParsedModule {
  return { statements: NONE, problems: [problem], ignores: NONE, isRefused: true };
}

function parseSource(source: Source): ParsedModule {
  const p = new Parser(source, source.text.length);
  if (source.text.includes("\t")) p.tabs = new TabChecker();
  p.startLine(0);
  p.firstTokenStart = p.start;
  const statements = parseStatements(p, INDENT_AT_END, 0);
  const python2 = diagnosePython2(p.problems);
  const problems = python2 === null ? p.problems.sort((a, b) => a.start - b.start) : [python2];
  return { statements, problems, ignores: p.ignores, isRefused: python2 !== null };
}

/** An annotation in a string is never compiled, so the newest syntax is allowed in it. */
const ANNOTATION_OPTIONS: ParseOptions = { minor: 0, deferBodies: false, isStub: true };

/** Reads the content of a string annotation that stands at `offset` in its file. `null` if it is not one expression. */
export function parseAnnotation(text: string, offset: number): Expression | null {
  const p = new Parser(sourceOf(text, ANNOTATION_OPTIONS), text.length);
  try {
    // As if a parenthesis stood before the text, so that it may be indented and span lines.
    p.open();
    const annotation = p.token === Token.Star ? parseStarred(p, parseBitwiseOr) : parseExpression(p);
    if (p.token !== Token.EndOfFile || p.problems.length > 0) return null;
    shiftPositions(annotation, offset);
    return annotation;
  } catch (error) {
    if (error instanceof LimitExceeded || error instanceof CutFound) return null;
    throw error;
  }
}
