/** The text between the quotes of a literal, turned into its value. */

import type { Parser } from "./parser.ts";
import { Prefix } from "./string-bounds.ts";

const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

const BYTES_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|.)/gs;
const TEXT_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[\w -]+\}|.)/gs;
const MAX_CODE_POINT = 0x10ffff;

/** The value of the text from `start` to `end`. Any escape makes it shorter than that text. */
export function literalValue(p: Parser, start: number, end: number, prefix: Prefix): string {
  let value = p.text.slice(start, end);
  if (p.source.hasCarriageReturns) value = value.replace(/\r\n?/g, "\n");
  const isBytes = (prefix & Prefix.Bytes) !== 0;
  if (isBytes && /[\x80-\uffff]/.test(value)) p.report(start, end, "a bytes literal can hold only ASCII characters");
  if ((prefix & Prefix.Raw) !== 0 || !value.includes("\\")) return value;
  return decodeEscapes(p, value, isBytes, start, end);
}

function decodeEscapes(p: Parser, written: string, isBytes: boolean, start: number, end: number): string {
  let malformed = "";
  const value = written.replace(isBytes ? BYTES_ESCAPE : TEXT_ESCAPE, (sequence) => {
    const decoded = SIMPLE_ESCAPES[sequence[1]] ?? decodeCodePoint(sequence, isBytes);
    if (decoded === null) malformed ||= sequence;
    return decoded ?? sequence;
  });
  if (malformed !== "") p.report(start, end, `malformed \`${malformed}\` escape; for a backslash, write \`\\\\\``);
  return value;
}

/** `null` if CPython refuses the escape. One that it does not know stays as it is. */
function decodeCodePoint(sequence: string, isBytes: boolean): string | null {
  const letter = sequence[1];
  if (letter >= "0" && letter <= "7") {
    const code = Number.parseInt(sequence.slice(1), 8);
    return String.fromCharCode(isBytes ? code & 0xff : code);
  }
  if (!(isBytes ? "x" : "xuUN").includes(letter)) return sequence;
  if (sequence.length === 2) return null;
  // JavaScript has no table of character names, so `\N{...}` stands for itself.
  if (letter === "N") return sequence;
  const code = Number.parseInt(sequence.slice(2), 16);
  return code > MAX_CODE_POINT ? null : String.fromCodePoint(code);
}
