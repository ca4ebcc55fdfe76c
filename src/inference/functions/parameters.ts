/** The declared type of each parameter of a function. */

import { schemaOf } from "../../relations/typed-dicts.ts";
import { type Expression, isNoneConstant, NodeKind, ParameterKind, type ParameterNode } from "../../syntax/nodes.ts";
import { keywordParameters } from "../../synthesis/typed-dicts.ts";
import { known, noneType, strType, tupleOf } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import { spreadUnpacked } from "../../types/substitute.ts";
import { isDynamic, type Parameter, type Type, TypeKind, type TypeVarType, UNKNOWN } from "../../types/type.ts";
import { unionOf } from "../../types/unions.ts";
import { packedArgument, unpackedOperand } from "../annotations/type-arguments.ts";
import { parseQuoted, type TypeScope, typeOf } from "../annotations/type-expressions.ts";
import { mentionedVariables } from "../annotations/type-variables.ts";

export function isLegacyPositional(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

/** Before `/`, leading names with two underscores marked the positional-only parameters. */
export function legacyPositionalCount(parameters: readonly ParameterNode[], hasReceiver: boolean): number {
  let count = hasReceiver ? 1 : 0;
  const first = count;
  while (parameters[count]?.kind === ParameterKind.Standard && isLegacyPositional(parameters[count].name.name)) count++;
  return count > first && parameters[0].kind === ParameterKind.Standard ? count : 0;
}

function unquoted(node: Expression | null | undefined): Expression | null {
  return node?.kind === NodeKind.String ? parseQuoted(node) : (node ?? null);
}

/** The `P` of `*args: P.args, **kwargs: P.kwargs`, which something else must bring into scope. */
export function trailingParamSpec(
  parameters: readonly ParameterNode[],
  scope: TypeScope,
  own: readonly TypeVarType[],
): Type | null {
  if (parameters.length < 2) return null;
  const rest = parameters[parameters.length - 2];
  const keywords = parameters[parameters.length - 1];
  if (rest.kind !== ParameterKind.VarPositional || keywords.kind !== ParameterKind.VarKeyword) return null;
  const [args, kwargs] = [unquoted(rest.annotation), unquoted(keywords.annotation)];
  if (
    args?.kind !== NodeKind.Attribute ||
    kwargs?.kind !== NodeKind.Attribute ||
    args.name !== "args" ||
    kwargs.name !== "kwargs"
  )
    return null;
  const [first, second] = [scope.meaning(args.value), scope.meaning(kwargs.value)];
  if (first.is !== "typeVar" || second.is !== "typeVar" || first.definition !== second.definition) return null;
  const variable = first.variable ?? scope.variable(first.definition, args);
  if (scope.findings && variable.kind === TypeKind.TypeVar && own.includes(variable)) {
    const others: TypeVarDefinition[] = [];
    for (const one of parameters.slice(0, -2))
      if (one.annotation) mentionedVariables(one.annotation, scope.scope, others);
    if (!first.variable && !others.includes(first.definition))
      scope.fail(args, "unbound-variable", first.definition.name);
  }
  return variable;
}

/** Type comments date from when a default of `None` made a parameter optional by itself. */
export function isImplicitlyOptional({ annotation, defaultValue }: ParameterNode): boolean {
  const isNoneDefault = defaultValue !== null && isNoneConstant(defaultValue);
  return isNoneDefault && annotation !== null && annotation.start >= defaultValue.end;
}

export function declareParameter(
  node: ParameterNode,
  kind: ParameterKind,
  annotation: Expression | null,
  implicit: Type,
  scope: TypeScope,
): { parameters: Parameter[]; variableType: Type } {
  const operand =
    annotation && (kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword)
      ? unpackedOperand(annotation, scope)
      : null;
  const { name } = node.name;
  const make = (type: Type): Parameter => ({
    kind,
    name,
    type,
    hasDefault: node.defaultValue !== null,
    isAnnotated: annotation !== null,
    isUnpacked: false,
  });
  if (annotation && operand && kind === ParameterKind.VarPositional) {
    const packed = packedArgument([annotation], scope);
    return { parameters: spreadUnpacked([{ ...make(packed), isUnpacked: true }]), variableType: packed };
  }
  if (operand) {
    const type = typeOf(operand, scope);
    if (type.kind === TypeKind.Instance && type.cls.is(ClassFlag.TypedDict))
      return { parameters: keywordParameters(schemaOf(type), name), variableType: type };
    if (!isDynamic(type) && !(type.kind === TypeKind.Instance && type.cls.is(ClassFlag.UnknownBase)))
      scope.fail(operand, "unpack-operand");
    return { parameters: [make(UNKNOWN)], variableType: UNKNOWN };
  }
  const type = annotation ? typeOf(annotation, scope) : implicit;
  const variableType =
    kind === ParameterKind.VarPositional
      ? tupleOf(type)
      : kind === ParameterKind.VarKeyword
        ? known("dict", strType(), type)
        : type;
  return { parameters: [make(isImplicitlyOptional(node) ? unionOf(type, noneType()) : type)], variableType };
}
