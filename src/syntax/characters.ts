/** Character codes, and the byte view of a text that the scanner reads. */

export enum Char {
  /** Stands after the text, so that no loop needs a bounds check. */
  End = 0,
  Tab = 9,
  LineFeed = 10,
  FormFeed = 12,
  CarriageReturn = 13,
  Space = 32,
  Bang = 33,
  DoubleQuote = 34,
  Hash = 35,
  Percent = 37,
  Ampersand = 38,
  Quote = 39,
  LeftParen = 40,
  RightParen = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Less = 60,
  Equal = 61,
  Greater = 62,
  At = 64,
  UpperN = 78,
  LeftBracket = 91,
  Backslash = 92,
  RightBracket = 93,
  Caret = 94,
  Underscore = 95,
  Backtick = 96,
  B = 98,
  E = 101,
  F = 102,
  J = 106,
  L = 108,
  O = 111,
  R = 114,
  T = 116,
  U = 117,
  X = 120,
  LeftBrace = 123,
  Bar = 124,
  RightBrace = 125,
  /** Stands for NUL and for all that is not ASCII: the text itself says which. */
  Other = 127,
}

export function toLowerCase(letter: number): number {
  return letter | 0x20;
}

/** A table by character code that holds 1 for each of the characters. */
export function characterSet(characters: string): Uint8Array {
  const table = new Uint8Array(128);
  for (let index = 0; index < characters.length; index++) table[characters.charCodeAt(index)] = 1;
  return table;
}

export const NAME_CHARACTERS = characterSet("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");

export function isDigit(code: number): boolean {
  return code >= Char.Zero && code <= Char.Nine;
}

export function isLineBreak(code: number): boolean {
  return code === Char.LineFeed || code === Char.CarriageReturn;
}

/** The offset after the line break at `offset`, where CRLF is one break. */
export function skipLineBreak(codes: Uint8Array, offset: number): number {
  return codes[offset] === Char.CarriageReturn && codes[offset + 1] === Char.LineFeed ? offset + 2 : offset + 1;
}

const encoder = new TextEncoder();
const LOOKAHEAD = 4;

/** One byte for each UTF-16 unit. Indexing bytes is much cheaper than `charCodeAt` in code that is not yet optimised. */
export function toCodes(text: string): Uint8Array {
  const codes = new Uint8Array(text.length + LOOKAHEAD);
  const { read, written } = encoder.encodeInto(text, codes);
  if (read !== text.length || written !== read || text.includes("\0")) {
    encoder.encodeInto(text.replace(/[\0\x80-\uffff]/g, "\x7f"), codes);
    codes.fill(Char.End, text.length);
  }
  return codes;
}
