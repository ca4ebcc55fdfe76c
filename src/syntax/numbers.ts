/** Number literals: where they end, whether they are well formed, and their values. */

import { Char, characterSet, isDigit, NAME_CHARACTERS, toLowerCase } from "./characters.ts";
import { NodeKind, type NumberNode } from "./nodes.ts";
import { PYTHON_2 } from "./python2.ts";
import type { Scanner } from "./scanner.ts";

const DECIMAL = characterSet("0123456789");
const HEXADECIMAL = characterSet("0123456789abcdefABCDEF");
const OCTAL = characterSet("01234567");
const BINARY = characterSet("01");

/** `1if x else 2` is deprecated but legal. */
const KEYWORDS_AFTER_NUMBER = ["and", "else", "for", "if", "in", "is", "not", "or"];
/** CPython refuses more, because converting them takes quadratic time. */
const MAX_DECIMAL_DIGITS = 4300;

function digitsOfRadix(codes: Uint8Array, start: number): Uint8Array {
  if (codes[start] !== Char.Zero) return DECIMAL;
  const letter = toLowerCase(codes[start + 1]);
  return letter === Char.X ? HEXADECIMAL : letter === Char.O ? OCTAL : letter === Char.B ? BINARY : DECIMAL;
}

/** Skips digits, each of which may have one underscore before it. */
function skipDigits(codes: Uint8Array, start: number, digits: Uint8Array): number {
  let offset = start;
  for (;;) {
    if (digits[codes[offset]] === 1) offset++;
    else if (codes[offset] === Char.Underscore && digits[codes[offset + 1]] === 1) offset += 2;
    else return offset;
  }
}

/** Returns the end of the number at `start`, and leaves its form in the scanner. */
export function scanNumber(scanner: Scanner, start: number): number {
  const { codes, text } = scanner;
  const digits = digitsOfRadix(codes, start);
  scanner.numberForm = "int";
  let end = digits === DECIMAL ? scanDecimal(scanner, start) : skipDigits(codes, start + 2, digits);
  const lacksDigits = digits !== DECIMAL && end === start + 2;
  if (lacksDigits || (NAME_CHARACTERS[codes[end]] === 1 && !isKeywordAt(text, end))) {
    const suffix = end;
    while (NAME_CHARACTERS[codes[end]] === 1) end++;
    const isLong = end === suffix + 1 && toLowerCase(codes[suffix]) === Char.L;
    scanner.fail(start, end, isLong ? PYTHON_2.long : "invalid number literal");
    scanner.numberForm = null;
  } else if (end - start > 1 && digits === DECIMAL && scanner.numberForm === "int") {
    checkDecimalInteger(scanner, start, end);
  }
  return end;
}

function isKeywordAt(text: string, offset: number): boolean {
  return KEYWORDS_AFTER_NUMBER.some((keyword) => text.startsWith(keyword, offset));
}

function scanDecimal(scanner: Scanner, start: number): number {
  const codes = scanner.codes;
  let end = skipDigits(codes, start, DECIMAL);
  if (codes[end] === Char.Dot) {
    scanner.numberForm = "float";
    end = isDigit(codes[end + 1]) ? skipDigits(codes, end + 1, DECIMAL) : end + 1;
  }
  if (toLowerCase(codes[end]) === Char.E) {
    const exponent = codes[end + 1] === Char.Plus || codes[end + 1] === Char.Minus ? end + 2 : end + 1;
    if (isDigit(codes[exponent])) {
      scanner.numberForm = "float";
      end = skipDigits(codes, exponent, DECIMAL);
    }
  }
  if (toLowerCase(codes[end]) !== Char.J) return end;
  scanner.numberForm = "complex";
  return end + 1;
}

function checkDecimalInteger(scanner: Scanner, start: number, end: number): void {
  if (scanner.codes[start] === Char.Zero) {
    if (/[1-9]/.test(scanner.text.slice(start, end))) scanner.fail(start, end, PYTHON_2.octal);
  } else if (end - start > MAX_DECIMAL_DIGITS && digitsOf(scanner.text, start, end).length > MAX_DECIMAL_DIGITS) {
    scanner.fail(start, end, `a decimal integer may have at most ${MAX_DECIMAL_DIGITS} digits`);
    scanner.numberForm = null;
  }
}

function digitsOf(text: string, start: number, end: number): string {
  const written = text.slice(start, end);
  return written.includes("_") ? written.replaceAll("_", "") : written;
}

/** The node for the scanner's current token, a well-formed number. */
export function numberNode(scanner: Scanner, form: NumberNode["form"]): NumberNode {
  const { start, end } = scanner;
  let value: number | bigint = scanner.codes[start] - Char.Zero;
  if (end - start > 1) {
    const digits = digitsOf(scanner.text, start, form === "complex" ? end - 1 : end);
    value = Number(digits);
    if (form === "int" && value > Number.MAX_SAFE_INTEGER) value = BigInt(digits);
  }
  return { kind: NodeKind.Number, start, end, form, value };
}
