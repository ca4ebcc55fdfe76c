/** How much the parser takes on. Past a limit on size or nesting, the file is refused with one problem. */

/** In bytes, and again in characters. */
export const MAX_SOURCE_SIZE = 32 * 1024 * 1024;

/** Brackets and f-string fields within each other. CPython stops at 200. */
export const MAX_BRACKET_DEPTH = 256;

/** Indented blocks within each other. CPython stops at 100. */
export const MAX_BLOCK_DEPTH = 128;

/** Operators that nest without brackets: prefixes, `**`, `lambda` and `if … else`. Others chain without limit. */
export const MAX_OPERATOR_DEPTH = 1000;

/** Later problems in the same file are dropped. */
export const MAX_PROBLEMS = 100;

/** Each costs one more pass over the file. A further one takes the rest of the file with it. */
export const MAX_UNCLOSED_BRACKETS = 20;

export const TOO_LARGE = `the file is larger than the limit of ${MAX_SOURCE_SIZE / 1024 / 1024} MiB`;

/** Unwinds the parser from the place where the text nests too deeply. */
export class LimitExceeded {
  constructor(
    readonly offset: number,
    readonly message: string,
  ) {}
}
