/** Bytes to text as CPython does it (PEP 263), with one error that names the cause when it would refuse them. */

import { Char, isLineBreak, skipLineBreak } from "./characters.ts";
import { type Decoder, decodeLatin1, decoderFor, findCodec, isAscii } from "./codecs.ts";
import { MAX_SOURCE_SIZE, TOO_LARGE } from "./limits.ts";

export type Decoded = { readonly text: string } | { readonly error: string };

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const UTF8_MARK = [0xef, 0xbb, 0xbf];
const DECLARATION = /^[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/;

/** The text has no byte-order mark, and keeps its line breaks as they are. */
export function decodeSource(bytes: Uint8Array): Decoded {
  if (bytes.length > MAX_SOURCE_SIZE) return { error: TOO_LARGE };
  const nul = bytes.indexOf(0);
  if (nul >= 0 || bytes[0] >= 0xfe) {
    const wide = guessWideEncoding(bytes);
    if (wide !== null) return { error: `the file is in ${wide}, which Python does not read; save it as UTF-8` };
    if (nul >= 0) return { error: `line ${lineOf(bytes, nul)} holds a NUL byte, which Python source cannot` };
  }
  const hasMark = startsWith(bytes, UTF8_MARK);
  const content = hasMark ? bytes.subarray(UTF8_MARK.length) : bytes;
  const declared = findDeclaration(content);
  if (declared === null) {
    return decode(content, decodeUtf8, "UTF-8, and no other encoding is declared (as in `# coding: latin-1`)");
  }
  // Beside a mark, CPython takes only these spellings.
  if (hasMark && !/^utf[-_]8($|[-_])/i.test(declared)) {
    return { error: `the file starts with a UTF-8 byte-order mark, so it must declare \`utf-8\`, not \`${declared}\`` };
  }
  return decodeDeclared(content, declared);
}

function decodeDeclared(bytes: Uint8Array, declared: string): Decoded {
  if (/^u(tf)?[-_]?(16|32)/i.test(declared)) {
    return { error: `the file declares \`${declared}\`, which Python does not read; save it as UTF-8` };
  }
  const codec = findCodec(declared);
  if (codec === null) return { error: `the file declares the unknown encoding \`${declared}\`` };
  const decoder = codec === "utf-8" ? decodeUtf8 : decoderFor(codec);
  if (decoder !== null) return decode(bytes, decoder, `\`${declared}\`, the declared encoding`);
  if (isAscii(bytes)) return { text: decodeLatin1(bytes) };
  return { error: `classwise cannot decode \`${declared}\`; save the file as UTF-8` };
}

function decodeUtf8(bytes: Uint8Array): string | null {
  try {
    return utf8.decode(bytes);
  } catch {
    return null;
  }
}

function decode(bytes: Uint8Array, decoder: Decoder, encoding: string): Decoded {
  const text = decoder(bytes);
  return text !== null ? { text } : { error: `line ${firstInvalidLine(bytes, decoder)} is not valid ${encoding}` };
}

function firstInvalidLine(bytes: Uint8Array, decoder: Decoder): number {
  let line = 1;
  for (let start = 0; start < bytes.length; line++) {
    const end = endOfLine(bytes, start);
    const content = bytes.subarray(start, end);
    if (!isAscii(content) && decoder(content) === null) return line;
    start = skipLineBreak(bytes, end);
  }
  return 1;
}

/** A declaration is a comment on the first line, or on the second if the first holds no code. */
function findDeclaration(bytes: Uint8Array): string | null {
  let start = 0;
  for (let line = 1; line <= 2; line++) {
    while (bytes[start] === Char.Space || bytes[start] === Char.Tab || bytes[start] === Char.FormFeed) start++;
    if (bytes[start] !== Char.Hash && !isLineBreak(bytes[start])) return null;
    const end = endOfLine(bytes, start);
    const declaration = DECLARATION.exec(decodeLatin1(bytes.subarray(start, end)));
    if (declaration !== null) return declaration[1];
    start = skipLineBreak(bytes, end);
  }
  return null;
}

/** By its byte-order mark, or by the NULs around the first two characters if those are ASCII. */
function guessWideEncoding(bytes: Uint8Array): string | null {
  if (startsWith(bytes, [0xff, 0xfe, 0, 0]) || startsWith(bytes, [0, 0, 0xfe, 0xff])) return "UTF-32";
  if (startsWith(bytes, [0xff, 0xfe]) || startsWith(bytes, [0xfe, 0xff])) return "UTF-16";
  const shape = Array.from(bytes.subarray(0, 8), (byte) => (byte === 0 ? "0" : "x")).join("");
  if (shape === "x000x000" || shape === "000x000x") return "UTF-32";
  return shape.startsWith("x0x0") || shape.startsWith("0x0x") ? "UTF-16" : null;
}

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function endOfLine(bytes: Uint8Array, start: number): number {
  let end = start;
  while (end < bytes.length && !isLineBreak(bytes[end])) end++;
  return end;
}

function lineOf(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let end = endOfLine(bytes, 0); end < offset; end = endOfLine(bytes, skipLineBreak(bytes, end))) line++;
  return line;
}
