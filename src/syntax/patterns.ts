/** The patterns of a `case` clause. */

import { parseAtom, parseAttribute } from "./expressions.ts";
import { parseAlias } from "./imports.ts";
import {
  type ClassPatternNode,
  type Expression,
  type MappingPatternNode,
  type NameNode,
  NodeKind,
  type Pattern,
} from "./nodes.ts";
import type { Parser } from "./parser.ts";
import { startsExpression, Token } from "./tokens.ts";

/** What follows `case`: one pattern, or a sequence without brackets. */
export function parseCasePattern(p: Parser): Pattern {
  const start = p.start;
  const first = parseSequenceItem(p);
  if (p.token !== Token.Comma) return rejectStar(p, first);
  const items = [first];
  while (p.eat(Token.Comma) && startsExpression(p.token)) items.push(parseSequenceItem(p));
  return { kind: NodeKind.SequencePattern, start, end: p.previousEnd, items };
}

function rejectStar(p: Parser, pattern: Pattern): Pattern {
  if (pattern.kind === NodeKind.StarPattern) p.reportAt(pattern, "a starred name must stand in a sequence pattern");
  return pattern;
}

function parseSequenceItem(p: Parser): Pattern {
  const start = p.start;
  if (!p.eat(Token.Star)) return parsePattern(p);
  const name = p.expectName("a name after `*`");
  return { kind: NodeKind.StarPattern, start, end: p.previousEnd, name: unlessWildcard(name) };
}

function unlessWildcard(name: NameNode): NameNode | null {
  return name.name === "_" || name.name === "" ? null : name;
}

function parsePattern(p: Parser): Pattern {
  const start = p.start;
  let pattern = parseClosedPattern(p);
  if (p.token === Token.Bar) {
    const alternatives = [pattern];
    while (p.eat(Token.Bar)) alternatives.push(parseClosedPattern(p));
    pattern = { kind: NodeKind.OrPattern, start, end: p.previousEnd, alternatives };
  }
  const name = parseAlias(p);
  if (name === null) return pattern;
  if (name.name === "_") p.reportAt(name, "`_` cannot follow `as` in a pattern");
  return { kind: NodeKind.CapturePattern, start, end: p.previousEnd, pattern, name };
}

function parseClosedPattern(p: Parser): Pattern {
  const start = p.start;
  if (p.token === Token.LeftParen) return parseSequence(p, Token.RightParen);
  if (p.token === Token.LeftBracket) return parseSequence(p, Token.RightBracket);
  if (p.token === Token.LeftBrace) return parseMapping(p);
  const isName = p.token === Token.Name;
  const value = parseValue(p);
  if (isName && p.at(Token.LeftParen)) return parseClassPattern(p, value);
  const end = p.previousEnd;
  if (value.kind !== NodeKind.Name) return { kind: NodeKind.ValuePattern, start: Math.min(start, end), end, value };
  return { kind: NodeKind.CapturePattern, start, end, pattern: null, name: unlessWildcard(value) };
}

/** A literal or a name, which may be dotted. */
function parseValue(p: Parser): Expression {
  const { start, token } = p;
  if (token === Token.Name) {
    let value: Expression = p.takeName();
    while (p.token === Token.Dot) value = parseAttribute(p, value, start);
    return value;
  }
  if (token === Token.Number || token === Token.Minus || token === Token.Plus) return parseSignedNumber(p);
  if (token < Token.String || token > Token.Ellipsis) return p.missing("a pattern");
  if (token === Token.Ellipsis) p.expected("a pattern");
  const value = parseAtom(p);
  if (value.kind === NodeKind.FormattedString) p.reportAt(value, "an f-string or t-string cannot be a pattern");
  return value;
}

function parseSignedNumber(p: Parser): Expression {
  const start = p.start;
  const sign = p.eat(Token.Minus) ? "-" : p.eat(Token.Plus) ? "+" : null;
  const real = parseNumber(p);
  if (sign === "+") p.requireVersion(15, start, p.previousEnd, "a plus sign in a pattern");
  const left: Expression = sign
    ? { kind: NodeKind.Unary, start, end: p.previousEnd, operator: sign, operand: real }
    : real;
  if (p.token !== Token.Plus && p.token !== Token.Minus) return left;
  const operator = p.token === Token.Plus ? "+" : "-";
  p.next();
  const right = parseNumber(p);
  const end = p.previousEnd;
  if (isImaginary(real) || !isImaginary(right))
    p.report(start, end, "a pattern can add only a real and an imaginary part");
  return { kind: NodeKind.Binary, start, end, operator, left, right };
}

function parseNumber(p: Parser): Expression {
  return p.token === Token.Number ? parseAtom(p) : p.missing("a number");
}

function isImaginary(node: Expression): boolean {
  return node.kind === NodeKind.Number && node.form === "complex";
}

function parseSequence(p: Parser, closer: Token): Pattern {
  const start = p.start;
  const items: Pattern[] = [];
  let isGroup = false;
  p.open();
  if (p.hasItem(closer)) {
    items.push(parseSequenceItem(p));
    isGroup = closer === Token.RightParen && p.token === closer;
    while (p.hasNextItem(closer)) items.push(parseSequenceItem(p));
  }
  p.close(closer);
  return isGroup ? rejectStar(p, items[0]) : { kind: NodeKind.SequencePattern, start, end: p.previousEnd, items };
}

function parseMapping(p: Parser): Pattern {
  const start = p.start;
  const entries: MappingPatternNode["entries"][number][] = [];
  let rest: NameNode | null = null;
  p.open();
  for (let more = p.hasItem(Token.RightBrace); more; more = p.hasNextItem(Token.RightBrace)) {
    if (rest !== null) {
      p.fail(p.start, p.end, "nothing can follow `**` in a mapping pattern");
      break;
    }
    if (p.eat(Token.DoubleStar)) {
      const name = p.expectName("a name after `**`");
      if (name.name === "_") p.reportAt(name, "`**_` is not allowed: other keys are ignored anyway");
      rest = unlessWildcard(name);
      continue;
    }
    const key = parseValue(p);
    if (key.kind === NodeKind.Name) p.reportAt(key, "a key in a mapping pattern must be a literal or a dotted name");
    p.expect(Token.Colon, "`:` after the key");
    entries.push({ key, pattern: parsePattern(p) });
  }
  p.close(Token.RightBrace);
  return { kind: NodeKind.MappingPattern, start, end: p.previousEnd, entries, rest };
}

function parseClassPattern(p: Parser, cls: Expression): Pattern {
  const positional: Pattern[] = [];
  const keywords: ClassPatternNode["keywords"][number][] = [];
  p.open();
  for (let more = p.hasItem(Token.RightParen); more; more = p.hasNextItem(Token.RightParen)) {
    if (p.token === Token.Name && p.peek() === Token.Equal) {
      const name = p.expectIdentifier("a name");
      p.next();
      keywords.push({ name, pattern: parsePattern(p) });
    } else {
      const pattern = parsePattern(p);
      if (keywords.length > 0)
        p.fail(pattern.start, pattern.end, "a positional pattern cannot follow a keyword pattern");
      else positional.push(pattern);
    }
  }
  p.close(Token.RightParen);
  return { kind: NodeKind.ClassPattern, start: cls.start, end: p.previousEnd, cls, positional, keywords };
}
