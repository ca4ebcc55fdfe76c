/** Assignability, as the typing specification defines it. It solves nothing: every type variable here is rigid. */

import { isKnown, isNone, known, markerOf, metaclassOf, objectType, pastVariable, upperBound } from "../types/build.ts";
import { ClassFlag, isFinalClass } from "../types/class-info.ts";
import { Variance } from "../types/definitions.ts";
import { expand, unknownInstance, upcast } from "../types/substitute.ts";
import {
  ANY_LITERAL,
  type ClassType,
  type FunctionType,
  type InstanceType,
  isDynamic,
  isFunction,
  NEVER,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
  type UnionType,
} from "../types/type.ts";
import { hasMember } from "../types/unions.ts";
import { knownClass } from "../types/universe.ts";
import { literalCases } from "../types/widen.ts";
import { assuming } from "./assumptions.ts";
import { implementsProtocol } from "./protocols.ts";
import { isFunctionAssignable } from "./signatures.ts";
import { structure } from "./structure.ts";
import { expandTuple, isShapeAssignable } from "./tuples.ts";
import { isTypedDictAssignable, typedDictAsMapping } from "./typed-dicts.ts";
import { variancesOf } from "./variance.ts";

export function isAssignable(source: Type, target: Type): boolean {
  if (source === target || source.kind <= TypeKind.Never || target.kind <= TypeKind.Any) return true;
  if (source.kind === TypeKind.Instance && target.kind === TypeKind.Instance) return instanceToInstance(source, target);
  if (source.kind === TypeKind.Alias || target.kind === TypeKind.Alias)
    return assuming(source, target, expandedAssignable);
  if (source.kind === TypeKind.Union) {
    if (source.isLoose) return source.members.some((member) => isAssignable(member, target));
    for (const member of source.members) if (!isAssignable(member, target)) return false;
    return true;
  }
  if (target.kind === TypeKind.Union) return toUnion(source, target);
  if (source.kind === TypeKind.TypeVar) {
    if (target.kind === TypeKind.TypeVar && source.original === target.original) return true;
    const isSpecial = source.definition.form === "ParamSpec";
    if (isSpecial) return target.kind === TypeKind.Callable && target.isGradual;
    return isAssignable(upperBound(source), target) && (target.kind !== TypeKind.TypeVar || !isConstrained(target));
  }
  switch (target.kind) {
    case TypeKind.TypeVar:
      return toVariable(source, target);
    case TypeKind.Instance:
      return otherToInstance(source, target);
    case TypeKind.Class:
      return toClass(source, target);
    case TypeKind.Callable:
    case TypeKind.Overloaded:
      return toFunction(source, target);
    case TypeKind.Module:
      return source.kind === TypeKind.Module && source.module === target.module;
    default:
      return false;
  }
}

export function isEquivalent(first: Type, second: Type): boolean {
  return first === second || (isAssignable(first, second) && isAssignable(second, first));
}

function expandedAssignable(source: Type, target: Type): boolean {
  return isAssignable(
    source.kind === TypeKind.Alias ? expand(source) : source,
    target.kind === TypeKind.Alias ? expand(target) : target,
  );
}

function isConstrained(variable: TypeVarType): boolean {
  return variable.definition.constraints().length > 0;
}

function toUnion(source: Type, target: UnionType): boolean {
  if (target.isLoose || hasMember(target, source)) return true;
  for (const member of target.members) if (isAssignable(source, member)) return true;
  if (source.kind === TypeKind.TypeVar) return isAssignable(upperBound(source), target);
  const cases = literalCases(source) ?? expandTuple(source);
  return cases?.every((one) => isAssignable(one, target)) ?? false;
}

function toVariable(source: Type, target: TypeVarType): boolean {
  if (target.definition.form === "ParamSpec") return source.kind === TypeKind.Callable && source.isGradual;
  if (source.kind === TypeKind.Instance) {
    if (source.cls.is(ClassFlag.UnknownBase)) return true;
    // A final class has no subclass for `Self` to be.
    if (target.definition.form === "Self" && isFinalClass(source.cls)) return isAssignable(source, upperBound(target));
  }
  // Code that serves several constraints tests which one it has, and the test is not tied to the variable.
  return target.definition.constraints().some((constraint) => isAssignable(source, constraint));
}

function instanceToInstance(source: InstanceType, target: InstanceType): boolean {
  const cls = target.cls;
  if (target.literal !== undefined) {
    if (source.cls !== cls) return source.cls.is(ClassFlag.UnknownBase);
    if (source.literal === undefined) return literalCases(source)?.length === 1;
    return source.literal === target.literal || target.literal === ANY_LITERAL;
  }
  if (target.payload !== null && markerOf(target)) return toMarked(source, target);
  if (cls.knownAs === "object") return true;
  if (cls.is(ClassFlag.TypedDict)) {
    return source.cls.is(ClassFlag.TypedDict) ? assuming(source, target, isTypedDictAssignable) : isOpen(source);
  }
  if (source.cls.is(ClassFlag.TypedDict) && target.args.length > 0) {
    return instanceToInstance(typedDictAsMapping(source), target);
  }
  const ancestor = upcast(source, cls);
  if (ancestor !== undefined) {
    if (ancestor === target || target.args.length === 0 || areArgumentsAssignable(ancestor, target)) return true;
    if (source.cls === cls || !cls.is(ClassFlag.Protocol)) return false;
  }
  if (cls.is(ClassFlag.Protocol)) return isOpen(source) || implementsProtocol(source, target);
  if (cls.is(ClassFlag.Intersection)) return cls.header.bases.every((base) => isAssignable(source, base));
  // Whatever its base is, it is not `None`, which is how a descriptor tells a class from an instance.
  return (isOpen(source) && !isNone(target)) || isPromoted(source, cls.standardName);
}

function isOpen(source: InstanceType): boolean {
  return source.cls.is(ClassFlag.UnknownBase);
}

/** `float` means `float | int`, and `complex` means `complex | float | int`. */
function isPromoted(source: InstanceType, target: string): boolean {
  if (target !== "float" && target !== "complex") return false;
  return source.cls.derivesFromKnown("int") || source.cls.derivesFromKnown("float");
}

function toMarked(source: Type, target: InstanceType): boolean {
  const marker = markerOf(target);
  const [wanted] = target.args;
  if (marker !== "TypeForm") {
    if (source.kind !== TypeKind.Instance || markerOf(source) !== marker) return false;
    return marker === "TypeIs" ? isEquivalent(source.args[0], wanted) : isAssignable(source.args[0], wanted);
  }
  const spelled = spelledType(source);
  return spelled !== undefined && isAssignable(spelled, wanted);
}

/** The type that a value stands for, if it is a type form. */
export function spelledType(value: Type): Type | undefined {
  if (value.kind === TypeKind.Class) return value.instance;
  if (value.kind !== TypeKind.Instance) return undefined;
  if (isNone(value)) return value;
  const payload = value.payload;
  if (payload?.is === "TypeForm") return value.args[0];
  // It is some union, though nothing says which.
  if (!payload && isKnown(value, "types.UnionType")) return UNKNOWN;
  if (payload?.is === "alias") return payload.definition.value() ?? undefined;
  if (payload?.is === "newType") return unknownInstance(payload.cls);
  return payload?.is === "form" ? payload.type : undefined;
}

function areArgumentsAssignable(source: InstanceType, target: InstanceType): boolean {
  if (source.shape && target.shape) return isShapeAssignable(source.shape, target.shape);
  const variables = target.cls.typeParameters;
  const variances = variancesOf(target.cls);
  for (let i = 0; i < variables.length; i++) {
    const from = source.args[i];
    const to = target.args[i];
    if (from === to || from === undefined || to === undefined) continue;
    // A parameter list is held as a callable, which turns its order around.
    const isReversed = variables[i].definition.form === "ParamSpec";
    const variance = variances[i];
    if (variance & Variance.Covariant && !(isReversed ? isAssignable(to, from) : isAssignable(from, to))) return false;
    if (variance & Variance.Contravariant && !(isReversed ? isAssignable(from, to) : isAssignable(to, from)))
      return false;
  }
  return true;
}

function otherToInstance(source: Type, target: InstanceType): boolean {
  if (markerOf(target)) return toMarked(source, target);
  if (target === objectType()) return true;
  if (target.cls.is(ClassFlag.Protocol)) return implementsProtocol(source, target);
  switch (source.kind) {
    case TypeKind.Class: {
      const of = pastVariable(source.instance);
      if (of.kind !== TypeKind.Instance) return target.cls.derivesFromKnown("type");
      if (of.cls.is(ClassFlag.UnknownMetaclass) && target.cls.derivesFromKnown("type")) return true;
      const isAlias = source.isExact && !source.isBare && of.args.length > 0;
      if (isAlias && target.cls.knownAs === "types.GenericAlias") return true;
      return isAssignable(metaclassOf(of.cls), target);
    }
    case TypeKind.Module:
      return target.cls === knownClass("types.ModuleType");
    default:
      return isFunction(source) && FUNCTION_CLASSES.has(target.cls.standardName);
  }
}

/** Stubs do not say which of these a function is. */
const FUNCTION_CLASSES = new Set(["function", "types.FunctionType", "types.MethodType", "types.BuiltinFunctionType"]);

function toClass(source: Type, target: ClassType): boolean {
  if (source.kind === TypeKind.Class) {
    const of = source.instance;
    const isUnsolved =
      source.isBare && of.kind === TypeKind.Instance && !of.cls.typeParameters[0]?.definition.defaultType();
    return isAssignable(isUnsolved ? unknownInstance(of.cls) : of, target.instance);
  }
  if (source.kind !== TypeKind.Instance) return false;
  if (isOpen(source) || (source.payload?.is === "specialForm" && source.payload.isClass)) return true;
  // An instance of a metaclass is some class, and nothing says which.
  return source.cls.derivesFrom(known("type").cls);
}

function toFunction(source: Type, target: FunctionType): boolean {
  const callee = isFunction(source) ? source : structure().asCallable(source);
  if (callee === undefined || callee === NEVER) return callee === NEVER;
  return isDynamic(callee) || (isFunction(callee) && assuming(callee, target, isFunctionAssignable));
}

/** Only a concrete class may stand where `type[Protocol]` is declared, as it may be instantiated. */
export function isProtocolForConcrete(value: Type, declared: Type): boolean {
  if (value.kind !== TypeKind.Class || !value.isExact || declared.kind !== TypeKind.Class) return false;
  const isProtocol = (of: Type): boolean => of.kind === TypeKind.Instance && of.cls.is(ClassFlag.Protocol);
  return isProtocol(value.instance) && isProtocol(declared.instance);
}
