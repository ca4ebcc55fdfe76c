/** The kinds of token. Their order is used: related kinds stand together, so that a range test finds them. */

export enum Token {
  EndOfFile,
  Newline,

  // What can start an expression.
  Name,
  Number,
  String,
  None,
  True,
  False,
  Ellipsis,
  LeftParen,
  LeftBracket,
  LeftBrace,
  Lambda,
  Await,
  Not,
  Tilde,
  Minus,
  Plus,
  Star,

  DoubleStar,
  Slash,
  DoubleSlash,
  Percent,
  At,
  LeftShift,
  RightShift,
  Ampersand,
  Bar,
  Caret,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  EqualEqual,
  NotEqual,
  In,
  Is,
  And,
  Or,

  RightParen,
  RightBracket,
  RightBrace,
  Comma,
  Colon,
  Semicolon,
  Dot,
  Equal,
  Walrus,
  Arrow,
  Bang,
  AugmentedAssign,

  As,
  Async,
  Else,
  For,
  From,
  If,
  Yield,

  // Keywords that never stand inside an expression.
  Assert,
  Break,
  Class,
  Continue,
  Def,
  Del,
  Elif,
  Except,
  Finally,
  Global,
  Import,
  Nonlocal,
  Pass,
  Raise,
  Return,
  Try,
  While,
  With,
}

/** Soft keywords are names. */
export const KEYWORDS: Readonly<Record<string, Token>> = {
  None: Token.None,
  True: Token.True,
  False: Token.False,
  and: Token.And,
  as: Token.As,
  assert: Token.Assert,
  async: Token.Async,
  await: Token.Await,
  break: Token.Break,
  class: Token.Class,
  continue: Token.Continue,
  def: Token.Def,
  del: Token.Del,
  elif: Token.Elif,
  else: Token.Else,
  except: Token.Except,
  finally: Token.Finally,
  for: Token.For,
  from: Token.From,
  global: Token.Global,
  if: Token.If,
  import: Token.Import,
  in: Token.In,
  is: Token.Is,
  lambda: Token.Lambda,
  nonlocal: Token.Nonlocal,
  not: Token.Not,
  or: Token.Or,
  pass: Token.Pass,
  raise: Token.Raise,
  return: Token.Return,
  try: Token.Try,
  while: Token.While,
  with: Token.With,
  yield: Token.Yield,
};

export function startsExpression(token: Token): boolean {
  return token >= Token.Name && token <= Token.Star;
}

export function endsLine(token: Token): boolean {
  return token <= Token.Newline;
}

export function isOpeningBracket(token: Token): boolean {
  return token >= Token.LeftParen && token <= Token.LeftBrace;
}

export function isClosingBracket(token: Token): boolean {
  return token >= Token.RightParen && token <= Token.RightBrace;
}

export function closerOf(opener: Token): Token {
  return opener - Token.LeftParen + Token.RightParen;
}

export function isStatementKeyword(token: Token): boolean {
  return token >= Token.Assert;
}
