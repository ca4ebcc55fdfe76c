/** Where a text holds a word, for a text that may be asked about thousands of them. */

import { Char } from "../syntax/characters.ts";

/** Making the filter costs about as much as this many searches. */
const SEARCHES_BEFORE_FILTER = 12;
const SCRAMBLE = 0x9e3779b1;
const FEWEST_BITS = 2 ** 8;
const MOST_BITS = 2 ** 18;

const NOWHERE: readonly number[] = [];
/** Underscores may come before a word, as they do in `_size` and `_Box__size`. */
const WORD_START = /(?<=(?:^|\W)_*|__)/y;
const WORD_CHARACTER = /\w/;
const IS_IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(WORD_CHARACTER.test(String.fromCharCode(code))),
);

export class TextSearch {
  private readonly found = new Map<string, readonly number[]>();
  private searches = 0;
  /** A bit for the hash of each word in the text. A word that lacks its bit is absent. */
  private filter: Uint8Array | null = null;
  private readonly shift: number;

  constructor(private readonly text: string) {
    this.shift = Math.clz32(Math.min(Math.max(text.length, FEWEST_BITS), MOST_BITS) - 1);
  }

  /** Where it stands whole, in ascending order. It starts with no underscore. */
  offsetsOf(word: string): readonly number[] {
    if (++this.searches > SEARCHES_BEFORE_FILTER && !this.mayHold(word)) return NOWHERE;
    const known = this.found.get(word);
    if (known !== undefined) return known;
    const { text } = this;
    const offsets: number[] = [];
    for (let at = text.indexOf(word); at >= 0 && at < text.length; at = text.indexOf(word, at + 1)) {
      WORD_START.lastIndex = at;
      if (!WORD_CHARACTER.test(text.charAt(at + word.length)) && WORD_START.test(text)) offsets.push(at);
    }
    if (offsets.length > 0) this.found.set(word, offsets);
    return offsets;
  }

  private mayHold(word: string): boolean {
    this.filter ??= this.makeFilter();
    if (word !== asked.word) asked = { word, hash: hashWords(word, null, 0) };
    const bit = Math.imul(asked.hash, SCRAMBLE) >>> this.shift;
    return (this.filter[bit >>> 3] & (1 << (bit & 7))) !== 0;
  }

  private makeFilter(): Uint8Array {
    const filter = new Uint8Array(2 ** (32 - this.shift) / 8);
    hashWords(this.text, filter, this.shift);
    return filter;
  }
}

/** One word is mostly asked of many texts in a row. */
let asked = { word: "", hash: 0 };

/** Hashes each word from the last place in it where a word may start, and sets that bit. Returns the last hash. */
function hashWords(text: string, filter: Uint8Array | null, shift: number): number {
  let hash = 0;
  let last = 0;
  // How many end the word so far, and -1 outside one.
  let underscores = -1;
  for (let index = 0; index <= text.length; index++) {
    const code = index < text.length ? text.charCodeAt(index) : 0;
    if (code === Char.Underscore) underscores = underscores < 0 ? 2 : underscores + 1;
    else if (code < IS_IN_WORD.length && IS_IN_WORD[code] === 1) {
      hash = ((underscores === 0 || underscores === 1 ? Math.imul(hash, 31) : 0) + code) | 0;
      underscores = 0;
    } else if (underscores >= 0) {
      const bit = Math.imul(hash, SCRAMBLE) >>> shift;
      if (filter !== null) filter[bit >>> 3] |= 1 << (bit & 7);
      last = hash;
      underscores = -1;
    }
  }
  return last;
}
