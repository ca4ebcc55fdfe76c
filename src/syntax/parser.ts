/** The state of one parse, and the small steps that every grammar rule is made of, with their error recovery. */

import { Char, NAME_CHARACTERS } from "./characters.ts";
import { LimitExceeded, MAX_BRACKET_DEPTH, MAX_OPERATOR_DEPTH, MAX_PROBLEMS, MAX_UNCLOSED_BRACKETS } from "./limits.ts";
import { type Expression, type Identifier, type InvalidNode, type NameNode, NodeKind, type Span } from "./nodes.ts";
import { Scanner } from "./scanner.ts";
import { closerOf, endsLine, isClosingBracket, isOpeningBracket, startsExpression, Token } from "./tokens.ts";
import { CutFound, findCut, NO_CUT, popBracket } from "./unclosed.ts";

export interface ParseOptions {
  /** Syntax that is newer than Python 3.`minor` is a problem. */
  readonly minor: number;
  /** Parse the indented body of a function or class, and in a stub a signature, only when it is read. */
  readonly deferBodies: boolean;
  /** A stub is never run, so it may use any syntax. */
  readonly isStub: boolean;
  /** As in a notebook. */
  readonly allowTopLevelAwait?: boolean;
}

/** What all the parses of one file share. */
export interface Source {
  readonly text: string;
  readonly codes: Uint8Array;
  readonly options: ParseOptions;
  readonly hasCarriageReturns: boolean;
  /** Where lines with an unclosed bracket end, as far as they have been found. */
  readonly cuts: number[];
}

export enum ScopeKind {
  Module,
  Class,
  Function,
  AsyncFunction,
}

/** The module, class or function whose statements are being read. */
export class Scope {
  inLoop = false;
  /** In any block of a `try` statement. */
  inTry = false;
  /** In an `except*` block, which nothing may jump out of. */
  inGroupHandler = false;
  loopIsOutsideGroupHandler = false;
  hasYield = false;
  valueReturn: Span | null = null;

  constructor(readonly kind: ScopeKind) {}
}

/**
 * The one empty list. V8 stores it like any other list of nodes, which it would not if the list were frozen or had
 * never held an object. A loop that meets a frozen array among others runs about ten times as slowly.
 */
export const NONE: readonly never[] = [null as never].slice(1);

const MAX_QUOTED_LENGTH = 40;

export class Parser extends Scanner {
  scope = new Scope(ScopeKind.Module);
  defersBodies: boolean;
  blockDepth = 0;
  operatorDepth = 0;
  lambdaDepth = 0;
  /** Each `yield`, `await`, `:=` and async comprehension on this line whose place is not yet judged. */
  readonly unplaced: Expression[] = [];
  firstTokenStart = -1;
  /** Where the docstring and the `__future__` imports end. */
  preambleEnd = 0;
  hasFutureAnnotations = false;
  previousLineFailed = false;
  previousIndent = 0;
  /** Since the last well-placed definition, a mistake may have put statements into the wrong block. */
  blocksInDoubt = false;
  /** The start of the last line whose indentation is wrong, which is enough to say about it. */
  private misindentedLine = -1;
  /** The offset of each open bracket, by depth. */
  private readonly openers: number[] = [];

  constructor(
    readonly source: Source,
    limit: number,
  ) {
    super(source.text, source.codes, limit, source.cuts);
    this.defersBodies = source.options.deferBodies;
  }

  /** Whether the current token is of this kind. Unlike a comparison, it leaves no stale narrowing behind. */
  at(token: Token): boolean {
    return this.token === token;
  }

  eat(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: Token, description: string): void {
    if (this.token === token) this.next();
    else this.expected(description);
  }

  /** The token after this one. */
  peek(): Token {
    const mark = this.mark();
    this.next();
    const token = this.token;
    this.rewind(mark);
    return token;
  }

  mark(): Mark {
    const { start, previousEnd, depth, lineFailed } = this;
    return { start, previousEnd, depth, lineFailed, problems: this.problems.length, unplaced: this.unplaced.length };
  }

  /** Goes back to a mark on the same logical line. */
  rewind(mark: Mark): void {
    this.previousEnd = mark.previousEnd;
    this.depth = mark.depth;
    this.scan(mark.start);
    this.lineFailed = mark.lineFailed;
    this.problems.length = mark.problems;
    this.unplaced.length = mark.unplaced;
  }

  override fail(start: number, end: number, message: string): void {
    if (!this.lineFailed && this.problems.length < MAX_PROBLEMS && this.cuts.length < MAX_UNCLOSED_BRACKETS) {
      const cut = findCut(this);
      if (cut !== NO_CUT && !this.cuts.includes(cut)) throw new CutFound(cut);
    }
    super.fail(start, end, message);
  }

  override report(start: number, end: number, message: string): void {
    if (this.lineStart !== this.misindentedLine) super.report(start, end, message);
  }

  /** For a problem with how the current line fits into the blocks around it. */
  reportIndentation(start: number, end: number, message: string): void {
    if (this.blocksInDoubt) return;
    this.report(start, end, message);
    this.blocksInDoubt = true;
    this.misindentedLine = this.lineStart;
  }

  /** For what is wrong only because of the function, class or loop that it stands in. */
  reportMisplaced(start: number, end: number, message: string): void {
    if (!this.blocksInDoubt) this.report(start, end, message);
  }

  reportAt(span: Span, message: string): void {
    this.report(span.start, span.end, message);
  }

  /** Fails at the current token, which is not what the grammar asks for. */
  expected(description: string): void {
    if (this.lineFailed) return;
    if (!endsLine(this.token)) this.fail(this.start, this.end, `expected ${description}, found ${this.describe()}`);
    else if (this.depth > 0) this.failUnclosed();
    else this.fail(this.previousEnd, this.previousEnd, `expected ${description} before the end of the line`);
  }

  private describe(): string {
    if (this.token === Token.String) return "a string";
    if (this.end - this.start > MAX_QUOTED_LENGTH) return this.token === Token.Name ? "a name" : "a number";
    return `${this.atKeyword() ? "the keyword " : ""}\`${this.text.slice(this.start, this.end)}\``;
  }

  private failUnclosed(): void {
    const opener = this.openers[this.depth - 1];
    this.fail(opener, opener + 1, `\`${this.text[opener]}\` was never closed`);
  }

  atKeyword(): boolean {
    return this.token > Token.String && NAME_CHARACTERS[this.codes[this.start]] === 1;
  }

  supports(minor: number): boolean {
    return this.source.options.minor >= minor || this.source.options.isStub;
  }

  requireVersion(minor: number, start: number, end: number, feature: string): void {
    if (this.supports(minor)) return;
    const target = this.source.options.minor;
    const count = this.problems.length;
    this.report(start, end, `${feature} needs Python 3.${minor} or later, and the target is 3.${target}`);
    if (this.problems.length > count) this.problems[count] = { ...this.problems[count], isTooNew: true };
  }

  /** Stands in for a missing expression. */
  missing(description: string): InvalidNode {
    this.expected(description);
    // It counts as an empty token, so that it lies within the nodes that begin or end with it.
    if (!endsLine(this.token)) this.previousEnd = this.start;
    return { kind: NodeKind.Invalid, start: this.previousEnd, end: this.previousEnd };
  }

  /** The current token, which must be a name. */
  takeName(): NameNode {
    const { start, end, name } = this;
    this.previousEnd = end;
    this.scan(end);
    return { kind: NodeKind.Name, start, end, name, flow: -1, declaration: -1 };
  }

  /** The name is empty if there is none. */
  expectName(description: string): NameNode {
    if (this.token === Token.Name) return this.takeName();
    this.expected(description);
    const end = this.previousEnd;
    return { kind: NodeKind.Name, start: end, end, name: "", flow: -1, declaration: -1 };
  }

  expectIdentifier(description: string): Identifier {
    const { start, end, name } = this.expectName(description);
    return { start, end, name };
  }

  /** Call before recursing into an operand, and lower `operatorDepth` after. */
  enterOperator(): void {
    if (++this.operatorDepth <= MAX_OPERATOR_DEPTH) return;
    throw new LimitExceeded(this.start, `operators are nested more deeply than the limit of ${MAX_OPERATOR_DEPTH}`);
  }

  /** Moves past an opening bracket. */
  open(): void {
    if (this.depth >= MAX_BRACKET_DEPTH) {
      throw new LimitExceeded(this.start, `brackets are nested more deeply than the limit of ${MAX_BRACKET_DEPTH}`);
    }
    this.openers[this.depth++] = this.start;
    this.next();
  }

  /** Whether an item can stand here, in brackets that `closer` ends. */
  hasItem(closer: Token): boolean {
    return this.token !== closer && this.token > Token.Newline;
  }

  /** Moves past the comma after an item, and says whether another item follows. A missing comma is got over. */
  hasNextItem(closer: Token): boolean {
    if (this.token === Token.Comma) {
      this.next();
      return this.token !== closer && this.token > Token.Newline;
    }
    if (!startsExpression(this.token)) return false;
    this.expected(`\`,\` or \`${CLOSERS[closer - Token.RightParen]}\``);
    // Every kind of item moves past an atom, so the caller cannot loop for ever.
    return this.token <= Token.LeftBrace;
  }

  close(closer: Token): void {
    const isClosed = this.token === closer || this.skipToCloser(closer);
    this.depth--;
    if (isClosed) this.next();
  }

  /** Returns whether the token that it stops at ends the innermost bracket. */
  private skipToCloser(closer: Token): boolean {
    if (!isClosingBracket(this.token)) this.expected(`\`${CLOSERS[closer - Token.RightParen]}\``);
    while (!endsLine(this.token) && !isClosingBracket(this.token)) this.skipToken();
    if (this.token === closer) return true;
    if (endsLine(this.token)) return false;
    if (this.depth > 1 && closerFor(this.codes[this.openers[this.depth - 2]]) === this.token) {
      this.failUnclosed();
      return false;
    }
    const opener = this.text[this.openers[this.depth - 1]];
    this.fail(this.start, this.end, `${this.describe()} does not match the opening \`${opener}\``);
    return true;
  }

  /** Passes over one token, or over a pair of brackets with all that is in them. */
  skipToken(): void {
    const depth = this.depth;
    const closers: Token[] = [];
    do {
      if (isOpeningBracket(this.token)) closers.push(closerOf(this.token));
      else if (isClosingBracket(this.token)) popBracket(closers, this.token);
      this.depth = depth + closers.length;
      this.next();
    } while (closers.length > 0 && !endsLine(this.token));
    this.depth = depth;
  }

  /** Moves to the next logical line. Whatever is left of this one is a mistake. */
  endLine(): void {
    if (this.token > Token.Newline) {
      if (isClosingBracket(this.token)) this.fail(this.start, this.end, `unmatched ${this.describe()}`);
      else this.expected("the end of the statement");
      while (!endsLine(this.token)) this.skipToken();
    }
    this.previousLineFailed = this.lineFailed;
    this.blocksInDoubt ||= this.lineFailed;
    this.previousIndent = this.indent;
    this.startLine(this.end);
  }
}

export interface Mark {
  readonly start: number;
  readonly previousEnd: number;
  readonly depth: number;
  readonly lineFailed: boolean;
  readonly problems: number;
  readonly unplaced: number;
}

const CLOSERS = ")]}";

function closerFor(opener: Char): Token {
  if (opener === Char.LeftParen) return Token.RightParen;
  return opener === Char.LeftBracket ? Token.RightBracket : Token.RightBrace;
}
