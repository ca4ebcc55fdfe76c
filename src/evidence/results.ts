/** The result of a function that declares none: from its body, and from the methods that share its signature. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op } from "../bodies/summary.ts";
import { hasTrivialBody, raisesNotImplemented } from "../datamodel/abstract.ts";
import { findItemType } from "../datamodel/iteration.ts";
import { evaluateIn } from "../inference/context.ts";
import { isReachable } from "../inference/flow/reachability.ts";
import type { FunctionDefinition } from "../inference/functions/functions.ts";
import { isAssignable } from "../relations/assignable.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";
import { boolType, instance, intType, isNone, known, noneType, strType } from "../types/build.ts";
import { SILENT } from "../types/findings.ts";
import { isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { knownClass } from "../types/universe.ts";
import type { Evidence } from "./evidence.ts";
import { casesOf, merged } from "./merge.ts";
import { inheritedType, overriddenBy, overridesOf, overridesOverloads } from "./overrides.ts";

/** What CPython requires of special methods that `object` lacks. */
const REQUIRED: Readonly<Record<string, () => Type>> = {
  __len__: intType,
  __int__: intType,
  __index__: intType,
  __float__: () => known("float"),
  __bytes__: () => known("bytes"),
  __bool__: boolType,
  __contains__: boolType,
  __str__: strType,
  __repr__: strType,
};

export function resultType(definition: FunctionDefinition, evidence: Evidence): Type | undefined {
  const { node, name, owner } = definition;
  if (node.returns) return definition.declaredReturn() ?? undefined;
  if (owner && Object.hasOwn(REQUIRED, name)) return REQUIRED[name]();
  if (overridesOverloads(definition) || name === "__get__") return undefined;
  const base = overriddenBy(definition).find((one) => one.node.returns);
  const inherited = base && inheritedType(base.declaredReturn() ?? UNKNOWN, base, definition);
  if (definition.isGenerator) return inherited ?? iteratorType(definition, evidence);
  if (inherited && inherited === owner?.selfType) return inherited;
  const own = returnedBy(definition, evidence);
  if (owner && own.length > 0 && own.every((type) => type === owner.selfType)) return owner.selfType;
  const overriding = overridesOf(definition).flatMap((one) =>
    one.node.returns ? (one.declaredReturn() ?? UNKNOWN) : one.isGenerator ? UNKNOWN : returnedBy(one, evidence),
  );
  if (own.length + overriding.length === 0 && !hasTrivialBody(node) && onlyRaises(definition)) return NEVER;
  const cases = casesOf([...own, ...overriding]);
  const known = cases.filter((type) => !isDynamic(type));
  // Results that are not known are mostly like the others, but one that is only `None` says nothing of them.
  const isEvident =
    known.length === cases.length ||
    (known.length > 0 && !known.every(isNone) && known.filter((type) => !isNone(type)).length === 1);
  const type = isEvident ? merged(known) : undefined;
  if (!inherited) return type;
  // An override may promise a subclass. Otherwise it repeats its base.
  const isNarrower = type?.kind === TypeKind.Instance && type.cls.standardName === "" && isAssignable(type, inherited);
  return isNarrower ? type : inherited;
}

/** Nothing for a method that only stands in for its overrides. */
function returnedBy(definition: FunctionDefinition, evidence: Evidence): Type[] {
  const { node, declaration } = definition;
  const scope = bodyScope(declaration);
  const { end, returns } = scope.execution;
  const isOnlyDeclared = node.decorators.length > 0 || node.body.statements.some(({ kind }) => kind === NodeKind.Raise);
  if (
    hasTrivialBody(node) &&
    (isOnlyDeclared || node.body.statements.at(-1)?.kind !== NodeKind.Pass) &&
    definition.name !== "__init__"
  )
    return [];
  const isAside = (value: Expression): boolean =>
    originOf(value, scope) === "NotImplemented" ||
    (value.kind === NodeKind.Call && signatureIs(evidence.typeOf(value.callee, scope), definition));
  const types = evaluateIn(scope, (context) => (isReachable(end, context) ? [noneType()] : []));
  return [
    ...types,
    ...returns.flatMap(({ value, flow }) => {
      if (!evaluateIn(scope, (context) => isReachable(scope.file.flows[flow], context))) return [];
      return value === null ? noneType() : isAside(value) ? [] : evidence.typeOf(value, scope);
    }),
  ];
}

function onlyRaises({ declaration, node }: FunctionDefinition): boolean {
  const last = node.body.statements.at(-1);
  return bodyScope(declaration).execution.returns.length === 0 && last !== undefined && !raisesNotImplemented(last);
}

function signatureIs(callee: Type, definition: FunctionDefinition): boolean {
  return callee.kind === TypeKind.Callable && callee.definition === definition;
}

/** Undefined for a generator that is sent values or returns one, which is no plain iterator. */
function iteratorType(definition: FunctionDefinition, evidence: Evidence): Type | undefined {
  const scope = bodyScope(definition.declaration);
  const { yields, returns } = scope.execution;
  const { terms, variables } = summaryOf(scope);
  const isYield = ({ op, node }: (typeof terms)[number]): boolean => op === Op.Opaque && node.kind === NodeKind.Yield;
  const takesValues =
    terms.some(({ parts }) => parts.some(isYield)) || [...variables.values()].some(({ term }) => isYield(term));
  if (takesValues || returns.some(({ value }) => value)) return undefined;
  const items = yields.flatMap(({ value, isFrom }) => {
    if (!value) return noneType();
    const isRecursive = value.kind === NodeKind.Call && signatureIs(evidence.typeOf(value.callee, scope), definition);
    if (isRecursive && isFrom) return [];
    const type = evidence.typeOf(value, scope);
    return isFrom ? (findItemType(type, SILENT) ?? UNKNOWN) : type;
  });
  const item = merged(items);
  return item && instance(knownClass(definition.node.isAsync ? "typing.AsyncIterator" : "typing.Iterator"), [item]);
}
