/** Picks the value of one type variable from what was inferred for it. */

import { tuple, upperBound } from "../types/build.ts";
import { Contains, isDynamic, NEVER, type Type, TypeKind, type TypeVarType, UNKNOWN } from "../types/type.ts";
import { filterUnion, isLoose, membersOf, union } from "../types/unions.ts";
import { pinLiterals, widen } from "../types/widen.ts";
import { isAssignable } from "./assignable.ts";
import { join } from "./join.ts";

export class Bounds {
  readonly lower: Type[] = [];
  readonly upper: Type[] = [];
  readonly exact: Type[] = [];
}

/** If nothing fits the variable's bound, the result is that bound, and the arguments fail against it. */
export function pickSolution(variable: TypeVarType, bounds: Bounds): Type | undefined {
  const { form } = variable.definition;
  const { lower, upper, exact } = bounds;
  if (form === "ParamSpec") return exact[0] ?? upper[0] ?? lower[0];
  const declared = form === "TypeVarTuple" ? null : variable.definition.bound();
  const fits = (type: Type): boolean =>
    upper.every((limit) => isAssignable(type, limit)) && (declared === null || isAssignable(type, declared));
  let candidate: Type | undefined = exact.find((type) => !(type.contains & Contains.Unknown)) ?? exact[0];
  if (candidate === undefined && lower.length > 0) {
    const combine = form === "TypeVarTuple" ? joinTuples : joinValues;
    candidate = combine(lower.map(widen));
    if (lower.some((type) => type.contains & Contains.Fresh) && !fits(candidate)) {
      const pinned = combine(lower.map(pinLiterals));
      if (fits(pinned)) candidate = pinned;
    }
  }
  const isFromAbove = candidate === undefined;
  if (isFromAbove && upper.length > 0) candidate = upper.reduce(meet);
  if (candidate === undefined || isDynamic(candidate)) return candidate;
  const constraints = variable.definition.constraints();
  if (constraints.length > 0) return pickConstraint(constraints, candidate, lower, isFromAbove);
  return declared === null || isAssignable(candidate, declared) ? candidate : declared;
}

/** What suits both limits. Only a class that derives from both may, and nothing says which. */
function meet(one: Type, other: Type): Type {
  if (isDynamic(one) || isAssignable(other, one) || isAssignable(one, other)) return narrower(one, other);
  const shared = union([
    filterUnion(one, (member) => isAssignable(member, other)),
    filterUnion(other, (member) => isAssignable(member, one)),
  ]);
  return shared === NEVER ? UNKNOWN : shared;
}

function narrower(best: Type, next: Type): Type {
  return isDynamic(best) || (!isDynamic(next) && isAssignable(next, best)) ? next : best;
}

function joinValues(types: readonly Type[]): Type {
  return types.length === 1 ? types[0] : (types.find(isDynamic) ?? join(types));
}

function joinTuples(types: readonly Type[]): Type {
  const shapes = types.map((type) => (type.kind === TypeKind.Instance ? type.shape : null));
  const [first] = shapes;
  if (
    !first ||
    shapes.some((shape) => shape?.items.length !== first.items.length || shape.variadic !== first.variadic)
  ) {
    return types[0];
  }
  const columns = first.items.map((item, index) => joinValues(shapes.map((shape) => shape?.items[index] ?? item)));
  return tuple(columns, first.variadic);
}

function pickConstraint(
  constraints: readonly Type[],
  candidate: Type,
  lower: readonly Type[],
  isFromAbove: boolean,
): Type {
  if (isLoose(candidate) || membersOf(candidate).some(isDynamic)) return UNKNOWN;
  const holds = (type: Type): Type | undefined => constraints.find((constraint) => isAssignable(type, constraint));
  const variable = membersOf(candidate).find((member) => member.kind === TypeKind.TypeVar);
  if (variable && variable.definition.constraints().length > 0 && membersOf(upperBound(variable)).every(holds)) {
    return variable.original;
  }
  const matches = constraints.filter((one) =>
    isFromAbove ? isAssignable(one, candidate) : isAssignable(candidate, one),
  );
  if (matches.length === 0) return lower.map(holds).find((match) => match) ?? constraints[0];
  return isFromAbove && matches.length > 1 ? UNKNOWN : matches.reduce(narrower);
}
