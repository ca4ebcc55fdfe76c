/** What a class attribute gives when it is read: functions bind, and other descriptors have their `__get__` called. */

import { positional } from "../calls/arguments.ts";
import { bindReceiver, withoutReceiver } from "../calls/bind-receiver.ts";
import { classOf, noneType, overloaded } from "../types/build.ts";
import { type Member, MemberFlag } from "../types/class-info.ts";
import type { Site } from "../types/findings.ts";
import { freeVariables, substitute, substituteCallable } from "../types/substitute.ts";
import {
  type CallableType,
  type ClassType,
  type FunctionType,
  type InstanceType,
  isFunction,
  signaturesOf,
  type Type,
  TypeKind,
  TypeVarType,
  UNKNOWN,
} from "../types/type.ts";
import { looseUnion, mapUnion } from "../types/unions.ts";
import { callSpecial, callValue } from "./invoke.ts";
import { findInClass, specialisation, specialise } from "./lookup.ts";

/** Who reads a member. */
export interface Reader {
  /** Supplies the type arguments. */
  readonly holder: InstanceType;
  /** What `Self` means: the instance, or the instance of the class that is read. */
  readonly self: Type;
  /** The class object, when the read goes through the class and not through an instance. */
  readonly through: ClassType | null;
}

export function isDataDescriptor(type: Type): boolean {
  if (type.kind !== TypeKind.Instance) return false;
  return findInClass(type.cls, "__set__") !== undefined || findInClass(type.cls, "__delete__") !== undefined;
}

/** Whether the member lives in the class, where the descriptor protocol applies. */
export function isInClass(member: Member): boolean {
  const { flags } = member;
  return (flags & (MemberFlag.InClassDict | MemberFlag.OnClass)) !== 0 || !(flags & MemberFlag.OnInstance);
}

export function readMember(member: Member, reader: Reader, site: Site): Type {
  if (reader.through && member.typeOnClass) return member.typeOnClass(reader.through, site);
  const stored = member.type();
  if (!isInClass(member)) return specialise(stored, member.owner, reader.holder, reader.self);
  if (stored.kind === TypeKind.Union) return mapUnion(stored, (one) => readStored(one, member, reader, site));
  return readStored(stored, member, reader, site);
}

function readStored(stored: Type, member: Member, reader: Reader, site: Site): Type {
  if (isFunction(stored)) return readFunction(stored, member, reader, site);
  const { holder, self, through } = reader;
  if (stored.kind === TypeKind.Instance && stored.payload?.is === "property") {
    const { getter } = stored.payload;
    if (through) return stored;
    return getter ? callAccessor(getter, member, reader, [], site) : UNKNOWN;
  }
  const value = specialise(stored, member.owner, holder, self);
  if (value.kind !== TypeKind.Instance || !findInClass(value.cls, "__get__")) return value;
  const args = [positional(through ? noneType() : self), positional(classOf(self))];
  // An annotation alone puts nothing in the class, so it may describe what instances store.
  const isSure = (member.flags & MemberFlag.InClassDict) !== 0;
  const findings = isSure ? site.findings : [];
  const result = callSpecial(value, "__get__", args, { at: site.at, findings }) ?? value;
  if (isSure) return result;
  return findings?.length || value.cls.module.name === "types" ? value : result;
}

/** Calls the getter, setter or deleter of a property. */
export function callAccessor(
  accessor: Type,
  member: Member,
  reader: Reader,
  rest: Parameters<typeof callValue>[1],
  site: Site,
): Type {
  const method = specialise(accessor, member.owner, reader.holder, reader.self);
  const first = method.kind === TypeKind.Callable ? method.parameters[0] : undefined;
  if (method.kind !== TypeKind.Callable || first?.isAnnotated !== false) {
    return callValue(method, [positional(reader.self), ...rest], site);
  }
  return callValue(withoutReceiver(method), rest, site);
}

function readFunction(stored: FunctionType, member: Member, reader: Reader, site: Site): Type {
  const { flags, owner } = member;
  const { holder, self, through } = reader;
  const first = signaturesOf(stored)[0];
  const isStatic = first.binding === "static" || first.binding === "bound";
  const isField = flags & MemberFlag.Annotated && !(flags & (MemberFlag.ClassVar | MemberFlag.Function));
  const isUnbound = member.name === "__new__" || (through !== null && first.binding === "instance");
  const method = (
    isUnbound && !isField ? unboundMethod(stored, member, reader) : specialiseFor(stored, member, reader)
  ) as FunctionType;
  if (isStatic || isUnbound || isField) return method;
  const receiver = first.binding === "class" ? classOf(through?.isBare ? holder.cls.mro[0] : self) : self;
  const bound = bindReceiver(method, receiver);
  // A builtin does not bind as a function does, and a type does not say which of the two a variable holds.
  const mayNotBind =
    !(flags & MemberFlag.Function) &&
    (!first.definition || (first.definition.module.isStub && !first.definition.owner));
  if (mayNotBind) return bound ? looseUnion([bound, method]) : method;
  // An annotated `cls` has just handed the class's parameters on to the method's own.
  if (bound && through?.isBare && first.parameters[0]?.isAnnotated) return solvingClassParameters(bound, holder);
  if (bound) return bound;
  if (flags & MemberFlag.Function && first.definition?.owner === owner) {
    site.findings?.push({ kind: "bad-receiver", at: site.at, receiver, method: signaturesOf(method)[0] });
    return UNKNOWN;
  }
  return overloaded(signaturesOf(method).map(withoutReceiver));
}

/** Through a generic class without arguments, the call solves the class's type parameters too. */
function specialiseFor(stored: FunctionType, { owner }: Member, { holder, self, through }: Reader): Type {
  const definer = signaturesOf(stored)[0].definition?.owner;
  const own = through?.isBare ? holder.cls.mro[0] : null;
  let method = specialise(stored, owner, own ?? holder, own ?? self);
  if (definer && definer !== owner) method = specialise(method, definer, own ?? holder, own ?? self);
  return own && isFunction(method) ? solvingClassParameters(method, holder) : method;
}

function solvingClassParameters(method: FunctionType, { cls }: Reader["holder"]): FunctionType {
  return overloaded(signaturesOf(method).map((one) => withTypeParameters(one, cls.typeParameters)));
}

export function withTypeParameters(signature: CallableType, variables: readonly TypeVarType[]): CallableType {
  const used = freeVariables(signature).filter((variable) => variables.includes(variable));
  if (used.length === 0) return signature;
  return signature.with({
    typeParameters: [...variables.filter((one) => used.includes(one)), ...signature.typeParameters],
  });
}

/** `Base.method`, whose `Self` is whatever instance of `Base` the call passes first. */
function unboundMethod(stored: FunctionType, member: Member, reader: Reader): Type {
  const { owner } = member;
  const bound =
    member.name === "__new__" ? substitute(owner.mro[0], specialisation(owner, reader.holder, UNKNOWN)) : reader.holder;
  const signatures = signaturesOf(stored).map((signature) => {
    const usesSelf = freeVariables(withoutReceiver(signature)).includes(owner.selfType);
    if (!usesSelf || (reader.through?.isBare && member.name !== "__new__"))
      return specialiseFor(signature, member, reader) as CallableType;
    const self = new TypeVarType({ ...owner.selfType.definition, bound: () => bound }, owner.name);
    const own = substituteCallable(signature, (variable) => (variable === owner.selfType ? self : undefined));
    return specialiseFor(own.with({ typeParameters: [self, ...own.typeParameters] }), member, reader) as CallableType;
  });
  return overloaded(signatures);
}
