/** The `match` statement. `match` and `case` are keywords only where nothing else could be meant. */

import { endHeader, enterBlock, enterIndentedBlock, parseBlock, reportIndent } from "./blocks.ts";
import { Char } from "./characters.ts";
import { parseItems, parseNamedExpression, rejectStarred } from "./expressions.ts";
import { type MatchCase, NodeKind, type Statement } from "./nodes.ts";
import type { Parser } from "./parser.ts";
import { checkPattern, findIrrefutable } from "./pattern-checks.ts";
import { parseCasePattern } from "./patterns.ts";
import { lastTokenEnd, skimLine } from "./skim.ts";
import { UNTERMINATED } from "./string-bounds.ts";
import { endsLine, startsExpression, Token } from "./tokens.ts";

/** At the name `match`. No simple statement ends with a colon, or has two atoms in a row. */
export function atMatchStatement(p: Parser): boolean {
  const following = p.peek();
  if (!startsExpression(following)) return false;
  if (following < Token.LeftParen) return true;
  const lineEnd = skimLine(p.text, p.codes, p.start);
  return lineEnd !== UNTERMINATED && p.codes[lastTokenEnd(p.codes, lineEnd) - 1] === Char.Colon;
}

export function parseMatch(p: Parser): Statement {
  const { start, end: keywordEnd, indent } = p;
  p.next();
  const subject = rejectStarred(p, parseItems(p, parseNamedExpression));
  endHeader(p);
  if (!endsLine(p.token)) p.expected("a new line with `case`");
  p.requireVersion(10, start, keywordEnd, "the `match` statement");
  const cases = enterIndentedBlock(p) ? parseCases(p, indent) : [];
  return { kind: NodeKind.Match, start, end: p.previousEnd, flow: -1, subject, cases };
}

function parseCases(p: Parser, headerIndent: number): MatchCase[] {
  enterBlock(p);
  const cases: MatchCase[] = [];
  let indent = p.indent;
  let followsStrayLine = p.previousLineFailed;
  while (p.indent > headerIndent) {
    if (p.token === Token.Name && p.name === "case") {
      if (p.indent !== indent && !followsStrayLine) reportIndent(p, indent);
      indent = p.indent;
      checkNotLast(p, cases.at(-1));
      cases.push(parseCase(p));
      followsStrayLine = false;
    } else {
      if (followsStrayLine) p.lineFailed = true;
      p.expected("`case`");
      p.endLine();
      followsStrayLine = true;
    }
  }
  p.blockDepth--;
  return cases;
}

function checkNotLast(p: Parser, previous: MatchCase | undefined): void {
  const irrefutable = previous?.guard === null ? findIrrefutable(previous.pattern) : null;
  if (irrefutable !== null) p.reportAt(irrefutable, "this pattern matches everything, so its case must be the last");
}

function parseCase(p: Parser): MatchCase {
  const start = p.start;
  p.next();
  const pattern = parseCasePattern(p);
  checkPattern(p, pattern);
  const guard = p.eat(Token.If) ? parseNamedExpression(p) : null;
  const body = parseBlock(p);
  return { start, end: p.previousEnd, pattern, guard, body };
}
