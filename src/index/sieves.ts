/**
 * Passes over the mentions of a name that the text around them shows to be no site of an index, which spares parsing and
 * binding their bodies. A sieve decides nothing, so it keeps whatever a comment or a line break leaves in doubt.
 */

/** The offsets ascend. */
export type Sieve = (offsets: readonly number[], text: string) => readonly number[];

/** Each pattern is tried where the name starts. */
function except(...patterns: RegExp[]): Sieve {
  const noSite = new RegExp(patterns.map(({ source }) => source).join("|"), "y");
  return (offsets, text) =>
    offsets.filter((offset) => {
      noSite.lastIndex = offset;
      return !noSite.test(text);
    });
}

const OPERAND = /\w+ *(?:[(.[]|[=!]=|[-+*/%<>] )|\w+ +(?:is|and|or|if|else|not) /;
const NO_ATTRIBUTE = /(?<=[=(,[:\w] *)(?<!\w)/;

export const MAY_BE_STORED = except(OPERAND, NO_ATTRIBUTE);

/** Also by a string or a keyword. */
export const MAY_BE_PATCHED = except(
  OPERAND,
  /(?<=[=(,[:\w] *)(?<!\w)\w+(?:[,)\]:]| +[a-z])/,
  /(?<=\n *(?:assert|return) [^\n;"']{0,120}\.)(?<!\bfor\b[^\n]{0,120})/,
);

export const MAY_BE_CALLED = except(/\w+\b(?![\s\\)]*[(#])/, /(?<=\bdef _*)/);

export const MAY_BE_ALIASED = except(/\w+[(.,]/, /(?<=(?:,|\bimport) +)\w+\b(?![\s\\]*(?:as\b|#))/);

/** From each `class` to the next line that starts a function, which holds the header and is quick to find. */
const AFTER_CLASS = /\bclass\b[\s\S]*?(?=\n[ \t]*def |$)/g;

export const MAY_BE_BASE: Sieve = (offsets, text) => {
  AFTER_CLASS.lastIndex = 0;
  let stretch = AFTER_CLASS.exec(text);
  return offsets.filter((offset) => {
    while (stretch !== null && AFTER_CLASS.lastIndex <= offset) stretch = AFTER_CLASS.exec(text);
    return stretch !== null && stretch.index < offset;
  });
};
