/** `def` and `class`, with their decorators and their bodies, which may be left to be parsed on demand. */

import { parseArguments } from "./arguments.ts";
import { endHeader, enterIndentedBlock, parseInlineBlock, parseStatements } from "./blocks.ts";
import { parseNamedExpression } from "./expressions.ts";
import { withTypeComments } from "./function-comments.ts";
import { LimitExceeded } from "./limits.ts";
import {
  type Body,
  type BodyWatcher,
  type Expression,
  type FunctionDefNode,
  type NameNode,
  NodeKind,
  type ParameterNode,
  type Statement,
} from "./nodes.ts";
import { parseAnnotationExpression, parseParameters, parseTypeParameters } from "./parameters.ts";
import { NONE, Parser, Scope, ScopeKind, type Source } from "./parser.ts";
import { placeInScope, placeInTypeScope } from "./placement.ts";
import { skimBlock, skimPlaceholder } from "./skim.ts";
import { checkBoundName } from "./targets.ts";
import { endsLine, Token } from "./tokens.ts";
import { withCuts } from "./unclosed.ts";

/** Where a skimmed body stands, and in what surroundings it is to be parsed. */
interface Deferral {
  readonly source: Source;
  readonly headerEnd: number;
  readonly headerIndent: number;
  readonly scopeKind: ScopeKind;
  readonly blockDepth: number;
}

/** One class for parsed and skimmed bodies, so that those who read them see one shape. */
class DefinitionBody implements Body {
  watcher: BodyWatcher | null = null;

  constructor(
    private readonly text: string,
    readonly start: number,
    readonly end: number,
    private parsed: readonly Statement[],
    private deferral: Deferral | null,
  ) {}

  get statements(): readonly Statement[] {
    if (this.deferral !== null) {
      this.parsed = parseDeferred(this.deferral, this.end);
      this.deferral = null;
    }
    this.watcher?.readStatements(this.parsed);
    return this.parsed;
  }

  mayHold(word: string): boolean {
    this.watcher?.readText();
    return this.text.slice(this.start, this.end).includes(word);
  }
}

/**
 * Parses what was skimmed up to `end`; `null` if it is past a limit.
 * Problems are dropped: which of them were found must not depend on which parts were read.
 */
function parseLater<Result>(source: Source, end: number, parse: (p: Parser) => Result): Result | null {
  // The rest of the last line is in reach, as a type comment may stand there.
  const lineBreak = source.text.indexOf("\n", end);
  try {
    return withCuts(source.cuts, () => parse(new Parser(source, lineBreak < 0 ? source.text.length : lineBreak)));
  } catch (error) {
    if (error instanceof LimitExceeded) return null;
    throw error;
  }
}

function parseDeferred(deferral: Deferral, end: number): readonly Statement[] {
  const statements = parseLater(deferral.source, end, (p) => {
    p.scope = new Scope(deferral.scopeKind);
    p.blockDepth = deferral.blockDepth;
    p.previousEnd = deferral.headerEnd;
    p.startLine(deferral.headerEnd);
    return parseStatements(p, deferral.headerIndent, p.indent);
  });
  return statements ?? NONE;
}

function parseBody(p: Parser, scopeKind: ScopeKind): Body {
  endHeader(p);
  const { indent: headerIndent, previousEnd: headerEnd, end: lineEnd, scope: outer } = p;
  const isInline = !endsLine(p.token);
  if (!isInline && !enterIndentedBlock(p)) return new DefinitionBody(p.text, headerEnd, headerEnd, NONE, null);
  const start = p.start;
  if (!isInline && p.defersBodies) {
    if (skimBlock(p, headerIndent)) {
      const deferral = { source: p.source, headerEnd: lineEnd, headerIndent, scopeKind, blockDepth: p.blockDepth };
      return new DefinitionBody(p.text, start, p.previousEnd, NONE, deferral);
    }
    // A skim that fails may have run to the end of the file, which must not happen for every body.
    p.defersBodies = false;
  }
  const scope = new Scope(scopeKind);
  p.scope = scope;
  const statements = isInline ? parseInlineBlock(p) : parseStatements(p, headerIndent, p.indent).slice();
  p.scope = outer;
  if (scopeKind === ScopeKind.AsyncFunction && scope.hasYield && scope.valueReturn !== null) {
    p.reportAt(scope.valueReturn, "an async generator cannot return a value");
  }
  return new DefinitionBody(p.text, start, p.previousEnd, statements, null);
}

type Signature = Pick<FunctionDefNode, "parameters" | "returns" | "body">;

/** A stub's `def name(...): ...`. Few of them are ever used, so what follows the name is parsed when it is read. */
class SkimmedFunction implements FunctionDefNode {
  readonly kind = NodeKind.FunctionDef;
  readonly typeParameters = NONE;
  flow = -1;
  private parsed: Signature | null = null;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly isAsync: boolean,
    readonly decorators: readonly Expression[],
    readonly name: NameNode,
    private readonly source: Source,
  ) {}

  get parameters(): readonly ParameterNode[] {
    return this.signature().parameters;
  }

  get returns(): Expression | null {
    return this.signature().returns;
  }

  get body(): Body {
    return this.signature().body;
  }

  private signature(): Signature {
    const { source, name, end } = this;
    this.parsed ??= parseLater(source, end, (p) => {
      p.lineStart = p.previousEnd = name.end;
      p.scan(name.end);
      return parseSignature(p, this.isAsync);
    }) ?? { parameters: NONE, returns: null, body: new DefinitionBody(source.text, end, end, NONE, null) };
    return this.parsed;
  }
}

function parseDefinedName(p: Parser, description: string): NameNode {
  p.next();
  const name = p.expectName(description);
  checkBoundName(p, name);
  return name;
}

function parseSignature(p: Parser, isAsync: boolean): Signature {
  const start = p.start;
  let parameters: readonly ParameterNode[] = NONE;
  if (p.token === Token.LeftParen) {
    p.open();
    if (p.hasItem(Token.RightParen)) parameters = parseParameters(p, Token.RightParen);
    p.close(Token.RightParen);
  } else p.expected("`(`");
  const returns = p.eat(Token.Arrow) ? parseAnnotationExpression(p) : null;
  const body = parseBody(p, isAsync ? ScopeKind.AsyncFunction : ScopeKind.Function);
  const signature = { parameters, returns, body };
  return p.typeComments.length === 0 ? signature : withTypeComments(signature, start, p.typeComments, p.text);
}

export function parseFunction(p: Parser, start: number, decorators: readonly Expression[]): Statement {
  // Only `async` can stand before the keyword.
  const isAsync = start < p.start;
  const name = parseDefinedName(p, "a function name");
  if (p.defersBodies && p.source.options.isStub && p.token === Token.LeftParen && skimPlaceholder(p)) {
    const node = new SkimmedFunction(start, p.previousEnd, isAsync, decorators, name, p.source);
    p.endLine();
    return node;
  }
  const typeParameters = parseTypeParameters(p, "definition");
  const { parameters, returns, body } = parseSignature(p, isAsync);
  return {
    kind: NodeKind.FunctionDef,
    start,
    end: body.end,
    flow: -1,
    isAsync,
    decorators,
    name,
    typeParameters,
    parameters,
    returns,
    body,
  };
}

export function parseClass(p: Parser, decorators: readonly Expression[]): Statement {
  const start = p.start;
  const name = parseDefinedName(p, "a class name");
  const typeParameters = parseTypeParameters(p, "definition");
  const args = p.token === Token.LeftParen ? parseArguments(p, "class") : NONE;
  if (typeParameters.length > 0) placeInTypeScope(p, 0, "the bases of a generic class");
  const body = parseBody(p, ScopeKind.Class);
  return { kind: NodeKind.ClassDef, start, end: body.end, flow: -1, decorators, name, typeParameters, args, body };
}

export function parseDecorated(p: Parser): Statement {
  const { start, indent } = p;
  const decorators = [parseDecorator(p)];
  while (p.token === Token.At && p.indent === indent) decorators.push(parseDecorator(p));
  if (p.indent === indent) {
    const definitionStart = p.start;
    if (p.token === Token.Class) return parseClass(p, decorators);
    if (p.token === Token.Async && p.peek() === Token.Def) p.next();
    if (p.token === Token.Def) return parseFunction(p, definitionStart, decorators);
  }
  const end = p.previousEnd;
  p.reportIndentation(start, end, "`def` or `class` must follow a decorator, at its indentation");
  // The decorators are kept, for an editor to work with.
  const value: Expression = { kind: NodeKind.Tuple, start, end, items: decorators, parenthesized: false };
  return { kind: NodeKind.ExpressionStatement, start, end, flow: -1, value };
}

function parseDecorator(p: Parser): Expression {
  p.next();
  const decorator = parseNamedExpression(p);
  placeInScope(p);
  p.endLine();
  return decorator;
}
