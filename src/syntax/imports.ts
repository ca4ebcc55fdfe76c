/** `import` and `from … import`, with the rules for `__future__`. */

import {
  type Identifier,
  type ImportedModule,
  type ImportedName,
  type ImportFromNode,
  type NameNode,
  NodeKind,
  type Statement,
} from "./nodes.ts";
import { NONE, type Parser, ScopeKind } from "./parser.ts";
import { checkBoundName } from "./targets.ts";
import { Token } from "./tokens.ts";

const FUTURE_FEATURES = [
  "annotations",
  "absolute_import",
  "barry_as_FLUFL",
  "division",
  "generator_stop",
  "generators",
  "nested_scopes",
  "print_function",
  "unicode_literals",
  "with_statement",
];

/** `lazy` is a keyword only before `import` or `from`. */
export function atLazyImport(p: Parser): boolean {
  return p.name === "lazy" && (p.peek() === Token.Import || p.peek() === Token.From);
}

export function parseLazyImport(p: Parser): Statement {
  const { start, end, scope } = p;
  p.next();
  const node = p.at(Token.Import) ? parseImport(p, start) : parseImportFrom(p, start);
  if (scope.kind !== ScopeKind.Module) p.reportMisplaced(start, end, "a lazy import can stand only at module level");
  else if (scope.inTry) p.reportMisplaced(start, end, "a lazy import cannot stand in a `try` statement");
  else p.requireVersion(15, start, end, "a lazy import");
  return node;
}

export function parseImport(p: Parser, start: number): Statement {
  const isLazy = start < p.start;
  const modules: ImportedModule[] = [];
  do {
    p.next();
    if (p.token !== Token.Name) {
      p.expected("a module name");
      break;
    }
    const path = parseModulePath(p);
    const alias = parseAlias(p);
    checkBoundName(p, alias ?? path[0]);
    modules.push({ start: path[0].start, end: p.previousEnd, path, alias });
  } while (p.at(Token.Comma));
  return { kind: NodeKind.Import, start, end: p.previousEnd, flow: -1, isLazy, modules };
}

/** After a trailing dot, the last part is empty. */
function parseModulePath(p: Parser): Identifier[] {
  const path = [p.expectIdentifier("a module name")];
  while (p.eat(Token.Dot)) path.push(p.expectIdentifier("a name after `.`"));
  return path;
}

/** `as name`, if it stands here. */
export function parseAlias(p: Parser): NameNode | null {
  if (!p.eat(Token.As)) return null;
  const alias = p.expectName("a name after `as`");
  return alias.name === "" ? null : alias;
}

export function parseImportFrom(p: Parser, start: number): Statement {
  const isLazy = start < p.start;
  const opensFile = start === p.firstTokenStart || followsPreamble(p);
  p.next();
  let level = 0;
  for (; p.token === Token.Dot || p.token === Token.Ellipsis; p.next()) level += p.end - p.start;
  const path = p.token === Token.Name ? parseModulePath(p) : NONE;
  if (level === 0 && path.length === 0) p.expected("a module name");
  let names: readonly ImportedName[] = NONE;
  let isStar = false;
  if (!p.eat(Token.Import)) p.expected("`import`");
  else if (p.eat(Token.Star)) isStar = true;
  else names = parseImportedNames(p);
  const end = p.previousEnd;
  const node: ImportFromNode = { kind: NodeKind.ImportFrom, start, end, flow: -1, isLazy, level, path, isStar, names };
  if (isStar && p.scope.kind !== ScopeKind.Module) p.reportAt(node, "`import *` can stand only at module level");
  else if (isStar && isLazy) p.reportAt(node, "`import *` cannot be lazy");
  if (level === 0 && path.length === 1 && path[0].name === "__future__") checkFutureImport(p, node, opensFile);
  return node;
}

/** The last token may be a semicolon, directly after the preamble or after spaces. */
function followsPreamble(p: Parser): boolean {
  if (p.text[p.previousEnd - 1] !== ";") return p.previousEnd === p.preambleEnd;
  return p.text.slice(p.preambleEnd, p.previousEnd - 1).trim() === "";
}

function parseImportedNames(p: Parser): ImportedName[] {
  const names: ImportedName[] = [];
  const isParenthesized = p.token === Token.LeftParen;
  if (isParenthesized) p.open();
  do {
    if (p.token !== Token.Name) {
      p.expected("a name to import");
      break;
    }
    const name = p.takeName();
    const alias = parseAlias(p);
    checkBoundName(p, alias ?? name);
    names.push({ start: name.start, end: p.previousEnd, name, alias });
  } while (isParenthesized ? p.hasNextItem(Token.RightParen) : p.eat(Token.Comma));
  if (isParenthesized) p.close(Token.RightParen);
  return names;
}

function checkFutureImport(p: Parser, node: ImportFromNode, opensFile: boolean): void {
  if (node.isLazy) p.reportAt(node, "a `__future__` import cannot be lazy");
  else if (!opensFile) p.reportAt(node, "a `__future__` import must stand at the beginning of the file");
  else p.preambleEnd = node.end;
  if (node.isStar) p.reportAt(node, "`__future__` features must be imported by name");
  for (const { name } of node.names) {
    if (name.name === "annotations") p.hasFutureAnnotations = true;
    if (!FUTURE_FEATURES.includes(name.name)) p.reportAt(name, `\`__future__\` has no feature \`${name.name}\``);
  }
}
