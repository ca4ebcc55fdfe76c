/** `if`, `while`, `for`, `with` and `try`. */

import { parseBlock } from "./blocks.ts";
import { parseLoopTarget } from "./displays.ts";
import { parseBitwiseOr, parseExpression, parseItems, parseNamedExpression, rejectStarred } from "./expressions.ts";
import { parseAlias } from "./imports.ts";
import {
  type ExceptHandler,
  type Expression,
  type IfBranch,
  NodeKind,
  type Statement,
  type WithItem,
} from "./nodes.ts";
import { NONE, type Parser } from "./parser.ts";
import { PYTHON_2 } from "./python2.ts";
import { checkAssignTarget, checkBoundName } from "./targets.ts";
import { startsExpression, Token } from "./tokens.ts";

/** The block of an `else` or `finally` clause, if one continues the statement that stands at `indent`. */
function parseClause(p: Parser, keyword: Token, indent: number): readonly Statement[] {
  if (p.token !== keyword || p.indent !== indent) return NONE;
  p.next();
  return parseBlock(p);
}

export function parseIf(p: Parser): Statement {
  const { start, indent } = p;
  const branches = [parseBranch(p)];
  while (p.token === Token.Elif && p.indent === indent) branches.push(parseBranch(p));
  const orElse = parseClause(p, Token.Else, indent);
  return { kind: NodeKind.If, start, end: p.previousEnd, flow: -1, branches, orElse };
}

function parseBranch(p: Parser): IfBranch {
  const start = p.start;
  p.next();
  const test = parseNamedExpression(p);
  const body = parseBlock(p);
  return { start, end: p.previousEnd, test, body };
}

export function parseWhile(p: Parser): Statement {
  const { start, indent } = p;
  p.next();
  const test = parseNamedExpression(p);
  const body = parseLoopBody(p);
  const orElse = parseClause(p, Token.Else, indent);
  return { kind: NodeKind.While, start, end: p.previousEnd, flow: -1, test, body, orElse };
}

export function parseFor(p: Parser, start: number): Statement {
  // Only `async` can stand before the keyword.
  const isAsync = start < p.start;
  const indent = p.indent;
  p.next();
  const target = parseLoopTarget(p);
  const iterable = p.eat(Token.In) ? rejectStarred(p, parseItems(p, parseExpression)) : p.missing("`in`");
  const body = parseLoopBody(p);
  const orElse = parseClause(p, Token.Else, indent);
  return { kind: NodeKind.For, start, end: p.previousEnd, flow: -1, isAsync, target, iterable, body, orElse };
}

function parseLoopBody(p: Parser): readonly Statement[] {
  const scope = p.scope;
  const { inLoop, loopIsOutsideGroupHandler } = scope;
  scope.inLoop = true;
  scope.loopIsOutsideGroupHandler = false;
  const body = parseBlock(p);
  scope.inLoop = inLoop;
  scope.loopIsOutsideGroupHandler = loopIsOutsideGroupHandler;
  return body;
}

export function parseWith(p: Parser, start: number): Statement {
  // Only `async` can stand before the keyword.
  const isAsync = start < p.start;
  p.next();
  let items = p.token === Token.LeftParen ? parseParenthesizedItems(p) : null;
  if (items === null) {
    items = [parseWithItem(p)];
    while (p.eat(Token.Comma)) items.push(parseWithItem(p));
  }
  const body = parseBlock(p);
  return { kind: NodeKind.With, start, end: p.previousEnd, flow: -1, isAsync, items, body };
}

/** `null`, with nothing read, if the parenthesis only begins an expression, as in `with (a or b) as c`. */
function parseParenthesizedItems(p: Parser): WithItem[] | null {
  const mark = p.mark();
  p.open();
  const items = [parseWithItem(p)];
  while (p.hasNextItem(Token.RightParen)) items.push(parseWithItem(p));
  p.close(Token.RightParen);
  if ((p.token === Token.Colon && !p.lineFailed) || items.some((item) => item.target !== null)) return items;
  p.rewind(mark);
  return null;
}

function parseWithItem(p: Parser): WithItem {
  const manager = parseExpression(p);
  if (!p.eat(Token.As)) return { manager, target: null };
  const target = parseBitwiseOr(p);
  checkAssignTarget(p, target);
  return { manager, target };
}

export function parseTry(p: Parser): Statement {
  const { start, end: keywordEnd, indent, scope } = p;
  const { inTry } = scope;
  scope.inTry = true;
  p.next();
  const body = parseBlock(p);
  const handlers: ExceptHandler[] = [];
  let isGroup = false;
  while (p.token === Token.Except && p.indent === indent) {
    const previous = handlers.at(-1);
    const { start: handlerStart, end: exceptEnd } = p;
    if (previous?.type === null) {
      p.report(previous.start, previous.start + "except".length, "a bare `except` must be the last one");
    }
    p.next();
    const hasStar = p.eat(Token.Star);
    if (previous === undefined) {
      isGroup = hasStar;
      if (hasStar) p.requireVersion(11, handlerStart, p.previousEnd, "`except*`");
    } else if (hasStar !== isGroup) p.report(handlerStart, exceptEnd, "one `try` cannot mix `except` and `except*`");
    handlers.push(parseHandler(p, handlerStart, hasStar));
  }
  const isHandled = handlers.length > 0 || (p.token === Token.Finally && p.indent === indent);
  if (!isHandled) {
    p.reportIndentation(start, keywordEnd, "`try` needs an `except` or `finally` clause at its indentation");
  }
  const orElse = parseClause(p, Token.Else, indent);
  const finalBody = parseClause(p, Token.Finally, indent);
  scope.inTry = inTry;
  return { kind: NodeKind.Try, start, end: p.previousEnd, flow: -1, isGroup, body, handlers, orElse, finalBody };
}

function parseHandler(p: Parser, start: number, isGroup: boolean): ExceptHandler {
  const type = isGroup || startsExpression(p.token) ? parseExceptionTypes(p) : null;
  const name = type === null ? null : parseAlias(p);
  if (name !== null) checkBoundName(p, name);
  const scope = p.scope;
  const { inGroupHandler, loopIsOutsideGroupHandler } = scope;
  if (isGroup) scope.inGroupHandler = scope.loopIsOutsideGroupHandler = true;
  const body = parseBlock(p);
  scope.inGroupHandler = inGroupHandler;
  scope.loopIsOutsideGroupHandler = loopIsOutsideGroupHandler;
  return { start, end: p.previousEnd, type, name, body };
}

function parseExceptionTypes(p: Parser): Expression {
  const start = p.start;
  const first = parseExpression(p);
  if (p.token !== Token.Comma) return first;
  const items = [first];
  while (p.eat(Token.Comma) && startsExpression(p.token)) items.push(parseExpression(p));
  const end = p.previousEnd;
  if (p.at(Token.As)) p.report(start, end, "several exception types need parentheses before `as`");
  else if (!p.supports(14) && items.length === 2 && looksLikeVariable(items[1])) p.report(start, end, PYTHON_2.except);
  else p.requireVersion(14, start, end, "a list of exception types without parentheses");
  return { kind: NodeKind.Tuple, start, end, items, parenthesized: false };
}

function looksLikeVariable(node: Expression): boolean {
  return node.kind === NodeKind.Name && node.name === node.name.toLowerCase();
}
