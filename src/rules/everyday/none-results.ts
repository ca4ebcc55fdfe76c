/** Which functions give `None` as a result that their callers must expect. */

import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { type Expression, isNoneConstant, NodeKind, type Span } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { findNode, type SyntaxNode } from "../../syntax/walk.ts";
import { isNone } from "../../types/build.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { nodesAround } from "../declarations/inspection.ts";
import { statementsOf } from "./survey.ts";

/**
 * Whether a function gives `None` because it has found nothing. One that answers an empty argument with `None` does
 * not, nor one that does so in one mode, nor one that runs off its end after anything but a search or a test of its arguments.
 */
export function mayFindNothing(scope: Scope): boolean {
  const statements = statementsOf(scope);
  const isParameter = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Name &&
    scope.bindings.get(node.name)?.declarations[0]?.source.kind === SourceKind.Parameter &&
    !receiverNamedBy(node, scope);
  const last = statements[statements.length - 1];
  const isSearch =
    last.kind === NodeKind.For &&
    !(last.iterable.kind === NodeKind.Call && originOf(last.iterable.callee, scope) === "range");
  const isChoice =
    last.kind === NodeKind.If &&
    last.branches.length === 1 &&
    last.orElse.length === 0 &&
    findNode(last.branches[0].test, isParameter) !== undefined &&
    !choosesMode(last.branches[0].test, scope);
  if (isSearch || isChoice) return scope.execution.end.id !== 0;
  const isEmptiness = (node: SyntaxNode): boolean =>
    (node.kind === NodeKind.Unary && isParameter(node.operand)) ||
    (node.kind === NodeKind.Compare && isParameter(node.operands[0]) && isNoneConstant(node.operands[1]));
  const answersArgument = (at: Span): boolean =>
    statements.some(
      (node) =>
        node.kind === NodeKind.If &&
        contains(node, at) &&
        node.branches.some(({ test }) => findNode(test, isEmptiness)),
    );
  const isForMode = (at: Span): boolean =>
    nodesAround(at, statements).some(
      (node) => node.kind === NodeKind.If && node.branches.some(({ test }) => choosesMode(test, scope)),
    );
  return scope.execution.returns.some(
    (node) => isNoneConstant(node.value) && !answersArgument(node) && !isForMode(node),
  );
}

/** It asks only how an option is set, as `if in_place` does, and so each caller knows the answer. */
function choosesMode(test: Expression, scope: Scope): boolean {
  if (test.kind === NodeKind.Unary) return choosesMode(test.operand, scope);
  if (test.kind === NodeKind.Compare)
    return test.operands[1].kind === NodeKind.Constant && choosesMode(test.operands[0], scope);
  const [only, another] = (test.kind === NodeKind.Name && scope.bindings.get(test.name)?.declarations) || [];
  return !another && only?.source.kind === SourceKind.Parameter && only.source.node.defaultValue !== null;
}

/** Whether all that it does is to return what a function with a written `| None` gives, such as a match. */
export function handsOnOptional(scope: Scope): boolean {
  const [only, another] = scope.execution.returns;
  if (another || only?.value?.kind !== NodeKind.Call) return false;
  const { value } = only;
  const type = typeIn(scope, value);
  return type.kind === TypeKind.Union && !type.isLoose && type.members.some(isNone) && !type.members.some(isDynamic);
}
