/** Finds where a string literal ends, without reading what it says. The scanner and the skim both rely on it. */

import { Char, isLineBreak, NAME_CHARACTERS, skipLineBreak, toLowerCase } from "./characters.ts";
import { MAX_BRACKET_DEPTH } from "./limits.ts";

export const UNTERMINATED = -1;

export enum Prefix {
  None = 0,
  Raw = 1,
  Bytes = 2,
  Format = 4,
  Template = 8,
  Unicode = 16,
  Invalid = 32,
  Interpolated = Format | Template,
}

function prefixLetter(code: number): Prefix {
  switch (toLowerCase(code)) {
    case Char.R:
      return Prefix.Raw;
    case Char.B:
      return Prefix.Bytes;
    case Char.F:
      return Prefix.Format;
    case Char.T:
      return Prefix.Template;
    case Char.U:
      return Prefix.Unicode;
    default:
      return Prefix.Invalid;
  }
}

/** What the letters from `start` up to the quote mean. Python 2's `ur` is let through, to be named later. */
export function readPrefix(codes: Uint8Array, start: number, quote: number): Prefix {
  if (quote - start > 2) return Prefix.Invalid;
  const first = prefixLetter(codes[start]);
  if (quote - start === 1) return first;
  const second = prefixLetter(codes[start + 1]);
  const hasOneRaw = (first === Prefix.Raw) !== (second === Prefix.Raw);
  return hasOneRaw && ((first | second) & Prefix.Invalid) === 0 ? first | second : Prefix.Invalid;
}

export function quoteLength(codes: Uint8Array, quote: number): number {
  return codes[quote + 1] === codes[quote] && codes[quote + 2] === codes[quote] ? 3 : 1;
}

/** The end of the literal whose opening quote is at `quote`, for a caller that has not looked at its prefix. */
export function skipString(text: string, codes: Uint8Array, quote: number, depth: number): number {
  let start = quote;
  while (start > 0 && quote - start < 3 && NAME_CHARACTERS[codes[start - 1]] === 1) start--;
  return start < quote && (readPrefix(codes, start, quote) & Prefix.Interpolated) !== 0
    ? skipInterpolatedString(text, codes, quote, depth)
    : skipPlainString(text, codes, quote);
}

export function skipPlainString(text: string, codes: Uint8Array, quote: number): number {
  if (quoteLength(codes, quote) === 3) return skipTripleQuoted(text, codes, quote);
  const stop = stopOfSingleQuoted(codes, quote);
  return codes[stop] === codes[quote] ? stop + 1 : UNTERMINATED;
}

/** The offset of the closing quote, or of the end of the line if there is none. */
export function stopOfSingleQuoted(codes: Uint8Array, quote: number): number {
  const mark = codes[quote];
  let offset = quote + 1;
  for (;;) {
    const code = codes[offset];
    if (code === mark) return offset;
    if (code === Char.Backslash && codes[offset + 1] !== Char.End) offset = skipLineBreak(codes, offset + 1);
    else if (code > Char.CarriageReturn || (code !== Char.End && !isLineBreak(code))) offset++;
    else return offset;
  }
}

/** Docstrings are much of a file, so the engine's own search runs over them. */
function skipTripleQuoted(text: string, codes: Uint8Array, quote: number): number {
  const marks = codes[quote] === Char.Quote ? "'''" : '"""';
  for (let close = text.indexOf(marks, quote + 3); close >= 0; close = text.indexOf(marks, close + 1)) {
    let backslashes = 0;
    while (codes[close - 1 - backslashes] === Char.Backslash) backslashes++;
    if (backslashes % 2 === 0) return close + 3;
  }
  return UNTERMINATED;
}

/** Since Python 3.12 a field may hold any expression, even one with the same quotes, so fields must be followed. */
export function skipInterpolatedString(text: string, codes: Uint8Array, quote: number, depth: number): number {
  if (depth > MAX_BRACKET_DEPTH) return UNTERMINATED;
  const mark = codes[quote];
  const length = quoteLength(codes, quote);
  let openSpecs = 0;
  let offset = quote + length;
  for (;;) {
    const code = codes[offset];
    if (code === mark && (length === 1 || quoteLength(codes, offset) === 3)) return offset + length;
    if (code === Char.End || (length === 1 && openSpecs === 0 && isLineBreak(code))) return UNTERMINATED;
    offset++;
    if (code === Char.Backslash) {
      const escaped = codes[offset];
      const isSkipped = escaped !== Char.LeftBrace && escaped !== Char.RightBrace && escaped !== Char.End;
      if (isSkipped) offset = skipLineBreak(codes, offset);
    } else if (code === Char.RightBrace) {
      if (openSpecs > 0) openSpecs--;
    } else if (code === Char.LeftBrace) {
      if (openSpecs === 0 && codes[offset] === Char.LeftBrace) {
        offset++;
        continue;
      }
      offset = skipFieldExpression(text, codes, offset, depth);
      if (offset === UNTERMINATED) return UNTERMINATED;
      if (codes[offset++] === Char.Colon) openSpecs++;
    }
  }
}

/** The offset of the `:` or `}` that ends the expression of a field. */
function skipFieldExpression(text: string, codes: Uint8Array, start: number, depth: number): number {
  let brackets = 0;
  for (let offset = start; ; offset++) {
    switch (codes[offset]) {
      case Char.End:
        return UNTERMINATED;
      case Char.LeftParen:
      case Char.LeftBracket:
      case Char.LeftBrace:
        brackets++;
        break;
      case Char.RightParen:
      case Char.RightBracket:
        if (--brackets < 0) return UNTERMINATED;
        break;
      case Char.RightBrace:
        if (--brackets < 0) return offset;
        break;
      case Char.Colon:
        if (brackets === 0) return offset;
        break;
      case Char.Hash:
        while (codes[offset + 1] !== Char.End && !isLineBreak(codes[offset + 1])) offset++;
        break;
      case Char.Quote:
      case Char.DoubleQuote: {
        const end = skipString(text, codes, offset, depth + 1);
        if (end === UNTERMINATED) return UNTERMINATED;
        offset = end - 1;
      }
    }
  }
}
