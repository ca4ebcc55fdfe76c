/** Checks what a function returns and yields against its annotation. */

import { ScopeKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { generatorParts, iterate } from "../../datamodel/iteration.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { argumentsFor } from "../../relations/instantiate.ts";
import { NodeKind, type ReturnNode, type Span, type Statement, type YieldNode } from "../../syntax/nodes.ts";
import { boolType, isNone, known, markerOf, noneType } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { expand, mentions, pairing, substitute, unknownInstance } from "../../types/substitute.ts";
import { Contains, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import type { Context } from "../context.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { isReachableByTypes } from "../flow/reachability.ts";
import { type FunctionDefinition, functionOf } from "./functions.ts";

function enclosingFunction({ scope }: Context): FunctionDefinition | null {
  const own = scope.execution.scope;
  return own.kind === ScopeKind.Function && own.declaration ? functionOf(own.declaration) : null;
}

/** What a generator that is declared to return `declared` yields, is sent and returns. Null if it cannot be one. */
export function declaredGenerator(
  declared: Type,
  isAsync: boolean,
): { yields: Type; sends: Type; returns: Type } | null {
  const cls = knownClass(isAsync ? "typing.AsyncGenerator" : "typing.Generator");
  const candidates = membersOf(expand(declared)).filter((member) => isAssignable(unknownInstance(cls), member));
  if (candidates.length === 0) return null;
  const rows = candidates.map((member) => {
    if (member.kind !== TypeKind.Instance) return [];
    return member.cls === cls ? member.args : argumentsFor(cls.mro[0], member);
  });
  const column = (index: number): Type => union(rows.map((row) => row[index] ?? UNKNOWN));
  return { yields: column(0), sends: column(1), returns: column(2) };
}

/** What `return` must give in the body of `definition`; null if anything may. */
export function expectedReturn(definition: FunctionDefinition, isGenerator: boolean): Type | null {
  const declared = definition.declaredReturn();
  if (declared === null) return null;
  if (isGenerator) return declaredGenerator(declared, definition.node.isAsync)?.returns ?? null;
  return markerOf(declared) === "TypeGuard" || markerOf(declared) === "TypeIs" ? boolType() : declared;
}

function requireFit(
  role: Extract<Finding, { kind: "mismatch" }>["role"],
  actual: Type,
  expected: Type,
  at: Span,
  context: Context,
): void {
  if (!isAssignable(actual, expected)) context.report({ kind: "mismatch", at, role, name: "", actual, expected });
}

/** A method that never writes `Self` means its own class by a new `list[Self]`. */
function fitsAsOwnClass(actual: Type, expected: Type, owner: ClassInfo | null): boolean {
  if (!owner || !(actual.contains & Contains.TypeVar) || mentions(expected, [owner.selfType])) return false;
  return isAssignable(substitute(actual, pairing([owner.selfType], [owner.mro[0]])), expected);
}

export function checkReturn(node: ReturnNode, context: Context): void {
  const value = node.value && operandOf(node.value, context);
  const definition = enclosingFunction(context);
  const expected = definition && context.chosen(expectedReturn(definition, context.scope.execution.yields.length > 0));
  if (!expected) return;
  const actual = value ? value.typeFor(expected) : noneType();
  if (!fitsAsOwnClass(actual, expected, definition.owner))
    requireFit("return", actual, expected, node.value ?? node, context);
}

/** What is known once the whole body is seen: whether it is a generator, and whether it can run off its end. */
export function checkFunctionEnd(definition: FunctionDefinition, context: Context): void {
  const { node, name, module } = definition;
  const declared = definition.declaredReturn();
  if (declared === null || node.returns === null || module.isStub) return;
  const { yields, end } = context.scope.execution;
  if (yields.length > 0 && declaredGenerator(declared, node.isAsync) === null) {
    const actual = unknownInstance(knownClass(node.isAsync ? "typing.AsyncGenerator" : "typing.Generator"));
    context.report({ kind: "mismatch", at: node.returns, role: "generator", name, actual, expected: declared });
  }
  const expected = expectedReturn(definition, yields.length > 0);
  if (expected === null || isAssignable(noneType(), expected) || isOnlyDeclared(definition)) return;
  if (expected === NEVER && endsInUnknownCall(node.body.statements.at(-1), context)) return;
  if (isReachableByTypes(end, context))
    context.report({ kind: "missing-return", at: { start: node.name.start, end: node.returns.end }, name, expected });
}

/** A body that stands for one written elsewhere. `...` says so anywhere, and `pass` or a docstring only where it must. */
function isOnlyDeclared(definition: FunctionDefinition): boolean {
  const { node, owner, flags } = definition;
  if (!hasTrivialBody(node)) return false;
  const last = node.body.statements.at(-1);
  if (last?.kind === NodeKind.ExpressionStatement && last.value.kind === NodeKind.Constant) return true;
  const mayBeReplaced = flags & (FunctionFlag.Abstract | FunctionFlag.Overload | FunctionFlag.Wrapped);
  return mayBeReplaced !== 0 || owner?.is(ClassFlag.Protocol | ClassFlag.UnknownMetaclass) === true;
}

function endsInUnknownCall(last: Statement | undefined, context: Context): boolean {
  if (last?.kind !== NodeKind.ExpressionStatement || last.value.kind !== NodeKind.Call) return false;
  return infer(last.value, context.silent) === UNKNOWN;
}

export function inferYield(node: YieldNode, context: Context): Type {
  const definition = enclosingFunction(context);
  const declared = definition?.declaredReturn();
  const parts = definition && declared ? declaredGenerator(declared, definition.node.isAsync) : null;
  const value = node.value && operandOf(node.value, context);
  const at = node.value ?? node;
  if (!node.isFrom || !value) {
    if (parts) requireFit("yield", value ? value.typeFor(parts.yields) : noneType(), parts.yields, at, context);
    // Nothing but `None` is sent to what is declared as a plain iterator.
    return parts?.sends === UNKNOWN && declared && !(declared.contains & Contains.Unknown)
      ? noneType()
      : (parts?.sends ?? UNKNOWN);
  }
  const source = parts ? value.typeFor(known("typing.Iterable", parts.yields)) : value.type;
  const item = iterate(source, context.site(at));
  const inner = generatorParts(source);
  if (parts) requireFit("yield", item, parts.yields, at, context);
  if (parts && !isNone(parts.sends) && node.value?.kind !== NodeKind.Comprehension)
    requireFit("send", parts.sends, inner.sends, at, context);
  return inner.returns;
}
