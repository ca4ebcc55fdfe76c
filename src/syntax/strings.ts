/** Adjacent string literals, and the fields of f-strings and t-strings. */

import { Char, isLineBreak, skipLineBreak } from "./characters.ts";
import { literalValue } from "./escapes.ts";
import { parseItemsOrYield, rejectStarred } from "./expressions.ts";
import { type Expression, type Interpolation, NodeKind } from "./nodes.ts";
import type { Parser } from "./parser.ts";
import { Prefix, quoteLength, skipString } from "./string-bounds.ts";
import { Token } from "./tokens.ts";

type Parts = (string | Interpolation)[];

/** The f-string or t-string being read. Its content ends at the parser's `limit`. */
interface Literal {
  readonly prefix: Prefix;
  readonly quotes: string;
  readonly parts: Parts;
}

export function parseStrings(p: Parser): Expression {
  const { start, prefix } = p;
  const isBytes = (prefix & Prefix.Bytes) !== 0;
  let value = "";
  let valueStart = -1;
  let parts: Parts | null = null;
  do {
    if (p.prefix !== prefix) checkAdjacent(p, prefix);
    const contentStart = Math.min(p.quote + quoteLength(p.codes, p.quote), p.contentEnd);
    if ((p.prefix & Prefix.Interpolated) !== 0) {
      parts ??= value === "" ? [] : [value];
      parseInterpolated(p, contentStart, parts);
    } else {
      const piece = literalValue(p, contentStart, p.contentEnd, p.prefix);
      valueStart = p.start === start && piece.length === p.contentEnd - contentStart ? contentStart : -1;
      if (parts === null) value += piece;
      else addText(parts, piece);
    }
    p.next();
  } while (p.token === Token.String);
  const end = p.previousEnd;
  if (parts === null) return { kind: NodeKind.String, start, end, isBytes, value, valueStart };
  return { kind: NodeKind.FormattedString, start, end, isTemplate: (prefix & Prefix.Template) !== 0, parts };
}

function checkAdjacent(p: Parser, firstPrefix: Prefix): void {
  const difference = firstPrefix ^ p.prefix;
  if ((difference & Prefix.Bytes) !== 0) p.fail(p.start, p.end, "bytes cannot be joined with other literals");
  if ((difference & Prefix.Template) !== 0) p.fail(p.start, p.end, "a t-string cannot be joined with other literals");
}

function addText(parts: Parts, text: string): void {
  if (text === "") return;
  const last = parts.at(-1);
  if (typeof last === "string") parts[parts.length - 1] = last + text;
  else parts.push(text);
}

/** Moves the scanner through the current token, and leaves it with that token's end. */
function parseInterpolated(p: Parser, contentStart: number, parts: Parts): void {
  const { start, end, prefix, limit } = p;
  if ((prefix & Prefix.Template) !== 0) p.requireVersion(14, start, end, "a t-string");
  const quotes = p.text.slice(p.quote, contentStart);
  p.limit = p.contentEnd;
  parseParts(p, { prefix, quotes, parts }, contentStart, 0);
  p.limit = limit;
  p.end = end;
}

/** Reads text and fields up to the end of the content or, in a format spec, up to its `}`. Returns that offset. */
function parseParts(p: Parser, literal: Literal, from: number, specDepth: number): number {
  const { codes, limit } = p;
  const { prefix, parts } = literal;
  let textStart = from;
  let offset = from;
  while (offset < limit) {
    const code = codes[offset];
    if (code === Char.Backslash) offset = skipEscape(p, offset, prefix);
    else if (code !== Char.LeftBrace && code !== Char.RightBrace) {
      if (specDepth > 0 && isLineBreak(code)) checkLineBreakInSpec(p, literal, offset);
      offset++;
    } else if (specDepth === 0 && codes[offset + 1] === code) {
      addText(parts, literalValue(p, textStart, offset + 1, prefix));
      textStart = offset += 2;
    } else if (code === Char.LeftBrace) {
      addText(parts, literalValue(p, textStart, offset, prefix));
      textStart = offset = parseField(p, literal, offset, specDepth);
    } else if (specDepth === 0) {
      p.fail(offset, ++offset, "a single `}` must be written `}}` in an f-string");
    } else break;
  }
  offset = Math.min(offset, limit);
  addText(parts, literalValue(p, textStart, offset, prefix));
  return offset;
}

/** Python 3.12 and the first releases of 3.13 let this through. */
function checkLineBreakInSpec(p: Parser, literal: Literal, offset: number): void {
  const minor = p.source.options.minor;
  if (literal.quotes.length === 3 || minor === 12 || minor === 13) return;
  p.fail(offset, offset, "a format spec can span lines only in a triple-quoted string");
}

/** A backslash does not hide a brace, but the braces of `\N{...}` are no field. */
function skipEscape({ codes, limit }: Parser, backslash: number, prefix: Prefix): number {
  const escaped = codes[backslash + 1];
  if (escaped === Char.LeftBrace || escaped === Char.RightBrace) return backslash + 1;
  let end = skipLineBreak(codes, backslash + 1);
  if (escaped === Char.UpperN && codes[end] === Char.LeftBrace && (prefix & Prefix.Raw) === 0) {
    while (end < limit && codes[end++] !== Char.RightBrace);
  }
  return end;
}

const MAX_SPEC_DEPTH = 2;

/** Returns the offset after the field's `}`. */
function parseField(p: Parser, literal: Literal, start: number, specDepth: number): number {
  if (specDepth > MAX_SPEC_DEPTH) p.fail(start, start + 1, "format specs are nested too deeply");
  p.start = start;
  p.end = start + 1;
  p.open();
  const value = rejectStarred(p, parseItemsOrYield(p));
  const last = value.kind === NodeKind.Tuple ? value.items.at(-1) : value;
  if (last?.kind === NodeKind.Lambda && last.end === p.previousEnd) {
    p.fail(last.start, last.end, "`lambda` needs parentheses in an f-string");
  }
  if (!p.supports(12)) checkFieldBefore312(p, literal.quotes, start + 1, p.start);
  const showsSource = p.eat(Token.Equal);
  if (showsSource) addText(literal.parts, literalValue(p, start + 1, p.start, Prefix.Raw));
  let conversion = p.token === Token.Bang ? parseConversion(p) : "";
  let formatSpec: Parts | null = null;
  let close = p.start;
  if (p.token === Token.Colon || p.token === Token.Walrus) {
    formatSpec = [];
    close = parseParts(p, { ...literal, parts: formatSpec }, p.start + 1, specDepth + 1);
  } else if (showsSource) conversion ||= "r";
  const isClosed = close < p.limit && p.codes[close] === Char.RightBrace;
  if (!isClosed && formatSpec !== null) p.fail(start, start + 1, "`{` was never closed");
  else if (!isClosed) p.expected("`}`");
  p.depth--;
  const end = isClosed ? close + 1 : p.limit;
  literal.parts.push({ start, end, value, conversion, formatSpec });
  return end;
}

function parseConversion(p: Parser): Interpolation["conversion"] {
  const bang = p.start;
  p.next();
  const name = p.token === Token.Name && p.start === bang + 1 ? p.name : "";
  const isKnown = name === "r" || name === "s" || name === "a";
  if (!isKnown) p.fail(bang, bang + 1, "`r`, `s` or `a` must directly follow `!`");
  p.eat(Token.Name);
  return isKnown ? name : "";
}

/** Before PEP 701, the literal was first read as a plain string and only then searched for fields. */
function checkFieldBefore312(p: Parser, quotes: string, start: number, end: number): void {
  const field = p.text.slice(start, end);
  let feature = "";
  if (field.includes(quotes)) feature = "reusing the enclosing quotes";
  else if (field.includes("\\")) feature = "a backslash";
  else if (field.includes("#") && hasComment(p, start, end)) feature = "a comment";
  else if (quotes.length === 1 && field.includes("\n")) feature = "a line break";
  const isReported = (p.problems.at(-1)?.start ?? -1) >= start;
  if (feature !== "" && !isReported) p.requireVersion(12, start, end, `${feature} in an f-string field`);
}

function hasComment({ text, codes }: Parser, start: number, end: number): boolean {
  for (let offset = start; offset >= start && offset < end; ) {
    const code = codes[offset];
    if (code === Char.Hash) return true;
    offset = code === Char.Quote || code === Char.DoubleQuote ? skipString(text, codes, offset, 0) : offset + 1;
  }
  return false;
}
