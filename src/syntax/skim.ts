/** Passes over code without making tokens: only strings, brackets, comments and line breaks matter. */

import { Char, characterSet, isLineBreak, skipLineBreak } from "./characters.ts";
import type { Scanner } from "./scanner.ts";
import { skipString, UNTERMINATED } from "./string-bounds.ts";

const SIGNIFICANT = characterSet("\0\n\r#\\'\"()[]{}");
const TRAILING_SPACE = characterSet(" \t\f\n\r\\");

/** The offset of the comment or line break that ends the logical line, or `UNTERMINATED` if it is malformed. */
export function skimLine(text: string, codes: Uint8Array, start: number): number {
  const significant = SIGNIFICANT;
  let depth = 0;
  let offset = start;
  for (;;) {
    let code = codes[offset];
    while (significant[code] === 0) code = codes[++offset];
    if (code === Char.LeftParen || code === Char.LeftBracket || code === Char.LeftBrace) {
      depth++;
      offset++;
    } else if (code === Char.RightParen || code === Char.RightBracket || code === Char.RightBrace) {
      if (--depth < 0) return UNTERMINATED;
      offset++;
    } else if (code === Char.DoubleQuote || code === Char.Quote) {
      offset = skipString(text, codes, offset, 0);
      if (offset === UNTERMINATED) return UNTERMINATED;
    } else if (code === Char.Backslash) {
      if (!isLineBreak(codes[offset + 1])) return UNTERMINATED;
      offset = skipLineBreak(codes, offset + 1);
    } else if (depth === 0) {
      return offset;
    } else if (code === Char.End) {
      return UNTERMINATED;
    } else if (code === Char.Hash) {
      while (code !== Char.LineFeed && code !== Char.CarriageReturn && code !== Char.End) code = codes[++offset];
    } else {
      offset++;
    }
  }
}

/** The end of the last token of a logical line that `skimLine` ended at `lineEnd`. */
export function lastTokenEnd(codes: Uint8Array, lineEnd: number): number {
  let end = lineEnd;
  while (TRAILING_SPACE[codes[end - 1]] === 1) end--;
  return end;
}

/** Moves the scanner from the first token of a block to the first one after it. If that fails, it stays. */
export function skimBlock(scanner: Scanner, headerIndent: number): boolean {
  const { text, codes, indent } = scanner;
  let lineStart = scanner.start;
  let lineEnd: number;
  do {
    lineEnd = skimLine(text, codes, lineStart);
    if (lineEnd === UNTERMINATED) {
      scanner.indent = indent;
      return false;
    }
    lineStart = scanner.skipToCode(lineEnd);
  } while (scanner.indent > headerIndent);
  scanner.previousEnd = lastTokenEnd(codes, lineEnd);
  scanner.startLine(lineEnd);
  return true;
}

const PLACEHOLDER_BODY = ": ...";

/** Moves the scanner to the end of its logical line if that ends with `: ...`. Otherwise it stays. */
export function skimPlaceholder(scanner: Scanner): boolean {
  const lineEnd = skimLine(scanner.text, scanner.codes, scanner.start);
  const end = lineEnd === UNTERMINATED ? 0 : lastTokenEnd(scanner.codes, lineEnd);
  if (!scanner.text.endsWith(PLACEHOLDER_BODY, end)) return false;
  scanner.previousEnd = end;
  scanner.scan(end);
  return true;
}
