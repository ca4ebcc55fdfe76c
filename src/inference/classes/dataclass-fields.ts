/** Reads the fields of a dataclass: their roles, defaults, specifiers and converters. */

import type { Declaration, Scope } from "../../binding/scope.ts";
import { assignedNode } from "../../binding/scope.ts";
import { positional } from "../../calls/arguments.ts";
import type { CallResult } from "../../calls/call.ts";
import { specialMethod } from "../../datamodel/attributes.ts";
import { asCallable, callSpecial, callValue } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import {
  ArgumentKind,
  type CallNode,
  type Expression,
  NodeKind,
  ParameterKind,
  type ParameterNode,
} from "../../syntax/nodes.ts";
import { classOf, isNone, noneType, stringValue } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions, type Field, MemberFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { erase } from "../../types/substitute.ts";
import { isFunction, NEVER, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { keywordValue } from "../annotations/type-variables.ts";
import { type Context, evaluateIn } from "../context.ts";
import { annotationNode } from "../declarations.ts";
import { argumentsOf } from "../expressions/call-expressions.ts";
import { infer, typeIn } from "../expressions/expressions.ts";
import { booleanKeyword, knownNameOf } from "../functions/decorators.ts";
import { annotatedNames, annotationRole, fieldOf, readNamedTupleFields } from "./class-fields.ts";

export function readFields(cls: ClassInfo, declaration: Declaration): Field[] {
  if (cls.is(ClassFlag.NamedTuple)) return readNamedTupleFields(cls, declaration);
  const options = cls.traits.dataclass;
  if (options === null) return [];
  const fields: Field[] = [];
  let isKeywordOnly = options.kwOnly;
  for (const one of annotatedNames(declaration)) {
    const annotation = annotationNode(one);
    const role = annotation ? annotationRole(annotation, one.scope) : "field";
    if (role === "keyword-only-marker") isKeywordOnly = true;
    else fields.push(readField({ ...fieldOf(cls, one), role, isKeywordOnly }, one, options));
  }
  return fields;
}

function readField(plain: Field, declaration: Declaration, options: DataclassOptions): Field {
  const hasDefault = plain.hasDefault || inheritsDefault(plain.owner, plain.name, options);
  const field = throughDescriptor({ ...plain, hasDefault });
  const specifier = ownSpecifier(declaration, options);
  return specifier
    ? evaluateIn(declaration.scope, (context) => withSpecifier(field, specifier, options, context))
    : field;
}

export function specifierCall(node: Expression | null, scope: Scope, options: DataclassOptions): CallNode | null {
  if (node?.kind !== NodeKind.Call) return null;
  return isFieldSpecifier(typeIn(scope, node.callee), options) ? node : null;
}

function ownSpecifier(declaration: Declaration, options: DataclassOptions): CallNode | null {
  return specifierCall(assignedNode(declaration), declaration.scope, options);
}

function hasInDict(cls: ClassInfo, name: string): boolean {
  return ((cls.ownMember(name)?.flags ?? 0) & MemberFlag.InClassDict) !== 0 || !!cls.source.slots(cls)?.includes(name);
}

/** `dataclass` takes a default from `getattr(cls, name)`, which sees the bases too. */
function inheritsDefault(cls: ClassInfo, name: string, options: DataclassOptions): boolean {
  // A slot of its own hides what a base has.
  if (!options.slots && cls.source.slots(cls)?.includes(name)) return false;
  const holder = options.isStandard ? cls.mro.slice(1).find((base) => hasInDict(base.cls, name)) : undefined;
  const member = holder?.cls.ownMember(name);
  const declaration = member?.declarations.find((one) => one.givesValue);
  const builder = member?.owner.traits.dataclass;
  // A slot takes the place of the default in its class.
  if (!declaration || builder?.slots) return false;
  const specifier = builder && ownSpecifier(declaration, builder);
  return !specifier || keywordValue(specifier, "default") !== null;
}

/** A field that holds a data descriptor takes what its `__set__` does, and its default is what the class reads. */
export function throughDescriptor(field: Field): Field {
  const { type } = field;
  const setter =
    type.kind === TypeKind.Instance && findInClass(type.cls, "__set__") ? specialMethod(type, "__set__") : undefined;
  if (!setter || !isFunction(setter)) return field;
  const parameterType = union(signaturesOf(setter).map((one) => one.parameters[1]?.type ?? UNKNOWN));
  const onClass = callSpecial(
    type,
    "__get__",
    [positional(noneType()), positional(classOf(field.owner.mro[0]))],
    SILENT,
  );
  return { ...field, parameterType, hasDefault: field.hasDefault && onClass !== NEVER };
}

function sameCallee(one: Type, other: Type): boolean {
  if (!isFunction(one) || !isFunction(other)) return one === other;
  return signaturesOf(one)[0].definition === signaturesOf(other)[0].definition;
}

function isFieldSpecifier(callee: Type, options: DataclassOptions): boolean {
  return (
    knownNameOf(callee) === "dataclasses.field" ||
    options.fieldSpecifiers.some((specifier) => sameCallee(specifier, callee))
  );
}

function withSpecifier(field: Field, call: CallNode, options: DataclassOptions, context: Context): Field {
  const callee = infer(call.callee, context);
  const results: CallResult[] = [];
  if (!options.isStandard) callValue(callee, argumentsOf(call.args, context), { ...SILENT, results });
  const chosen = results.at(-1)?.chosen;
  const flag = (name: string): boolean | undefined =>
    booleanKeyword(call, name) ??
    (keywordValue(call, name) ? undefined : defaultFlag(chosen?.signature.definition?.node?.parameters, name));
  const given = [...call.args.map(({ name }) => name), ...(chosen?.match.parameters.map(({ name }) => name) ?? [])];
  const isSpread = call.args.some(({ kind }) => kind === ArgumentKind.DoubleStar);
  const written = keywordValue(call, "alias");
  const alias = written && infer(written, context);
  const converter = keywordValue(call, "converter");
  return {
    ...field,
    parameterName: !alias || isNone(alias) ? field.parameterName : (stringValue(alias) ?? ""),
    parameterType: converter ? converterInput(infer(converter, context)) : field.parameterType,
    hasConverter: converter !== null,
    hasDefault:
      isSpread || given.some((name) => name === "default" || name === "default_factory" || name === "factory"),
    isInInit: flag("init") ?? field.isInInit,
    isKeywordOnly: flag("kw_only") ?? field.isKeywordOnly,
  };
}

/** What a field specifier's own signature says of an option that the call leaves out. */
function defaultFlag(parameters: readonly ParameterNode[] | undefined, name: string): boolean | undefined {
  const parameter = parameters?.find((one) => one.name.name === name);
  const declared = parameter?.annotation?.kind === NodeKind.Subscript ? parameter.annotation.index : null;
  const value = [parameter?.defaultValue, declared].find(
    (node) => node?.kind === NodeKind.Constant && (node.value === "True" || node.value === "False"),
  );
  return value?.kind === NodeKind.Constant ? value.value === "True" : undefined;
}

export function converterInput(converter: Type): Type {
  const callee = isNone(converter) ? undefined : asCallable(converter);
  if (!callee || !isFunction(callee)) return UNKNOWN;
  const inputs = signaturesOf(callee).flatMap(({ parameters: [first, ...rest], typeParameters }) => {
    const takesOne =
      first &&
      first.kind <= ParameterKind.VarPositional &&
      rest.every(
        (one) => one.hasDefault || one.kind === ParameterKind.VarPositional || one.kind === ParameterKind.VarKeyword,
      );
    return takesOne ? erase(first.type, typeParameters) : [];
  });
  return inputs.length > 0 ? union(inputs) : UNKNOWN;
}
