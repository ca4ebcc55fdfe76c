/**
 * Recovery from a bracket that is never closed. By the time the parser fails, it has taken later statements for
 * the bracket's content. So the place where the line was meant to end is found here, and the parse starts again.
 */

import { Char, isLineBreak } from "./characters.ts";
import { Scanner } from "./scanner.ts";
import { closerOf, isClosingBracket, isOpeningBracket, isStatementKeyword, Token } from "./tokens.ts";

export const NO_CUT = -1;

/** Unwinds the parser, to start again with a logical line cut after the token that ends at `offset`. */
export class CutFound {
  constructor(readonly offset: number) {}
}

/** If the current logical line leaves a bracket open, the end of the last token that seems to belong to it. */
export function findCut(failed: Scanner): number {
  const probe = new Scanner(failed.text, failed.codes, failed.text.length, failed.cuts);
  const closers: Token[] = [];
  let cut = NO_CUT;
  let previous = Token.Newline;
  for (probe.scan(failed.lineStart); probe.token !== Token.EndOfFile; probe.next()) {
    const token = probe.token;
    if (token === Token.Newline) return NO_CUT;
    const column = closers.length > 0 ? columnIfFirstOnLine(probe) : -1;
    if (column >= 0 && !isClosingBracket(token)) {
      const isStatement = isStatementKeyword(token) && !isUsedAsName(probe);
      const followsHeader = previous === Token.Colon && closers.at(-1) !== Token.RightBrace;
      const cannotContinue = isStatement || followsHeader || (token === Token.Name && endsOperand(previous));
      if (cut === NO_CUT && (cannotContinue || column <= failed.indent)) cut = probe.previousEnd;
      if (isStatement) return cut;
    }
    if (isOpeningBracket(token)) closers.push(closerOf(token));
    else if (isClosingBracket(token)) popBracket(closers, token);
    previous = token;
    probe.depth = closers.length;
  }
  return closers.length > 0 ? cut : NO_CUT;
}

/** A closer of the wrong kind closes the bracket around this one if it fits there, as in the parser. */
export function popBracket(closers: Token[], closer: Token): void {
  if (closers.pop() !== closer && closers.at(-1) === closer) closers.pop();
}

function endsOperand(token: Token): boolean {
  return (token >= Token.Name && token <= Token.Ellipsis) || isClosingBracket(token);
}

/** As in `class="wide",` on a line of its own among arguments. */
function isUsedAsName(probe: Scanner): boolean {
  return probe.codes[probe.end] === Char.Equal || probe.codes[probe.end] === Char.Comma;
}

function columnIfFirstOnLine({ codes, start }: Scanner): number {
  let column = 0;
  for (let offset = start - 1; !isLineBreak(codes[offset]); offset--) {
    if (codes[offset] === Char.Space) column++;
    else if (codes[offset] === Char.Tab) column += 8;
    else return -1;
  }
  return column;
}

/** Runs `parse` until it finds no new cut. */
export function withCuts<T>(cuts: number[], parse: () => T): T {
  for (;;) {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof CutFound)) throw error;
      cuts.push(error.offset);
    }
  }
}
