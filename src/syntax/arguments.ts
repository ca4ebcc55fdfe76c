/** What stands in the brackets of a call, a class statement or a subscript. */

import { Char } from "./characters.ts";
import { atComprehension, comprehensionNode, parseClauses } from "./displays.ts";
import { parseExpression, parseNamedExpression, parseStarred, parseWalrus } from "./expressions.ts";
import { ArgumentKind, type ArgumentNode, type Expression, NodeKind } from "./nodes.ts";
import { NONE, type Parser } from "./parser.ts";
import { checkBoundName, forEachRepeat } from "./targets.ts";
import { startsExpression, Token } from "./tokens.ts";

/** From `(` to `)`. Only in a call may a generator share these parentheses. */
export function parseArguments(p: Parser, owner: "call" | "class"): readonly ArgumentNode[] {
  const opener = p.start;
  p.open();
  if (!p.hasItem(Token.RightParen)) {
    p.close(Token.RightParen);
    return NONE;
  }
  const first = parseArgument(p);
  if (owner === "call" && atComprehension(p)) {
    const { kind, start, end, value } = first;
    if (kind === ArgumentKind.Positional) return parseGenerator(p, opener, value);
    if (kind === ArgumentKind.Star) return parseGenerator(p, opener, { kind: NodeKind.Starred, start, end, value });
  }
  const args = [first];
  let allPositional = first.kind === ArgumentKind.Positional;
  while (p.hasNextItem(Token.RightParen)) {
    const argument = parseArgument(p);
    allPositional &&= argument.kind === ArgumentKind.Positional;
    args.push(argument);
  }
  if (atComprehension(p)) p.fail(args[args.length - 1].start, p.end, GENERATOR_NEEDS_PARENTHESES);
  p.close(Token.RightParen);
  if (!allPositional && args.length > 1) checkArguments(p, args);
  return args;
}

const GENERATOR_NEEDS_PARENTHESES = "a generator expression needs its own parentheses here";

function parseGenerator(p: Parser, start: number, element: Expression): readonly ArgumentNode[] {
  const clauses = parseClauses(p);
  if (p.token === Token.Comma) p.fail(element.start, p.previousEnd, GENERATOR_NEEDS_PARENTHESES);
  p.close(Token.RightParen);
  const value = comprehensionNode(p, "generator", start, element, null, clauses);
  return [{ kind: ArgumentKind.Positional, start, end: value.end, name: "", value }];
}

function parseArgument(p: Parser): ArgumentNode {
  const { start, token } = p;
  let kind = ArgumentKind.Positional;
  let name = "";
  let value: Expression;
  if (token === Token.Star || token === Token.DoubleStar) {
    kind = token === Token.Star ? ArgumentKind.Star : ArgumentKind.DoubleStar;
    p.next();
    value = parseExpression(p);
  } else {
    value = p.codes[p.end] === Char.Equal && token >= Token.As ? parseKeywordAsName(p) : parseExpression(p);
    if (p.token === Token.Walrus) value = parseWalrus(p, value, start);
    else if (p.token === Token.Equal) {
      if (value.kind === NodeKind.Name && value.start === start) {
        checkBoundName(p, value);
        kind = ArgumentKind.Keyword;
        name = value.name;
      } else {
        p.fail(start, p.end, "only a plain name can stand before `=` in a call; did you mean `==`?");
      }
      p.next();
      value = parseExpression(p);
    }
  }
  return { kind, start: Math.min(start, value.start), end: p.previousEnd, name, value };
}

/** As in `tag(class="wide")`. */
function parseKeywordAsName(p: Parser): Expression {
  p.fail(p.start, p.end, `\`${p.name}\` is a keyword, so it cannot name an argument`);
  return p.takeName();
}

function checkArguments(p: Parser, args: readonly ArgumentNode[]): void {
  let keywords = 0;
  let followsDoubleStar = false;
  for (let index = 0; index < args.length; index++) {
    const argument = args[index];
    if (argument.kind === ArgumentKind.Keyword) keywords++;
    else if (argument.kind === ArgumentKind.DoubleStar) followsDoubleStar = true;
    else if (followsDoubleStar || (keywords > 0 && argument.kind === ArgumentKind.Positional)) {
      const what = argument.kind === ArgumentKind.Star ? "`*` unpacking" : "a positional argument";
      p.reportAt(argument, `${what} cannot follow ${followsDoubleStar ? "`**` unpacking" : "a keyword argument"}`);
      break;
    }
  }
  if (keywords < 2) return;
  forEachRepeat(args, ({ start, name }) => {
    p.report(start, start + name.length, `the keyword argument \`${name}\` is repeated`);
  });
}

/** From `[` to `]`. */
export function parseIndex(p: Parser): Expression {
  p.open();
  const start = p.start;
  let index = parseIndexItem(p);
  if (p.token !== Token.RightBracket || index.kind === NodeKind.Starred) {
    const isTuple = p.token === Token.Comma || index.kind === NodeKind.Starred;
    const items = [index];
    while (p.hasNextItem(Token.RightBracket)) items.push(parseIndexItem(p));
    if (isTuple || items.length > 1) {
      index = { kind: NodeKind.Tuple, start, end: p.previousEnd, items, parenthesized: false };
    }
  }
  p.close(Token.RightBracket);
  return index;
}

function parseIndexItem(p: Parser): Expression {
  const start = p.start;
  if (p.token === Token.Star) {
    const starred = parseStarred(p, parseExpression);
    p.requireVersion(11, start, starred.end, "`*` in a subscript");
    return starred;
  }
  const lower = p.token === Token.Colon ? null : parseNamedExpression(p);
  if (lower !== null) {
    if (lower.kind === NodeKind.Walrus && lower.start === start) {
      p.requireVersion(10, start, lower.end, "`:=` without parentheses in a subscript");
      return lower;
    }
    if (p.token !== Token.Colon) return lower;
  }
  p.next();
  const upper = startsExpression(p.token) ? parseExpression(p) : null;
  const step = p.eat(Token.Colon) && startsExpression(p.token) ? parseExpression(p) : null;
  return { kind: NodeKind.Slice, start, end: p.previousEnd, lower, upper, step };
}
