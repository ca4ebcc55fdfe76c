/** Where a text holds a word, for a text that may be asked about thousands of them. */

/** Making the filter costs about as much as this many searches. */
const SEARCHES_BEFORE_FILTER = 12;
/** Four codes of eight bits fill the window that is hashed. */
const WINDOW = 4;
const SCRAMBLE = 0x9e3779b1;
const FEWEST_BITS = 2 ** 8;
const MOST_BITS = 2 ** 18;

const NOWHERE: readonly number[] = [];
const LETTER = /[A-Za-z]/;
const WORD_CHARACTER = /\w/;

export class TextSearch {
  private readonly found = new Map<string, readonly number[]>();
  private searches = 0;
  /** A bit for the hash of each run of four characters in the text. A word with a run that lacks its bit is absent. */
  private filter: Uint8Array | null = null;
  private readonly shift: number;

  constructor(private readonly text: string) {
    this.shift = Math.clz32(Math.min(Math.max(text.length >> 1, FEWEST_BITS), MOST_BITS) - 1);
  }

  /** Where it stands whole, in ascending order. Underscores may come before it, as they do in a private name. */
  offsetsOf(word: string): readonly number[] {
    if (++this.searches > SEARCHES_BEFORE_FILTER && !this.mayHold(word)) return NOWHERE;
    const known = this.found.get(word);
    if (known !== undefined) return known;
    const { text } = this;
    const offsets: number[] = [];
    for (let at = text.indexOf(word); at >= 0 && at < text.length; at = text.indexOf(word, at + 1))
      if (!LETTER.test(text.charAt(at - 1)) && !WORD_CHARACTER.test(text.charAt(at + word.length))) offsets.push(at);
    if (offsets.length > 0) this.found.set(word, offsets);
    return offsets;
  }

  private mayHold(word: string): boolean {
    this.filter ??= this.makeFilter();
    const { filter, shift } = this;
    let window = 0;
    for (let index = 0; index < word.length; index++) {
      window = (window << 8) | (word.charCodeAt(index) & 0xff);
      const bit = Math.imul(window, SCRAMBLE) >>> shift;
      if (index >= WINDOW - 1 && (filter[bit >>> 3] & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  }

  private makeFilter(): Uint8Array {
    const { text, shift } = this;
    const filter = new Uint8Array(2 ** (32 - shift) / 8);
    let window = 0;
    for (let index = 0; index < text.length; index++) {
      window = (window << 8) | (text.charCodeAt(index) & 0xff);
      const bit = Math.imul(window, SCRAMBLE) >>> shift;
      filter[bit >>> 3] |= 1 << (bit & 7);
    }
    return filter;
  }
}
