/** Type variables in either syntax: their bounds, constraints, defaults and variance, and lists of them. */

import { headerScope } from "../../binding/bind.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { VARIANCE_KEYWORDS } from "../../inference/annotations/factories.ts";
import { meaningOfDeclaration } from "../../inference/annotations/meanings.ts";
import {
  ownSyntaxVariables,
  partsOfCall,
  partsOfParameter,
  type VariableParts,
  writtenPart,
} from "../../inference/annotations/type-variables.ts";
import { booleanKeyword } from "../../inference/functions/decorators.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { isAssignable, isEquivalent } from "../../relations/assignable.ts";
import { ArgumentKind, type CallNode, type NameNode, NodeKind, type Span } from "../../syntax/nodes.ts";
import { objectType } from "../../types/build.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import { freeVariables } from "../../types/substitute.ts";
import { isDynamic, type Type, TypeKind, type TypeVarType } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import type { Inspection } from "./inspection.ts";

const TOO_FEW_CONSTRAINTS = "a type variable needs at least two constraints, or none";

/** `TypeVar("T", ...)`, `ParamSpec("P")` or `TypeVarTuple("Ts")`. */
export function checkVariableCall(call: CallNode, target: NameNode | null, inspection: Inspection): void {
  const value = inspection.valueOf(call);
  if (value.kind !== TypeKind.Instance || value.payload?.is !== "typeVar") return;
  const { definition } = value.payload;
  const parts = partsOfCall(call, definition.form === "Self" ? "TypeVar" : definition.form);
  if (target) checkRedefinition(target, inspection);
  const isSure = definition.form === "TypeVar";
  const variances = VARIANCE_KEYWORDS.filter((name) => booleanKeyword(call, name));
  if (variances.length > 1)
    inspection.refuse("invalid-generic", call, `${listed(variances)} exclude each other`, {
      isSure: definition.form !== "TypeVarTuple",
    });
  if (call.args.some(({ kind }) => kind === ArgumentKind.Star)) return;
  if (definition.form === "ParamSpec" && parts.bound)
    inspection.report("generic-definition", parts.bound, "a `ParamSpec` cannot have a bound");
  if (isSure && parts.constraints.length === 1) {
    inspection.refuse("invalid-generic", parts.constraints[0], TOO_FEW_CONSTRAINTS, { help: "did you mean `bound=`?" });
  } else if (isSure && parts.bound && parts.constraints.length > 0)
    inspection.refuse("invalid-generic", parts.bound, "a type variable cannot have both a bound and constraints");
  checkParts(definition, parts, inspection.context.scope, inspection);
}

function checkRedefinition(target: NameNode, inspection: Inspection): void {
  const { declarations, tree } = inspection.context.scope.file;
  const [first] = declarations[target.declaration]?.binding?.declarations ?? [];
  if (!first || first.target === target || meaningOfDeclaration(first).is !== "typeVar") return;
  // Definitions in branches may exclude each other.
  if (tree.statements.some((statement) => statement === first.source.node))
    inspection.report("generic-definition", target, `\`${target.name}\` is already a type variable`);
}

function checkParts(definition: TypeVarDefinition, parts: VariableParts, scope: Scope, inspection: Inspection): void {
  const bound = definition.bound();
  const constraints = definition.constraints();
  for (const node of parts.bound ? [parts.bound] : parts.constraints) {
    const variable = freeVariables(writtenPart(node, scope)).find((one) => one.definition.form !== "Self");
    if (!variable) continue;
    const role = parts.bound ? "bound" : "constraint";
    inspection.report("generic-definition", node, `a ${role} cannot use the type variable ${quoted(variable)}`);
  }
  const fallback = definition.form === "TypeVar" ? definition.defaultType() : null;
  const at = parts.defaultValue;
  if (!fallback || !at || isDynamic(fallback)) return;
  const report = (problem: string): void => inspection.report("generic-definition", at, problem);
  if (bound && !isAssignable(fallback, bound))
    report(`the default ${quoted(fallback)} is not within the bound ${quoted(bound)}`);
  const isConstraint = (type: Type): boolean => constraints.some((constraint) => isEquivalent(type, constraint));
  if (constraints.length > 0 && !casesOf(fallback).every(isConstraint))
    report(`the default ${quoted(fallback)} is not one of the constraints`);
}

/** The types that a default can stand for. A bound allows subtypes, which no list of constraints covers. */
function casesOf(fallback: Type): readonly Type[] {
  if (fallback.kind !== TypeKind.TypeVar) return [fallback];
  const constraints = fallback.definition.constraints();
  return constraints.length > 0 ? constraints : [objectType()];
}

/** The brackets after the name of a class, a function or an alias. */
export function checkTypeParameters(owner: Declaration, inspection: Inspection): void {
  const header = headerScope(owner);
  if (header === owner.scope) return;
  const variables = ownSyntaxVariables(header, owner);
  const declarations = [...header.bindings.values()].map((binding) => binding.declarations[0]);
  declarations.forEach((declaration, index) => {
    const { source, target } = declaration;
    const parts = partsOfParameter(declaration);
    const { definition } = variables[index];
    const written = source.kind === SourceKind.TypeParameter ? source.node.bound : null;
    if (written?.kind === NodeKind.Tuple && written.items.length < 2)
      inspection.report("generic-definition", written, TOO_FEW_CONSTRAINTS);
    checkParts(definition, parts, header, inspection);
    if (isOuterParameter(definition.name, owner))
      inspection.report("generic-definition", target, `an enclosing definition already binds \`${definition.name}\``);
  });
  const placeOf = (variable: TypeVarType): Span => declarations[variables.indexOf(variable)].target;
  checkDefaultScopes(variables, placeOf, inspection);
  if (owner.source.kind !== SourceKind.Function) {
    checkVariadicOrder(variables, placeOf, owner.source.kind === SourceKind.Class, inspection);
    return;
  }
  const traditional = functionOf(owner)
    .variables()
    .find((variable) => !variable.definition.hasOwnSyntax);
  if (traditional) {
    const message = `${quoted(traditional)} is a traditional type variable, which cannot join those in brackets`;
    inspection.report("generic-definition", owner.target, message);
  }
}

function isOuterParameter(name: string, { scope: from }: Declaration): boolean {
  for (let scope = from.parent; scope !== null; scope = scope.parent)
    if (scope.kind === ScopeKind.TypeParameters && scope.bindings.has(name)) return true;
  return false;
}

type PlaceOf = (variable: TypeVarType) => Span;

/** A default may use only the parameters before it in the same list. */
export function checkDefaultScopes(variables: readonly TypeVarType[], placeOf: PlaceOf, inspection: Inspection): void {
  variables.forEach((variable, index) => {
    const fallback = variable.definition.defaultType();
    const earlier = variables.slice(0, index).map(({ definition }) => definition);
    const stray = fallback && freeVariables(fallback).find(({ definition }) => !earlier.includes(definition));
    if (!stray) return;
    const message = `the default of ${quoted(variable)} uses ${quoted(stray)}, which does not come before it in the list`;
    inspection.report("generic-definition", placeOf(variable), message);
  });
}

/** Arguments in brackets must be shared out in only one way. */
export function checkVariadicOrder(
  variables: readonly TypeVarType[],
  placeOf: PlaceOf,
  isSure: boolean,
  inspection: Inspection,
): void {
  const [first, second] = variables.filter((variable) => variable.definition.form === "TypeVarTuple");
  if (second) inspection.report("generic-definition", placeOf(second), "only one `TypeVarTuple` is allowed in a list");
  const next = first && variables[variables.indexOf(first) + 1];
  if (next?.definition.form === "TypeVar" && next.definition.defaultType()) {
    const message = `${quoted(next)} has a default, so it cannot follow a \`TypeVarTuple\``;
    inspection.refuse("invalid-generic", placeOf(next), message, { isSure });
  }
}
