/**
 * The table of identifiers, shared by all files. A name that was seen before is found from its character codes
 * without making a string. Keywords are the first entries, so the same look-up tells them from names.
 */

import { KEYWORDS, type Token } from "./tokens.ts";

/** A name's hash takes in each code as `(hash * Factor + code) & Mask`. The scanner does that itself, to save a call. */
export enum Hash {
  Factor = 75,
  Mask = 0xffff,
}

/** For each hash, the newest entry; 0 for none. */
const buckets = new Int32Array(Hash.Mask + 1);
const olderEntry: number[] = [0];
/** The codes of entry `n` stand in `spellings` from `spellingEnd[n - 1]` to `spellingEnd[n]`. */
const spellingEnd: number[] = [0];
let spellings = new Uint8Array(1 << 16);

/** By entry. */
export const NAMES: string[] = [""];
/** By entry, for the entries that are keywords. */
export const KEYWORD_TOKENS: Token[] = [0];

/** The entry for the ASCII name from `start` to `end`. */
export function findName(text: string, codes: Uint8Array, start: number, end: number, hash: number): number {
  const known = spellings;
  const ends = spellingEnd;
  for (let entry = buckets[hash]; entry !== 0; entry = olderEntry[entry]) {
    let spelling = ends[entry - 1];
    if (ends[entry] - spelling !== end - start) continue;
    let offset = start;
    while (offset < end && codes[offset] === known[spelling++]) offset++;
    if (offset === end) return entry;
  }
  return addName(text.slice(start, end), hash);
}

function addName(name: string, hash: number): number {
  const entry = NAMES.length;
  const start = spellingEnd[entry - 1];
  if (start + name.length > spellings.length) {
    const larger = new Uint8Array((start + name.length) * 2);
    larger.set(spellings);
    spellings = larger;
  }
  for (let index = 0; index < name.length; index++) spellings[start + index] = name.charCodeAt(index);
  spellingEnd.push(start + name.length);
  olderEntry.push(buckets[hash]);
  buckets[hash] = entry;
  NAMES.push(internalize(name));
  return entry;
}

/** A registered symbol's key is the engine's one copy of a string: it compares by address, and keeps no source text alive. */
function internalize(name: string): string {
  return Symbol.for(name).description ?? name;
}

for (const keyword of Object.keys(KEYWORDS)) {
  let hash = 0;
  for (let index = 0; index < keyword.length; index++) {
    hash = (hash * Hash.Factor + keyword.charCodeAt(index)) & Hash.Mask;
  }
  KEYWORD_TOKENS[addName(keyword, hash)] = KEYWORDS[keyword];
}

// As regular expression literals, these would have their Unicode tables looked up at every start of the program.
const UNICODE_NAME = "[_\\p{XID_Start}]\\p{XID_Continue}*";
const UNPRINTABLE = "[\\p{C}\\p{Z}\\p{M}]";
let unicodeName: RegExp | undefined;

/** The identifier at `start` as it is written, or "" if none starts there. */
export function matchUnicodeName(text: string, start: number): string {
  unicodeName ??= new RegExp(UNICODE_NAME, "uy");
  unicodeName.lastIndex = start;
  return unicodeName.exec(text)?.[0] ?? "";
}

/** The problem with a character that starts no token. One that could disturb a terminal is not quoted. */
export function describeInvalidCharacter(codePoint: number): string {
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  const character = String.fromCodePoint(codePoint);
  return new RegExp(UNPRINTABLE, "u").test(character)
    ? `invalid non-printable character ${number}`
    : `invalid character \`${character}\` (${number})`;
}
