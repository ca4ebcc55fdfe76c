/** The shapes of the statements and expressions that choose what runs. */

import { type Expression, type ForNode, NodeKind, type Span, type WhileNode } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { findNode, type SyntaxNode } from "../../syntax/walk.ts";
import { isJump } from "./survey.ts";

export function isExit(node: SyntaxNode): boolean {
  return node.kind === NodeKind.Call && "name" in node.callee && node.callee.name === "exit";
}

/** An `if` cannot guard its own first test. */
export function startsWith(node: SyntaxNode, read: Span): boolean {
  return node.kind === NodeKind.If && contains(node.branches[0].test, read);
}

export function isLoneIf(node: SyntaxNode): boolean {
  return node.kind === NodeKind.If && node.branches.length === 1 && node.orElse.length === 0;
}

export function isLoop(node: SyntaxNode): node is ForNode | WhileNode {
  return node.kind === NodeKind.For || node.kind === NodeKind.While;
}

/** Whether some way through it does not come out at its end. */
export function leaves(node: SyntaxNode): boolean {
  if (node.kind === NodeKind.Assert) return true;

  return node.kind === NodeKind.If && findNode(node, (inner) => isJump(inner) || isExit(inner)) !== undefined;
}

/** Null for a node that chooses nothing. Tests that come after the read have no bearing on it. */
export function testsOf(node: SyntaxNode, read: Span): readonly Expression[] | null {
  switch (node.kind) {
    case NodeKind.If:
      return node.branches.map(({ test }) => test).filter((test) => node.start > read.start || test.end <= read.start);
    case NodeKind.While:
    case NodeKind.Assert:
    case NodeKind.Conditional:
      return contains(node.test, read) ? [] : [node.test];
    case NodeKind.Boolean:
      return contains(node, read) && !contains(node.operands[0], read)
        ? node.operands.filter(({ end }) => end <= read.start)
        : null;
    case NodeKind.For:
      return [node.iterable];
    case NodeKind.Comprehension:
      return contains(node, read) && !contains(node.clauses[0].iterable, read) ? [node.clauses[0].iterable] : null;
    case NodeKind.Match:
      return [node.subject];
    case NodeKind.Try:
      return [];
    default:
      return null;
  }
}

/** No other operand of the test runs before the one that holds the read. */
export function beginsWith(test: Expression, read: Span): boolean {
  return test.kind === NodeKind.Boolean ? beginsWith(test.operands[0], read) : contains(test, read);
}
