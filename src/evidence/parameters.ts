/** The type of an unannotated parameter: from the method that it overrides, from what it is given, and from its uses. */

import { SourceKind } from "../binding/scope.ts";
import { Op } from "../bodies/summary.ts";
import { findItemType } from "../datamodel/iteration.ts";
import type { FunctionDefinition } from "../inference/functions/functions.ts";
import { Origin } from "../modules/source-module.ts";
import { isAssignable } from "../relations/assignable.ts";
import { ParameterKind, type ParameterNode } from "../syntax/nodes.ts";
import { isKnown, isNone, known, noneType, strType } from "../types/build.ts";
import { SILENT } from "../types/findings.ts";
import { isDynamic, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { mapUnion, union } from "../types/unions.ts";
import type { Evidence } from "./evidence.ts";
import { casesOf, merged, pastSelf } from "./merge.ts";
import { inheritedType, overriddenBy, overridesOf, overridesOverloads } from "./overrides.ts";
import { typeByUses, type Uses, usesOf } from "./uses.ts";

export function parameterType(
  definition: FunctionDefinition,
  node: ParameterNode,
  evidence: Evidence,
): Type | undefined {
  if (definition.parameterType(node) !== UNKNOWN || node.annotation || overridesOverloads(definition)) return undefined;
  const { defaultValue } = node;
  const own = defaultValue ? [evidence.typeOf(defaultValue, definition.declaration.scope)] : [];
  const declared = declaredElsewhere(definition, node, evidence);
  if (declared)
    return own.some(isNone) && !isAssignable(noneType(), declared) ? union([declared, noneType()]) : declared;
  const relatives = relativesOf(definition, node);
  const given = relatives.flatMap(([method, { name }]) =>
    evidence.callers.argumentsFor(method, name.name).map((one) => evidence.typeOf(one.node, one.scope)),
  );
  // A variable of the caller's means nothing here.
  const isOwn = (type: Type): boolean =>
    type.kind !== TypeKind.TypeVar || !!definition.owner?.typeParameters.includes(type);
  return judged(
    [...own, ...given.map((type) => mapUnion(type, (one) => (isOwn(pastSelf(one)) ? one : UNKNOWN)))],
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

/** A container that is only looped over could be any other. */
function asIterable(type: Type, uses: readonly Uses[]): Type | undefined {
  const operations = uses.flatMap((one) => [...one.operations]);
  if (operations.length === 0 || operations.some((op) => op !== Op.Item)) return undefined;
  const isContainer = casesOf([type]).every(
    (one) => one.kind === TypeKind.Instance && one.cls.standardName !== "" && one.args.length > 0,
  );
  const item = isContainer ? merged([findItemType(type, SILENT) ?? UNKNOWN]) : undefined;
  return item && known("typing.Iterable", item);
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
  const whole = type && (asIterable(type, uses) ?? type);
  if (
    !whole ||
    tested.some((one) => !isAssignable(one, whole) || casesOf([whole]).every((own) => isAssignable(own, one)))
  )
    return undefined;
  // A caller with a value that may be `None` often knows that it is not, so the body must expect that too.
  const mayBeNone =
    given.some(isNone) || uses[0].isTestedForNone || (cases.some(isNone) && !uses.some(({ isTrusted }) => isTrusted));
  return mayBeNone ? union([whole, noneType()]) : whole;
}
