/**
 * Text to tokens, one at a time and on demand. The current token is a few fields, not an object.
 * There are no indent or dedent tokens: `indent` holds the indentation of the current logical line.
 * The parser keeps `depth`, so the scanner has almost no state and can be moved anywhere.
 */

import { Char, isDigit, isLineBreak, NAME_CHARACTERS, skipLineBreak } from "./characters.ts";
import { readDirectives } from "./comments.ts";
import type { TypeComment } from "./function-comments.ts";
import { MAX_PROBLEMS } from "./limits.ts";
import { describeInvalidCharacter, findName, Hash, KEYWORD_TOKENS, matchUnicodeName, NAMES } from "./names.ts";
import type { IgnoreComment, NumberNode, SyntaxProblem } from "./nodes.ts";
import { scanNumber } from "./numbers.ts";
import { PYTHON_2 } from "./python2.ts";
import {
  Prefix,
  quoteLength,
  readPrefix,
  skipInterpolatedString,
  skipPlainString,
  stopOfSingleQuoted,
  UNTERMINATED,
} from "./string-bounds.ts";
import type { TabChecker } from "./tabs.ts";
import { Token } from "./tokens.ts";

/** Less than that of any line, so the end of the file closes every block. */
export const INDENT_AT_END = -1;
const TAB_WIDTH = 8;

/** By character code, the tokens that never begin a longer one. */
const PUNCTUATION = new Uint8Array(128);
for (const [character, token] of Object.entries({
  "(": Token.LeftParen,
  ")": Token.RightParen,
  "[": Token.LeftBracket,
  "]": Token.RightBracket,
  "{": Token.LeftBrace,
  "}": Token.RightBrace,
  ",": Token.Comma,
  ";": Token.Semicolon,
  "~": Token.Tilde,
})) {
  PUNCTUATION[character.charCodeAt(0)] = token;
}

export class Scanner {
  token = Token.Newline;
  start = 0;
  end = 0;
  /** The end of the last token before this one, leaving out newlines. */
  previousEnd = 0;

  /** Of a name or a keyword. */
  name = "";
  /** Of an augmented assignment. */
  operator = Token.Plus;
  /** Of a number; `null` if it is malformed. */
  numberForm: NumberNode["form"] | null = null;
  /** Of a string: its prefix, its opening quote and the end of what stands between the quotes. */
  prefix = Prefix.None;
  quote = 0;
  contentEnd = 0;

  /** The number of open brackets. While there are any, a line break is white space. */
  depth = 0;
  /** Where the first token of the logical line starts, and in which column. */
  lineStart = 0;
  indent = 0;
  tabs: TabChecker | null = null;

  /** This logical line could not be read, so further problems in it would only be echoes. */
  lineFailed = false;
  readonly problems: SyntaxProblem[] = [];
  readonly ignores: IgnoreComment[] = [];
  typeComment = "";
  typeCommentStart = -1;
  readonly typeComments: TypeComment[] = [];
  /** A broken f-string may be followed to the end of the file, so only so many are. */
  private brokenStrings = 0;

  constructor(
    readonly text: string,
    readonly codes: Uint8Array,
    /** The scanner sees the end of the file here. */
    public limit: number,
    /** The ends of the tokens after which a line break ends the line although a bracket is open. */
    readonly cuts: readonly number[],
  ) {}

  /** Records a problem in code that could still be read. */
  report(start: number, end: number, message: string): void {
    if (!this.lineFailed && this.problems.length < MAX_PROBLEMS) this.problems.push({ start, end, message });
  }

  /** Records why the line cannot be read. */
  fail(start: number, end: number, message: string): void {
    this.report(start, end, message);
    this.lineFailed = true;
  }

  /** Moves to the first token of the first line of code at or after `offset`. */
  startLine(offset: number): void {
    this.lineFailed = false;
    this.lineStart = this.skipToCode(offset);
    this.scan(this.lineStart);
  }

  /** Moves on from any token but a newline. */
  next(): void {
    this.previousEnd = this.end;
    this.scan(this.end);
  }

  /** Skips blank lines, comments and indentation, and sets `indent`. */
  skipToCode(from: number): number {
    const codes = this.codes;
    let offset = from;
    for (;;) {
      const lineStart = offset;
      let code = codes[offset];
      while (code === Char.Space) code = codes[++offset];
      let indent = offset - lineStart;
      let narrowIndent = indent;
      let indentBeforeBackslash = 0;
      for (; code <= Char.Space || code === Char.Backslash; code = codes[++offset]) {
        if (code === Char.Space || code === Char.Tab) {
          indent += code === Char.Tab ? TAB_WIDTH - (indent % TAB_WIDTH) : 1;
          narrowIndent++;
        } else if (code === Char.FormFeed) {
          indent = narrowIndent = 0;
        } else if (code === Char.Backslash && this.continuesLine(offset)) {
          indentBeforeBackslash ||= indent;
          offset = skipLineBreak(codes, offset + 1) - 1;
        } else break;
      }
      if (code === Char.Hash) {
        offset = this.skipComment(offset);
        code = codes[offset];
      }
      if (offset >= this.limit) {
        this.indent = INDENT_AT_END;
        return this.limit;
      }
      if (code !== Char.LineFeed && code !== Char.CarriageReturn) {
        if (indentBeforeBackslash > 0) indent = narrowIndent = indentBeforeBackslash;
        this.indent = indent;
        if (this.tabs?.accepts(indent, narrowIndent) === false) {
          this.report(lineStart, offset, "inconsistent use of tabs and spaces in indentation");
          this.tabs = null;
        }
        return offset;
      }
      offset++;
    }
  }

  /** Reads the first token at or after `from`. */
  scan(from: number): void {
    const codes = this.codes;
    let offset = from;
    for (;;) {
      let code = codes[offset];
      while (code === Char.Space) code = codes[++offset];
      if (offset >= this.limit) {
        this.start = this.end = this.limit;
        this.token = Token.EndOfFile;
        return;
      }
      this.start = offset;
      if (code > Char.Nine && NAME_CHARACTERS[code] === 1) {
        this.scanName(offset);
        return;
      }
      const punctuation = PUNCTUATION[code];
      if (punctuation !== 0) {
        this.token = punctuation;
        this.end = offset + 1;
        return;
      }
      if (code === Char.LineFeed || code === Char.CarriageReturn) {
        offset++;
        if (this.depth > 0 && (this.cuts.length === 0 || !this.cuts.includes(this.previousEnd))) continue;
        this.token = Token.Newline;
        this.end = offset;
        return;
      }
      const token = this.scanOther(offset, code);
      if (token !== Token.EndOfFile) {
        this.token = token;
        return;
      }
      offset = this.end;
    }
  }

  private scanName(start: number): void {
    const codes = this.codes;
    const nameCharacters = NAME_CHARACTERS;
    let end = start;
    let code = codes[end];
    let hash = 0;
    do {
      hash = (hash * Hash.Factor + code) & Hash.Mask;
      code = codes[++end];
    } while (nameCharacters[code] === 1);
    if (code === Char.DoubleQuote || code === Char.Quote) {
      const prefix = readPrefix(codes, start, end);
      if (prefix !== Prefix.Invalid) {
        this.token = this.scanString(end, prefix);
        return;
      }
    } else if (code === Char.Other) {
      this.token = this.scanUnicodeName(start);
      return;
    }
    const entry = findName(this.text, codes, start, end, hash);
    this.name = NAMES[entry];
    this.token = entry < KEYWORD_TOKENS.length ? KEYWORD_TOKENS[entry] : Token.Name;
    this.end = end;
  }

  /** Sets `end`. Returns `EndOfFile` if what it passed is no token. */
  private scanOther(start: number, code: number): Token {
    const following = this.codes[start + 1];
    this.end = start + 1;
    switch (code) {
      case Char.Dot:
        if (isDigit(following)) break;
        if (following !== Char.Dot || this.codes[start + 2] !== Char.Dot) return Token.Dot;
        this.end = start + 3;
        return Token.Ellipsis;
      case Char.Equal:
        return following === Char.Equal ? this.longer(Token.EqualEqual) : Token.Equal;
      case Char.Colon:
        return following === Char.Equal ? this.longer(Token.Walrus) : Token.Colon;
      case Char.Quote:
      case Char.DoubleQuote:
        return this.scanString(start, Prefix.None);
      case Char.Minus:
        return following === Char.Greater ? this.longer(Token.Arrow) : this.maybeAugmented(Token.Minus);
      case Char.Plus:
        return this.maybeAugmented(Token.Plus);
      case Char.Star:
        return this.maybeAugmented(following === code ? this.longer(Token.DoubleStar) : Token.Star);
      case Char.Slash:
        return this.maybeAugmented(following === code ? this.longer(Token.DoubleSlash) : Token.Slash);
      case Char.Percent:
        return this.maybeAugmented(Token.Percent);
      case Char.At:
        return this.maybeAugmented(Token.At);
      case Char.Ampersand:
        return this.maybeAugmented(Token.Ampersand);
      case Char.Bar:
        return this.maybeAugmented(Token.Bar);
      case Char.Caret:
        return this.maybeAugmented(Token.Caret);
      case Char.Less:
        if (following === code) return this.maybeAugmented(this.longer(Token.LeftShift));
        if (following !== Char.Greater) return following === Char.Equal ? this.longer(Token.LessEqual) : Token.Less;
        this.fail(start, start + 2, PYTHON_2.notEqual);
        return this.longer(Token.NotEqual);
      case Char.Greater:
        if (following === code) return this.maybeAugmented(this.longer(Token.RightShift));
        return following === Char.Equal ? this.longer(Token.GreaterEqual) : Token.Greater;
      case Char.Bang:
        return following === Char.Equal ? this.longer(Token.NotEqual) : Token.Bang;
      case Char.Hash:
        this.end = this.skipComment(start);
        return Token.EndOfFile;
      case Char.Tab:
      case Char.FormFeed:
        return Token.EndOfFile;
      case Char.Backslash:
        if (this.continuesLine(start)) this.end = skipLineBreak(this.codes, start + 1);
        else this.fail(start, start + 1, "a backslash must end its line, and another line must follow");
        return Token.EndOfFile;
      default:
        if (!isDigit(code)) return this.scanUnicodeName(start);
    }
    this.end = scanNumber(this, start);
    return Token.Number;
  }

  private longer(token: Token): Token {
    this.end++;
    return token;
  }

  private maybeAugmented(operator: Token): Token {
    if (this.codes[this.end] !== Char.Equal) return operator;
    this.operator = operator;
    return this.longer(Token.AugmentedAssign);
  }

  private continuesLine(backslash: number): boolean {
    const codes = this.codes;
    return isLineBreak(codes[backslash + 1]) && codes[skipLineBreak(codes, backslash + 1)] !== Char.End;
  }

  private skipComment(start: number): number {
    const codes = this.codes;
    let mayBeDirective = false;
    let end = start;
    for (;;) {
      const code = codes[++end];
      if (code > Char.Colon) continue;
      if (code === Char.LineFeed || code === Char.CarriageReturn || code === Char.End) break;
      if (code === Char.Colon) mayBeDirective = true;
    }
    if (mayBeDirective) readDirectives(this, start, end);
    return end;
  }

  private scanUnicodeName(start: number): Token {
    const written = matchUnicodeName(this.text, start);
    if (written !== "") {
      this.name = written.normalize("NFKC");
      this.end = start + written.length;
      return Token.Name;
    }
    const codePoint = this.text.codePointAt(start) ?? 0;
    this.end = start + (codePoint > 0xffff ? 2 : 1);
    this.fail(start, this.end, codePoint === Char.Backtick ? PYTHON_2.backticks : describeInvalidCharacter(codePoint));
    return Token.EndOfFile;
  }

  private scanString(quote: number, prefix: Prefix): Token {
    const { text, codes } = this;
    const length = quoteLength(codes, quote);
    let end = UNTERMINATED;
    if ((prefix & Prefix.Interpolated) !== 0 && this.brokenStrings < MAX_PROBLEMS) {
      end = skipInterpolatedString(text, codes, quote, 0);
      if (end === UNTERMINATED) this.brokenStrings++;
    }
    // An f-string with a broken field is taken to end at its next quote. The parser then says what is wrong in it.
    if (end === UNTERMINATED) end = skipPlainString(text, codes, quote);
    this.prefix = prefix;
    this.quote = quote;
    if (end !== UNTERMINATED && end <= this.limit) {
      this.end = end;
      this.contentEnd = end - length;
      if (prefix === (Prefix.Unicode | Prefix.Raw)) this.fail(this.start, quote, PYTHON_2.rawUnicode);
    } else {
      this.end = this.contentEnd = length === 3 ? this.limit : Math.min(this.limit, stopOfSingleQuoted(codes, quote));
      this.fail(this.start, quote + length, `unterminated ${length === 3 ? "triple-quoted " : ""}string literal`);
    }
    return Token.String;
  }
}
