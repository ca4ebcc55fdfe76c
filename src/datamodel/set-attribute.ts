/** Assigning and deleting an attribute: data descriptors, `__setattr__`, and what is read-only. */

import { type Operand, positional } from "../calls/arguments.ts";
import { isAssignable } from "../relations/assignable.ts";
import type { Span } from "../syntax/nodes.ts";
import { freshLiteral, known, metaclassOf, pastVariable, strType, upperBound } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { SILENT, type Site, type WriteProblem } from "../types/findings.ts";
import { expand } from "../types/substitute.ts";
import { Contains, type InstanceType, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { isLoose, membersOf, union } from "../types/unions.ts";
import { findAttribute, specialMethod } from "./attributes.ts";
import { isGenericInstanceVariable, metaclassDescriptor } from "./class-attributes.ts";
import { callAccessor, isDataDescriptor, isInClass, type Reader } from "./descriptors.ts";
import { callSpecial } from "./invoke.ts";
import { findDeclared, findInClass, findMember, specialise } from "./lookup.ts";

export interface WriteSite extends Site {
  /** The class in whose `__init__` or `__new__` the write stands, where a `Final` attribute gets its value. */
  readonly initialises: ClassInfo | null;
  readonly valueAt?: Span;
}

/** Where a write to an attribute goes. */
interface Destination extends Reader {
  readonly member: Member | undefined;
}

function destinationOf(receiver: Type, name: string, self: Type = receiver): Destination | null {
  if (receiver.kind === TypeKind.TypeVar) return destinationOf(upperBound(receiver), name, self);
  if (receiver.kind === TypeKind.Instance) {
    if (receiver.payload?.is === "super") return null;
    return { holder: receiver, self, through: null, member: writtenMember(receiver.cls, name) };
  }
  if (receiver.kind !== TypeKind.Class) return null;
  const of = pastVariable(receiver.instance);
  if (of.kind !== TypeKind.Instance) return null;
  const metaclass = metaclassOf(of.cls);
  const own = metaclassDescriptor(metaclass.cls, name) ? undefined : writtenMember(of.cls, name);
  if (own) return { holder: of, self: receiver.instance, through: receiver, member: own };
  return { holder: metaclass, self: receiver, through: null, member: writtenMember(metaclass.cls, name) };
}

/** A subclass that only gives a value keeps the type that its base declares. */
function writtenMember(cls: ClassInfo, name: string): Member | undefined {
  const member = findMember(cls, name);
  if (!member || member.flags & MemberFlag.Declared) return member;
  const declared = findDeclared(cls, name);
  return declared && declared.flags & MemberFlag.Annotated ? declared : member;
}

/** The written type of the attribute, which guides what is assigned to it. It infers nothing. */
export function declaredAttributeType(receiver: Type, name: string): Type | null {
  const destination = destinationOf(receiver, name);
  const member = destination?.member;
  if (!destination || !member || !(member.flags & MemberFlag.Declared)) return null;
  if (member.flags & MemberFlag.Function && isFunction(member.type())) return null;
  return acceptedType(member, destination) ?? null;
}

/** What may be assigned to the attribute; undefined if it is missing or read-only. */
export function writableType(receiver: Type, name: string, self: Type): Type | undefined {
  const destination = destinationOf(receiver, name, receiver.kind === TypeKind.Class ? receiver : self);
  const member = destination?.member;
  if (!destination || !member) return findAttribute(receiver, name);
  return readOnlyProblem(member, destination, null) ? undefined : acceptedType(member, destination);
}

function acceptedType(member: Member, { holder, self, through }: Reader): Type | undefined {
  const stored = specialise(member.type(), member.owner, holder, self);
  if (through || !isInClass(member) || stored.kind !== TypeKind.Instance) return member.converterInput?.() ?? stored;
  const takenBy = (setter: Type | undefined, index: number): Type =>
    setter && isFunction(setter)
      ? union(signaturesOf(setter).map((one) => one.parameters[index]?.type ?? UNKNOWN))
      : UNKNOWN;
  if (stored.payload?.is === "property") {
    const { setter } = stored.payload;
    return setter ? takenBy(specialise(setter, member.owner, holder, self), 1) : undefined;
  }
  if (findInClass(stored.cls, "__set__")) return takenBy(specialMethod(stored, "__set__"), 1);
  return findInClass(stored.cls, "__get__") ? UNKNOWN : (member.converterInput?.() ?? stored);
}

function readOnlyProblem(
  member: Member,
  { holder, through }: Reader,
  initialises: ClassInfo | null,
): WriteProblem | null {
  const { flags, owner } = member;
  if (flags & MemberFlag.Final) {
    const hasValue = (flags & MemberFlag.InClassDict) !== 0 && !owner.traits.dataclass;
    return initialises === owner && !hasValue ? null : "final";
  }
  if (through)
    return owner.is(ClassFlag.Enum) && owner.source.enumMembers(owner).has(member.name) ? "enum-member" : null;
  if (holder.cls.model?.freezes?.(member.name)) return "frozen";
  if (flags & MemberFlag.ClassVar) return owner.module.isStub && !owner.standardName ? null : "class-variable";
  if (!(flags & MemberFlag.Annotated) || flags & MemberFlag.OnInstance)
    return isFrozen(holder) && flags & MemberFlag.OnInstance ? "frozen" : null;
  if (owner.is(ClassFlag.NamedTuple)) return "named-tuple";
  return owner.traits.dataclass?.frozen && !holder.cls.model?.freezes ? "frozen" : null;
}

function isFrozen({ cls }: InstanceType): boolean {
  const { dataclass } = cls.traits;
  return dataclass?.frozen === true && dataclass.isStandard;
}

export function setAttribute(receiver: Type, name: string, value: Operand, site: WriteSite): void {
  eachReceiver(receiver, name, site, (one, inner) =>
    setOn(one, name, value, { ...inner, initialises: site.initialises, valueAt: site.valueAt }),
  );
}

export function deleteAttribute(receiver: Type, name: string, site: Site): void {
  eachReceiver(receiver, name, site, (one, inner) => deleteOn(one, name, inner));
}

function eachReceiver(receiver: Type, name: string, site: Site, write: (one: Type, site: Site) => boolean): void {
  const whole = expand(receiver);
  if (isLoose(whole)) return;
  const lacking = membersOf(whole).filter((one) => !write(one, site));
  if (lacking.length > 0)
    site.findings?.push({ kind: "no-attribute", at: site.at, type: receiver, lacking: union(lacking), name });
}

/** False if there is no such attribute. */
function setOn(receiver: Type, name: string, value: Operand, site: WriteSite): boolean {
  const destination = destinationOf(receiver, name);
  if (!destination) return findAttribute(receiver, name) !== undefined;
  const { member, holder, self, through } = destination;
  if (!member) return setDynamic(receiver, holder, name, value, site);
  const { at, findings } = site;
  if (member.assignmentFault && !through)
    findings?.push({ kind: "model-fault", at, fault: member.assignmentFault(at) });
  const problem = readOnlyProblem(member, destination, site.initialises);
  if (problem) {
    findings?.push({ kind: "bad-write", at, problem, name, owner: receiver });
    return true;
  }
  if (through?.isExact && isGenericInstanceVariable(member, holder.cls))
    findings?.push({ kind: "generic-attribute-on-class", at, member });
  const stored = specialise(member.type(), member.owner, holder, self);
  if (!through && isInClass(member) && stored.kind === TypeKind.Instance && isDataDescriptor(stored)) {
    const given = positional(value, at);
    if (stored.payload?.is !== "property") {
      // With only an annotation in the class, `__init__` may be storing the descriptor itself.
      const isStored = !(member.flags & MemberFlag.InClassDict) && isAssignable(value.type, stored);
      if (!isStored) callSpecial(stored, "__set__", [positional(self), given], site);
    } else if (stored.payload.setter) callAccessor(stored.payload.setter, member, destination, [given], site);
    else findings?.push({ kind: "bad-write", at, problem: "no-setter", name, owner: receiver });
    return true;
  }
  const expected = acceptedType(member, destination);
  if (expected === undefined || !constrainsWrites(member, expected)) return true;
  const actual = value.typeFor(expected);
  if (!isAssignable(actual, expected) && !value.explain?.(expected, site))
    findings?.push({ kind: "mismatch", at, role: "assignment", name, actual, expected, valueAt: site.valueAt });
  return true;
}

/** Replacing a method is deliberate, and an inferred type binds only if it is one plain type from annotated code. */
function constrainsWrites({ flags }: Member, type: Type): boolean {
  if (flags & MemberFlag.Annotated) return true;
  if (!(flags & MemberFlag.FromAnnotatedCode) || flags & MemberFlag.Function) return false;
  return type.kind === TypeKind.Instance && !(type.contains & Contains.Gradual);
}

function setDynamic(receiver: Type, holder: InstanceType, name: string, value: Operand, site: Site): boolean {
  const hook = findInClass(holder.cls, "__setattr__");
  if (hook && hook.owner.knownAs !== "object") {
    callSpecial(
      receiver,
      "__setattr__",
      [positional(freshLiteral(strType().cls, name)), positional(value, site.at)],
      site,
    );
    return true;
  }
  return findAttribute(receiver, name) !== undefined || holder === known("types.ModuleType");
}

function deleteOn(receiver: Type, name: string, site: Site): boolean {
  const destination = destinationOf(receiver, name);
  const member = destination?.member;
  if (!destination || !member) {
    const hook = destination && findInClass(destination.holder.cls, "__delattr__");
    return findAttribute(receiver, name, SILENT) !== undefined || (!!hook && hook.owner.knownAs !== "object");
  }
  const stored = member.type();
  const payload = !destination.through && stored.kind === TypeKind.Instance ? stored.payload : null;
  const problem =
    payload?.is === "property" && !payload.deleter ? "no-deleter" : readOnlyProblem(member, destination, null);
  if (problem) site.findings?.push({ kind: "bad-write", at: site.at, problem, name, owner: receiver });
  return true;
}
