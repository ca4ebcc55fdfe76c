/**
 * Passes over the mentions of a name that the text around them shows to be no site of an index, which spares parsing and
 * binding their bodies. A sieve decides nothing, so it keeps whatever a comment or a line break leaves in doubt.
 */

import type { SourceModule } from "../modules/source-module.ts";
import { countWhile } from "../syntax/spans.ts";

/** Whether the mention at the offset may be a site. */
export type Sieve = (offset: number, module: SourceModule) => boolean;

export const ANY_MENTION: Sieve = () => true;

/** Each pattern is tried where the name starts. */
function except(...patterns: RegExp[]): Sieve {
  const noSite = new RegExp(patterns.map(({ source }) => source).join("|"), "y");
  return (offset, { text }) => {
    noSite.lastIndex = offset;
    return !noSite.test(text);
  };
}

/** `name(`, `name == 1`, `name is None` */
const OPERAND = /\w+ *(?:[(.[]|[=!]=|[-+*/%<>] )|\w+ +(?:is|and|or|if|else|not) /;
/** `f(name`, `x = name`: no dot stands before it. */
const BARE = /(?<=[=(,[:\w] *)(?<!\w)/;
/** The same, and no `=` follows. */
const BARE_VALUE = new RegExp(BARE.source + /\w+(?:[,)\]:]| +[a-z])/.source);
/** `assert x.name`, where no string, second statement or comprehension starts in between. */
const ASSERTED_OR_RETURNED = /(?<=\n *(?:assert|return) [^\n;"']{0,120}\.)(?<!\bfor\b[^\n]{0,120})/;
const WITHOUT_ARGUMENTS = /\w+\b(?![\s\\)]*[(#])/;
const AFTER_DOT = /(?<=\._*)/;
/** `name(`, where no `def` or `class` stands before it. */
const CALLED = /(?<!\b(?:def|class)[\s\\]+\w*)\w+\(/;
const DEFINED = /(?<=\bdef _*)/;
/** `name(`, `name.`, `name,`: it is not the whole of a value. */
const GOES_ON = /\w+[(.,]/;
/** `import name` and `, name`, with no `as`. */
const LISTED = /(?<=(?:,|\bimport) +)\w+\b(?![\s\\]*(?:as\b|#))/;

/** No `def` stands before it, nor a line break that may follow one. */
const WITHOUT_DEF = /(?<!(?:\bdef|\\\s)\s*\w*)/;

export const MAY_BE_FUNCTION = except(WITHOUT_DEF);
export const MAY_BE_STORED = except(OPERAND, BARE);
/** Also by a string or a keyword. */
export const MAY_BE_PATCHED = except(OPERAND, BARE_VALUE, ASSERTED_OR_RETURNED);
export const MAY_BE_CALLED = except(WITHOUT_ARGUMENTS, DEFINED);
export const MAY_BE_DEFINED = except(AFTER_DOT, CALLED);
export const MAY_BE_ALIASED = except(GOES_ON, LISTED);

const STARTS_LINE = /(?<=\n[ \t]*)def /y;

/** A header lies after the word `class`, and before the next line that starts a function. */
export const MAY_BE_BASE: Sieve = (offset, module) => {
  const lastBefore = (word: string): number => {
    const starts = module.words.offsetsOf(word);
    return starts[countWhile(starts, (start) => start < offset) - 1] ?? -1;
  };
  const lastClass = lastBefore("class");
  if (lastClass < 0) return false;
  const lastFunction = lastBefore("def");
  STARTS_LINE.lastIndex = lastFunction;
  return lastFunction < lastClass || !STARTS_LINE.test(module.text);
};
