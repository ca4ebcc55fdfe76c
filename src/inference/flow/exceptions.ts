/** What `raise` takes and `except` catches. */

import { type Scope, statementsOf } from "../../binding/scope.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { join } from "../../relations/join.ts";

import { type Expression, NodeKind, type Span } from "../../syntax/nodes.ts";
import { holds } from "../../syntax/spans.ts";
import { nodesAround } from "../../syntax/walk.ts";
import { classOf, isKnown, isNone, known, tuple } from "../../types/build.ts";
import { isDynamic, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, union } from "../../types/unions.ts";
import { universe } from "../../types/universe.ts";
import type { Context } from "../context.ts";
import { evaluateIn } from "../context.ts";
import { annotationOnly } from "../expressions/class-test-calls.ts";
import { infer } from "../expressions/expressions.ts";
import { listedClasses } from "../expressions/listed-classes.ts";

export function checkRaised(node: Expression, context: Context): void {
  requireException(infer(node, context), node, context);
}

export function checkCause(node: Expression, context: Context): void {
  requireException(
    filterUnion(infer(node, context), (member) => !isNone(member)),
    node,
    context,
  );
}

function requireException(type: Type, at: Span, context: Context): void {
  const base = known("BaseException");
  if (!isAssignable(type, union([base, classOf(base)])) || isKnown(type, "types.NotImplementedType"))
    context.report({ kind: "not-exception", at, type });
  else if (type.kind === TypeKind.Class && type.isExact && !onlyNamesItsMessage(type.instance))
    callValue(type, [], context.site(at));
}

/** A stub often writes an `__init__` that the class lacks, to give a name to the one item of `args`. */
function onlyNamesItsMessage(type: Type): boolean {
  const init = type.kind === TypeKind.Instance ? findInClass(type.cls, "__init__") : undefined;
  const signature = init?.owner.module.isStub ? init.type() : null;
  return signature?.kind === TypeKind.Callable && signature.parameters.length === 2;
}

export function caughtType(node: Expression, isGroup: boolean, context: Context): Type {
  const base = known("BaseException");
  const types = listedClasses(infer(node, context)).map(({ type, isLoose }) => {
    const form = isLoose || type.kind !== TypeKind.Class ? undefined : annotationOnly(type, "except");
    if (form?.kind === TypeKind.Instance)
      context.report({ kind: "annotation-as-class", at: node, test: "except", type: form, bare: form.cls });
    if (type.kind === TypeKind.Class && isAssignable(type.instance, base)) return type.instance;
    if (!isLoose && !isAssignable(type, classOf(base))) context.report({ kind: "not-exception", at: node, type });
    return isDynamic(type) ? type : UNKNOWN;
  });
  const caught = types.find(isDynamic) ?? join(types);
  if (!isGroup || universe().target.minor < 11) return caught;
  return known(isAssignable(caught, known("Exception")) ? "ExceptionGroup" : "BaseExceptionGroup", caught);
}

/** What `sys.exc_info()` gives in a handler. Undefined elsewhere, where there may be no exception. */
export function handledException(call: Span, scope: Scope): Type | undefined {
  const statement = nodesAround(call, statementsOf(scope)).findLast(
    (one) => one.kind === NodeKind.Try && one.handlers.some(({ body }) => holds(body, call)),
  );
  if (statement?.kind !== NodeKind.Try) return undefined;
  const caught = statement.handlers.find(({ body }) => holds(body, call))?.type;
  const type = caught
    ? evaluateIn(scope, (context) => caughtType(caught, statement.isGroup, context))
    : known("BaseException");
  return tuple([classOf(type), type, known("types.TracebackType")]);
}
