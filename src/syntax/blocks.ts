/** Blocks: runs of statements at one indentation, the colon before them, and recovery from wrong indentation. */

import { parseFor, parseIf, parseTry, parseWhile, parseWith } from "./compound-statements.ts";
import { parseClass, parseDecorated, parseFunction } from "./definitions.ts";
import { LimitExceeded, MAX_BLOCK_DEPTH } from "./limits.ts";
import { atMatchStatement, parseMatch } from "./match.ts";
import type { Statement } from "./nodes.ts";
import { NONE, type Parser } from "./parser.ts";
import { allowsAwait, placeInScope } from "./placement.ts";
import { parseSimpleStatements } from "./simple-statements.ts";
import { endsLine, Token } from "./tokens.ts";

/** Reads all the lines that are indented more than `headerIndent`. They are meant to stand at `indent`. */
export function parseStatements(p: Parser, headerIndent: number, indent: number): Statement[] {
  enterBlock(p);
  const statements: Statement[] = [];
  // Lines that are wrong in the same way are one mistake.
  let previousIndent = indent;
  while (p.indent > headerIndent) {
    if (p.indent === indent) {
      if (p.token === Token.Def || p.token === Token.Class) p.blocksInDoubt = false;
    } else if (p.indent !== previousIndent) reportIndent(p, previousIndent);
    previousIndent = p.indent;
    if (isClauseKeyword(p.token)) parseStrayClause(p, statements);
    else {
      const statement = parseCompoundStatement(p);
      if (statement !== null) statements.push(statement);
      else parseSimpleStatements(p, statements);
    }
  }
  p.blockDepth--;
  return statements;
}

export function enterBlock(p: Parser): void {
  if (++p.blockDepth <= MAX_BLOCK_DEPTH) return;
  throw new LimitExceeded(p.start, `blocks are nested more deeply than the limit of ${MAX_BLOCK_DEPTH}`);
}

export function reportIndent(p: Parser, expectedIndent: number): void {
  const isDeeper = p.indent > expectedIndent && p.indent > p.previousIndent;
  p.reportIndentation(p.start, p.end, isDeeper ? "unexpected indent" : "the indentation matches no enclosing block");
}

/** `null` if none starts here. */
function parseCompoundStatement(p: Parser): Statement | null {
  const start = p.start;
  switch (p.token) {
    case Token.Name:
      return p.name === "match" && atMatchStatement(p) ? parseMatch(p) : null;
    case Token.Def:
      return parseFunction(p, start, NONE);
    case Token.If:
      return parseIf(p);
    case Token.At:
      return parseDecorated(p);
    case Token.Class:
      return parseClass(p, NONE);
    case Token.For:
      return parseFor(p, start);
    case Token.Try:
      return parseTry(p);
    case Token.While:
      return parseWhile(p);
    case Token.With:
      return parseWith(p, start);
    case Token.Async:
      return parseAsync(p);
    default:
      return null;
  }
}

function parseAsync(p: Parser): Statement | null {
  const start = p.start;
  p.next();
  if (p.token === Token.Def) return parseFunction(p, start, NONE);
  if (p.token !== Token.For && p.token !== Token.With) {
    p.expected("`def`, `for` or `with` after `async`");
    return null;
  }
  if (!allowsAwait(p)) p.reportMisplaced(start, p.end, `\`async ${p.name}\` can stand only in an async function`);
  return p.token === Token.For ? parseFor(p, start) : parseWith(p, start);
}

function isClauseKeyword(token: Token): boolean {
  return token === Token.Else || (token >= Token.Elif && token <= Token.Finally);
}

/** Keeps the body of a clause that continues nothing. */
function parseStrayClause(p: Parser, statements: Statement[]): void {
  p.reportIndentation(p.start, p.end, `this \`${p.name}\` continues no statement at its indentation`);
  p.lineFailed = true;
  for (const statement of parseBlock(p)) statements.push(statement);
}

/** Moves past the colon that ends a header, and past whatever wrongly stands before it. */
export function endHeader(p: Parser): void {
  if (p.token !== Token.Colon) {
    if (p.token === Token.Equal) p.fail(p.start, p.end, "expected `:`, found `=`; did you mean `==`?");
    else p.expected("`:`");
    while (!endsLine(p.token) && !p.at(Token.Colon)) p.skipToken();
  }
  placeInScope(p);
  p.eat(Token.Colon);
  // What follows the colon of a broken header may still be part of it.
  if (p.lineFailed) while (!endsLine(p.token)) p.skipToken();
}

/** From the end of a header's line, moves to its indented block. Returns whether there is one. */
export function enterIndentedBlock(p: Parser): boolean {
  const { indent, lineStart, previousEnd } = p;
  p.endLine();
  if (p.indent > indent) return true;
  // A line that cannot start a statement has its own problem, which is the likelier cause.
  const isJunk = p.token > Token.Star && p.token < Token.As && p.token !== Token.At;
  if (!p.previousLineFailed && !isJunk) p.report(lineStart, previousEnd, "expected an indented block after this");
  p.blocksInDoubt = true;
  return false;
}

/** The statements on the line of their header. */
export function parseInlineBlock(p: Parser): readonly Statement[] {
  const statements: Statement[] = [];
  parseSimpleStatements(p, statements);
  // The copy has no spare capacity.
  return statements.slice();
}

/** From the colon of a header to the end of its block. */
export function parseBlock(p: Parser): readonly Statement[] {
  endHeader(p);
  if (!endsLine(p.token)) return parseInlineBlock(p);
  const headerIndent = p.indent;
  return enterIndentedBlock(p) ? parseStatements(p, headerIndent, p.indent).slice() : NONE;
}
