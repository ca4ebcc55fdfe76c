/**
 * 64-bit digests that tell whether content has changed. They guard against accident, not forgery.
 * Loading `node:crypto` would take longer than most runs spend here.
 */

const WORD = 4;

const mixLow = (low: number, word: number): number => {
  const mixed = Math.imul(low ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
};

const mixHigh = (high: number, word: number): number => {
  const mixed = Math.imul((high + word) | 0, 0x85ebca77);
  return mixed ^ (mixed >>> 13);
};

function finish(low: number, high: number, length: number): string {
  const show = (half: number) => (half >>> 0).toString(16).padStart(8, "0");
  return show(mixLow(low, length)) + show(mixHigh(high, length));
}

export function digestText(text: string, start = 0, end = text.length): string {
  let low = 1;
  let high = 2;
  for (let at = start; at < end; at += 2) {
    const word = text.charCodeAt(at) | (at + 1 < end ? text.charCodeAt(at + 1) << 16 : 0);
    low = mixLow(low, word);
    high = mixHigh(high, word);
  }
  return finish(low, high, end - start);
}

export function digestBytes(bytes: Uint8Array): string {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  const wholeWords = length - (length % WORD);
  let low = 1;
  let high = 2;
  for (let at = 0; at < length; at += at < wholeWords ? WORD : 1) {
    const word = at < wholeWords ? view.getInt32(at, true) : bytes[at];
    low = mixLow(low, word);
    high = mixHigh(high, word);
  }
  return finish(low, high, length);
}
