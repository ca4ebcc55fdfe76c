/** Whether the `Any` in an argument leaves open which overload is meant. */

import { isAssignable } from "../relations/assignable.ts";
import { ArgumentKind } from "../syntax/nodes.ts";
import { boolType, instance, isKnown, objectType, tuple, tupleOf } from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { erase, freeVariables, upcast } from "../types/substitute.ts";
import { Contains, isDynamic, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { isLoose, looseUnion, union } from "../types/unions.ts";
import type { Application } from "./apply.ts";
import { type Argument, Flexibility } from "./arguments.ts";
import type { Match } from "./match.ts";

/** The specification says `Any`. Where no argument's was a written one, what the results have in common is kept. */
export function ambiguousResult(remaining: readonly Application[], args: readonly Argument[]): Type {
  const results = remaining.map(({ type }) => type);
  if (results.every((type) => isKnown(type, "str"))) return union(results);
  if (results.every((type) => isKnown(type, "bool"))) return boolType();
  const given = args.map(({ operand }) => operand.type);
  if (given.every(({ contains }) => !(contains & Contains.Any))) {
    const common = results.reduce(commonPart);
    return common === UNKNOWN && !results.some(isDynamic) ? looseUnion(results) : common;
  }
  return given.find((type) => type.kind === TypeKind.Any) ?? UNKNOWN;
}

/** Of `list[str]` and `list[bytes]`, a list of something unknown. */
function commonPart(one: Type, other: Type): Type {
  const pairwise = (ones: readonly Type[], others: readonly Type[]): Type[] | null =>
    ones.length === others.length ? ones.map((part, index) => commonPart(part, others[index])) : null;
  if (one === other) return one;
  if (one.kind === TypeKind.Union && other.kind === TypeKind.Union) {
    const members = pairwise(one.members, other.members);
    return members ? union(members, one.isLoose) : UNKNOWN;
  }
  if (one.kind !== TypeKind.Instance || other.kind !== TypeKind.Instance || one.cls !== other.cls) return UNKNOWN;
  if (!one.shape || !other.shape)
    return one.cls.typeParameters.every(({ definition }) => definition.form === "TypeVar")
      ? instance(one.cls, pairwise(one.args, other.args) ?? [])
      : UNKNOWN;
  const items = one.shape.variadic === other.shape.variadic && pairwise(one.shape.items, other.shape.items);
  return items ? tuple(items, one.shape.variadic) : tupleOf(UNKNOWN);
}

export function takesEveryMaterialisation({ match }: Application): boolean {
  for (let i = 0; i < match.args.length; i++) if (!isCovered(match, i)) return false;
  return true;
}

function isCovered({ args, parameters }: Match, index: number): boolean {
  const { operand } = args[index];
  return operand.flexibility === Flexibility.Lambda || covers(parameters[index].type, operand.type);
}

/** Where `first` might refuse what an `Any` stands for, `later` asks for the same type, so it is never the one. */
export function isShadowed({ match: later }: Application, { match: first }: Application): boolean {
  return first.args.every(
    (argument, index) =>
      (later.args[index] === argument && later.parameters[index].type === first.parameters[index].type) ||
      (argument.kind <= ArgumentKind.Keyword && isCovered(first, index)),
  );
}

/** Whether `formal`, which takes `actual`, would take it whatever its `Any` stood for. */
function covers(formal: Type, actual: Type): boolean {
  if (isDynamic(formal) || isKnown(formal, "object")) return true;
  // An unknown base lets it pass for any class.
  if (actual.kind === TypeKind.Instance && formal.kind === TypeKind.Instance && actual.cls.is(ClassFlag.UnknownBase))
    return actual.cls.derivesFrom(formal.cls);
  if ((actual.contains & Contains.Gradual) === 0) return true;
  if (formal.kind === TypeKind.TypeVar) {
    return !isDynamic(actual) || (formal.definition.bound() === null && formal.definition.constraints().length === 0);
  }
  if (isLoose(actual)) return false;
  if (actual.kind === TypeKind.Union) return actual.members.every((member) => covers(formal, member));
  if (formal.kind === TypeKind.Union)
    return formal.members.some((member) => mayTake(member, actual) && covers(member, actual));
  if (formal.kind === TypeKind.Class && actual.kind === TypeKind.Class) return covers(formal.instance, actual.instance);
  if (formal.kind !== TypeKind.Instance || actual.kind !== TypeKind.Instance) return !isDynamic(actual);
  if (formal.shape?.variadic === -1 && actual.shape && actual.shape.variadic >= 0) return false;
  const ancestor = upcast(actual, formal.cls);
  if (ancestor) return ancestor.args.every((argument, index) => covers(formal.args[index] ?? UNKNOWN, argument));
  return isAssignable(withObjectForAny(actual), erase(formal, freeVariables(formal)));
}

function withObjectForAny(type: Type): Type {
  if (isDynamic(type)) return objectType();
  const isGeneric = type.kind === TypeKind.Instance && !type.shape && type.contains & Contains.Gradual;
  return isGeneric ? instance(type.cls, type.args.map(withObjectForAny)) : type;
}

function mayTake(formal: Type, actual: Type): boolean {
  return (formal.contains & Contains.TypeVar) !== 0 || isAssignable(actual, formal);
}
