/** Whether a text holds a word, for a text that may be asked about thousands of them. */

/** Making the filter costs about as much as this many searches. */
const SEARCHES_BEFORE_FILTER = 6;
/** Four codes of eight bits fill the window that is hashed. */
const WINDOW = 4;
const SCRAMBLE = 0x9e3779b1;
const FEWEST_BITS = 2 ** 8;
const MOST_BITS = 2 ** 18;

export class TextSearch {
  private searches = 0;
  /** A bit for the hash of each run of four characters in the text. A word with a run that lacks its bit is absent. */
  private filter: Int32Array | null = null;
  private readonly shift: number;

  constructor(private readonly text: string) {
    this.shift = Math.clz32(Math.min(Math.max(text.length, FEWEST_BITS), MOST_BITS) - 1);
  }

  holds(word: string): boolean {
    if (++this.searches > SEARCHES_BEFORE_FILTER && !this.mayHold(word)) return false;
    return this.text.includes(word);
  }

  private mayHold(word: string): boolean {
    this.filter ??= this.makeFilter();
    const { filter, shift } = this;
    let window = 0;
    for (let index = 0; index < word.length; index++) {
      window = (window << 8) | (word.charCodeAt(index) & 0xff);
      const bit = Math.imul(window, SCRAMBLE) >>> shift;
      if (index >= WINDOW - 1 && (filter[bit >>> 5] & (1 << bit)) === 0) return false;
    }
    return true;
  }

  private makeFilter(): Int32Array {
    const { text, shift } = this;
    const filter = new Int32Array(2 ** (32 - shift) / 32);
    let window = 0;
    for (let index = 0; index < text.length; index++) {
      window = (window << 8) | (text.charCodeAt(index) & 0xff);
      const bit = Math.imul(window, SCRAMBLE) >>> shift;
      filter[bit >>> 5] |= 1 << bit;
    }
    return filter;
  }
}
