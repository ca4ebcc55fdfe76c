/**
 * The standard library's stubs, packed into one file so that a run reads only those that it uses.
 * A pack is the index's length, the index with one line for each module, then the stubs end to end.
 */

import { countWhile } from "../syntax/spans.ts";

/** Where the stubs appear to be. No such folder exists. */
export const TYPESHED_FOLDER = "/<typeshed>";

const HEADER_LENGTH = 8;
/** Ends the name of an entry that is no stub, but the summaries of that module's classes. */
export const SUMMARIES_SUFFIX = "!";
/** Ends the name of a stub that stands in for the usual one on Python 3.9. */
export const PYTHON_39_SUFFIX = "<";

export interface StandardModule {
  readonly name: string;
  readonly isPackage: boolean;
  /** The first and last minor versions of Python 3 that have it. */
  readonly since: number;
  readonly until: number;
}

interface PackedModule extends StandardModule {
  readonly offset: number;
  readonly length: number;
}

/** Decodes a range of the pack's bytes. */
export type RangeReader = (offset: number, length: number) => string;

/** The entry that lists every word of the others, sorted, so that only one of its lines has to be searched. */
const WORDS = "-words";
const WORDS_PER_LINE = 128;
/** A method or a variable in a block. A parameter on a line of its own ends in a comma. */
const ATTRIBUTE = /(?<=^ +(?:async )?def )\w+|(?<=^ +)\w+(?= ?[:=].*[^,\n]$)/gm;

export class Typeshed {
  private readonly index: string;
  private words: readonly string[] | undefined;

  constructor(private readonly readRange: RangeReader) {
    this.index = readRange(HEADER_LENGTH, Number(readRange(0, HEADER_LENGTH)));
  }

  /** Searches the index as text: a run looks up too few modules to repay building a map. */
  find(name: string): PackedModule | undefined {
    const start = this.index.indexOf(`\n${name} `);
    if (start < 0) return undefined;
    const fields = this.index.slice(start + name.length + 2, this.index.indexOf("\n", start + 1));
    const [isPackage, since, until, offset, length] = fields.split(" ").map(Number);
    return { name, isPackage: isPackage === 1, since, until, offset, length };
  }

  /** Of every module, dotted. */
  names(): string[] {
    return this.index.match(/^[\w.]+(?= )/gm) ?? [];
  }

  summaries(name: string): string | undefined {
    const packed = this.find(name + SUMMARIES_SUFFIX);
    return packed && this.read(packed);
  }

  /** Whether any stub has the word. With a dot before it, whether some class has it as an attribute. */
  mentions(word: string): boolean {
    if (this.words === undefined) {
      const packed = this.find(WORDS);
      this.words = packed ? this.read(packed).split("\n") : [];
    }
    const line = this.words[countWhile(this.words, (one) => one.slice(1, one.indexOf(" ", 1)) <= word) - 1];
    return line?.includes(` ${word} `) === true;
  }

  read(module: PackedModule): string {
    return this.readRange(HEADER_LENGTH + this.index.length + module.offset, module.length);
  }
}

export function packTypeshed(given: readonly (StandardModule & { readonly text: string })[]): string {
  const words = new Set(given.flatMap(({ text }) => text.match(/\w+/g) ?? []));
  for (const { text } of given) for (const name of text.match(ATTRIBUTE) ?? []) words.add(`.${name}`);
  const modules = [...given, { name: WORDS, isPackage: false, since: 0, until: 0, text: inLines([...words].sort()) }];
  const encoder = new TextEncoder();
  let index = "\n";
  let offset = 0;
  for (const { name, isPackage, since, until, text } of modules) {
    const length = encoder.encode(text).length;
    index += `${name} ${Number(isPackage)} ${since} ${until} ${offset} ${length}\n`;
    offset += length;
  }
  return String(index.length).padStart(HEADER_LENGTH, "0") + index + modules.map(({ text }) => text).join("");
}

function inLines(words: readonly string[]): string {
  const lines: string[] = [];
  for (let at = 0; at < words.length; at += WORDS_PER_LINE)
    lines.push(` ${words.slice(at, at + WORDS_PER_LINE).join(" ")} `);
  return lines.join("\n");
}
