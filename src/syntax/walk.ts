/** The children of any node, in source order. */

import type { Span } from "./nodes.ts";
import {
  type Expression,
  type FunctionDefNode,
  type Interpolation,
  NodeKind,
  type ParameterNode,
  type Pattern,
  type Statement,
  type TypeParameterNode,
} from "./nodes.ts";

export type SyntaxNode = Expression | Statement | Pattern;
type Visit = (child: SyntaxNode) => void;

/** Visits the nearest nodes below `node`, the names that it binds included. It makes a deferred body be parsed. */
export function forEachChild(node: SyntaxNode, visit: Visit): void {
  if (node.kind <= NodeKind.Invalid) visitInExpression(node, visit);
  else if (node.kind <= NodeKind.ClassDef) visitInStatement(node, visit);
  else visitInPattern(node, visit);
}

function visitAll(nodes: readonly SyntaxNode[], visit: Visit): void {
  for (let index = 0; index < nodes.length; index++) visit(nodes[index]);
}

function visitOptional(node: SyntaxNode | null, visit: Visit): void {
  if (node !== null) visit(node);
}

function visitParts(parts: readonly (string | Interpolation)[], visit: Visit): void {
  for (const part of parts) {
    if (typeof part === "string") continue;
    visit(part.value);
    if (part.formatSpec !== null) visitParts(part.formatSpec, visit);
  }
}

function visitParameters(parameters: readonly ParameterNode[], visit: Visit): void {
  for (const parameter of parameters) {
    visit(parameter.name);
    visitOptional(parameter.annotation, visit);
    visitOptional(parameter.defaultValue, visit);
  }
}

function visitTypeParameters(parameters: readonly TypeParameterNode[], visit: Visit): void {
  for (const parameter of parameters) {
    visit(parameter.name);
    visitOptional(parameter.bound, visit);
    visitOptional(parameter.defaultValue, visit);
  }
}

function visitInExpression(node: SyntaxNode, visit: Visit): void {
  switch (node.kind) {
    case NodeKind.Attribute:
    case NodeKind.Starred:
    case NodeKind.Await:
    case NodeKind.Yield:
      visitOptional(node.value, visit);
      break;
    case NodeKind.Subscript:
      visit(node.value);
      visit(node.index);
      break;
    case NodeKind.Call:
      visit(node.callee);
      for (const argument of node.args) visit(argument.value);
      break;
    case NodeKind.FormattedString:
      visitParts(node.parts, visit);
      break;
    case NodeKind.Tuple:
    case NodeKind.List:
    case NodeKind.Set:
      visitAll(node.items, visit);
      break;
    case NodeKind.Dict:
      for (const entry of node.entries) {
        visitOptional(entry.key, visit);
        visit(entry.value);
      }
      break;
    case NodeKind.Comprehension:
      visit(node.element);
      visitOptional(node.value, visit);
      for (const clause of node.clauses) {
        visit(clause.target);
        visit(clause.iterable);
        visitAll(clause.conditions, visit);
      }
      break;
    case NodeKind.Binary:
      visit(node.left);
      visit(node.right);
      break;
    case NodeKind.Unary:
      visit(node.operand);
      break;
    case NodeKind.Boolean:
    case NodeKind.Compare:
      visitAll(node.operands, visit);
      break;
    case NodeKind.Conditional:
      visit(node.whenTrue);
      visit(node.test);
      visit(node.whenFalse);
      break;
    case NodeKind.Lambda:
      visitParameters(node.parameters, visit);
      visit(node.body);
      break;
    case NodeKind.Walrus:
      visit(node.target);
      visit(node.value);
      break;
    case NodeKind.Slice:
      visitOptional(node.lower, visit);
      visitOptional(node.upper, visit);
      visitOptional(node.step, visit);
  }
}

function visitInStatement(node: SyntaxNode, visit: Visit): void {
  switch (node.kind) {
    case NodeKind.ExpressionStatement:
    case NodeKind.Return:
      visitOptional(node.value, visit);
      break;
    case NodeKind.Assign:
      visitAll(node.targets, visit);
      visit(node.value);
      break;
    case NodeKind.AnnotatedAssign:
      visit(node.target);
      visit(node.annotation);
      visitOptional(node.value, visit);
      break;
    case NodeKind.AugmentedAssign:
      visit(node.target);
      visit(node.value);
      break;
    case NodeKind.TypeAlias:
      visit(node.name);
      visitTypeParameters(node.typeParameters, visit);
      visit(node.value);
      break;
    case NodeKind.Raise:
      visitOptional(node.exception, visit);
      visitOptional(node.cause, visit);
      break;
    case NodeKind.Assert:
      visit(node.test);
      visitOptional(node.message, visit);
      break;
    case NodeKind.Delete:
      visitAll(node.targets, visit);
      break;
    case NodeKind.Import:
      for (const module of node.modules) visitOptional(module.alias, visit);
      break;
    case NodeKind.ImportFrom:
      for (const imported of node.names) {
        visit(imported.name);
        visitOptional(imported.alias, visit);
      }
      break;
    case NodeKind.If:
      for (const branch of node.branches) {
        visit(branch.test);
        visitAll(branch.body, visit);
      }
      visitAll(node.orElse, visit);
      break;
    case NodeKind.While:
      visit(node.test);
      visitAll(node.body, visit);
      visitAll(node.orElse, visit);
      break;
    case NodeKind.For:
      visit(node.target);
      visit(node.iterable);
      visitAll(node.body, visit);
      visitAll(node.orElse, visit);
      break;
    case NodeKind.With:
      for (const item of node.items) {
        visit(item.manager);
        visitOptional(item.target, visit);
      }
      visitAll(node.body, visit);
      break;
    case NodeKind.Try:
      visitAll(node.body, visit);
      for (const handler of node.handlers) {
        visitOptional(handler.type, visit);
        visitOptional(handler.name, visit);
        visitAll(handler.body, visit);
      }
      visitAll(node.orElse, visit);
      visitAll(node.finalBody, visit);
      break;
    case NodeKind.Match:
      visit(node.subject);
      for (const matchCase of node.cases) {
        visit(matchCase.pattern);
        visitOptional(matchCase.guard, visit);
        visitAll(matchCase.body, visit);
      }
      break;
    case NodeKind.FunctionDef:
      forEachInHeader(node, visit);
      visitAll(node.body.statements, visit);
      break;
    case NodeKind.ClassDef:
      visitAll(node.decorators, visit);
      visit(node.name);
      visitTypeParameters(node.typeParameters, visit);
      for (const argument of node.args) visit(argument.value);
      visitAll(node.body.statements, visit);
  }
}

function visitInPattern(node: SyntaxNode, visit: Visit): void {
  switch (node.kind) {
    case NodeKind.ValuePattern:
      visit(node.value);
      break;
    case NodeKind.CapturePattern:
      visitOptional(node.pattern, visit);
      visitOptional(node.name, visit);
      break;
    case NodeKind.StarPattern:
      visitOptional(node.name, visit);
      break;
    case NodeKind.SequencePattern:
      visitAll(node.items, visit);
      break;
    case NodeKind.MappingPattern:
      for (const entry of node.entries) {
        visit(entry.key);
        visit(entry.pattern);
      }
      visitOptional(node.rest, visit);
      break;
    case NodeKind.ClassPattern:
      visit(node.cls);
      visitAll(node.positional, visit);
      for (const keyword of node.keywords) visit(keyword.pattern);
      break;
    case NodeKind.OrPattern:
      visitAll(node.alternatives, visit);
  }
}

/** The children of a function other than its body, which is then not parsed. */
export function forEachInHeader(node: FunctionDefNode, visit: Visit): void {
  visitAll(node.decorators, visit);
  visit(node.name);
  visitTypeParameters(node.typeParameters, visit);
  visitParameters(node.parameters, visit);
  visitOptional(node.returns, visit);
}

export function findNode(root: SyntaxNode, matches: (node: SyntaxNode) => boolean): SyntaxNode | undefined {
  let found = matches(root) ? root : undefined;
  forEachChild(root, (child) => {
    found ??= findNode(child, matches);
  });
  return found;
}

/** The nodes that contain `at`, outermost first. */
export function nodesAround(at: Span, roots: readonly SyntaxNode[]): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.start > at.start || node.end < at.end) return;
    found.push(node);
    forEachChild(node, visit);
  };
  roots.forEach(visit);
  return found;
}
