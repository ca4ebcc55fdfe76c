/** The variance of a class's type parameters: as declared, or inferred from how its members use them. */

import { beginMemo, type Mark } from "../query/memo.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { Variance } from "../types/definitions.ts";
import { expand } from "../types/substitute.ts";
import {
  type CallableType,
  Contains,
  isFunction,
  signaturesOf,
  type Type,
  TypeKind,
  type TypeVarType,
} from "../types/type.ts";

/** The classes whose variance is being inferred, or rests on one that is, in the order in which they were met. */
const guesses = new Map<ClassInfo, { readonly variances: Variance[]; readonly position: number }>();
/** The position of the earliest guess that the innermost inference has read. */
let earliestRead = Number.POSITIVE_INFINITY;

/** Classes that refer to each other start as bivariant, and the first of them refines them all until none changes. */
export function variancesOf(cls: ClassInfo): readonly Variance[] {
  const known = cls.variances.get();
  if (known) return known;
  const guess = guesses.get(cls);
  if (guess) {
    earliestRead = Math.min(earliestRead, guess.position);
    return guess.variances;
  }
  const mark = beginMemo();
  const variances = cls.typeParameters.map((variable) => variable.definition.variance ?? Variance.Bivariant);
  if (variances.includes(Variance.Bivariant)) return inferVariances(cls, variances, mark);
  cls.variances.set(variances, mark);
  return variances;
}

function inferVariances(cls: ClassInfo, variances: Variance[], mark: Mark): readonly Variance[] {
  const [position, outer] = [guesses.size, earliestRead];
  const group = () => [...guesses].slice(position);
  guesses.set(cls, { variances, position });
  earliestRead = Number.POSITIVE_INFINITY;
  let waits = false;
  try {
    refine(cls, variances);
    for (let changed = earliestRead === position; changed && earliestRead >= position; ) {
      changed = false;
      for (const [other, guess] of group().reverse()) changed = refine(other, guess.variances) || changed;
    }
    waits = earliestRead < position;
    if (waits) return variances;
    for (const [other, guess] of group())
      other.variances.set(
        guess.variances.map((one) => one || Variance.Covariant),
        mark,
      );
    return variancesOf(cls);
  } finally {
    earliestRead = waits ? Math.min(outer, earliestRead) : outer;
    if (!waits) for (const [other] of group()) guesses.delete(other);
  }
}

/** Returns whether it changed any. */
function refine(cls: ClassInfo, variances: Variance[]): boolean {
  let changed = false;
  for (const [index, variable] of cls.typeParameters.entries()) {
    if (variable.definition.variance !== null) continue;
    const next: Variance = variances[index] | inferVariance(cls, variable);
    changed ||= next !== variances[index];
    variances[index] = next;
  }
  return changed;
}

/** How the bases and members of `cls` use `variable`. */
export function inferVariance(cls: ClassInfo, variable: TypeVarType): Variance {
  let variance = Variance.Bivariant;
  for (const base of cls.header.bases) variance |= varianceIn(base, variable);
  if (cls.is(ClassFlag.TypedDict)) {
    for (const item of cls.source.schema(cls).items.values()) {
      variance |= compose(item.isReadOnly ? Variance.Covariant : Variance.Invariant, varianceIn(item.type, variable));
    }
    return variance;
  }
  const { source } = cls;
  for (const name of new Set([...source.memberNames(cls), ...source.assignedNames(cls)])) {
    const member = source.member(cls, name) ?? source.assignedMember(cls, name);
    if (!member || name === "__init__" || name === "__new__" || member.flags & MemberFlag.Synthesized) continue;
    variance |= varianceInMember(member, variable);
  }
  return variance;
}

function varianceInMember(member: Member, variable: TypeVarType): Variance {
  const type = member.type();
  if (type.kind === TypeKind.Instance && type.payload?.is === "property") {
    const { getter, setter } = type.payload;
    return (getter ? varianceInMethod(getter, variable) : 0) | (setter ? varianceInMethod(setter, variable) : 0);
  }
  if (member.flags & MemberFlag.Function) return varianceInMethod(type, variable);
  const { owner } = member;
  const isFrozen = owner.traits.dataclass?.frozen || owner.is(ClassFlag.NamedTuple);
  const isPrivate = member.name.startsWith("_") && !member.name.endsWith("__") && !owner.is(ClassFlag.Protocol);
  const isReadOnly = isFrozen || member.flags & MemberFlag.Final || isPrivate;
  return compose(isReadOnly ? Variance.Covariant : Variance.Invariant, varianceIn(type, variable));
}

/** As `varianceIn`, leaving out the receiver. */
export function varianceInMethod(type: Type, variable: TypeVarType): Variance {
  if (!isFunction(type)) return varianceIn(type, variable);
  let variance = Variance.Bivariant;
  for (const signature of signaturesOf(type)) {
    variance |= varianceInSignature(signature, variable, signature.binding === "static" ? 0 : 1);
  }
  return variance;
}

/** The variance of a position of variance `inner` that stands in one of variance `outer`. */
export function compose(outer: Variance, inner: Variance): Variance {
  if (outer === Variance.Bivariant || inner === Variance.Bivariant) return Variance.Bivariant;
  if (outer === Variance.Invariant || inner === Variance.Invariant) return Variance.Invariant;
  return outer === inner ? Variance.Covariant : Variance.Contravariant;
}

function varianceInSignature(signature: CallableType, variable: TypeVarType, skipped: number): Variance {
  let taken = signature.paramSpec === variable ? Variance.Covariant : Variance.Bivariant;
  for (const one of signature.parameters.slice(skipped)) taken |= varianceIn(one.type, variable);
  return compose(Variance.Contravariant, taken) | (signature.returns ? varianceIn(signature.returns, variable) : 0);
}

/** In which positions `variable` stands in `type`. */
export function varianceIn(type: Type, variable: TypeVarType, seen: Type[] = []): Variance {
  if ((type.contains & Contains.TypeVar) === 0) return Variance.Bivariant;
  const inAll = (parts: readonly Type[]): Variance =>
    parts.reduce<Variance>((variance, part) => variance | varianceIn(part, variable, seen), Variance.Bivariant);
  switch (type.kind) {
    case TypeKind.TypeVar:
      return type.original === variable ? Variance.Covariant : Variance.Bivariant;
    case TypeKind.Class:
      return varianceIn(type.instance, variable, seen);
    case TypeKind.Union:
      return inAll(type.members);
    case TypeKind.Overloaded:
      return inAll(type.overloads);
    case TypeKind.Callable:
      return varianceInSignature(type, variable, 0);
    case TypeKind.Alias:
      return seen.length > 2 ? Variance.Bivariant : varianceIn(expand(type), variable, [...seen, type]);
    case TypeKind.Instance: {
      if (type.shape || type.payload) return inAll(type.shape?.items ?? type.args);
      const variances = variancesOf(type.cls);
      return type.args.reduce<Variance>((variance, argument, index) => {
        const isList =
          argument.kind === TypeKind.Callable && type.cls.typeParameters[index].definition.form === "ParamSpec";
        const inner = compose(
          isList ? Variance.Contravariant : Variance.Covariant,
          varianceIn(argument, variable, seen),
        );
        return variance | compose(variances[index], inner);
      }, Variance.Bivariant);
    }
    default:
      return Variance.Bivariant;
  }
}
