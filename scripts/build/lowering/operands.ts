/** The order in which an expression evaluates its parts, so that a loop can be taken out in front of it. */

import ts from "typescript";
import { asMethodCall } from "./array-methods.ts";

const { SyntaxKind } = ts;

/** For `&&`, `||` and `??`: the test of the left value on which the right one is evaluated. */
export function goesOnIf({ operatorToken: { kind } }: ts.BinaryExpression, left: string): string | null {
  if (kind === SyntaxKind.AmpersandAmpersandToken) return left;
  if (kind === SyntaxKind.BarBarToken) return `!${left}`;
  return kind === SyntaxKind.QuestionQuestionToken ? `${left} === null || ${left} === void 0` : null;
}

/** In order, and only as far as they can be evaluated ahead of the expression itself. */
export function operandsOf(node: ts.Expression): readonly ts.Expression[] {
  if (ts.isOptionalChain(node)) return [];
  if (ts.isParenthesizedExpression(node) || ts.isPropertyAccessExpression(node)) return values([node.expression]);
  if (ts.isElementAccessExpression(node)) return values([node.expression, node.argumentExpression]);
  if (ts.isPrefixUnaryExpression(node)) return node.operator === SyntaxKind.ExclamationToken ? [node.operand] : [];
  if (ts.isConditionalExpression(node)) return [node.condition, node.whenTrue, node.whenFalse];
  if (ts.isArrayLiteralExpression(node)) return values(node.elements);
  if (ts.isNewExpression(node)) return values([node.expression, ...(node.arguments ?? [])]);
  if (ts.isCallExpression(node)) {
    const callee = node.expression;
    if (ts.isIdentifier(callee)) return values([callee, ...node.arguments]);
    return ts.isPropertyAccessExpression(callee) ? values([callee.expression, ...node.arguments]) : [];
  }
  if (!ts.isBinaryExpression(node)) return [];
  const { kind } = node.operatorToken;
  if (kind === SyntaxKind.EqualsToken && ts.isIdentifier(node.left)) return [node.right];
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment ? [] : values([node.left, node.right]);
}

/** A spread reads its items on the spot, so nothing after it may go first. */
function values(parts: readonly ts.Expression[]): ts.Expression[] {
  const found: ts.Expression[] = [];
  for (const part of parts) {
    if (part.kind === SyntaxKind.SuperKeyword || ts.isOmittedExpression(part) || ts.isPrivateIdentifier(part)) break;
    found.push(ts.isSpreadElement(part) ? part.expression : part);
    if (ts.isSpreadElement(part)) break;
  }
  return found;
}

export function holdsLoop(node: ts.Expression): boolean {
  return asMethodCall(node) !== null || operandsOf(node).some(holdsLoop);
}
