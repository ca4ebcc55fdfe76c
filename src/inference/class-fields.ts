/** Reads a class body as the standard library's builders do: fields, typed-dict items, enum members and slots. */

import { hasDecoratorNamed } from "../binding/attribute-writes.ts";
import { bodyScope, headerScope } from "../binding/bind.ts";
import { type Declaration, mangle, SourceKind } from "../binding/scope.ts";
import { positional } from "../calls/arguments.ts";
import type { CallResult } from "../calls/call.ts";
import { specialMethod } from "../datamodel/attributes.ts";
import { asCallable, callSpecial, callValue } from "../datamodel/invoke.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { allFields } from "../stdlib/dataclasses.ts";
import { canBeMemberName, canBeMemberValue, enumLiteral } from "../stdlib/enums.ts";
import { plainField } from "../stdlib/named-tuples.ts";
import { CLOSED, inheritSchema, typedDictItem } from "../stdlib/typed-dicts.ts";
import {
  ArgumentKind,
  type CallNode,
  type ClassDefNode,
  type Expression,
  NodeKind,
  ParameterKind,
  type ParameterNode,
} from "../syntax/nodes.ts";
import { classOf, isKnown, isNone, noneType, stringValue } from "../types/build.ts";
import {
  ClassFlag,
  type ClassInfo,
  type DataclassOptions,
  type Field,
  MemberFlag,
  type TypedDictItem,
  type TypedDictSchema,
} from "../types/class-info.ts";
import { SILENT } from "../types/findings.ts";
import { erase } from "../types/substitute.ts";
import { type InstanceType, isFunction, NEVER, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { union } from "../types/unions.ts";
import { widen } from "../types/widen.ts";
import { argumentsOf } from "./call-expressions.ts";
import { type Context, evaluateIn } from "./context.ts";
import { assignedValue, ownAnnotation } from "./declarations.ts";
import { booleanKeyword, knownNameOf } from "./decorators.ts";
import { infer } from "./expressions.ts";
import { isExplicitAlias } from "./meanings.ts";
import { annotationOf, TypeScope } from "./type-expressions.ts";
import { keywordValue } from "./type-variables.ts";

/** The first annotation of each name in the body, in order. */
export function annotatedNames(declaration: Declaration): Declaration[] {
  const found = [...bodyScope(declaration).bindings.values()].flatMap(
    (binding) =>
      binding.declarations.find((one) => one.source.kind === SourceKind.Annotated && !isExplicitAlias(one)) ?? [],
  );
  return found.sort((one, other) => one.target.start - other.target.start);
}

export function valueNode({ source }: Declaration): Expression | null {
  return source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated ? source.node.value : null;
}

function fieldOf(cls: ClassInfo, declaration: Declaration): Field {
  const type =
    ownAnnotation(declaration).type ?? widen((declaration.givesValue && assignedValue(declaration)) || UNKNOWN);
  const hasDefault = declaration.binding?.declarations.some((one) => one.givesValue) ?? false;
  return { ...plainField(cls, declaration.binding?.name ?? "", type, hasDefault), declaration };
}

export function readNamedTupleFields(cls: ClassInfo, declaration: Declaration): Field[] {
  return annotatedNames(declaration).map((one) => fieldOf(cls, one));
}

export function readFields(cls: ClassInfo, declaration: Declaration): Field[] {
  if (cls.is(ClassFlag.NamedTuple)) return readNamedTupleFields(cls, declaration);
  const options = cls.traits.dataclass;
  if (options === null) return [];
  const fields: Field[] = [];
  let isKeywordOnly = options.kwOnly;
  const annotated = annotatedNames(declaration);
  const specified = options.isStandard ? [] : specifiedNames(declaration, options);
  for (const one of [...annotated, ...specified].sort((first, second) => first.target.start - second.target.start)) {
    const plain = annotated.includes(one)
      ? fieldOf(cls, one)
      : { ...plainField(cls, one.binding?.name ?? "", UNKNOWN, true), declaration: one };
    const { qualifiers } = ownAnnotation(one);
    if (isKnown(plain.type, "dataclasses.KW_ONLY")) {
      isKeywordOnly = true;
      continue;
    }
    const role =
      qualifiers & MemberFlag.ClassVar ? "class-variable" : qualifiers & MemberFlag.InitVar ? "init-only" : "field";
    const field = throughDescriptor({
      ...plain,
      role,
      isKeywordOnly,
      hasDefault: plain.hasDefault || inheritsDefault(cls, plain.name, options),
    });
    const value = valueNode(one);
    fields.push(
      value?.kind === NodeKind.Call
        ? evaluateIn(one.scope, (context) => withSpecifier(field, value, options, context))
        : field,
    );
  }
  return fields;
}

/** The names that only a field specifier makes fields, as in `size = attr.ib()`. */
function specifiedNames(declaration: Declaration, options: DataclassOptions): Declaration[] {
  return [...bodyScope(declaration).bindings.values()].flatMap(({ declarations }) => {
    const value =
      declarations.length === 1 && declarations[0].source.kind === SourceKind.Assign
        ? valueNode(declarations[0])
        : null;
    if (value?.kind !== NodeKind.Call) return [];
    const callee = evaluateIn(declarations[0].scope, (context) => infer(value.callee, context));
    return isFieldSpecifier(callee, options) ? declarations : [];
  });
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
  const value = valueNode(declaration);
  if (!builder || value?.kind !== NodeKind.Call) return true;
  const callee = evaluateIn(declaration.scope, (context) => infer(value.callee, context));
  return !isFieldSpecifier(callee, builder) || keywordValue(value, "default") !== null;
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

export function isFieldSpecifier(callee: Type, options: DataclassOptions): boolean {
  return (
    knownNameOf(callee) === "dataclasses.field" ||
    options.fieldSpecifiers.some((specifier) => sameCallee(specifier, callee))
  );
}

function withSpecifier(field: Field, call: CallNode, options: DataclassOptions, context: Context): Field {
  const callee = infer(call.callee, context);
  if (!isFieldSpecifier(callee, options)) return field;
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
  const alias = keywordValue(call, "alias");
  const converter = keywordValue(call, "converter");
  return {
    ...field,
    parameterName: (alias && stringValue(infer(alias, context))) ?? field.name,
    parameterType: converter ? converterInput(infer(converter, context)) : field.parameterType,
    hasConverter: converter !== null,
    hasDefault:
      isSpread ||
      hasDefaultMethod(field) ||
      (!isRequiredMark && given.some((name) => name === "default" || name === "default_factory" || name === "factory")),
    isInInit: flag("init") ?? true,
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

/** What `closed` and `extra_items` say of the keys that a typed dict does not name. */
export function extraItemOf(keywords: Pick<CallNode, "args">, scope: TypeScope): TypedDictItem | null {
  const extra = keywordValue(keywords, "extra_items");
  if (extra === null) return booleanKeyword(keywords, "closed") ? CLOSED : null;
  const { type, qualifiers } = annotationOf(extra, scope, MemberFlag.ReadOnly);
  return typedDictItem(type ?? UNKNOWN, qualifiers, false);
}

export function readSchema(cls: ClassInfo, declaration: Declaration, node: ClassDefNode): TypedDictSchema {
  const isTotal = booleanKeyword(node, "total") ?? true;
  const items = annotatedNames(declaration).map((one): [string, TypedDictItem] => {
    const { type, qualifiers } = ownAnnotation(one);
    return [one.binding?.name ?? "", typedDictItem(type ?? UNKNOWN, qualifiers, isTotal)];
  });
  const scope = new TypeScope(headerScope(declaration), null, { isDeferred: true, own: [...cls.typeParameters] });
  return inheritSchema(cls, { items: new Map(items), extra: extraItemOf(node, scope) });
}

/** The strings of `"a b"`, `"a, b"` or a display of strings; undefined for anything else. */
export function listedStrings(node: Expression, splitsText: boolean): string[] | undefined {
  if (node.kind === NodeKind.String)
    return splitsText ? node.value.split(/[\s,]+/).filter((name) => name !== "") : [node.value];
  const items =
    node.kind === NodeKind.Dict ? node.entries.map(({ key }) => key) : "items" in node ? node.items : undefined;
  return items?.every((item) => item?.kind === NodeKind.String) ? items.map((item) => item.value) : undefined;
}

/** The same text for constants that are equal; null for any other expression. */
export function constantKey(node: Expression): string | null {
  switch (node.kind) {
    case NodeKind.Number:
      return node.form === "complex" ? null : String(node.value);
    case NodeKind.String:
      return (node.isBytes ? "b" : "") + JSON.stringify(node.value);
    case NodeKind.Unary:
      return node.operator === "-" && node.operand.kind === NodeKind.Number && node.operand.form !== "complex"
        ? String(-node.operand.value)
        : null;
    case NodeKind.Tuple: {
      const keys = node.items.map(constantKey);
      return keys.includes(null) ? null : `(${keys.join()})`;
    }
    default:
      return null;
  }
}

export function readEnumMembers(cls: ClassInfo, declaration: Declaration): Map<string, InstanceType> {
  const { bindings } = bodyScope(declaration);
  const ignore = bindings.get("_ignore_")?.declarations.map(valueNode)[0];
  const ignored = (ignore && listedStrings(ignore, true)) || [];
  const members = new Map<string, InstanceType>();
  const byValue = new Map<string, InstanceType>();
  for (const [name, binding] of bindings) {
    const own = binding.declarations.find((one) => one.givesValue);
    if (own?.target.kind !== NodeKind.Name || !canBeMemberName(own.target.name) || ignored.includes(name)) continue;
    const value = valueNode(own);
    const assigned = (): Type => assignedValue(own) ?? UNKNOWN;
    const isConstant = value?.kind === NodeKind.Number || value?.kind === NodeKind.String;
    const isMember = value
      ? isConstant || canBeMemberValue(assigned())
      : own.source.kind === SourceKind.Function && hasDecoratorNamed(own.source.node, "member");
    if (!isMember || isExplicitAlias(own)) continue;
    const key = (value && !cls.module.isStub && constantKey(value)) || null;
    const aliased = value?.kind === NodeKind.Name ? members.get(value.name) : key ? byValue.get(key) : undefined;
    const literal = aliased ?? enumLiteral(cls, name, assigned);
    members.set(name, literal);
    if (key) byValue.set(key, literal);
  }
  return members;
}

export function readSlots(cls: ClassInfo, declaration: Declaration): readonly string[] | null | undefined {
  const binding = bodyScope(declaration).bindings.get("__slots__");
  if (binding === undefined) {
    if (cls.is(ClassFlag.NamedTuple)) return [];
    const options = cls.traits.dataclass;
    if (!options?.slots) return null;
    const inherited = new Set(cls.mro.slice(1).flatMap((entry) => entry.cls.source.slots(entry.cls) ?? []));
    const names = [
      ...allFields(cls)
        .filter(({ role }) => role === "field")
        .map(({ name }) => name),
      ...(options.weakrefSlot ? ["__weakref__"] : []),
    ];
    return names.filter((name) => !inherited.has(name));
  }
  const value = binding.declarations.length === 1 && !binding.isHidden ? valueNode(binding.declarations[0]) : null;
  return value ? listedStrings(value, false)?.map((name) => mangle(name, cls.name)) : undefined;
}
