/** Expressions: operators by precedence climbing, and atoms with their attributes, calls and subscripts. */

import { parseArguments, parseIndex } from "./arguments.ts";
import { parseBraces, parseList, parseParenthesized } from "./displays.ts";
import {
  type BinaryOperator,
  type CompareOperator,
  type ConstantNode,
  type Expression,
  NodeKind,
  type UnaryOperator,
} from "./nodes.ts";
import { numberNode } from "./numbers.ts";
import { parseParameters } from "./parameters.ts";
import { NONE, type Parser } from "./parser.ts";
import { placeInLambda } from "./placement.ts";
import { parseStrings } from "./strings.ts";
import { checkBoundName, describeExpression } from "./targets.ts";
import { startsExpression, Token } from "./tokens.ts";

enum Precedence {
  NotAnOperator,
  Or,
  And,
  Not,
  Comparison,
  BitOr,
  BitXor,
  BitAnd,
  Shift,
  Sum,
  Product,
  Sign,
  Power,
}

/** By token. */
const PRECEDENCE = new Uint8Array(Token.With + 1);
export const BINARY_OPERATORS: BinaryOperator[] = [];
const COMPARE_OPERATORS: CompareOperator[] = [];

function defineBinary(token: Token, operator: BinaryOperator, precedence: Precedence): void {
  PRECEDENCE[token] = precedence;
  BINARY_OPERATORS[token] = operator;
}

function defineComparison(token: Token, operator: CompareOperator): void {
  PRECEDENCE[token] = Precedence.Comparison;
  COMPARE_OPERATORS[token] = operator;
}

PRECEDENCE[Token.Or] = Precedence.Or;
PRECEDENCE[Token.And] = Precedence.And;
defineComparison(Token.Less, "<");
defineComparison(Token.LessEqual, "<=");
defineComparison(Token.Greater, ">");
defineComparison(Token.GreaterEqual, ">=");
defineComparison(Token.EqualEqual, "==");
defineComparison(Token.NotEqual, "!=");
defineComparison(Token.In, "in");
defineComparison(Token.Not, "not in");
defineComparison(Token.Is, "is");
defineBinary(Token.Bar, "|", Precedence.BitOr);
defineBinary(Token.Caret, "^", Precedence.BitXor);
defineBinary(Token.Ampersand, "&", Precedence.BitAnd);
defineBinary(Token.LeftShift, "<<", Precedence.Shift);
defineBinary(Token.RightShift, ">>", Precedence.Shift);
defineBinary(Token.Plus, "+", Precedence.Sum);
defineBinary(Token.Minus, "-", Precedence.Sum);
defineBinary(Token.Star, "*", Precedence.Product);
defineBinary(Token.Slash, "/", Precedence.Product);
defineBinary(Token.DoubleSlash, "//", Precedence.Product);
defineBinary(Token.Percent, "%", Precedence.Product);
defineBinary(Token.At, "@", Precedence.Product);
defineBinary(Token.DoubleStar, "**", Precedence.Power);

/** One expression, with no comma, star or `:=` outside brackets. */
export function parseExpression(p: Parser): Expression {
  const { start, token } = p;
  if (token === Token.Lambda) return parseLambda(p);
  let value = token < Token.Lambda ? parsePrimary(p) : parsePrefixed(p, Precedence.Or);
  if (PRECEDENCE[p.token] !== Precedence.NotAnOperator) value = parseOperators(p, value, start, Precedence.Or);
  return p.token === Token.If ? parseConditional(p, value, start) : value;
}

/** An expression that may be `name := value`. */
export function parseNamedExpression(p: Parser): Expression {
  const start = p.start;
  const value = parseExpression(p);
  return p.token === Token.Walrus ? parseWalrus(p, value, start) : value;
}

/** What follows `in` or `if` in a comprehension. */
export function parseDisjunction(p: Parser): Expression {
  return parseOperand(p, Precedence.Or);
}

/** An expression that stops before any comparison, so before `in`. */
export function parseBitwiseOr(p: Parser): Expression {
  return parseOperand(p, Precedence.BitOr);
}

export function parseStarred(p: Parser, parseValue: (p: Parser) => Expression): Expression {
  const start = p.start;
  p.next();
  const value = parseValue(p);
  return { kind: NodeKind.Starred, start, end: p.previousEnd, value };
}

/** One item or a tuple without parentheses. Items may be starred. */
export function parseItems(p: Parser, parseItem: (p: Parser) => Expression): Expression {
  const start = p.start;
  const first = p.token === Token.Star ? parseStarred(p, parseBitwiseOr) : parseItem(p);
  if (p.token !== Token.Comma) return first;
  const items = [first];
  while (p.eat(Token.Comma) && startsExpression(p.token)) {
    items.push(p.at(Token.Star) ? parseStarred(p, parseBitwiseOr) : parseItem(p));
  }
  return { kind: NodeKind.Tuple, start, end: p.previousEnd, items, parenthesized: false };
}

/** What may stand as a statement or on either side of `=`. It can be a lone starred expression. */
export function parseItemsOrYield(p: Parser): Expression {
  return p.token === Token.Yield ? parseYield(p) : parseItems(p, parseExpression);
}

export function rejectStarred(p: Parser, value: Expression): Expression {
  if (value.kind === NodeKind.Starred) p.reportAt(value, "a starred expression cannot stand alone here");
  return value;
}

export function parseYield(p: Parser): Expression {
  const start = p.start;
  p.next();
  const isFrom = p.eat(Token.From);
  let value: Expression | null = null;
  if (isFrom) value = parseExpression(p);
  else if (startsExpression(p.token)) value = rejectStarred(p, parseItems(p, parseExpression));
  return unplaced(p, { kind: NodeKind.Yield, start, end: p.previousEnd, isFrom, value });
}

export function parseWalrus(p: Parser, target: Expression, start: number): Expression {
  p.next();
  const value = parseExpression(p);
  if (target.kind !== NodeKind.Name || target.start !== start) {
    const what = target.kind === NodeKind.Name ? "a name in parentheses" : describeExpression(target);
    p.reportAt(target, `\`:=\` can assign only to a plain name, not to ${what}`);
    return value;
  }
  checkBoundName(p, target);
  return unplaced(p, { kind: NodeKind.Walrus, start, end: p.previousEnd, target, value });
}

function unplaced(p: Parser, node: Expression): Expression {
  p.unplaced.push(node);
  return node;
}

function parseLambda(p: Parser): Expression {
  const start = p.start;
  p.enterOperator();
  p.next();
  const parameters = p.at(Token.Colon) ? NONE : parseParameters(p, Token.Colon);
  p.expect(Token.Colon, "`:`");
  const firstInBody = p.unplaced.length;
  p.lambdaDepth++;
  const body = parseExpression(p);
  p.lambdaDepth--;
  if (p.unplaced.length > firstInBody) placeInLambda(p, firstInBody);
  p.operatorDepth--;
  return { kind: NodeKind.Lambda, start, end: p.previousEnd, parameters, body };
}

function parseConditional(p: Parser, whenTrue: Expression, start: number): Expression {
  p.enterOperator();
  p.next();
  const test = parseDisjunction(p);
  const whenFalse = p.eat(Token.Else) ? parseExpression(p) : p.missing("`else`");
  p.operatorDepth--;
  return { kind: NodeKind.Conditional, start, end: p.previousEnd, test, whenTrue, whenFalse };
}

/** An expression whose operators all bind at least as tightly as `lowest`. */
function parseOperand(p: Parser, lowest: Precedence): Expression {
  const start = p.start;
  const left = p.token < Token.Lambda ? parsePrimary(p) : parsePrefixed(p, lowest);
  return PRECEDENCE[p.token] < lowest ? left : parseOperators(p, left, start, lowest);
}

function parseOperators(p: Parser, first: Expression, start: number, lowest: Precedence): Expression {
  let left = first;
  for (let precedence = PRECEDENCE[p.token]; precedence >= lowest; precedence = PRECEDENCE[p.token]) {
    if (precedence === Precedence.Comparison) left = parseComparison(p, left, start);
    else if (precedence < Precedence.Comparison) left = parseBoolean(p, left, start);
    else {
      const operator = BINARY_OPERATORS[p.token];
      p.enterOperator();
      p.next();
      // `**` groups to the right, and takes a sign there.
      const right = parseOperand(p, precedence === Precedence.Power ? Precedence.Sign : precedence + 1);
      p.operatorDepth--;
      left = { kind: NodeKind.Binary, start, end: p.previousEnd, operator, left, right };
    }
  }
  return left;
}

function parseBoolean(p: Parser, first: Expression, start: number): Expression {
  const token = p.token;
  const precedence = PRECEDENCE[token] + 1;
  p.next();
  const operands = [first, parseOperand(p, precedence)];
  while (p.eat(token)) operands.push(parseOperand(p, precedence));
  return { kind: NodeKind.Boolean, start, end: p.previousEnd, operator: token === Token.Or ? "or" : "and", operands };
}

function parseComparison(p: Parser, first: Expression, start: number): Expression {
  const operators = [parseCompareOperator(p)];
  const operands = [first, parseBitwiseOr(p)];
  while (PRECEDENCE[p.token] === Precedence.Comparison) {
    operators.push(parseCompareOperator(p));
    operands.push(parseBitwiseOr(p));
  }
  return { kind: NodeKind.Compare, start, end: p.previousEnd, operators, operands };
}

function parseCompareOperator(p: Parser): CompareOperator {
  const token = p.token;
  p.next();
  if (token === Token.Not) p.expect(Token.In, "`in` after `not`");
  return token === Token.Is && p.eat(Token.Not) ? "is not" : COMPARE_OPERATORS[token];
}

function parsePrefixed(p: Parser, lowest: Precedence): Expression {
  const start = p.start;
  switch (p.token) {
    case Token.Not:
      if (lowest > Precedence.Not) p.fail(start, p.end, "`not` needs parentheses here");
      return parseUnary(p, "not", Precedence.Not);
    case Token.Minus:
      return parseUnary(p, "-", Precedence.Sign);
    case Token.Plus:
      return parseUnary(p, "+", Precedence.Sign);
    case Token.Tilde:
      return parseUnary(p, "~", Precedence.Sign);
    case Token.Await: {
      p.next();
      const value = parsePrimary(p);
      return unplaced(p, { kind: NodeKind.Await, start, end: p.previousEnd, value });
    }
    case Token.Lambda:
      p.fail(start, p.end, "`lambda` needs parentheses here");
      return parseLambda(p);
    case Token.Yield: {
      p.fail(start, p.end, "`yield` needs parentheses here");
      p.enterOperator();
      const value = parseYield(p);
      p.operatorDepth--;
      return value;
    }
    default:
      return p.missing("an expression");
  }
}

function parseUnary(p: Parser, operator: UnaryOperator, precedence: Precedence): Expression {
  const start = p.start;
  p.enterOperator();
  p.next();
  const operand = parseOperand(p, precedence);
  p.operatorDepth--;
  return { kind: NodeKind.Unary, start, end: p.previousEnd, operator, operand };
}

function parsePrimary(p: Parser): Expression {
  const start = p.start;
  let value = p.token === Token.Name ? p.takeName() : parseAtom(p);
  for (;;) {
    const token = p.token;
    if (token === Token.Dot) {
      value = parseAttribute(p, value, start);
    } else if (token === Token.LeftParen) {
      const args = parseArguments(p, "call");
      value = { kind: NodeKind.Call, start, end: p.previousEnd, callee: value, args };
    } else if (token === Token.LeftBracket) {
      const index = parseIndex(p);
      value = { kind: NodeKind.Subscript, start, end: p.previousEnd, value, index, flow: -1, declaration: -1 };
    } else {
      return value;
    }
  }
}

export function parseAttribute(p: Parser, value: Expression, start: number): Expression {
  p.next();
  let name = p.name;
  let nameStart = p.start;
  if (p.token === Token.Name) p.next();
  else {
    p.expected("a name after `.`");
    // A keyword that touches the dot is a name being typed, such as `in` on the way to `index`.
    if (p.atKeyword() && nameStart === p.previousEnd) p.next();
    else {
      name = "";
      nameStart = p.previousEnd;
    }
  }
  return { kind: NodeKind.Attribute, start, end: p.previousEnd, value, name, nameStart, flow: -1, declaration: -1 };
}

export function parseAtom(p: Parser): Expression {
  switch (p.token) {
    case Token.Number: {
      const { start, end, numberForm } = p;
      const node: Expression = numberForm === null ? { kind: NodeKind.Invalid, start, end } : numberNode(p, numberForm);
      p.next();
      return node;
    }
    case Token.String:
      return parseStrings(p);
    case Token.None:
      return parseConstant(p, "None");
    case Token.True:
      return parseConstant(p, "True");
    case Token.False:
      return parseConstant(p, "False");
    case Token.Ellipsis:
      return parseConstant(p, "...");
    case Token.LeftParen:
      return parseParenthesized(p);
    case Token.LeftBracket:
      return parseList(p);
    case Token.LeftBrace:
      return parseBraces(p);
    default:
      return p.missing("an expression");
  }
}

function parseConstant(p: Parser, value: ConstantNode["value"]): Expression {
  const { start, end } = p;
  p.next();
  return { kind: NodeKind.Constant, start, end, value };
}
