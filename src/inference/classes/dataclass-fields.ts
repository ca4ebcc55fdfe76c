/** Reads the fields of a dataclass: their roles, defaults, specifiers and converters. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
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
import { plainField } from "../../synthesis/named-tuples.ts";
import { classOf, isKnown, isNone, noneType, stringValue } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions, type Field, MemberFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { erase } from "../../types/substitute.ts";
import { isFunction, NEVER, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { Alias } from "../annotations/aliases.ts";
import { deferredMeaningOf } from "../annotations/meanings.ts";
import { indexItems, parseQuoted } from "../annotations/type-expressions.ts";
import { keywordValue } from "../annotations/type-variables.ts";
import { type Context, evaluateIn } from "../context.ts";
import { annotationNode, ownAnnotation } from "../declarations.ts";
import { argumentsOf } from "../expressions/call-expressions.ts";
import { infer } from "../expressions/expressions.ts";
import { booleanKeyword, knownNameOf } from "../functions/decorators.ts";
import { annotatedNames, fieldOf, readNamedTupleFields, valueNode } from "./class-fields.ts";

export function readFields(cls: ClassInfo, declaration: Declaration): Field[] {
  if (cls.is(ClassFlag.NamedTuple)) return readNamedTupleFields(cls, declaration);
  const options = cls.traits.dataclass;
  if (options === null) return [];
  const specified = options.isStandard ? [] : specifiedNames(declaration, options);
  // A decorator that is given fields without annotations goes by specifiers alone.
  const needsSpecifier = !options.isInherited && specified.length > 0;
  const annotated = annotatedNames(declaration).filter((one) => !needsSpecifier || ownSpecifier(one, options));
  const fields: Field[] = [];
  let isKeywordOnly = options.kwOnly;
  for (const one of [...annotated, ...specified].sort((first, second) => first.target.start - second.target.start)) {
    const name = one.binding?.name ?? "";
    const plain = specified.includes(one)
      ? { ...plainField(cls, name, UNKNOWN, true), declaration: one }
      : fieldOf(cls, one);
    if (isKnown(plain.type, "dataclasses.KW_ONLY")) isKeywordOnly = true;
    else fields.push(readField({ ...plain, isKeywordOnly }, one, options));
  }
  return fields;
}

function readField(plain: Field, declaration: Declaration, options: DataclassOptions): Field {
  const { owner, name } = plain;
  const { qualifiers } = ownAnnotation(declaration);
  let field = throughDescriptor({
    ...plain,
    role: qualifiers & MemberFlag.ClassVar ? "class-variable" : qualifiers & MemberFlag.InitVar ? "init-only" : "field",

    hasDefault: plain.hasDefault || inheritsDefault(owner, name, options),
  });
  const own = ownSpecifier(declaration, options);
  const annotation = options.isStandard ? null : annotationNode(declaration);
  // A default in the metadata counts, and so does a plain value, but a specifier as the value is none in itself.
  if (own) field = { ...field, hasDefault: false };
  const specifiers = annotation ? metadataSpecifiers(annotation, declaration.scope, options) : [];
  for (const { call, scope } of own ? [...specifiers, { call: own, scope: declaration.scope }] : specifiers)
    field = evaluateIn(scope, (context) => withSpecifier(field, call, options, context));
  return field;
}

export function specifierCall(node: Expression | null, scope: Scope, options: DataclassOptions): CallNode | null {
  if (node?.kind !== NodeKind.Call) return null;
  return isFieldSpecifier(
    evaluateIn(scope, (context) => infer(node.callee, context)),
    options,
  )
    ? node
    : null;
}

function ownSpecifier(declaration: Declaration, options: DataclassOptions): CallNode | null {
  return specifierCall(valueNode(declaration), declaration.scope, options);
}

const MAX_ALIAS_DEPTH = 8;

/** The specifiers in `Annotated[T, Field(...)]`, through quotes and aliases. */
function metadataSpecifiers(
  node: Expression,
  scope: Scope,
  options: DataclassOptions,
  depth = 0,
): { call: CallNode; scope: Scope }[] {
  const written = node.kind === NodeKind.String ? parseQuoted(node) : node;
  if (!written || depth > MAX_ALIAS_DEPTH) return [];
  const meaning = deferredMeaningOf(written.kind === NodeKind.Subscript ? written.value : written, scope);
  if (meaning.is === "alias" && meaning.definition instanceof Alias)
    return metadataSpecifiers(meaning.definition.node, meaning.definition.scope, options, depth + 1);
  if (written.kind !== NodeKind.Subscript || meaning.is !== "special" || meaning.name !== "Annotated") return [];
  return indexItems(written)
    .slice(1)
    .flatMap((item) => {
      const call = specifierCall(item, scope, options);
      return call ? { call, scope } : [];
    });
}

/** The names that only a field specifier makes fields, as in `size = field()`. */
function specifiedNames(declaration: Declaration, options: DataclassOptions): Declaration[] {
  return [...bodyScope(declaration).bindings.values()].flatMap(({ declarations: [first, second] }) =>
    first?.source.kind === SourceKind.Assign && !second && ownSpecifier(first, options) ? first : [],
  );
}

function hasInDict(cls: ClassInfo, name: string): boolean {
  return ((cls.ownMember(name)?.flags ?? 0) & MemberFlag.InClassDict) !== 0 || !!cls.source.slots(cls)?.includes(name);
}

/** `dataclass` takes a default from `getattr(cls, name)`, which sees the bases too. */
function inheritsDefault(cls: ClassInfo, name: string, options: DataclassOptions): boolean {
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
function throughDescriptor(field: Field): Field {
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
  const first = keywordValue(call, "default") ?? call.args[0]?.value;
  const isRequiredMark =
    first?.kind === NodeKind.Constant && first.value === "..." && !options.isStandard && !field.owner.module.isStub;
  const written = keywordValue(call, "alias");
  const alias = written && infer(written, context);
  const converter = keywordValue(call, "converter");
  return {
    ...field,
    parameterName: !alias || isNone(alias) ? field.parameterName : (stringValue(alias) ?? ""),
    parameterType: converter ? converterInput(infer(converter, context)) : field.parameterType,
    hasConverter: converter !== null,
    hasDefault:
      field.hasDefault ||
      isSpread ||
      hasDefaultMethod(field) ||
      (!isRequiredMark && given.some((name) => name === "default" || name === "default_factory" || name === "factory")),
    isInInit: flag("init") ?? field.isInInit,
    isKeywordOnly: flag("kw_only") ?? field.isKeywordOnly,
  };
}

/** `@name.default` on a method of the class. */
function hasDefaultMethod({ declaration, name }: Field): boolean {
  const isDefault = (node: Expression): boolean =>
    node.kind === NodeKind.Attribute &&
    node.name === "default" &&
    node.value.kind === NodeKind.Name &&
    node.value.name === name;
  return (
    declaration?.scope.execution.definitions.some(
      ({ source }) => source.kind === SourceKind.Function && source.node.decorators.some(isDefault),
    ) ?? false
  );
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

function converterInput(converter: Type): Type {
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
