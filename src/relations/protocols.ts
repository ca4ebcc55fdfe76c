/** Structural assignability to a protocol. */

import { Origin } from "../modules/source-module.ts";
import { perAnalysis } from "../query/database.ts";
import { Memo } from "../query/memo.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { type InstanceType, isFunction, signaturesOf, type Type, TypeKind } from "../types/type.ts";
import { withoutLiterals } from "../types/widen.ts";
import { isAssignable } from "./assignable.ts";
import { assuming } from "./assumptions.ts";
import { structure } from "./structure.ts";

/** These belong to the machinery of a class, not to its interface. */
const NOT_MEMBERS = new Set([
  "__slots__",
  "__init__",
  "__new__",
  "__init_subclass__",
  "__class_getitem__",
  "__subclasshook__",
  "__match_args__",
  "__doc__",
  "__dict__",
  "__weakref__",
  "__abstractmethods__",
]);

const membersByClass = perAnalysis(() => new Memo<ClassInfo, readonly Member[]>());

export function protocolMembers(protocol: ClassInfo): readonly Member[] {
  let members = membersByClass().get(protocol);
  if (members === undefined) {
    const mark = membersByClass().begin();
    const byName = new Map<string, Member>();
    for (const { cls } of protocol.mro) {
      if (!cls.is(ClassFlag.Protocol)) continue;
      for (const name of cls.source.memberNames(cls)) {
        const member = NOT_MEMBERS.has(name) || byName.has(name) ? undefined : cls.ownMember(name);
        if (member) byName.set(name, member);
      }
    }
    members = [...byName.values()];
    if (protocol.isSettled) membersByClass().set(protocol, members, mark);
  }
  return members;
}

export function implementsProtocol(source: Type, protocol: InstanceType): boolean {
  const isLiteral = source.kind === TypeKind.Instance && source.literal !== undefined;
  return assuming(isLiteral ? withoutLiterals(source) : source, protocol, hasAllMembers);
}

function hasAllMembers(source: Type, protocol: InstanceType): boolean {
  return protocolMismatch(source, protocol) === null;
}

export type ProtocolMismatch =
  | { readonly name: string; readonly why: "missing" | "read-only" | "not-class-variable" | "not-instance-variable" }
  | { readonly name: string; readonly why: "type"; readonly actual: Type; readonly expected: Type };

/** The first member that keeps `source` from implementing `protocol`. */
export function protocolMismatch(source: Type, protocol: InstanceType): ProtocolMismatch | null {
  const { read, write } = structure();
  const members = protocolMembers(protocol.cls);
  // Most failures are a missing name, which is cheap to find.
  for (const { name } of members) if (read(source, name, source) === undefined) return { name, why: "missing" };
  for (const member of members) {
    const { name } = member;
    const actual = read(source, name, source);
    const expected = read(protocol, name, source);
    if (actual === undefined || expected === undefined) continue;
    if (!isAssignable(actual, expected) && !differsOnlyInNames(actual, expected))
      return { name, why: "type", actual, expected };
    if (member.flags & MemberFlag.Function && member.type().kind !== TypeKind.Instance) continue;
    const why = storageMismatch(source, member);
    if (why) return { name, why };
    const written = member.flags & MemberFlag.ClassVar ? undefined : write(protocol, name, source);
    if (written === undefined) continue;
    const accepted = write(source, name, source);
    if (accepted === undefined) return { name, why: "read-only" };
    if (!isAssignable(written, accepted)) return { name, why: "type", actual: accepted, expected: written };
  }
  return null;
}

/** A protocol is written to describe a builtin such as `dict`, whose methods take their arguments only by position. */
function differsOnlyInNames(actual: Type, expected: Type): boolean {
  if (
    !isFunction(actual) ||
    expected.kind !== TypeKind.Callable ||
    expected.definition?.module.origin === Origin.Typeshed
  )
    return false;
  const parameters = expected.parameters.map((one) =>
    one.kind === ParameterKind.Standard ? { ...one, kind: ParameterKind.PositionalOnly } : one,
  );
  return (
    signaturesOf(actual)[0].definition?.module.origin === Origin.Typeshed &&
    isAssignable(actual, expected.with({ parameters }))
  );
}

function storageMismatch(source: Type, wanted: Member): "not-class-variable" | "not-instance-variable" | null {
  if (wanted.flags & MemberFlag.Function) return null;
  const holder = source.kind === TypeKind.Class ? source.instance : source;
  if (holder.kind !== TypeKind.Instance) return null;
  const flags = holder.cls.mro.map(({ cls }) => cls.ownMember(wanted.name)).find((member) => member)?.flags;
  const wantsClassVariable = (wanted.flags & MemberFlag.ClassVar) !== 0;
  if (source.kind === TypeKind.Class) {
    // The class variables of a class are the instance variables of the class object.
    if (flags === undefined || wanted.name.startsWith("__")) return null;
    if (wantsClassVariable) return "not-class-variable";
    return flags & MemberFlag.Annotated && !(flags & MemberFlag.ClassVar) ? "not-instance-variable" : null;
  }
  if (!wantsClassVariable) return flags !== undefined && flags & MemberFlag.ClassVar ? "not-instance-variable" : null;
  const isInstanceOnly = flags === undefined || (flags & MemberFlag.Annotated && !(flags & MemberFlag.ClassVar));
  return isInstanceOnly ? "not-class-variable" : null;
}
