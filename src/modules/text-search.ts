/** Whether a text holds a word, for a text that may be asked about thousands of them, or that need not be read at all. */

/** Making the filter costs about as much as this many searches. */
const SEARCHES_BEFORE_FILTER = 12;
/** Four codes of eight bits fill the window that is hashed. */
const WINDOW = 4;
const SCRAMBLE = 0x9e3779b1;
const FEWEST_BITS = 2 ** 8;
const MOST_BITS = 2 ** 18;
/** A filter is text, with four bits in each of the characters from `@` to `O`. */
const NO_BITS = 0x40;

/** A bit for the hash of each run of four characters in the text. A word with a run that lacks its bit is absent. */
export function wordFilterOf(text: string): string {
  const shift = Math.clz32(Math.min(Math.max(text.length >> 1, FEWEST_BITS), MOST_BITS) - 1);
  const filter = new Uint8Array(2 ** (32 - shift) / 4).fill(NO_BITS);
  let window = 0;
  for (let index = 0; index < text.length; index++) {
    window = (window << 8) | (text.charCodeAt(index) & 0xff);
    const bit = Math.imul(window, SCRAMBLE) >>> shift;
    filter[bit >>> 2] |= 1 << (bit & 3);
  }
  return new TextDecoder().decode(filter);
}

export function mayHoldWord(filter: string, word: string): boolean {
  const shift = Math.clz32(filter.length * 4 - 1);
  let window = 0;
  for (let index = 0; index < word.length; index++) {
    window = (window << 8) | (word.charCodeAt(index) & 0xff);
    const bit = Math.imul(window, SCRAMBLE) >>> shift;
    if (index >= WINDOW - 1 && (filter.charCodeAt(bit >>> 2) & (1 << (bit & 3))) === 0) return false;
  }
  return true;
}

export class TextSearch {
  private searches = 0;

  constructor(
    private readonly source: { readonly text: string },
    /** One that was made earlier, which spares reading the text for most words. */
    private known?: string,
  ) {}

  get filter(): string {
    this.known ??= wordFilterOf(this.source.text);
    return this.known;
  }

  holds(word: string): boolean {
    const isFiltered = this.known !== undefined || ++this.searches > SEARCHES_BEFORE_FILTER;
    return (!isFiltered || mayHoldWord(this.filter, word)) && this.source.text.includes(word);
  }
}
