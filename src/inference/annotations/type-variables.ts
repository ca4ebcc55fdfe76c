/** Type variables: their definitions in either syntax, and the scope that binds each use. */

import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { ArgumentKind, type CallNode, type Expression, isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { unknownArgument } from "../../types/build.ts";
import { type TypeVarDefinition, Variance } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { substitute } from "../../types/substitute.ts";
import { NO_TYPES, type Type, TypeVarType } from "../../types/type.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { functionOf } from "../functions/functions.ts";
import { deferredMeaningOf } from "./meanings.ts";
import { packedArgument, parameterListOf, unpackedOperand } from "./type-arguments.ts";
import { parseQuoted, TypeScope, typeOf } from "./type-expressions.ts";

type Form = "TypeVar" | "TypeVarTuple" | "ParamSpec";

/** The expressions in the definition of a type variable. */
export interface VariableParts {
  readonly form: Form;
  readonly bound: Expression | null;
  readonly constraints: readonly Expression[];
  readonly defaultValue: Expression | null;
}

export function partScope(scope: Scope, findings: Finding[] | null): TypeScope {
  return new TypeScope(scope, findings, { isDeferred: true, unbound: "allow" });
}

/** A bound or a constraint as it is written. */
export function writtenPart(node: Expression, scope: Scope): Type {
  return typeOf(node, partScope(scope, null));
}

/** Other variables are not allowed in a bound, where they could lead back to the one being defined. */
function concrete(type: Type): Type {
  return substitute(type, (variable) => (variable.definition.form === "Self" ? undefined : unknownArgument(variable)));
}

function defaultOf(node: Expression, form: Form, scope: TypeScope): Type {
  if (form === "TypeVar") return typeOf(node, scope);
  if (form === "ParamSpec") return parameterListOf(node, scope);
  if (unpackedOperand(node, scope) === null && scope.meaning(node).is !== "typeVar")
    scope.fail(node, "variadic-default");
  return packedArgument([node], scope);
}

function define(
  name: string,
  parts: VariableParts,
  scope: Scope,
  variance: Variance | null,
  syntax: "brackets" | "call",
): TypeVarDefinition {
  const { form, bound, constraints, defaultValue } = parts;
  return {
    name,
    form,
    variance,
    hasOwnSyntax: syntax === "brackets",
    bound: bound ? lazy<Type | null>(() => concrete(writtenPart(bound, scope)), null) : () => null,
    constraints:
      constraints.length > 0
        ? lazy<readonly Type[]>(() => constraints.map((node) => concrete(writtenPart(node, scope))), NO_TYPES)
        : () => NO_TYPES,
    defaultType: defaultValue
      ? lazy<Type | null>(() => defaultOf(defaultValue, form, partScope(scope, null)), null)
      : () => null,
  };
}

/** Evaluates the type expressions of a definition for their findings. */
export function checkVariableParts(
  { form, bound, constraints, defaultValue }: VariableParts,
  scope: Scope,
  findings: Finding[],
): void {
  const inner = partScope(scope, findings);
  for (const node of bound ? [bound, ...constraints] : constraints) typeOf(node, inner);
  if (defaultValue) defaultOf(defaultValue, form, inner);
}

export function keywordValue(call: Pick<CallNode, "args">, name: string): Expression | null {
  return call.args.find((argument) => argument.name === name)?.value ?? null;
}

export function partsOfCall(call: CallNode, form: Form): VariableParts {
  const bound = keywordValue(call, "bound");
  const positional = call.args.filter((argument) => argument.kind === ArgumentKind.Positional);
  return {
    form,
    bound: isNoneConstant(bound) ? null : bound,
    constraints: positional.slice(1).map((argument) => argument.value),
    defaultValue: keywordValue(call, "default"),
  };
}

/** `T = TypeVar("T", ...)`. */
export function variableFromCall(call: CallNode, form: Form, scope: Scope): TypeVarDefinition {
  const isSet = (name: string): boolean => {
    const value = keywordValue(call, name);
    return value?.kind === NodeKind.Constant && value.value === "True";
  };
  const first = call.args[0]?.value;
  const declared = isSet("covariant")
    ? Variance.Covariant
    : isSet("contravariant")
      ? Variance.Contravariant
      : Variance.Invariant;
  return define(
    first?.kind === NodeKind.String ? first.value : "T",
    partsOfCall(call, form),
    scope,
    isSet("infer_variance") ? null : declared,
    "call",
  );
}

export function partsOfParameter({ source }: Declaration): VariableParts {
  if (source.kind !== SourceKind.TypeParameter) throw new Error("not a type parameter");
  const { form, bound, defaultValue } = source.node;
  const constraints = bound?.kind === NodeKind.Tuple ? bound.items : null;
  return { form, bound: constraints ? null : bound, constraints: constraints ?? [], defaultValue };
}

/** The `T` of `class C[T]`, `def f[T]` or `type A[T]`. */
export const ownSyntaxVariable = memoised((declaration: Declaration): TypeVarType => {
  const { scope, binding } = declaration;
  const definition = define(binding?.name ?? "T", partsOfParameter(declaration), scope, null, "brackets");
  return new TypeVarType(definition, scope.declaration?.binding?.name ?? "");
});

/** The type parameters in brackets after a definition's name. */
export function ownSyntaxVariables(header: Scope, definition: Declaration): TypeVarType[] {
  if (header.declaration !== definition || header.kind !== ScopeKind.TypeParameters) return [];
  return [...header.bindings.values()].map((binding) => ownSyntaxVariable(binding.declarations[0]));
}

/** The enclosing function or class that binds a traditional variable. A class hides those of the classes around it. */
export function boundVariable(definition: TypeVarDefinition, from: Scope | null): TypeVarType | undefined {
  let passedClass = false;
  for (let scope = from; scope !== null; scope = scope.parent) {
    const { kind, declaration } = scope;
    if (declaration === null || kind === ScopeKind.TypeParameters) continue;
    const variables =
      kind === ScopeKind.Function
        ? functionOf(declaration).variables()
        : passedClass
          ? NO_TYPES
          : classOfDeclaration(declaration).typeParameters;
    const found = variables.find((variable) => variable.definition === definition);
    if (found) return found;
    passedClass = kind === ScopeKind.Class;
  }
  return undefined;
}

/** The traditional variables that `node` mentions, in order. It evaluates no type, so it is safe in any cycle. */
export function mentionedVariables(node: Expression, scope: Scope, into: TypeVarDefinition[]): void {
  if (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) {
    const meaning = deferredMeaningOf(node, scope);
    if (meaning.is === "typeVar" && !meaning.variable && !into.includes(meaning.definition))
      into.push(meaning.definition);
  } else if (node.kind === NodeKind.String) {
    const parsed = parseQuoted(node);
    if (parsed) mentionedVariables(parsed, scope, into);
  } else if (node.kind === NodeKind.Subscript) {
    const head = deferredMeaningOf(node.value, scope);
    const special = head.is === "special" ? head.name : "";
    const isAnnotated = special === "Annotated" && node.index.kind === NodeKind.Tuple && node.index.items.length > 0;
    if (special !== "Literal")
      mentionedVariables(
        isAnnotated && node.index.kind === NodeKind.Tuple ? node.index.items[0] : node.index,
        scope,
        into,
      );
  } else if (node.kind !== NodeKind.Call && node.kind !== NodeKind.Lambda && node.kind !== NodeKind.Comprehension) {
    forEachChild(node, (child) => mentionedVariables(child as Expression, scope, into));
  }
}

export function variablesIn(nodes: readonly Expression[], scope: Scope): TypeVarDefinition[] {
  const found: TypeVarDefinition[] = [];
  for (const node of nodes) mentionedVariables(node, scope, found);
  return found;
}
