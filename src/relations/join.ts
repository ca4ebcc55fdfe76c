/** Unions without the members that others already cover, and sameness of types. */

import { ParameterKind } from "../syntax/nodes.ts";
import { markerOf } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { expand } from "../types/substitute.ts";
import {
  type CallableType,
  Contains,
  type InstanceType,
  isDynamic,
  signaturesOf,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../types/type.ts";
import { isLoose, membersOf, union } from "../types/unions.ts";
import { foldEnums } from "../types/widen.ts";
import { isAssignable } from "./assignable.ts";

const MAX_SIMPLIFIED = 12;

export function join(types: readonly Type[]): Type {
  const all = union(types);
  if (all.kind !== TypeKind.Union || all.members.length > MAX_SIMPLIFIED) return all;
  // In a loose union, a subclass adds what can be done with the value.
  if (all.isLoose) return all;
  let kept: Type[] = [];
  for (const member of all.members) {
    if (kept.some((other) => isCovered(member, other))) continue;
    kept = kept.filter((other) => !isCovered(other, member));
    kept.push(member);
  }
  return kept.length === all.members.length ? all : union(kept);
}

/** Whether `wide` says all that `narrow` does. `list[Unknown]`, from an empty display, says less than any list. */
function isCovered(narrow: Type, wide: Type): boolean {
  if (narrow.kind === TypeKind.Instance && wide.kind === TypeKind.Instance) {
    if (!narrow.cls.derivesFrom(wide.cls) && !narrow.cls.is(ClassFlag.Intersection)) return false;
    if (narrow.cls === wide.cls && (wide.contains & Contains.Unknown || holdsUnknownItems(narrow))) return false;
    return isAssignable(narrow, wide) && !(narrow.cls === wide.cls && guessesOtherItems(narrow, wide));
  }
  if (narrow.kind === TypeKind.TypeVar) return wide === narrow.original;
  const isStatic = ((narrow.contains | wide.contains) & Contains.Gradual) === 0;
  return (
    narrow.kind === TypeKind.Class &&
    wide.kind === TypeKind.Class &&
    !wide.isExact &&
    isStatic &&
    isAssignable(narrow, wide)
  );
}

/** A list whose items are guessed takes any other list, and yet says nothing of that one's items. */
function guessesOtherItems(narrow: InstanceType, wide: InstanceType): boolean {
  const isAmong = (item: Type, guessed: Type): boolean => membersOf(guessed).some((one) => isAssignable(item, one));
  return wide.args.some(
    (guessed, index) => isLoose(guessed) && !membersOf(narrow.args[index]).every((item) => isAmong(item, guessed)),
  );
}

/** Unlike an empty display, `("path", path)` has items, and another tuple says nothing of what they are. */
function holdsUnknownItems({ shape, args }: InstanceType): boolean {
  if (shape) return shape.variadic < 0 && shape.items.includes(UNKNOWN);
  return args.some((argument) => argument.kind === TypeKind.Union && argument.members.includes(UNKNOWN));
}

/** The same type, as `assert_type` means it. `Unknown` is `Any`, and the order of a union does not count. */
export function isSameType(first: Type, second: Type, depth = 0): boolean {
  if (first === second || depth > 8) return true;
  const left = foldEnums(expand(first));
  const right = foldEnums(expand(second));
  const same = (one: Type, other: Type): boolean => isSameType(one, other, depth + 1);
  const allSame = (ones: readonly Type[], others: readonly Type[]): boolean =>
    ones.length === others.length && ones.every((one, index) => same(one, others[index]));
  if (left.kind === TypeKind.Union || right.kind === TypeKind.Union) {
    const within = (ones: Type, others: Type): boolean =>
      membersOf(ones).every((one) => membersOf(others).some((other) => isSameType(one, other, depth)));
    return within(left, right) && within(right, left);
  }
  if (isDynamic(left) || isDynamic(right)) return isDynamic(left) && isDynamic(right);
  switch (left.kind) {
    case TypeKind.Instance:
      if (right.kind !== TypeKind.Instance || left.cls !== right.cls || left.literal !== right.literal) return false;
      if (!left.shape || !right.shape) return markerOf(left) === markerOf(right) && allSame(left.args, right.args);
      return left.shape.variadic === right.shape.variadic && allSame(left.shape.items, right.shape.items);
    case TypeKind.Class:
      return right.kind === TypeKind.Class && same(left.instance, right.instance);
    case TypeKind.TypeVar:
      return right.kind === TypeKind.TypeVar && left.original === right.original;
    case TypeKind.Callable:
      return right.kind === TypeKind.Callable && isSameSignature(left, right, same);
    case TypeKind.Overloaded:
      return right.kind === TypeKind.Overloaded && allSame(signaturesOf(left), signaturesOf(right));
    default:
      return left === right;
  }
}

function isSameSignature(left: CallableType, right: CallableType, same: (one: Type, other: Type) => boolean): boolean {
  if (left.parameters.length !== right.parameters.length || left.paramSpec !== right.paramSpec) return false;
  const sameParameters = left.parameters.every((one, index) => {
    const other = right.parameters[index];
    const isNamed = one.kind === ParameterKind.Standard || one.kind === ParameterKind.KeywordOnly;
    if (one.kind !== other.kind || one.hasDefault !== other.hasDefault || (isNamed && one.name !== other.name))
      return false;
    return same(one.type, other.type);
  });
  return sameParameters && same(left.returnType, right.returnType);
}
