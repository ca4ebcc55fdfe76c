/** Reads the parentheses of a `class` statement: its type parameters, bases and metaclass. */

import { headerScope } from "../../binding/bind.ts";
import type { Declaration } from "../../binding/scope.ts";
import { buildHeader } from "../../datamodel/class-header.ts";
import { ArgumentKind, type ClassDefNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { namedTupleHeader } from "../../synthesis/named-tuples.ts";
import { typedDictBase } from "../../synthesis/typed-dicts.ts";
import { known } from "../../types/build.ts";
import { ClassFlag, type ClassHeader, type ClassInfo } from "../../types/class-info.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { ANY, type InstanceType, type Type, TypeKind, TypeVarType, UNKNOWN } from "../../types/type.ts";
import { deferredMeaningOf, meaningOf } from "../annotations/meanings.ts";
import { indexItems, TypeScope, typeOf } from "../annotations/type-expressions.ts";
import { boundVariable, keywordValue, mentionedVariables, ownSyntaxVariables } from "../annotations/type-variables.ts";
import { assignedValue } from "../declarations.ts";
import { typeIn } from "../expressions/expressions.ts";
import { readNamedTupleFields } from "./class-fields.ts";
import { definingBinding } from "./libraries.ts";

export function headOf(node: Expression): Expression {
  return node.kind === NodeKind.Subscript ? node.value : node;
}

export function baseNodes(node: ClassDefNode): Expression[] {
  return node.args.filter((argument) => argument.kind === ArgumentKind.Positional).map((argument) => argument.value);
}

/** `Generic`, `Protocol`, `TypedDict` or `NamedTuple`; empty for any other base. */
export function specialBase(base: Expression, declaration: Declaration): string {
  const meaning = meaningOf(headOf(base), headerScope(declaration), declaration.scope.file.isStub);
  if (meaning.is === "class") return meaning.cls.knownAs === "typing.NamedTuple" ? "NamedTuple" : "";
  return meaning.is === "special" && ["Generic", "Protocol", "TypedDict"].includes(meaning.name) ? meaning.name : "";
}

/** In brackets after the name; or in the order of `Generic[...]`, and then as the bases mention them. */
export function classVariables(declaration: Declaration, node: ClassDefNode): TypeVarType[] {
  const header = headerScope(declaration);
  if (node.typeParameters.length > 0) return ownSyntaxVariables(header, declaration);
  const subscripted = baseNodes(node).filter((base) => base.kind === NodeKind.Subscript);
  const mentioned: TypeVarDefinition[] = [];
  for (const base of subscripted) if (specialBase(base, declaration)) mentionedVariables(base, header, mentioned);
  const listed = mentioned.length;
  for (const base of subscripted) mentionedVariables(base, header, mentioned);
  const isOwn = (definition: TypeVarDefinition, index: number): boolean =>
    index < listed || !boundVariable(definition, header);
  return mentioned.filter(isOwn).map((definition) => new TypeVarType(definition, node.name.name));
}

/** An argument of a base is not known, as one from an unresolved import is not, and may be a type variable. */
export function mayHaveUnseenVariables({ declaration, node }: ClassInfo): boolean {
  if (!declaration || !node) return false;
  const isUnknown = (item: Expression): boolean => {
    if (item.kind !== NodeKind.Name && item.kind !== NodeKind.Attribute) return false;
    const meaning = deferredMeaningOf(item, headerScope(declaration));
    return meaning.is === "type" && meaning.type === UNKNOWN;
  };
  return baseNodes(node).some((base) => base.kind === NodeKind.Subscript && indexItems(base).some(isUnknown));
}

export function baseScope(cls: ClassInfo, declaration: Declaration, findings: Finding[] | null): TypeScope {
  return new TypeScope(headerScope(declaration), findings, {
    isDeferred: declaration.scope.file.isStub,
    own: [...cls.typeParameters],
  });
}

/** Whether a base is read as a type expression, and not as a value. */
export function isWrittenAsType(base: Expression, scope: TypeScope): boolean {
  const meaning = scope.meaning(headOf(base));
  if (meaning.is !== "class") return meaning.is === "alias" || meaning.is === "special";
  // Among several classes of one name, only the flow knows which is meant.
  const binding = base.kind === NodeKind.Name ? scope.scope.lookUp(base.name) : undefined;
  return !binding || binding.declarations.length <= 1 || scope.scope.file.isStub;
}

/** The instance type of the class that `node` evaluates to; not exact if it may be a subclass. */
function classIn(node: Expression, scope: TypeScope): { type: Type; isExact: boolean } {
  if (isWrittenAsType(node, scope)) {
    const type = typeOf(node, scope);
    return { type: type.kind === TypeKind.Class ? known("type") : type, isExact: true };
  }
  const declared = typeIn(scope.scope, node);
  const value = declared === ANY ? (modelledBase(node, scope) ?? declared) : declared;
  return value.kind === TypeKind.Class
    ? { type: value.instance, isExact: value.isExact }
    : { type: UNKNOWN, isExact: false };
}

/** A base that a library makes is often annotated `Any`, only because other checkers cannot follow the call. */
function modelledBase(node: Expression, { scope }: TypeScope): Type | undefined {
  const [declaration, second] = definingBinding(node, scope)?.declarations ?? [];
  const value = declaration && !second ? assignedValue(declaration) : null;
  return value?.kind === TypeKind.Class && value.instance.kind === TypeKind.Instance && value.instance.cls.model
    ? value
    : undefined;
}

export function readHeader(cls: ClassInfo, declaration: Declaration, node: ClassDefNode): ClassHeader {
  const scope = baseScope(cls, declaration, null);
  const bases: InstanceType[] = [];
  let flags = node.args.some((argument) => argument.kind === ArgumentKind.Star) ? ClassFlag.UnknownBase : 0;
  for (const base of baseNodes(node)) {
    const special = specialBase(base, declaration);
    if (special === "NamedTuple")
      return namedTupleHeader(cls, cls.typeParameters, readNamedTupleFields(cls, declaration));
    if (special === "Protocol") flags |= ClassFlag.Protocol;
    if (special === "TypedDict") flags |= ClassFlag.TypedDict;
    if (special) continue;
    const { type, isExact } = classIn(base, scope);
    // A base that is still being settled derives from this class.
    const isUsable = type.kind === TypeKind.Instance && type.cls.header && type.cls.isSettled;
    if (isUsable && !bases.some((other) => other.cls === type.cls)) bases.push(type);
    if (!isUsable || !isExact) flags |= ClassFlag.UnknownBase;
  }
  if (flags & ClassFlag.TypedDict && !bases.some((base) => base.cls.is(ClassFlag.TypedDict)))
    bases.unshift(typedDictBase());
  const written = keywordValue(node, "metaclass");
  const declared = written && classIn(written, scope).type;
  let metaclass = declared?.kind === TypeKind.Instance && declared.cls.isSettled ? declared : null;
  if ((written && !metaclass) || metaclass?.cls.is(ClassFlag.UnknownBase)) flags |= ClassFlag.UnknownMetaclass;
  if (flags & ClassFlag.Protocol) metaclass ??= known("abc.ABCMeta");
  return buildHeader(cls, cls.typeParameters, bases, metaclass, flags);
}
