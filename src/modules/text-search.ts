/** Where a text holds a word, and which of many texts do, for texts that may be asked about thousands of words. */

import { Char, NAME_CHARACTERS } from "../syntax/characters.ts";

/** Making the table costs about as much as this many searches. */
const SEARCHES_BEFORE_TABLE = 12;
const CHARACTERS_PER_BUCKET = 8;

const NOWHERE: readonly number[] = [];
/** Underscores may come before a word, as they do in `_size` and `_Box__size`. */
const WORD_START = /(?<=(?:^|\W)_*|__)/y;
const WORD_CHARACTER = /\w/;

export class TextSearch {
  private readonly found = new Map<string, readonly number[]>();
  private searches = 0;
  private table: WordTable | null = null;

  constructor(private readonly text: string) {}

  /** Where it stands whole, in ascending order. It starts with no underscore. */
  offsetsOf(word: string): readonly number[] {
    const known = this.found.get(word);
    if (known !== undefined) return known;
    const offsets: number[] = [];
    this.someMention(word, (at) => {
      offsets.push(at);
      return false;
    });
    if (offsets.length === 0) return NOWHERE;
    offsets.sort((one, other) => one - other);
    this.found.set(word, offsets);
    return offsets;
  }

  /** The same places, in no order. */
  someMention(word: string, test: (offset: number) => boolean): boolean {
    const { text } = this;
    if (++this.searches > SEARCHES_BEFORE_TABLE) this.table ??= new WordTable(text);
    const passes = (at: number): boolean => standsAt(word, at, text) && test(at);
    if (this.table) return this.table.someCandidate(word, passes);
    for (let at = text.indexOf(word); at >= 0 && at < text.length; at = text.indexOf(word, at + 1))
      if (passes(at)) return true;
    return false;
  }

  /** For each word, in no order. */
  forEachHash(visit: (hash: number) => void): void {
    this.table ??= new WordTable(this.text);
    this.table.forEachHash(visit);
  }
}

function standsAt(word: string, at: number, text: string): boolean {
  if (!text.startsWith(word, at) || WORD_CHARACTER.test(text.charAt(at + word.length))) return false;
  WORD_START.lastIndex = at;
  return WORD_START.test(text);
}

/** An inverted index, so that a search costs in proportion to the texts that have the word. */
export class WordHolders<Holder> {
  private searches = 0;
  private byHash: Map<number, Holder[]> | null = null;

  constructor(
    private readonly holders: readonly Holder[],
    private readonly searchOf: (holder: Holder) => TextSearch,
  ) {}

  /** In their order, and with some that lack it. */
  mayHold(word: string): readonly Holder[] {
    if (++this.searches <= SEARCHES_BEFORE_TABLE) return this.holders;
    this.byHash ??= this.invert();
    return this.byHash.get(hashOf(word)) ?? [];
  }

  private invert(): Map<number, Holder[]> {
    const byHash = new Map<number, Holder[]>();
    for (const holder of this.holders) {
      this.searchOf(holder).forEachHash((hash) => {
        const known = byHash.get(hash);
        if (known === undefined) byHash.set(hash, [holder]);
        else if (known[known.length - 1] !== holder) known.push(holder);
      });
    }
    return byHash;
  }
}

/** One word is mostly asked of many texts in a row. */
let asked = { word: "", hash: 0 };

function hashOf(word: string): number {
  if (word !== asked.word) asked = { word, hash: listWords(word).at(-2) ?? 0 };
  return asked.hash;
}

/** A hash table of where each word ends, in flat arrays, so that it makes no string. */
class WordTable {
  /** For each word of the text: its end, its hash, and the position here of the one before it in its bucket, or -1. */
  private readonly entries: Int32Array;
  private readonly lastInBucket: Int32Array;

  constructor(text: string) {
    const buckets = Math.floor(text.length / CHARACTERS_PER_BUCKET) + 1;
    const [lastInBucket, entries] = [new Int32Array(buckets).fill(-1), listWords(text).slice()];
    for (let at = 0, end = entries.length; at < end; at += 3) {
      const bucket = entries[at + 1] % buckets;
      entries[at + 2] = lastInBucket[bucket];
      lastInBucket[bucket] = at;
    }
    this.entries = entries;
    this.lastInBucket = lastInBucket;
  }

  /** Tries the offsets at which it may start. */
  someCandidate(word: string, test: (offset: number) => boolean): boolean {
    const hash = hashOf(word);
    const { entries, lastInBucket } = this;
    for (let at = lastInBucket[hash % lastInBucket.length]; at >= 0; at = entries[at + 2])
      if (entries[at + 1] === hash && entries[at] >= word.length && test(entries[at] - word.length)) return true;
    return false;
  }

  /** It leaves out most repeats. */
  forEachHash(visit: (hash: number) => void): void {
    const { entries } = this;
    for (let at = 0, end = entries.length; at < end; at += 3) {
      const before = entries[at + 2];
      if (before < 0 || entries[before + 1] !== entries[at + 1]) visit(entries[at + 1]);
    }
  }
}

/** Even 31 times a hash is a small integer, which needs no object of its own. */
const HASH_MASK = 2 ** 25 - 1;

/** Most texts have no more words than fit in this, which spares each an array of several times its size. */
const SHARED_LIST = new Int32Array(3 * 2 ** 16);

/**
 * The end and the hash of each word, and a free place. The next call may write over them.
 * The hash is of the word's letters from the last place in it where a word may start.
 */
function listWords(text: string): Int32Array {
  const { length } = text;
  const most = 3 * Math.ceil(length / 2);
  const words = most <= SHARED_LIST.length ? SHARED_LIST : new Int32Array(most);
  let next = 0;
  let hash = 0;
  // How many end the word so far, and -1 outside one.
  let underscores = -1;
  for (let index = 0; index <= length; index++) {
    const code = index < length ? text.charCodeAt(index) : 0;
    if (code === Char.Underscore) underscores = underscores < 0 ? 2 : underscores + 1;
    else if (code < Char.Other && NAME_CHARACTERS[code] === 1) {
      hash = ((underscores === 0 || underscores === 1 ? hash * 31 : 0) + code) & HASH_MASK;
      underscores = 0;
    } else if (underscores >= 0) {
      words[next] = index;
      words[next + 1] = hash;
      next += 3;
      underscores = -1;
    }
  }
  return words.subarray(0, next);
}
