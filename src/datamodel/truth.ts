/** Which values of a type can be true, and which false. */

import { boolType, freshLiteral, isNone, markerOf, upperBound } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { expand, shapeOf } from "../types/substitute.ts";
import { ANY_LITERAL, type InstanceType, NamedValue, NEVER, type Type, TypeKind } from "../types/type.ts";
import { mapUnion } from "../types/unions.ts";
import { findInClass } from "./lookup.ts";

/** The truth that all instances share, if they do. */
function fixedTruth(type: InstanceType): boolean | undefined {
  const { literal, cls } = type;
  if (isNone(type)) return false;
  if (literal !== undefined && literal !== ANY_LITERAL && !(literal instanceof NamedValue)) return Boolean(literal);
  const hook = findInClass(cls, "__bool__");
  if (hook) {
    const method = hook.type();
    const result = method.kind === TypeKind.Callable ? method.returns : null;
    return result?.kind === TypeKind.Instance && typeof result.literal === "boolean" ? result.literal : undefined;
  }
  const shape = shapeOf(type);
  if (shape) return shape.variadic < 0 ? shape.items.length > 0 : shape.items.length > 1 || undefined;
  if (cls.is(ClassFlag.TypedDict))
    return [...cls.source.schema(cls).items.values()].some((item) => item.isRequired) || undefined;
  // A subclass could add `__bool__`, but `node and node.name` is not written with that in mind.
  const isOpen = cls.knownAs === "object" || cls.is(ClassFlag.Protocol | ClassFlag.UnknownBase);
  return isOpen || findInClass(cls, "__len__") ? undefined : true;
}

/** The part of `type` whose truth can be `wanted`. */
export function withTruth(type: Type, wanted: boolean): Type {
  return mapUnion(expand(type), (member) => {
    switch (member.kind) {
      case TypeKind.Instance: {
        if (member === boolType() || markerOf(member) === "TypeIs") return freshLiteral(member.cls, wanted);
        return fixedTruth(member) === !wanted ? NEVER : member;
      }
      case TypeKind.TypeVar:
        return withTruth(upperBound(member), wanted) === NEVER ? NEVER : member;
      case TypeKind.Class:
        return wanted || member.instance.kind !== TypeKind.Instance || member.instance.cls.is(ClassFlag.Enum)
          ? member
          : NEVER;
      case TypeKind.Callable:
      case TypeKind.Overloaded:
      case TypeKind.Module:
        return wanted ? member : NEVER;
      default:
        return member;
    }
  });
}

export function truePart(type: Type): Type {
  return withTruth(type, true);
}
