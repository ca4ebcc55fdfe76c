/** The type of an unannotated parameter: from the method that it overrides, from what it is given, and from its uses. */

import { SourceKind } from "../binding/scope.ts";
import type { FunctionDefinition } from "../inference/functions/functions.ts";
import { Origin } from "../modules/source-module.ts";
import { isAssignable } from "../relations/assignable.ts";
import { ParameterKind, type ParameterNode } from "../syntax/nodes.ts";
import { isKnown, isNone, noneType, strType } from "../types/build.ts";
import { isDynamic, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { union } from "../types/unions.ts";
import type { Evidence } from "./evidence.ts";
import { casesOf, merged } from "./merge.ts";
import { inheritedType, overriddenBy, overridesOf } from "./overrides.ts";
import { typeByUses, type Uses, usesOf } from "./uses.ts";

export function parameterType(
  definition: FunctionDefinition,
  node: ParameterNode,
  evidence: Evidence,
): Type | undefined {
  if (definition.parameterType(node) !== UNKNOWN || node.annotation) return undefined;
  const { defaultValue } = node;
  const own = defaultValue ? [evidence.typeOf(defaultValue, definition.declaration.scope)] : [];
  const declared = declaredElsewhere(definition, node, evidence);
  if (declared)
    return own.some(isNone) && !isAssignable(noneType(), declared) ? union([declared, noneType()]) : declared;
  const relatives = relativesOf(definition, node);
  const given = relatives.flatMap(([method, { name }]) =>
    evidence.callers.argumentsFor(method, name.name).map((one) => evidence.typeOf(one.node, one.scope)),
  );
  return judged(
    [...own, ...given],
    relatives.map(([method, parameter]) => usesOf(method, parameter, evidence)),
  );
}

function counterpart(
  other: FunctionDefinition,
  definition: FunctionDefinition,
  node: ParameterNode,
): ParameterNode | undefined {
  const { parameters } = other.node;
  const position = definition.node.parameters.indexOf(node);
  const isByPosition = node.kind <= ParameterKind.Standard && parameters[position]?.kind <= ParameterKind.Standard;
  return isByPosition
    ? parameters[position]
    : parameters.find(({ name, kind }) => name.name === node.name.name && kind === node.kind);
}

function declaredElsewhere(definition: FunctionDefinition, node: ParameterNode, evidence: Evidence): Type | undefined {
  for (const base of overriddenBy(definition)) {
    const theirs = counterpart(base, definition, node);
    if (theirs?.annotation) return inheritedType(base.parameterType(theirs), base, definition);
  }
  if (definition.node.parameters[1] !== node) return undefined;
  if (definition.name === "__getattr__") return strType();
  // A setter takes what its getter gives.
  const [getter] = definition.declaration.binding?.declarations ?? [];
  const isSetter = definition.node.decorators.some((one) => "name" in one && one.name === "setter");
  if (!isSetter || getter?.source.kind !== SourceKind.Function) return undefined;
  return evidence.result(getter);
}

/** A call of any method in its family may reach it. */
function relativesOf(definition: FunctionDefinition, node: ParameterNode): [FunctionDefinition, ParameterNode][] {
  const root = overriddenBy(definition).findLast(({ module }) => module.origin === Origin.Project) ?? definition;
  const others = [root, ...overridesOf(root)].filter((method) => method !== definition);
  return [definition, ...others].flatMap((method): [FunctionDefinition, ParameterNode][] => {
    const theirs = counterpart(method, definition, node);
    return theirs ? [[method, theirs]] : [];
  });
}

function judged(given: readonly Type[], uses: readonly Uses[]): Type | undefined {
  const cases = casesOf(given);
  const seen = cases.filter((type) => !isDynamic(type) && !isNone(type));
  // A bare `object` is a sentinel, which stands for "no argument" beside values of any type.
  if (seen.some((type) => isKnown(type, "object"))) return undefined;
  const byUses = typeByUses(uses);
  const tested = casesOf(uses.flatMap(({ testedFor }) => testedFor));
  let type = seen.length > 0 ? merged(seen) : byUses;
  // The callers in sight may happen to pass only some of what the body takes.
  if (type && byUses && isAssignable(type, byUses) && byUses.kind === TypeKind.Instance) type = byUses;
  const whole = type;
  if (
    !whole ||
    tested.some((one) => !isAssignable(one, whole) || casesOf([whole]).every((own) => isAssignable(own, one)))
  )
    return undefined;
  const mayBeNone = cases.some(isNone) || uses[0].isTestedForNone;
  return mayBeNone ? union([whole, noneType()]) : whole;
}
