/** Abstract members: those marked so, and those that a protocol declares and leaves without an implementation. */

import { isDecoratedWith } from "../binding/origins.ts";
import { SourceKind } from "../binding/scope.ts";
import { memoised } from "../query/memo.ts";
import { type FunctionDefNode, isNoneConstant, NodeKind, type Statement } from "../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { classQuery } from "../types/class-query.ts";
import { FunctionFlag, type FunctionInfo } from "../types/definitions.ts";
import { isFunction, signaturesOf, type Type, TypeKind } from "../types/type.ts";
import { findInClass } from "./lookup.ts";

/** The function behind a method or a property. */
export function definitionOf(type: Type): FunctionInfo | null {
  if (isFunction(type)) return signaturesOf(type)[0].definition;
  const getter = type.kind === TypeKind.Instance && type.payload?.is === "property" ? type.payload.getter : null;
  return getter ? definitionOf(getter) : null;
}

function isPlaceholder(statement: Statement): boolean {
  if (statement.kind === NodeKind.Pass) return true;
  if (statement.kind === NodeKind.ExpressionStatement) {
    const { value } = statement;
    return (
      value.kind === NodeKind.String ||
      value.kind === NodeKind.Number ||
      (value.kind === NodeKind.Constant && value.value === "...")
    );
  }
  return raisesNotImplemented(statement);
}

export function raisesNotImplemented(statement: Statement): boolean {
  const raised = statement.kind === NodeKind.Raise ? statement.exception : null;
  const cls = raised?.kind === NodeKind.Call ? raised.callee : raised;
  return cls?.kind === NodeKind.Name && cls.name === "NotImplementedError";
}

/** Only a docstring, `pass`, `...` or `raise NotImplementedError`. */
export function hasTrivialBody(node: FunctionDefNode): boolean {
  return node.body.statements.every(isPlaceholder);
}

function definitionsOf(member: Member): FunctionDefNode[] {
  return member.declarations.flatMap(({ source }) => (source.kind === SourceKind.Function ? source.node : []));
}

/** Decorated with `@abstractmethod`, so that `ABCMeta` refuses to instantiate a class that inherits it. */
export function isMarkedAbstract(member: Member): boolean {
  const definitions = definitionsOf(member);
  if (definitions.every((node) => node.decorators.length === 0)) return false;
  if (member.declarations.some((one) => isDecoratedWith(one, "abstractmethod"))) return true;
  if (member.owner.module.isStub) return false;
  return ((definitionOf(member.type())?.flags ?? 0) & FunctionFlag.Abstract) !== 0;
}

/** A method that is abstract, or in a protocol, and has no body to call. */
export function isUnimplemented(member: Member): boolean {
  const { owner } = member;
  const last = definitionsOf(member).at(-1);
  if (!last || owner.module.isStub || !(owner.is(ClassFlag.Protocol) || isMarkedAbstract(member))) return false;
  const { returns } = last;
  return returns !== null && !isNoneConstant(returns) && hasTrivialBody(last);
}

function isMissingProtocolVariable(member: Member, cls: ClassInfo): boolean {
  const { flags, owner, name } = member;
  if (flags & (MemberFlag.InClassDict | MemberFlag.Function) || !owner.is(ClassFlag.Protocol) || owner.module.isStub)
    return false;
  return !cls.mro.some(
    ({ cls: other }) =>
      other.source.assignedMember(other, name) || (!other.is(ClassFlag.Protocol) && other.ownMember(name)),
  );
}

/** What keeps `cls` from being instantiated. */
export const abstractMembers = memoised((cls: ClassInfo): readonly Member[] => {
  if (!cls.header.metaclass?.cls.derivesFromKnown("abc.ABCMeta") || cls.is(ClassFlag.UnknownBase | ClassFlag.TypedDict))
    return [];
  return abstractNames(cls).flatMap((name) => findInClass(cls, name) ?? []);
});

const abstractNames = classQuery(
  "abstract members",
  (cls): readonly string[] => {
    const inherited = cls.header.bases.flatMap((base) => abstractMembers(base.cls).map(({ name }) => name));
    return [...new Set([...cls.source.memberNames(cls), ...inherited])].filter((name) => {
      const member = findInClass(cls, name);
      return member && (isMarkedAbstract(member) || isUnimplemented(member) || isMissingProtocolVariable(member, cls));
    });
  },
  { unfinished: [] },
);
