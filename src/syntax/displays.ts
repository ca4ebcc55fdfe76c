/** What stands in brackets as an atom: groups, tuples, lists, sets, dicts and comprehensions. */

import {
  parseBitwiseOr,
  parseDisjunction,
  parseExpression,
  parseItems,
  parseNamedExpression,
  parseStarred,
  parseYield,
  rejectStarred,
} from "./expressions.ts";
import {
  type ComprehensionClause,
  type ComprehensionNode,
  type DictEntry,
  type Expression,
  NodeKind,
  type StarredNode,
} from "./nodes.ts";
import { NONE, type Parser } from "./parser.ts";
import { placeInComprehension } from "./placement.ts";
import { checkAssignTarget } from "./targets.ts";
import { Token } from "./tokens.ts";

export function parseParenthesized(p: Parser): Expression {
  const start = p.start;
  p.open();
  let items: readonly Expression[] = NONE;
  if (p.hasItem(Token.RightParen)) {
    const isYield = p.token === Token.Yield;
    const first = isYield ? parseYield(p) : p.token === Token.Star ? parseUnpacked(p) : parseItem(p);
    if (isYield || p.token === Token.RightParen) {
      p.close(Token.RightParen);
      return rejectStarred(p, first);
    }
    if (atComprehension(p)) return parseComprehension(p, "generator", start, first, null);
    const hasComma = p.token === Token.Comma;
    items = parseLaterItems(p, first, Token.RightParen);
    if (!hasComma && items.length === 1) {
      p.close(Token.RightParen);
      return first;
    }
  }
  p.close(Token.RightParen);
  return { kind: NodeKind.Tuple, start, end: p.previousEnd, items, parenthesized: true };
}

export function parseList(p: Parser): Expression {
  const start = p.start;
  p.open();
  let items: readonly Expression[] = NONE;
  if (p.hasItem(Token.RightBracket)) {
    const first = parseItem(p);
    if (atComprehension(p)) return parseComprehension(p, "list", start, first, null);
    items = parseLaterItems(p, first, Token.RightBracket);
  }
  p.close(Token.RightBracket);
  return { kind: NodeKind.List, start, end: p.previousEnd, items };
}

export function parseBraces(p: Parser): Expression {
  const start = p.start;
  p.open();
  if (!p.hasItem(Token.RightBrace)) return closeDict(p, start, NONE);
  if (p.token === Token.DoubleStar) {
    const unpacked = parseUnpacked(p);
    if (atComprehension(p)) return parseComprehension(p, "dict", start, unpacked, null);
    return parseDict(p, start, { key: null, value: unpacked.value });
  }
  const firstStart = p.start;
  const first = parseItem(p);
  if (p.eat(Token.Colon)) {
    if (first.kind === NodeKind.Walrus && first.start === firstStart) p.reportAt(first, "`:=` needs parentheses here");
    const key = rejectStarred(p, first);
    const value = parseExpression(p);
    if (atComprehension(p)) return parseComprehension(p, "dict", start, key, value);
    return parseDict(p, start, { key, value });
  }
  if (atComprehension(p)) return parseComprehension(p, "set", start, first, null);
  const items = parseLaterItems(p, first, Token.RightBrace);
  p.close(Token.RightBrace);
  return { kind: NodeKind.Set, start, end: p.previousEnd, items };
}

function parseItem(p: Parser): Expression {
  return p.token === Token.Star ? parseStarred(p, parseBitwiseOr) : parseNamedExpression(p);
}

/** A first item after `(*` or `{**`. Only as the element of a comprehension may it bind more loosely than `|`. */
function parseUnpacked(p: Parser): StarredNode {
  const start = p.start;
  p.next();
  const operandStart = p.start;
  const value = parseExpression(p);
  const isLoose = LOOSER_THAN_BAR.includes(value.kind) || (value.kind === NodeKind.Unary && value.operator === "not");
  const isBare = value.start === operandStart && value.end === p.previousEnd;
  if (isLoose && isBare && !atComprehension(p)) p.reportAt(value, "what is unpacked here needs parentheses");
  return { kind: NodeKind.Starred, start, end: p.previousEnd, value };
}

const LOOSER_THAN_BAR = [NodeKind.Compare, NodeKind.Boolean, NodeKind.Conditional, NodeKind.Lambda];

function parseLaterItems(p: Parser, first: Expression, closer: Token): Expression[] {
  const items = [first];
  while (p.hasNextItem(closer)) items.push(parseItem(p));
  return items;
}

function parseDict(p: Parser, start: number, first: DictEntry): Expression {
  const entries = [first];
  while (p.hasNextItem(Token.RightBrace)) entries.push(parseEntry(p));
  return closeDict(p, start, entries);
}

function closeDict(p: Parser, start: number, entries: readonly DictEntry[]): Expression {
  p.close(Token.RightBrace);
  return { kind: NodeKind.Dict, start, end: p.previousEnd, entries };
}

function parseEntry(p: Parser): DictEntry {
  if (p.eat(Token.DoubleStar)) return { key: null, value: parseBitwiseOr(p) };
  const key = parseExpression(p);
  return { key, value: p.eat(Token.Colon) ? parseExpression(p) : p.missing("`:` after the key") };
}

export function atComprehension(p: Parser): boolean {
  return p.token === Token.For || p.token === Token.Async;
}

/** From the first `for` to the closing bracket. */
function parseComprehension(
  p: Parser,
  form: ComprehensionNode["form"],
  start: number,
  element: Expression,
  value: Expression | null,
): Expression {
  const clauses = parseClauses(p);
  p.close(form === "generator" ? Token.RightParen : form === "list" ? Token.RightBracket : Token.RightBrace);
  return comprehensionNode(p, form, start, element, value, clauses);
}

/** The comprehension that ends with the last token read. */
export function comprehensionNode(
  p: Parser,
  form: ComprehensionNode["form"],
  start: number,
  element: Expression,
  value: Expression | null,
  clauses: readonly ComprehensionClause[],
): ComprehensionNode {
  if (element.kind === NodeKind.Starred && value === null)
    p.requireVersion(15, element.start, element.end, "unpacking in a comprehension");
  const end = p.previousEnd;
  const node: ComprehensionNode = { kind: NodeKind.Comprehension, start, end, form, element, value, clauses };
  placeInComprehension(p, node);
  return node;
}

export function parseClauses(p: Parser): ComprehensionClause[] {
  const clauses = [parseClause(p)];
  while (atComprehension(p)) clauses.push(parseClause(p));
  return clauses;
}

function parseClause(p: Parser): ComprehensionClause {
  const start = p.start;
  const isAsync = p.eat(Token.Async);
  p.expect(Token.For, "`for`");
  const target = parseLoopTarget(p);
  const iterable = p.eat(Token.In) ? parseDisjunction(p) : p.missing("`in`");
  let conditions: Expression[] | null = null;
  while (p.eat(Token.If)) {
    conditions ??= [];
    conditions.push(parseDisjunction(p));
  }
  return { start, end: p.previousEnd, isAsync, target, iterable, conditions: conditions ?? NONE };
}

/** What stands between `for` and `in`. */
export function parseLoopTarget(p: Parser): Expression {
  const target = parseItems(p, parseBitwiseOr);
  if (p.token === Token.In) checkAssignTarget(p, target);
  return target;
}
