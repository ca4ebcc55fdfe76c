/** Statements that fit on one logical line, other than imports. */

import { BINARY_OPERATORS, parseExpression, parseItems, parseItemsOrYield, rejectStarred } from "./expressions.ts";
import { atLazyImport, parseImport, parseImportFrom, parseLazyImport } from "./imports.ts";
import { type Expression, type Identifier, NodeKind, type Statement } from "./nodes.ts";
import { parseAnnotationExpression, parseTypeParameters } from "./parameters.ts";
import { type Parser, ScopeKind } from "./parser.ts";
import { placeInScope, placeInTypeScope } from "./placement.ts";
import { PYTHON_2 } from "./python2.ts";
import { checkAssignTarget, checkBoundName, checkDeleteTarget, checkSingleTarget } from "./targets.ts";
import { endsLine, startsExpression, Token } from "./tokens.ts";

/** Adds the statements of the rest of the line to `statements`, and moves to the next line. */
export function parseSimpleStatements(p: Parser, statements: Statement[]): void {
  do {
    const statement = parseSimpleStatement(p);
    if (statement !== null) statements.push(statement);
  } while (p.eat(Token.Semicolon) && !endsLine(p.token));
  placeInScope(p);
  p.endLine();
}

function parseSimpleStatement(p: Parser): Statement | null {
  const { start, end, token } = p;
  if (token === Token.Name && p.name === "type" && p.peek() === Token.Name) return parseTypeAlias(p);
  if (token === Token.Name && atLazyImport(p)) return parseLazyImport(p);
  if (startsExpression(token) || token === Token.Yield) return parseExpressionOrAssignment(p);
  switch (token) {
    case Token.Return:
      return parseReturn(p);
    case Token.Import:
      return parseImport(p, start);
    case Token.From:
      return parseImportFrom(p, start);
    case Token.Raise:
      return parseRaise(p);
    case Token.Pass:
      p.next();
      return { kind: NodeKind.Pass, start, end, flow: -1 };
    case Token.Break:
    case Token.Continue:
      return parseJump(p);
    case Token.Assert: {
      p.next();
      const test = parseExpression(p);
      const message = p.eat(Token.Comma) ? parseExpression(p) : null;
      return { kind: NodeKind.Assert, start, end: p.previousEnd, flow: -1, test, message };
    }
    case Token.Del:
      return parseDelete(p);
    case Token.Global:
    case Token.Nonlocal:
      return parseScopeStatement(p);
    default:
      p.expected("a statement");
      return null;
  }
}

function parseExpressionOrAssignment(p: Parser): Statement {
  const start = p.start;
  const first = parseItemsOrYield(p);
  if (p.token === Token.Equal) return parseAssignment(p, first, start);
  if (p.token === Token.Colon) return parseAnnotatedAssignment(p, first, start);
  if (p.token === Token.AugmentedAssign) {
    checkSingleTarget(p, first, "use augmented assignment on");
    const operator = BINARY_OPERATORS[p.operator];
    p.next();
    const value = rejectStarred(p, parseItemsOrYield(p));
    return { kind: NodeKind.AugmentedAssign, start, end: p.previousEnd, flow: -1, target: first, operator, value };
  }
  if (first.kind === NodeKind.Name && startsExpression(p.token)) {
    if (first.name === "print" || first.name === "exec") p.fail(start, first.end, PYTHON_2[first.name]);
  } else if (first.kind === NodeKind.String && p.preambleEnd === 0) {
    if (start === p.firstTokenStart) p.preambleEnd = p.previousEnd;
  }
  return { kind: NodeKind.ExpressionStatement, start, end: p.previousEnd, flow: -1, value: rejectStarred(p, first) };
}

function parseAssignment(p: Parser, first: Expression, start: number): Statement {
  const targets = [first];
  let value = first;
  for (;;) {
    checkAssignTarget(p, value);
    p.next();
    value = parseItemsOrYield(p);
    if (p.token !== Token.Equal) break;
    targets.push(value);
  }
  rejectStarred(p, value);
  const end = p.previousEnd;
  const typeComment = p.typeCommentStart >= end ? p.typeComment : null;
  return { kind: NodeKind.Assign, start, end, flow: -1, targets, value, typeComment, isIgnored: endsInIgnore(p) };
}

function endsInIgnore({ ignores, previousEnd }: Parser): boolean {
  const last = ignores.at(-1);
  return last?.tool === "type" && last.start >= previousEnd;
}

function parseAnnotatedAssignment(p: Parser, target: Expression, start: number): Statement {
  checkSingleTarget(p, target, "annotate");
  p.next();
  const annotation = parseAnnotationExpression(p);
  const value = p.eat(Token.Equal) ? rejectStarred(p, parseItemsOrYield(p)) : null;
  const isIgnored = endsInIgnore(p);
  return { kind: NodeKind.AnnotatedAssign, start, end: p.previousEnd, flow: -1, target, annotation, value, isIgnored };
}

function parseTypeAlias(p: Parser): Statement {
  const { start, end } = p;
  p.next();
  const name = p.takeName();
  checkBoundName(p, name);
  const problems = p.problems.length;
  const typeParameters = parseTypeParameters(p, "alias");
  if (p.problems.length === problems) p.requireVersion(12, start, end, "the `type` statement");
  const first = p.unplaced.length;
  const value = p.eat(Token.Equal) ? parseExpression(p) : p.missing("`=`");
  placeInTypeScope(p, first, "a type alias");
  return { kind: NodeKind.TypeAlias, start, end: p.previousEnd, flow: -1, name, typeParameters, value };
}

function parseReturn(p: Parser): Statement {
  const { start, end, scope } = p;
  if (scope.kind < ScopeKind.Function) p.reportMisplaced(start, end, "`return` can stand only in a function");
  else if (scope.inGroupHandler) p.report(start, end, "`return` cannot leave an `except*` block");
  p.next();
  const value = startsExpression(p.token) ? rejectStarred(p, parseItems(p, parseExpression)) : null;
  scope.valueReturn ??= value;
  return { kind: NodeKind.Return, start, end: p.previousEnd, flow: -1, value };
}

function parseJump(p: Parser): Statement {
  const { start, end, name, scope } = p;
  const kind = p.token === Token.Break ? NodeKind.Break : NodeKind.Continue;
  if (!scope.inLoop) p.reportMisplaced(start, end, `\`${name}\` can stand only in a loop`);
  else if (scope.loopIsOutsideGroupHandler) p.report(start, end, `\`${name}\` cannot leave an \`except*\` block`);
  p.next();
  return { kind, start, end, flow: -1 };
}

function parseRaise(p: Parser): Statement {
  const start = p.start;
  p.next();
  const exception = startsExpression(p.token) ? parseExpression(p) : null;
  const cause = exception !== null && p.eat(Token.From) ? parseExpression(p) : null;
  if (exception !== null && p.token === Token.Comma) p.fail(start, p.end, PYTHON_2.raise);
  return { kind: NodeKind.Raise, start, end: p.previousEnd, flow: -1, exception, cause };
}

function parseDelete(p: Parser): Statement {
  const start = p.start;
  p.next();
  const items = parseItems(p, parseExpression);
  checkDeleteTarget(p, items);
  const targets = items.kind === NodeKind.Tuple && !items.parenthesized ? items.items : [items];
  return { kind: NodeKind.Delete, start, end: p.previousEnd, flow: -1, targets };
}

function parseScopeStatement(p: Parser): Statement {
  const start = p.start;
  const kind = p.token === Token.Global ? NodeKind.Global : NodeKind.Nonlocal;
  if (kind === NodeKind.Nonlocal && p.scope.kind === ScopeKind.Module) {
    p.reportMisplaced(start, p.end, "`nonlocal` cannot stand at module level");
  }
  const names: Identifier[] = [];
  do {
    p.next();
    const name = p.expectIdentifier("a name");
    if (name.name !== "") names.push(name);
  } while (p.token === Token.Comma);
  return { kind, start, end: p.previousEnd, flow: -1, names };
}
