/** What `isinstance` and `issubclass` refuse as their arguments. */

import type { Argument } from "../../calls/arguments.ts";
import { findAttribute, specialMethod } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { protocolMembers } from "../../relations/protocols.ts";
import { boolType, isKnown, isNone, upperBound } from "../../types/build.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import type { Finding, Site } from "../../types/findings.ts";
import { defaultInstance, unknownInstance } from "../../types/substitute.ts";
import { ANY, type InstanceType, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { listedClasses } from "./listed-classes.ts";

type Problem = Extract<Finding, { kind: "bad-class-test" }>["problem"];

export function checkClassTest(
  test: "isinstance" | "issubclass",
  [subject, classes]: readonly Argument[],
  site: Site,
): Type {
  const { findings } = site;
  if (findings === null) return boolType();
  const tested = subject.operand.type;
  const instance = test === "issubclass" && tested.kind === TypeKind.Class ? tested.instance : tested;
  for (const { type, isLoose } of listedClasses(classes.operand.type)) {
    const form = isLoose ? undefined : annotationOnly(type, test);
    if (form) {
      const bare = form.kind === TypeKind.Instance && isSubscripted(form) ? form.cls : null;
      findings.push({ kind: "annotation-as-class", at: classes.at ?? site.at, test, type: form, bare });
    }
    const problem = isLoose || form ? null : problemWith(type, instance, test);
    if (problem) findings.push({ kind: "bad-class-test", at: classes.at ?? site.at, problem, type });
  }
  if (test === "issubclass" && isNeverClass(tested))
    findings.push({ kind: "bad-class-test", at: subject.at ?? site.at, problem: "not-a-class", type: tested });
  return boolType();
}

/** The type that `value` spells, or the part of it, which has no class to test for. */
export function annotationOnly(value: Type, test: string): Type | undefined {
  if (value.kind === TypeKind.Class) {
    const of = value.instance;
    return value.isExact && !value.isBare && of.kind === TypeKind.Instance && isSubscripted(of) ? of : undefined;
  }
  const payload = value.kind === TypeKind.Instance ? value.payload : null;
  if (payload?.is === "specialForm") return payload.name === "Any" && test === "isinstance" ? ANY : undefined;
  if (payload?.is !== "form") return undefined;
  return membersOf(payload.type).find((member) => {
    if (member.kind === TypeKind.Callable) return !member.isGradual;
    if (member.kind !== TypeKind.Instance) return false;
    return member.literal !== undefined || (isSubscripted(member) && member !== defaultInstance(member.cls));
  });
}

/** A class whose own hook answers the subscript may give a real class. */
function isSubscripted({ cls, args }: InstanceType): boolean {
  if (args.length === 0 || cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass)) return false;
  return (
    findInClass(cls, "__class_getitem__")?.owner.standardName !== "" && cls.header.metaclass?.cls.standardName !== ""
  );
}

function isNeverClass(value: Type): boolean {
  return value.kind === TypeKind.Instance && (value.payload?.is === "newType" || value.literal !== undefined);
}

function problemWith(value: Type, tested: Type, test: string): Problem | null {
  if (value.kind === TypeKind.Class) {
    if (!value.isExact || value.instance.kind !== TypeKind.Instance) return null;
    if (value.instance.cls.is(ClassFlag.TypedDict)) return "typed-dict";
    return value.instance.cls.is(ClassFlag.Protocol) ? protocolProblem(value.instance, tested, test) : null;
  }
  if (value.kind === TypeKind.TypeVar) {
    const bound = upperBound(value);
    if (value.definition.form === "Self") return problemWith(bound, tested, test);
    return isKnown(bound, "object") ? "not-a-class" : null;
  }
  if (value.kind !== TypeKind.Instance) return value.kind <= TypeKind.Never ? null : "not-a-class";
  const { payload, cls } = value;
  if (
    payload?.is === "form" ||
    payload?.is === "specialForm" ||
    isKnown(value, "types.UnionType") ||
    cls.derivesFromKnown("tuple")
  )
    return null;
  return isNone(value) || !specialMethod(value, test === "isinstance" ? "__instancecheck__" : "__subclasscheck__")
    ? "not-a-class"
    : null;
}

function protocolProblem({ cls }: InstanceType, tested: Type, test: string): Problem | null {
  // The stubs make protocols of classes that are plain ABCs at run time.
  if (cls.standardName) return null;
  if (!cls.mro.some((entry) => entry.cls.traits.isRuntimeCheckable && !entry.cls.standardName)) return "protocol";
  const members = protocolMembers(cls);
  if (test === "issubclass" && members.some(({ flags }) => !(flags & MemberFlag.Function))) return "data-protocol";
  const overlaps = (member: Type): boolean =>
    member.kind === TypeKind.Instance &&
    members.every(({ name }) => findAttribute(member, name)) &&
    !isAssignable(member, unknownInstance(cls));
  return membersOf(tested).some(overlaps) ? "unsafe-overlap" : null;
}
