/** Whether one member of a class can stand in for another. */

import { withoutReceiver } from "../../calls/bind-receiver.ts";
import { isMarkedAbstract } from "../../datamodel/abstract.ts";
import { readMember } from "../../datamodel/descriptors.ts";
import { specialise } from "../../datamodel/lookup.ts";
import { Origin } from "../../modules/source-module.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { isFunctionAssignable, isSignatureAssignable } from "../../relations/signatures.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { overloaded, withType } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { type Substitution, substituteCallable } from "../../types/substitute.ts";
import {
  type CallableType,
  type FunctionType,
  isFunction,
  type Parameter,
  signaturesOf,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import { signatureDifference } from "./signature-differences.ts";

/** These build a class or describe its layout, and no caller reaches them through a base. */
const NOT_INTERFACE: ReadonlySet<string> = new Set([
  "__new__",
  "__init_subclass__",

  "__slots__",
  "__match_args__",
  "__hash__",
  "__doc__",
  "__class__",
  "__dict__",
  "__replace__",
  "_generate_next_value_",
]);

/** `__init__`, `__post_init__` and the hooks that other class builders name after them are no part of it either. */
export function isInterface(name: string): boolean {
  return !NOT_INTERFACE.has(name) && !name.endsWith("_init__");
}

/** The member as an instance of `cls` reads it. */
export function readAs(member: Member, cls: ClassInfo): Type {
  const [holder] = cls.mro;
  return readMember(member, { holder, self: holder, through: null }, SILENT);
}

/** The member as it is stored, before any descriptor is applied. */
export function storedAs(member: Member, cls: ClassInfo): Type {
  return specialise(member.type(), member.owner, cls.mro[0], cls.mro[0]);
}

function propertyOf(member: Member) {
  const type = member.type();
  return type.kind === TypeKind.Instance && type.payload?.is === "property" ? type.payload : null;
}

/** Whether callers are taken to pass by name what they could pass by position. */
export type ParameterNames = "compared" | "ignored";

/** Why `own` cannot stand in for `inherited` on instances of `cls`; null if it can. */
export function incompatibility(own: Member, inherited: Member, cls: ClassInfo, names: ParameterNames): string | null {
  const [ownStored, inheritedStored] = [own.type(), inherited.type()];
  if (own.flags & inherited.flags & MemberFlag.Function && isFunction(ownStored) && isFunction(inheritedStored)) {
    const [{ binding }, { binding: inheritedBinding }] = [signaturesOf(ownStored)[0], signaturesOf(inheritedStored)[0]];
    if (binding === "instance" && (inheritedBinding === "class" || inheritedBinding === "static"))
      return "it needs an instance, and callers may call it on the class";
  }
  if (!hasReliableTypes(inherited.owner)) {
    const [actual, expected] = [readAs(own, cls), readAs(inherited, cls)];
    return isFunction(actual) && isFunction(expected)
      ? methodIncompatibility(actual, shapeOnly(expected), names)
      : null;
  }
  const [ownProperty, inheritedProperty] = [propertyOf(own), propertyOf(inherited)];
  if (ownProperty && !ownProperty.setter && (inheritedProperty?.setter || isWritableVariable(inherited)))
    return "it has no setter";
  if (ownProperty?.setter && inheritedProperty?.setter) {
    const [taken, given] = [
      setterInput(ownProperty.setter, own, cls),
      setterInput(inheritedProperty.setter, inherited, cls),
    ];
    if (taken && given && !isAssignable(given, taken))
      return `its setter takes ${quoted(taken)}, and callers may assign ${quoted(given)}`;
  }
  const [actual, expected] = [readAs(own, cls), readAs(inherited, cls)];
  if (own.name === "__new__" && isFunction(actual) && isFunction(expected))
    return methodIncompatibility(withoutClass(actual, cls), withoutClass(expected, cls), names);
  if (isFunction(actual) && isFunction(expected)) return methodIncompatibility(actual, expected, names);
  // What an unannotated property happens to return binds no subclass.
  if (inheritedProperty?.getter?.kind === TypeKind.Callable && inheritedProperty.getter.returns === null) return null;
  // `@abstractmethod` alone often stands for a property too.
  if (ownProperty && expected.kind === TypeKind.Callable && expected.returns === null && isMarkedAbstract(inherited))
    return null;
  if (isAssignable(actual, expected)) return null;
  // Two annotations that name descriptors are compared as they are written.
  if (own.flags & inherited.flags & MemberFlag.Annotated && isAssignable(storedAs(own, cls), storedAs(inherited, cls)))
    return null;
  return `it is ${quoted(actual)}, and callers expect ${quoted(expected)}`;
}

/** A library without `py.typed` makes no promise about its annotations. */
export function hasReliableTypes(cls: ClassInfo): boolean {
  return cls.module.origin !== Origin.UntypedLibrary;
}

function shapeOnly(method: FunctionType): FunctionType {
  return overloaded(
    signaturesOf(method).map((one) =>
      one.with({ parameters: one.parameters.map((parameter) => withType(parameter, UNKNOWN)), returns: null }),
    ),
  );
}

function isWritableVariable({ flags, owner }: Member): boolean {
  if (!(flags & MemberFlag.Annotated) || flags & (MemberFlag.Final | MemberFlag.ClassVar)) return false;
  // The stubs of the standard library write many a read-only attribute as a variable.
  return !owner.standardName && !owner.traits.dataclass?.frozen && !owner.is(ClassFlag.NamedTuple);
}

/** `__new__` as a call of `cls` reaches it. */
function withoutClass(method: FunctionType, cls: ClassInfo): FunctionType {
  const selfAsClass: Substitution = (variable) => (variable.definition.form === "Self" ? cls.mro[0] : undefined);
  return overloaded(signaturesOf(method).map((one) => substituteCallable(withoutReceiver(one), selfAsClass)));
}

function setterInput(setter: Type, member: Member, cls: ClassInfo): Type | undefined {
  const input = setter.kind === TypeKind.Callable ? setter.parameters[1]?.type : undefined;
  return input && specialise(input, member.owner, cls.mro[0], cls.mro[0]);
}

function methodIncompatibility(actual: FunctionType, expected: FunctionType, names: ParameterNames): string | null {
  // What an unannotated method returns is inferred too loosely to hold against it.
  const offered = signaturesOf(actual).map((one) => (one.returns ? one : one.with({ returns: UNKNOWN })));
  for (const signature of signaturesOf(expected)) {
    const wanted = names === "compared" ? withoutPrivateNames(signature, offered) : signature;
    const fits = (one: CallableType): boolean => isSignatureAssignable(one, wanted, names === "ignored");
    if (offered.length > 1) {
      if (offered.some(fits) || isFunctionAssignable(actual, wanted)) continue;
    } else if (fits(offered[0]) && keepsOrder(offered[0], wanted)) continue;
    const difference = offered.length === 1 ? signatureDifference(offered[0], wanted) : null;
    return difference ?? `it does not cover ${quoted(signature)}`;
  }
  return null;
}

/** A parameter that is renamed rarely breaks a caller, but one that is moved breaks those who pass it by position. */
function keepsOrder(actual: CallableType, wanted: CallableType): boolean {
  return wanted.parameters.every(({ name, kind }, index) => {
    const place = actual.parameters.findIndex((one) => one.name === name && one.kind === ParameterKind.Standard);
    return kind !== ParameterKind.Standard || place < 0 || place === index;
  });
}

/** The signature without the names that no caller passes: those that either side marks as private or unused. */
function withoutPrivateNames(signature: CallableType, offered: readonly CallableType[]): CallableType {
  const isNameless = (one: Parameter, index: number): boolean =>
    one.kind === ParameterKind.Standard &&
    (one.name.startsWith("_") || offered.some(({ parameters }) => parameters[index]?.name.startsWith("_")));
  if (!signature.parameters.some(isNameless)) return signature;
  const parameters = signature.parameters.map((one, index) =>
    isNameless(one, index) ? { ...one, kind: ParameterKind.PositionalOnly } : one,
  );
  return signature.with({ parameters });
}
