/** The members of a class: what its body binds, and what its methods assign. */

import { bodyScope } from "../../binding/bind.ts";
import { assignedNode, type Binding, type Declaration, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { findDeclared, findInClass, specialise } from "../../datamodel/lookup.ts";
import { type AttributeWrite, writesTo } from "../../index/attribute-writes.ts";
import { lazy } from "../../query/lazy.ts";
import { query } from "../../query/query.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { join } from "../../relations/join.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { instance, intType, isKnown, isNone, tupleOf } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { Contains, isFunction, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess, looseUnion, membersOf, union } from "../../types/unions.ts";
import { pinLiterals, widen } from "../../types/widen.ts";
import { isExplicitAlias } from "../annotations/meanings.ts";
import {
  annotationNode,
  asPromised,
  assignedValue,
  bindingType,
  inferredType,
  ownAnnotation,
  qualifiersOf,
  valueTypes,
} from "../declarations.ts";
import { typeIn } from "../expressions/expressions.ts";
import { classOfDeclaration } from "./classes.ts";
import { hasOpenNamespace, rewritesVariables } from "./dynamic-classes.ts";

export function bodyMember(owner: ClassInfo, binding: Binding): Member | undefined {
  const { declarations, name } = binding;
  const last = declarations[declarations.length - 1];
  if (last.source.kind === SourceKind.Delete) return undefined;
  const annotated = declarations.find((one) => annotationNode(one) !== null && !isExplicitAlias(one));
  let flags = declarations.some((one) => one.givesValue) ? MemberFlag.InClassDict : 0;
  if (annotated) {
    flags |= qualifiersOf(annotated) | MemberFlag.Annotated | MemberFlag.Declared;
    if (owner.module.isStub && flags & MemberFlag.ClassVar) flags |= MemberFlag.InClassDict;
    const field = () =>
      owner.traits.dataclass
        ? owner.source.fields(owner).find((one) => one.name === name && one.hasConverter)
        : undefined;
    const type = lazy(
      () => asPromised(ownAnnotation(annotated).type ?? qualifiedValue(binding, flags), owner.module),
      UNKNOWN,
    );
    return { name, owner, flags, declarations, type, converterInput: () => field()?.parameterType };
  }
  const isDefinition = declarations.every((one) => one.source.kind >= SourceKind.Function || isExplicitAlias(one));
  if (isDefinition) flags |= MemberFlag.Declared | (last.source.kind === SourceKind.Function ? MemberFlag.Function : 0);
  if (owner.is(ClassFlag.UnknownMetaclass) && isOnlyListed(last))
    return { name, owner, flags, declarations, type: () => UNKNOWN };
  const type = isDefinition
    ? () => bindingType(binding)
    : () => (owner.declaration ? variableTypeOf(owner.declaration, name) : UNKNOWN);
  return { name, owner, flags, declarations, type };
}

/** An interface lists its methods without a body, and perhaps without a receiver: only its metaclass knows what becomes of them. */
function isOnlyListed({ source }: Declaration): boolean {
  if (source.kind !== SourceKind.Function || source.node.decorators.length > 0) return false;
  return !source.node.name.name.startsWith("__") && hasTrivialBody(source.node);
}

/** With a bare `Final` or `ClassVar`, the type comes from the value. */
function qualifiedValue(binding: Binding, flags: number): Type {
  const value = valueTypes(binding)[0] ?? UNKNOWN;
  return flags & MemberFlag.Final ? value : inferredType([widen(value)]);
}

function isDescriptor(type: Type): boolean {
  return isFunction(type) || (type.kind === TypeKind.Instance && findInClass(type.cls, "__get__") !== undefined);
}

/** The body of its class gives it an object of which nothing is known, so a store may be converted. */
export function mayBeUnknownDescriptor(member: Member | undefined): boolean {
  const [first] = member && member.flags & MemberFlag.InClassDict ? member.declarations : [];
  return !!first?.binding && assignedNode(first)?.kind === NodeKind.Call && valueTypes(first.binding).includes(UNKNOWN);
}

const variableTypeOf = query(
  "class variable",
  (cls: Declaration, name): Type => {
    const binding = bodyScope(cls).bindings.get(name);
    return binding ? variableType(classOfDeclaration(cls), binding) : UNKNOWN;
  },
  { unfinished: UNKNOWN },
);

function variableType(owner: ClassInfo, binding: Binding): Type {
  const { name } = binding;
  const values = valueTypes(binding);
  const own = union(values);
  if (own.kind === TypeKind.Instance && owner.is(ClassFlag.Enum) && isKnown(own, "enum.nonmember")) return own.args[0];
  // These have a meaning of their own, which `None` switches off.
  if (name === "__match_args__") return pinLiterals(own);
  if (isDescriptor(own) || (isNone(own) && name.startsWith("__") && name !== "__doc__")) return own;
  // Such a hook often swaps the objects in the body, the fields of a model, for descriptors of its own.
  const isField = own.kind === TypeKind.Instance && !own.cls.module.isStub && hasOpenNamespace(owner);
  if (isField || rewritesVariables(owner)) return looseUnion([widen(own), UNKNOWN]);
  const inherited = findDeclared(owner, name, owner);
  if (inherited && inherited.flags & MemberFlag.Annotated) {
    const declared = specialise(inherited.type(), inherited.owner, owner.mro[0], owner.selfType);
    const isVague =
      isNone(own) || own.contains & Contains.Gradual || (own.kind === TypeKind.Instance && own.args.length > 0);
    if (isVague || !isAssignable(widen(own), declared))
      return isAssignable(own, declared) || isVague ? declared : widen(own);
  }
  const written = writtenValues(writesTo(name, binding.scope) ?? []);
  return attributeType([...values.map(widenAttribute), ...written]);
}

/** An empty tuple in an attribute is a default, which other code replaces with a longer one. */
function widenAttribute(value: Type): Type {
  const widened = widen(value);
  // `ref(self)` is as good a `ref[Boat]` as a `ref[Self]`.
  if (widened.kind === TypeKind.Instance && !widened.shape && widened.args.some(isSelf))
    return instance(
      widened.cls,
      widened.args.map((one) => (isSelf(one) ? guess([one]) : one)),
    );
  const isEmpty = widened.kind === TypeKind.Instance && widened.shape?.items.length === 0;
  return isEmpty ? tupleOf(UNKNOWN) : widened;
}

/** A union that one value has by itself is as that value was declared. One that is gathered from several is loose. */
function attributeType(values: readonly Type[]): Type {
  // Tuples of several lengths say that the length is not fixed.
  if (new Set(values.filter((value) => isKnown(value, "tuple"))).size > 1) return looseUnion(values);
  const size = membersOf(join(values)).length;
  return inferredType(values, !values.some((value) => membersOf(value).length === size));
}

function writtenValues(writes: readonly AttributeWrite[]): Type[] {
  return writes.flatMap(({ declaration }) => {
    if (declaration.source.kind === SourceKind.Augmented || !declaration.givesValue) return [];
    // What is made from the attribute's own value adds nothing to its type.
    const value = assignedValue(declaration);
    return value ? widenAttribute(value) : [];
  });
}

/** A total that starts at `0` becomes whatever is added to it. */
function withSummands(values: Type[], writes: readonly AttributeWrite[]): Type[] {
  if (!values.includes(intType())) return values;
  const added = writes.flatMap(({ declaration: { source, scope } }) => {
    const method = scope.execution.scope.declaration;
    if (
      source.kind !== SourceKind.Augmented ||
      !method ||
      (source.node.value.kind === NodeKind.Number && source.node.value.form === "int")
    )
      return [];
    return widen(typeIn(scope, source.node.value));
  });
  return [...values, ...added];
}

/** Zero unless the methods of the class assign the attribute. */
const writtenFlags = query(
  "attribute flags",
  (cls: Declaration, name): number => {
    const writes = writesTo(name, bodyScope(cls)) ?? [];
    if (writes.every(({ declaration }) => declaration.source.kind === SourceKind.Augmented)) return 0;
    let flags = 0;
    for (const write of writes) flags |= write.isOnClass ? MemberFlag.OnClass : MemberFlag.OnInstance;
    if (writes.every(({ method, isOnClass }) => isOnClass && method.name.name === "__init_subclass__"))
      flags |= MemberFlag.OnSubclasses;
    const annotated = annotatedWrite(writes);
    if (annotated) return flags | qualifiersOf(annotated) | MemberFlag.Annotated | MemberFlag.Declared;
    return writes.every(({ method }) => method.returns !== null) ? flags | MemberFlag.FromAnnotatedCode : flags;
  },
  { unfinished: 0, usual: 0 },
);

function annotatedWrite(writes: readonly AttributeWrite[]): Declaration | undefined {
  return writes.find(({ declaration }) => annotationNode(declaration) !== null)?.declaration;
}

const writtenType = query(
  "attribute type",
  (cls: Declaration, name): Type => {
    const [owner, writes] = [classOfDeclaration(cls), writesTo(name, bodyScope(cls)) ?? []];
    const annotated = annotatedWrite(writes);
    if (annotated)
      return asPromised(ownAnnotation(annotated).type ?? assignedValue(annotated) ?? UNKNOWN, owner.module);
    return attributeType(withSummands([...writtenValues(writes), ...inheritedValues(owner, name)], writes));
  },
  { unfinished: UNKNOWN },
);

/** Only a reader of its declarations rests on the bodies that hold them. */
export function writtenMember(owner: ClassInfo, name: string): Member | undefined {
  const cls = owner.declaration;
  const flags = cls ? writtenFlags(cls, name) : 0;
  if (!cls || flags === 0) return undefined;
  return {
    name,
    owner,
    flags,
    get declarations() {
      return writesTo(name, bodyScope(cls))?.map(({ declaration }) => declaration) ?? [];
    },
    type: () => writtenType(cls, name),
  };
}

/** What the nearest base holds under the same name without declaring it. */
function inheritedValues(cls: ClassInfo, name: string): Type[] {
  for (const { cls: owner } of cls.mro.slice(1)) {
    const member = owner.ownMember(name) ?? owner.source.assignedMember(owner, name);
    if (!member || member.flags & MemberFlag.Slot) continue;
    return [specialise(member.type(), owner, cls.mro[0], cls.selfType)];
  }
  return cls.is(ClassFlag.UnknownBase) ? [UNKNOWN] : [];
}

export function slotMember(owner: ClassInfo, name: string): Member {
  return {
    name,
    owner,
    flags: MemberFlag.Slot,
    declarations: [],
    type: () => owner.source.assignedMember(owner, name)?.type() ?? UNKNOWN,
  };
}

function isSelf(type: Type): boolean {
  return type.kind === TypeKind.TypeVar && type.definition.form === "Self";
}
