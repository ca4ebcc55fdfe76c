/** Reads a class body as the standard library's builders do: named-tuple fields, typed-dict items, enum members and slots. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import { assignedNode, type Declaration, mangle, type Scope, SourceKind } from "../../binding/scope.ts";
import { type CallNode, type ClassDefNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { allFields } from "../../synthesis/dataclasses.ts";
import { canBeMemberName, canBeMemberValue, enumLiteral } from "../../synthesis/enums.ts";
import type { AnnotationRole } from "../../synthesis/fields.ts";
import { roleOf, slotNames } from "../../synthesis/fields.ts";
import { plainField, splitNames } from "../../synthesis/named-tuples.ts";
import { CLOSED, inheritSchema, typedDictItem } from "../../synthesis/typed-dicts.ts";
import {
  ClassFlag,
  type ClassInfo,
  type Field,
  MemberFlag,
  type TypedDictItem,
  type TypedDictSchema,
} from "../../types/class-info.ts";
import { type InstanceType, type Type, UNKNOWN } from "../../types/type.ts";
import { widen } from "../../types/widen.ts";
import { deferredMeaningOf, isExplicitAlias } from "../annotations/meanings.ts";
import { ANY_QUALIFIER, annotationOf, parseQuoted, TypeScope } from "../annotations/type-expressions.ts";
import { keywordValue } from "../annotations/type-variables.ts";
import { assignedValue, ownAnnotation, variableScope } from "../declarations.ts";
import { booleanKeyword } from "../functions/decorators.ts";
import { pastConstants } from "../written-values.ts";

/** The first annotation of each name in the body, in order. */
export function annotatedNames(declaration: Declaration): Declaration[] {
  const found = [...bodyScope(declaration).bindings.values()].flatMap(
    (binding) =>
      binding.declarations.find((one) => one.source.kind === SourceKind.Annotated && !isExplicitAlias(one)) ?? [],
  );
  return found.sort((one, other) => one.target.start - other.target.start);
}

export function fieldOf(cls: ClassInfo, declaration: Declaration): Field {
  const type =
    ownAnnotation(declaration).type ?? widen((declaration.givesValue && assignedValue(declaration)) || UNKNOWN);
  const hasDefault = declaration.binding?.declarations.some((one) => one.givesValue) ?? false;
  return { ...plainField(cls, declaration.binding?.name ?? "", type, hasDefault), declaration };
}

export function readNamedTupleFields(cls: ClassInfo, declaration: Declaration): Field[] {
  return annotatedNames(declaration).map((one) => fieldOf(cls, one));
}

/** What `closed` and `extra_items` say of the keys that a typed dict does not name. */
export function extraItemOf(keywords: Pick<CallNode, "args">, scope: TypeScope): TypedDictItem | null {
  const extra = keywordValue(keywords, "extra_items");
  if (extra === null) return booleanKeyword(keywords, "closed") ? CLOSED : null;
  const { type, qualifiers } = annotationOf(extra, scope, MemberFlag.ReadOnly);
  return { type: type ?? UNKNOWN, isRequired: false, isReadOnly: (qualifiers & MemberFlag.ReadOnly) !== 0 };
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

/** The names in `"a b"`, `"a, b"` or a display of strings; undefined for anything else. */
export function listedNames(node: Expression): string[] | undefined {
  return node.kind === NodeKind.String ? splitNames(node.value) : displayedStrings(node);
}

/** A string alone stands for itself, as in `__slots__`. */
function displayedStrings(node: Expression): string[] | undefined {
  if (node.kind === NodeKind.String) return [node.value];
  const items = node.kind === NodeKind.Dict ? node.entries.map(({ key }) => key) : "items" in node && node.items;
  if (!items) return undefined;
  return items.every((item) => item?.kind === NodeKind.String) ? items.map((item) => item.value) : undefined;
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
  const ignore = bindings.get("_ignore_")?.declarations.map(assignedNode)[0];
  const ignored = (ignore && listedNames(ignore)) || [];
  const members = new Map<string, InstanceType>();
  const byValue = new Map<string, InstanceType>();
  for (const [name, binding] of bindings) {
    const own = binding.declarations.find((one) => one.givesValue);
    if (own?.target.kind !== NodeKind.Name || !canBeMemberName(name, cls.name) || ignored.includes(name)) continue;
    const value = assignedNode(own);
    const assigned = (): Type => assignedValue(own) ?? UNKNOWN;
    const isConstant = value?.kind === NodeKind.Number || value?.kind === NodeKind.String;
    const isMember = value ? isConstant || canBeMemberValue(assigned()) : isDecoratedWith(own, "member");
    if (!isMember || isExplicitAlias(own)) continue;
    const key = (value && !cls.module.isStub && constantKey(value)) || null;
    const aliased = value?.kind === NodeKind.Name ? members.get(value.name) : byValue.get(key ?? "");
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
    const inherited = cls.mro.slice(1).flatMap((entry) => entry.cls.source.slots(entry.cls) ?? []);
    return slotNames(allFields(cls), options.weakrefSlot ? ["__weakref__"] : [], inherited);
  }
  const value = binding.declarations.length === 1 && !binding.isHidden ? assignedNode(binding.declarations[0]) : null;
  return value ? displayedStrings(value)?.map((name) => mangle(name, cls.name)) : undefined;
}

/** It evaluates no type, so the interpreter can afford it too. */
export function annotationRole(annotation: Expression, scope: Scope): AnnotationRole {
  // A dataclass looks at the value of the annotation, so `ClassVar` counts through an alias too.
  const value = pastConstants(annotation, scope);
  const { qualifiers } = annotationOf(value.node, variableScope(value.scope, null), ANY_QUALIFIER, null);
  const written = annotation.kind === NodeKind.String ? parseQuoted(annotation) : annotation;
  const meaning = written && deferredMeaningOf(written, scope);
  return roleOf(qualifiers, meaning?.is === "class" ? meaning.cls : null);
}
