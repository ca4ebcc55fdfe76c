/** Coroutines that never run, and functions that are tested in place of their results. */

import { referenceKey } from "../../binding/references.ts";
import { SourceKind, statementsOf } from "../../binding/scope.ts";
import type { Context } from "../../inference/context.ts";
import type { AttributeNode, Expression, NameNode } from "../../syntax/nodes.ts";
import { type FormattedStringNode, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import { isKnown } from "../../types/build.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { FunctionType, Type } from "../../types/type.ts";
import { isDynamic, isFunction, signaturesOf, TypeKind } from "../../types/type.ts";
import { awaiting } from "../fixes.ts";
import type { Survey } from "./survey.ts";

function isCoroutine(type: Type): boolean {
  return isKnown(type, "types.CoroutineType") || isKnown(type, "typing.Coroutine");
}

export function checkDropped(value: Expression, survey: Survey): void {
  if (value.kind !== NodeKind.Call || !isCoroutine(survey.typeOf(value))) return;
  // Under a manager that expects a failure, it is the call itself that is being tried.
  survey.reportCrash("unawaited-coroutine", "TypeError", value, "this coroutine is dropped, so it never runs", {
    help: "`await` it, or make a task of it",
    fix: awaiting(value, survey.module),
  });
}

export function checkCondition(test: Expression, context: Context, survey: Survey): void {
  if (test.kind === NodeKind.Boolean) {
    for (const operand of test.operands) checkCondition(operand, context, survey);
    return;
  }
  const type = survey.typeOf(test);
  if (isCoroutine(type) && (test.kind === NodeKind.Call || isOnlyTested(test, context)))
    survey.reporter.report("unawaited-coroutine", test, "a coroutine is always true, and this one never runs", {
      help: "`await` it",
      fix: test.kind === NodeKind.Call ? awaiting(test, survey.module) : undefined,
    });
  else if (isFunction(type) && "name" in test && namesPredicate(test, type, context, survey))
    survey.reporter.report("uncalled-function", test, `\`${test.name}\` is a function, so it is always true`, {
      help: "call it",
    });
}

/** A variable that holds a new coroutine, which nothing awaits. */
function isOnlyTested(test: Expression, { scope }: Context): boolean {
  if (test.kind !== NodeKind.Name || scope.lookUp(test.name)?.declarations[0]?.source.kind !== SourceKind.Assign)
    return false;
  const isAwaited = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Await &&
    findNode(node, (inner) => inner.kind === NodeKind.Name && inner.name === test.name) !== undefined;
  return !statementsOf(scope).some((statement) => findNode(statement, isAwaited));
}

/** A `def` that nothing replaces, as an optional hook or import would be, and that could have been called as it is. */
function namesPredicate(
  test: NameNode | AttributeNode,
  type: FunctionType,
  { scope }: Context,
  survey: Survey,
): boolean {
  const [{ definition, parameters }] = signaturesOf(type);
  const binding = definition?.declaration?.binding;
  if (!definition || !binding || binding.isHidden || definition.flags & FunctionFlag.Wrapped) return false;
  if (binding.declarations.some(({ source }) => source.kind !== SourceKind.Function)) return false;
  if (parameters.some(({ hasDefault, kind }) => !hasDefault && kind <= ParameterKind.Standard)) return false;
  if (test.kind === NodeKind.Name) return scope.lookUp(test.name) === binding;
  const { owner, name } = definition;
  if (name !== test.name || owner?.source.assignedMember(owner, name)) return false;
  // A function is also tested to learn whether it is there, just before it is called.
  const key = referenceKey(test, scope);
  const isCalledToo = scope.execution.calls.some(
    ({ callee }) => referenceKey(callee, scope) === key && callee.start > test.start,
  );
  return !isCalledToo && !survey.around(test).some(({ kind }) => kind === NodeKind.Try);
}

/** The types let this pass when the other operand is unknown, as that might take a function. */
export function checkOperands(
  operator: string,
  operands: readonly Expression[],
  context: Context,
  survey: Survey,
): void {
  if (!ARITHMETIC.includes(operator) || !operands.some((operand) => isDynamic(survey.typeOf(operand)))) return;
  for (const operand of operands) {
    const type = survey.typeOf(operand);
    if (isFunction(type) && operand.kind === NodeKind.Attribute && namesPredicate(operand, type, context, survey))
      survey.reporter.report(
        "uncalled-function",
        operand,
        `\`${operand.name}\` is a function, which does not support \`${operator}\``,
        { help: "call it" },
      );
  }
}

const ARITHMETIC = ["+", "-", "*", "/", "//", "<", "<=", ">", ">="];

/** The text of a method that takes no argument is seldom wanted in place of its result. */
export function checkShown({ parts }: FormattedStringNode, context: Context, survey: Survey): void {
  for (const part of parts) {
    if (typeof part === "string" || part.value.kind !== NodeKind.Attribute) continue;
    const { value } = part;
    const type = survey.typeOf(value);
    if (type.kind === TypeKind.Callable && type.binding === "bound" && namesPredicate(value, type, context, survey))
      survey.reporter.report(
        "uncalled-function",
        value,
        `\`${value.name}\` is a method, so this shows it and not its result`,
        {
          help: "call it",
        },
      );
  }
}
