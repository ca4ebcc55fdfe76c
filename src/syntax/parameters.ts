/** The parameters of a function or lambda, and type parameters. */

import { parseBitwiseOr, parseExpression, parseStarred } from "./expressions.ts";
import { type Expression, type NameNode, ParameterKind, type ParameterNode, type TypeParameterNode } from "./nodes.ts";
import { NONE, type Parser } from "./parser.ts";
import { placeInAnnotation, placeInTypeScope } from "./placement.ts";
import { PYTHON_2 } from "./python2.ts";
import { checkBoundName, forEachRepeat } from "./targets.ts";
import { Token } from "./tokens.ts";

/** A later `/` changes the kind. */
type OpenParameter = Omit<ParameterNode, "kind"> & { kind: ParameterKind };

/** Up to `closer`, which is `)` for a function and `:` for a lambda. */
export function parseParameters(p: Parser, closer: Token): readonly ParameterNode[] {
  const parameters: OpenParameter[] = [];
  let kind = ParameterKind.Standard;
  let bareStar = -1;
  let hasDefaults = false;
  do {
    const { start, end, token } = p;
    if (kind === ParameterKind.VarKeyword) p.fail(start, end, "nothing can follow a `**` parameter");
    if (token === Token.Name) {
      const parameter = parseParameter(p, kind, closer);
      if (hasDefaults && parameter.defaultValue === null && kind === ParameterKind.Standard) {
        p.reportAt(parameter.name, "a parameter without a default cannot follow one with a default");
      }
      hasDefaults = parameter.defaultValue !== null;
      bareStar = -1;
      parameters.push(parameter);
    } else if (token === Token.Star) {
      if (kind !== ParameterKind.Standard) p.fail(start, end, "`*` can stand only once among the parameters");
      kind = ParameterKind.KeywordOnly;
      p.next();
      if (p.at(Token.Name)) parameters.push(parseParameter(p, ParameterKind.VarPositional, closer));
      else bareStar = start;
    } else if (token === Token.DoubleStar) {
      kind = ParameterKind.VarKeyword;
      p.next();
      if (p.at(Token.Name)) parameters.push(parseParameter(p, kind, closer));
      else p.expected("a parameter name");
    } else if (token === Token.Slash) {
      parseSlash(p, parameters, kind);
    } else {
      if (token === Token.LeftParen) p.fail(start, end, PYTHON_2.tupleParameter);
      else p.expected("a parameter name");
      if (!p.hasItem(closer) || (token >= Token.RightParen && token <= Token.Colon)) continue;
      p.skipToken();
    }
  } while (closer === Token.Colon ? p.eat(Token.Comma) && p.hasItem(closer) : p.hasNextItem(closer));
  if (bareStar >= 0 && p.token === closer) p.report(bareStar, bareStar + 1, "a named parameter must follow a bare `*`");
  if (parameters.length > 1) checkDistinct(p, parameters, "parameter");
  // The copy has no spare capacity.
  return parameters.slice();
}

function parseSlash(p: Parser, parameters: readonly OpenParameter[], kind: ParameterKind): void {
  if (kind !== ParameterKind.Standard) p.fail(p.start, p.end, "`/` must stand before `*`");
  else if (parameters.length === 0) p.fail(p.start, p.end, "at least one parameter must stand before `/`");
  else if (parameters[0].kind === ParameterKind.PositionalOnly) p.fail(p.start, p.end, "`/` can stand only once");
  else for (let index = 0; index < parameters.length; index++) parameters[index].kind = ParameterKind.PositionalOnly;
  p.next();
}

function parseParameter(p: Parser, kind: ParameterKind, closer: Token): OpenParameter {
  const name = p.takeName();
  checkBoundName(p, name);
  let annotation: Expression | null = null;
  if (closer !== Token.Colon && p.eat(Token.Colon)) {
    annotation = kind === ParameterKind.VarPositional ? parseVariadicAnnotation(p) : parseAnnotationExpression(p);
  }
  const end = p.previousEnd;
  const defaultValue = p.eat(Token.Equal) ? parseExpression(p) : null;
  if (defaultValue !== null && (kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword)) {
    p.reportAt(defaultValue, "a `*` or `**` parameter cannot have a default");
  }
  return { kind, start: name.start, end, name, annotation, defaultValue };
}

function parseVariadicAnnotation(p: Parser): Expression {
  if (p.token !== Token.Star) return parseAnnotationExpression(p);
  const starred = parseStarred(p, parseBitwiseOr);
  p.requireVersion(11, starred.start, starred.end, "`*` in an annotation");
  return starred;
}

export function parseAnnotationExpression(p: Parser): Expression {
  const first = p.unplaced.length;
  const annotation = parseExpression(p);
  if (p.unplaced.length > first) placeInAnnotation(p, first);
  return annotation;
}

function checkDistinct(p: Parser, parameters: readonly { readonly name: NameNode }[], what: string): void {
  forEachRepeat(
    parameters.map((parameter) => parameter.name),
    (name) => p.reportAt(name, `the ${what} \`${name.name}\` is repeated`),
  );
}

/** From `[` to `]`, if the current token is `[`. */
export function parseTypeParameters(p: Parser, owner: "alias" | "definition"): readonly TypeParameterNode[] {
  if (p.token !== Token.LeftBracket) return NONE;
  const start = p.start;
  const first = p.unplaced.length;
  const parameters: TypeParameterNode[] = [];
  p.open();
  do {
    const parameter = parseTypeParameter(p);
    if (parameter.defaultValue === null && parameters.at(-1)?.defaultValue) {
      p.reportAt(parameter.name, "a type parameter without a default cannot follow one with a default");
    }
    if (parameter.name.name !== "") parameters.push(parameter);
  } while (p.hasNextItem(Token.RightBracket));
  p.close(Token.RightBracket);
  placeInTypeScope(p, first, "a type parameter");
  checkDistinct(p, parameters, "type parameter");
  const defaultValue = parameters.find((parameter) => parameter.defaultValue !== null)?.defaultValue;
  if (defaultValue) p.requireVersion(13, defaultValue.start, defaultValue.end, "a type parameter default");
  else if (owner === "definition") p.requireVersion(12, start, p.previousEnd, "a type parameter list");
  return parameters;
}

function parseTypeParameter(p: Parser): TypeParameterNode {
  const start = p.start;
  const form = p.eat(Token.Star) ? "TypeVarTuple" : p.eat(Token.DoubleStar) ? "ParamSpec" : "TypeVar";
  const name = p.expectName("a type parameter");
  checkBoundName(p, name);
  if (name.name === "" && p.token > Token.Name && p.token <= Token.LeftBrace) p.skipToken();
  const bound = p.eat(Token.Colon) ? parseExpression(p) : null;
  if (bound !== null && form !== "TypeVar") p.reportAt(bound, `a ${form} cannot have a bound or constraints`);
  let defaultValue: Expression | null = null;
  if (p.eat(Token.Equal)) {
    defaultValue = form === "TypeVarTuple" && p.at(Token.Star) ? parseStarred(p, parseBitwiseOr) : parseExpression(p);
  }
  return { start, end: p.previousEnd, form, name, bound, defaultValue };
}
