/**
 * The lines on which an ignore comment silences a finding. Checkers blame different parts of one mistake, and a
 * comment stands where the team's last checker wanted it, so the construct that the finding is part of counts too.
 */

import type { ModuleDiagnostic } from "../rules/diagnostic.ts";
import type { RuleName } from "../rules/registry.ts";
import type { LineMap } from "../syntax/line-map.ts";
import { type IgnoreComment, NodeKind, type Span, type Statement, type SyntaxTree } from "../syntax/nodes.ts";
import { startWithDecorators } from "../syntax/spans.ts";
import { forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import { isCalledBy } from "./rule-policy.ts";
import { STRING_OR_COMMENT } from "./surroundings.ts";

/** Inside a longer span, such as a whole class, a comment is about its own line and not about the span. */
const LONGEST_SPAN_COVERED_THROUGHOUT = 40;

/** These say that a value does not suit the place where it stands, so either may be blamed. */
const MISFITS: readonly RuleName[] = [
  "argument-type",
  "assignment-type",
  "call-shape",
  "duplicate-argument",
  "invalid-class-test",
  "invalid-type-form",
  "no-matching-overload",
  "return-type",
  "too-many-arguments",
  "tuple-length",
  "type-argument",
  "typed-dict-key",
  "unexpected-keyword",
  "unsupported-operation",
  "unsupported-operator",
];

/** What is expected of these is expected of their parts. */
const PASSING_ON = [
  NodeKind.Tuple,
  NodeKind.List,
  NodeKind.Set,
  NodeKind.Dict,
  NodeKind.Comprehension,
  NodeKind.Conditional,
  NodeKind.Lambda,
  NodeKind.Starred,
];

/** A module's text, with what has been made of it. */
export interface ParsedText {
  readonly text: string;
  readonly tree: SyntaxTree;
  readonly lines: LineMap;
}

function linesOfSpan(span: Span, lines: LineMap): number[] {
  const first = lines.line(span.start);
  const last = lines.line(Math.max(span.start, span.end - 1));
  const count = last - first + 1;
  return count > LONGEST_SPAN_COVERED_THROUGHOUT ? [first, last] : Array.from({ length: count }, (_, i) => first + i);
}

/** Outermost first. A definition holds its decorators. */
export function nodesAround(at: Span, statements: readonly Statement[]): SyntaxNode[] {
  const holds = (node: SyntaxNode) => at.end <= node.end && startWithDecorators(node) <= at.start;
  const found: SyntaxNode[] = [];
  // A chain of operators is as deep as it is long, so this does not recurse.
  for (let next: SyntaxNode | undefined = statements.find(holds); next !== undefined; ) {
    const node: SyntaxNode = next;
    found.push(node);
    next = undefined;
    forEachChild(node, (child) => {
      if (next === undefined && holds(child)) next = child;
    });
  }
  return found;
}

export const isStatement = (node: SyntaxNode): node is Statement =>
  node.kind > NodeKind.Invalid && node.kind <= NodeKind.ClassDef;

/**
 * The lines that a comment of ty or pyrefly covers from a line of its own. For pyrefly that is the next one with code,
 * unless a blank line comes first. For ty it is the whole statement, or header, that starts there.
 */
export function linesBelow({ tool, start }: IgnoreComment, { text, tree, lines }: ParsedText): number[] {
  if (tool !== "ty" && tool !== "pyrefly") return [];
  const isCommentLine = (line: number) => lines.lineText(line).trimStart().startsWith("#");
  const isBlank = (line: number) => lines.lineText(line).trim() === "";
  const last = lines.line(text.length);
  let line = lines.line(start);
  if (!isCommentLine(line)) return [];
  while (line < last && (isCommentLine(line) || (tool === "ty" && isBlank(line)))) line++;
  const code = lines.lineStart(line) + lines.lineText(line).search(/\S|$/);
  const statement = nodesAround({ start: code, end: code }, tree.statements).findLast(isStatement);
  if (tool === "pyrefly" || statement?.start !== code) return [line];
  let end = statement.end;
  forEachChild(statement, (child) => {
    if (isStatement(child)) end = Math.min(end, lines.lineStart(lines.line(child.start)));
  });
  const count = lines.line(Math.max(code, end - 1)) - line + 1;
  return Array.from({ length: count }, (_, index) => line + index);
}

/** The finding's own lines come first. */
export function silencingLines(finding: ModuleDiagnostic, source: ParsedText): number[] {
  const { tree, lines } = source;
  const around = nodesAround(finding, tree.statements);
  const anchors = finding.anchor === undefined ? [] : [{ start: finding.anchor, end: finding.anchor }];
  const [own, ...others] = [finding, ...anchors, ...widerSpans(finding, around, source)].map((span) =>
    linesOfSpan(span, lines),
  );
  const statement = around.findLast(isStatement);
  const nearest = statement ? [nextLineForComment(own[0], statement, source)] : [];
  return [...new Set([...own, ...nearest, ...others.flat()])];
}

/** A line that ends in a backslash or inside a string can take no comment, so the next that can stands for it. */
function nextLineForComment(first: number, statement: Statement, { text, lines }: ParsedText): number {
  const code = text.slice(statement.start, statement.end).matchAll(STRING_OR_COMMENT);
  let token = code.next().value;
  for (let line = first; ; line++) {
    const end = lines.lineStart(line) + lines.lineText(line).length - statement.start;
    while (token && token.index + token[0].length < end) token = code.next().value;
    const isInToken = token !== undefined && token.index < end;
    const goesOn = token && isInToken ? token.index + token[0].length > end : lines.lineText(line).endsWith("\\");
    if (!goesOn) return line;
  }
}

function widerSpans(finding: ModuleDiagnostic, around: readonly SyntaxNode[], { text, lines }: ParsedText): Span[] {
  const statement = around.findLast(isStatement);
  if (statement === undefined) return [];
  const parts = around.slice(around.indexOf(statement) + 1).reverse();
  const firstLine = { start: statement.start, end: statement.start };
  const isDefinition = statement.kind === NodeKind.FunctionDef || statement.kind === NodeKind.ClassDef;
  if (isDefinition && (parts.length === 0 || parts[0] === statement.name)) return [headerOf(statement, lines)];
  const isImport = statement.kind === NodeKind.Import || statement.kind === NodeKind.ImportFrom;
  if (isImport || parts.length === 0) return [firstLine];

  const blamed = blamedParts(finding, parts);
  const outermost = parts[parts.length - 1];
  if (blamed.at(-1) !== outermost) return [...blamed];
  // What is wrong with a target may be blamed on its value.
  if (targetsOf(statement).includes(outermost)) return [statement];
  const isWholeValue = parts.slice(1).every(({ kind }) => PASSING_ON.includes(kind));
  return isWholeValue ? [...blamed, withParentheses(outermost, text), firstLine] : [...blamed];
}

/** The innermost of the expressions around a finding, and for a misfit those up to the one that takes the value. */
function blamedParts(finding: ModuleDiagnostic, parts: readonly SyntaxNode[]): readonly SyntaxNode[] {
  const isValue =
    (parts[0].start === finding.start && parts[0].end === finding.end) || PASSING_ON.includes(parts[0].kind);
  if (!isValue || !isCalledBy(MISFITS, finding.rule)) return parts.slice(0, 1);
  const taker = parts.findIndex((node, position) => position > 0 && !PASSING_ON.includes(node.kind));
  return taker < 0 ? parts : parts.slice(0, taker + 1);
}

function targetsOf(statement: Statement): readonly SyntaxNode[] {
  if (statement.kind === NodeKind.Assign) return statement.targets;
  return statement.kind === NodeKind.AnnotatedAssign || statement.kind === NodeKind.AugmentedAssign
    ? [statement.target]
    : [];
}

const CLOSING = /(?:\s|#.*$)*\)/my;
const OPENING = /(?<=(\([ \t]*(?:#.*)?\s*))/y;

/** The tree has no node for the parentheses in which a long value is wrapped. */
function withParentheses(span: Span, text: string): Span {
  [OPENING.lastIndex, CLOSING.lastIndex] = [span.start, span.end];
  const [before, after] = [OPENING.exec(text)?.[1], CLOSING.exec(text)?.[0]];
  return before && after ? { start: span.start - before.length, end: span.end + after.length } : span;
}

/** From the decorators up to the line before the body, whose own comments are about the body. */
function headerOf(definition: Extract<Statement, { body: Span }>, lines: LineMap): Span {
  const { name, body } = definition;
  return { start: startWithDecorators(definition), end: Math.max(name.end, lines.lineStart(lines.line(body.start))) };
}
