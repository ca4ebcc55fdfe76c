/** Finds the things in a stretch of a module that can be explained. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import type { Scope } from "../binding/scope.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf } from "../query/modules.ts";
import { type Expression, NodeKind, type Span } from "../syntax/nodes.ts";
import { startWithDecorators } from "../syntax/spans.ts";
import { forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import { TypeKind } from "../types/type.ts";

export interface Subject {
  readonly kind: "class" | "call" | "attribute" | "operator";
  readonly node: SyntaxNode;
  readonly scope: Scope;
  /** Of a statement, only its header. */
  readonly span: Span;
  /** The expressions whose values its operation is carried out on. */
  readonly operands: readonly Expression[];
  /** It is explained only if nothing else is there, and, unless it calls a method, only if it reaches code in source. */
  readonly isMinor: boolean;
}

/** Those that touch `within`, outermost first. */
export function subjectsIn(module: SourceModule, within: Span): Subject[] {
  return nodesIn(module, within).flatMap(({ node, scope, parent }) => {
    const subject = subjectOf(node, scope, parent);
    return subject && within.start < subject.span.end ? subject : [];
  });
}

interface PlacedNode {
  readonly node: SyntaxNode;
  readonly scope: Scope;
  readonly parent: SyntaxNode | null;
}

/** Those that touch `within`, outermost first. */
export function nodesIn(module: SourceModule, within: Span): PlacedNode[] {
  const file = fileOf(module);
  const found: PlacedNode[] = [];
  const touches = ({ start, end }: Span): boolean => start <= within.end && within.start < end;
  const pending: [SyntaxNode, Scope, SyntaxNode | null][] = module.tree.statements
    .toReversed()
    .map((node) => [node, file.scope, null]);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, scope, parent] = next;
    if (!touches({ start: startWithDecorators(node), end: node.end })) continue;
    found.push({ node, scope, parent });
    const children: typeof pending = [];
    forEachChild(node, (child) => children.push([child, scopeOfChild(node, child, scope), node]));
    for (const child of children.reverse()) pending.push(child);
  }
  return found;
}

function scopeOfChild(node: SyntaxNode, child: SyntaxNode, scope: Scope): Scope {
  if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) {
    const declaration = scope.file.declarations[node.name.declaration];
    return declaration && child.start >= node.body.start ? bodyScope(declaration) : scope;
  }
  const isInner =
    node.kind === NodeKind.Lambda
      ? child === node.body
      : node.kind === NodeKind.Comprehension && child !== node.clauses[0].iterable;
  const hasScope = isInner && (node.kind === NodeKind.Lambda || node.kind === NodeKind.Comprehension);
  return (hasScope && scope.file.expressionScopes.get(node)) || scope;
}

function subjectOf(node: SyntaxNode, scope: Scope, parent: SyntaxNode | null): Subject | null {
  const subject = (kind: Subject["kind"], operands: readonly Expression[], end = node.end): Subject => ({
    ...{ kind, node, scope, operands, isMinor: false },
    span: { start: node.start, end },
  });
  const minor = (major: Subject): Subject => ({ ...major, isMinor: true });
  switch (node.kind) {
    case NodeKind.ClassDef:
      return subject("class", [], (node.args.at(-1) ?? node.name).end);
    case NodeKind.Call: {
      const { callee } = node;
      if (originOf(callee, scope) === "super") return null;
      if (typeIn(scope, callee).kind === TypeKind.Class) return subject("call", [callee]);
      return minor(subject("call", [callee.kind === NodeKind.Attribute ? callee.value : callee]));
    }
    case NodeKind.Attribute: {
      const isCalled = parent?.kind === NodeKind.Call && parent.callee === node;
      if (!isCalled) return subject("attribute", [node.value]);
      return typeIn(scope, node.value).kind === TypeKind.Module ? null : minor(subject("attribute", [node.value]));
    }
    case NodeKind.Subscript:
      return subject("operator", [node.value, node.index]);
    case NodeKind.Binary:
      return subject("operator", [node.left, node.right]);
    case NodeKind.Compare:
      return subject("operator", node.operands);
    case NodeKind.Unary:
      return subject("operator", [node.operand]);
    case NodeKind.Await:
      return minor(subject("operator", [node.value]));
    case NodeKind.AugmentedAssign:
      return subject("operator", [node.target, node.value]);
    case NodeKind.For:
      return minor(subject("operator", [node.iterable], node.iterable.end));
    default:
      return null;
  }
}
