/**
 * Infers type variables by walking a formal type beside an actual one. Only the formal side is solved,
 * so a recursive call cannot confuse a variable with itself. The caller then checks assignability.
 */

import { ParameterKind } from "../syntax/nodes.ts";
import {
  gradualCallable,
  isTypeVarTuple,
  markerOf,
  metaclassOf,
  parameterList,
  tuple,
  unknownArgument,
  upperBound,
} from "../types/build.ts";
import { ClassFlag } from "../types/class-info.ts";
import { Variance } from "../types/definitions.ts";
import {
  erase,
  expand,
  freeVariables,
  mentions,
  type Substitution,
  substituteCallable,
  upcast,
} from "../types/substitute.ts";
import {
  type CallableType,
  type ClassType,
  Contains,
  type InstanceType,
  isDynamic,
  isFunction,
  NEVER,
  signaturesOf,
  type TupleShape,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
  type UnionType,
} from "../types/type.ts";
import { isLoose, membersOf, union } from "../types/unions.ts";
import { withoutLiterals } from "../types/widen.ts";
import { isAssignable, spelledType } from "./assignable.ts";
import { Bounds, pickSolution } from "./bounds.ts";
import { solveAgainst } from "./instantiate.ts";
import { protocolMembers } from "./protocols.ts";
import { isSignatureAssignable, ParameterGroups, pairParameters } from "./signatures.ts";
import { structure } from "./structure.ts";
import { align } from "./tuples.ts";
import { schemaOf, typedDictAsMapping } from "./typed-dicts.ts";
import { compose, variancesOf } from "./variance.ts";

const MAX_STRUCTURAL_DEPTH = 6;
/** The structural pairs being walked, by every solver: one may start another. */
const walking: Type[] = [];

export class Solver {
  private readonly bounds: (Bounds | undefined)[] = [];
  /** The variables of generic arguments that flowed into the solution unsolved. */
  readonly borrowed: TypeVarType[] = [];
  /** The actual type is of a display such as `[1]`, which can still take any wider type. */
  isFlexible = false;
  /** Only upper bounds matter, so the `Any` that a protocol's method takes must not stand in for them. */
  isFromAbove = false;

  constructor(readonly variables: readonly TypeVarType[]) {}

  solution(): (Type | undefined)[] {
    return this.variables.map((variable, index) => {
      const bounds = this.bounds[index];
      return bounds && pickSolution(variable, bounds);
    });
  }

  /** What is solved so far, with the unknown for the rest. */
  partial(): Substitution {
    const solution = this.solution();
    return (variable) => {
      const index = this.variables.indexOf(variable);
      return index < 0 ? undefined : (solution[index] ?? unknownArgument(variable));
    };
  }

  /** Covariant: `actual` is to be assignable to `formal`. Contravariant: the other way round. */
  infer(formal: Type, actual: Type, variance: Variance = Variance.Covariant): void {
    if ((formal.contains & Contains.TypeVar) === 0 || variance === Variance.Bivariant) return;
    if (formal.kind === TypeKind.TypeVar) this.add(formal.original, actual, variance);
    else if (isDynamic(actual)) this.inferDynamic(formal, actual, variance);
    else if (formal.kind === TypeKind.Alias || actual.kind === TypeKind.Alias)
      this.inferAlias(formal, actual, variance);
    else if (formal.kind === TypeKind.Union) this.inferUnion(formal, actual, variance);
    else if (actual.kind === TypeKind.Union) this.inferFromUnion(formal, actual, variance);
    else if (actual.kind === TypeKind.TypeVar) this.infer(formal, upperBound(actual), variance);
    else if (formal.kind === TypeKind.Instance) this.inferInstance(formal, actual, variance);
    else if (formal.kind === TypeKind.Class) this.inferClass(formal, actual, variance);
    else if (isFunction(formal)) for (const one of signaturesOf(formal)) this.inferCallable(one, actual, variance);
  }

  private add(variable: TypeVarType, type: Type, variance: Variance): void {
    const index = this.variables.indexOf(variable);
    if (index < 0 || (this.isFlexible && type === UNKNOWN && variance !== Variance.Covariant)) return;
    if (this.isFromAbove && variance === Variance.Covariant && isDynamic(type)) return;
    this.bounds[index] ??= new Bounds();
    const { lower, upper, exact } = this.bounds[index];
    const isLower = variance === Variance.Covariant || (this.isFlexible && variance === Variance.Invariant);
    (isLower ? lower : variance === Variance.Invariant ? exact : upper).push(type);
  }

  private inferDynamic(formal: Type, actual: Type, variance: Variance): void {
    for (const variable of freeVariables(formal)) {
      const isPlain = variable.definition.form === "TypeVar" || variable.definition.form === "Self";
      // As an upper bound it yields to whatever else is learnt.
      const weakest = variance === Variance.Covariant && isPlain ? variance : Variance.Contravariant;
      this.add(variable, isPlain ? actual : unknownArgument(variable), weakest);
    }
  }

  private guarded(formal: Type, actual: Type, walk: () => void): void {
    if (walking.length >= 2 * MAX_STRUCTURAL_DEPTH) return;
    const origin = (type: Type): unknown => (type.kind === TypeKind.Instance ? type.cls : type);
    for (let i = 0; i < walking.length; i += 2) {
      if (origin(walking[i]) === origin(formal) && walking[i + 1] === actual) return;
    }
    walking.push(formal, actual);
    try {
      walk();
    } finally {
      walking.length -= 2;
    }
  }

  private inferAlias(formal: Type, actual: Type, variance: Variance): void {
    if (formal.kind === TypeKind.Alias && actual.kind === TypeKind.Alias && formal.definition === actual.definition) {
      formal.args.forEach((argument, index) => {
        this.infer(argument, actual.args[index] ?? UNKNOWN, variance);
      });
    } else this.guarded(formal, actual, () => this.infer(expand(formal), expand(actual), variance));
  }

  private inferFromUnion(formal: Type, actual: UnionType, variance: Variance): void {
    if (variance === Variance.Covariant && !actual.isLoose) {
      for (const member of actual.members) this.infer(formal, member, variance);
      return;
    }
    const erased = erase(formal, this.variables);
    const fits = (member: Type): boolean =>
      variance === Variance.Covariant ? isAssignable(member, erased) : isAssignable(erased, member);
    const matches = actual.members.filter(fits);
    if (matches.length > 0) this.infer(formal, actual.isLoose && matches.length > 1 ? UNKNOWN : matches[0], variance);
  }

  /** Each actual member goes to the formal member that has its shape; what is left, to a bare variable. */
  private inferUnion(formal: UnionType, actual: Type, variance: Variance): void {
    const isBare = (member: Type): boolean =>
      member.kind === TypeKind.TypeVar && this.variables.includes(member.original);
    const bare = formal.members.filter(isBare);
    const shaped = formal.members.filter((member) => !isBare(member) && mentions(member, this.variables));
    const fixed = formal.members.filter((member) => !isBare(member) && !shaped.includes(member));
    const isFromAbove = variance === Variance.Contravariant;
    const left: Type[] = [];
    for (const member of membersOf(actual)) {
      if (isDynamic(member)) {
        left.push(member);
        continue;
      }
      const fits = (candidate: Type): boolean => {
        const erased = erase(candidate, this.variables);
        return isFromAbove ? isAssignable(erased, member) : isAssignable(member, erased);
      };
      if (!isFromAbove && fixed.some((one) => !isDynamic(one) && fits(one))) continue;
      const matches = shaped.filter(fits);
      // A class object may also pass for a protocol that its instances implement, but `type[...]` is what is meant.
      const nominal = matches.find((one) =>
        member.kind === TypeKind.Class
          ? one.kind === TypeKind.Class
          : "cls" in one && "cls" in member && one.cls === member.cls,
      );
      for (const match of isFromAbove ? matches : matches.length > 0 ? [nominal ?? mostSpecific(matches)] : []) {
        this.infer(match, member, variance);
      }
      if (isFromAbove ? !fixed.includes(member) : matches.length === 0) left.push(member);
    }
    if (left.length === 0 || bare.length === 0) return;
    if (isFromAbove) {
      for (const variable of bare) this.infer(variable, union(left), variance);
      return;
    }
    const rest = union(left, isLoose(actual));
    const takers = bare.filter(
      (variable) => variable.kind === TypeKind.TypeVar && isAssignable(rest, upperBound(variable)),
    );
    const unsolved = takers.find((variable) => !this.bounds[this.variables.indexOf(variable as TypeVarType)]);
    this.infer(unsolved ?? takers[0] ?? bare[0], rest, variance);
  }

  private inferClass(formal: ClassType, actual: Type, variance: Variance): void {
    if (actual.kind === TypeKind.Class) this.infer(formal.instance, actual.instance, variance);
    else if (actual.kind === TypeKind.Instance && variance !== Variance.Contravariant) {
      this.infer(
        formal.instance,
        actual.cls.derivesFromKnown("type") ? UNKNOWN : (spelledType(actual) ?? UNKNOWN),
        variance,
      );
    }
  }

  private inferInstance(formal: InstanceType, actual: Type, variance: Variance): void {
    const marker = markerOf(formal);
    if (marker) {
      const inner =
        marker === "TypeForm" ? spelledType(actual) : markerOf(actual) && "args" in actual && actual.args[0];
      if (inner) this.infer(formal.args[0], inner, variance);
      return;
    }
    if (actual.kind === TypeKind.Instance) {
      const isMapping = actual.cls.is(ClassFlag.TypedDict) && !formal.cls.is(ClassFlag.TypedDict);
      const below = upcast(isMapping ? typedDictAsMapping(actual) : actual, formal.cls);
      const above = below || variance === Variance.Covariant ? undefined : upcast(formal, actual.cls);
      if (below || above) {
        this.inferArguments(above ?? formal, below ?? actual, variance);
        return;
      }
      if (actual.cls.is(ClassFlag.UnknownBase)) this.inferDynamic(formal, UNKNOWN, variance);
      if (formal.cls.is(ClassFlag.TypedDict) && actual.cls.is(ClassFlag.TypedDict)) {
        this.guarded(formal, actual, () => this.inferItems(formal, actual, variance));
      }
      if (variance === Variance.Contravariant && actual.cls.is(ClassFlag.Protocol)) {
        this.inferMembers(actual, formal, actual, variance);
        return;
      }
    } else if (
      actual.kind === TypeKind.Class &&
      actual.instance.kind === TypeKind.Instance &&
      !formal.cls.is(ClassFlag.Protocol)
    ) {
      this.infer(formal, metaclassOf(actual.instance.cls), variance);
    }
    if (formal.cls.is(ClassFlag.Protocol)) {
      this.inferMembers(formal, formal, actual.kind === TypeKind.Instance ? withoutLiterals(actual) : actual, variance);
    }
  }

  private inferArguments(formal: InstanceType, actual: InstanceType, variance: Variance): void {
    if (formal.shape && actual.shape) {
      this.inferShape(formal.shape, actual.shape, variance);
      return;
    }
    const variances = variancesOf(formal.cls);
    const variables = formal.cls.typeParameters;
    for (let i = 0; i < formal.args.length && i < actual.args.length; i++) {
      const isList = variables[i].definition.form === "ParamSpec" && formal.args[i].kind === TypeKind.Callable;
      const inner = isList ? compose(Variance.Contravariant, variances[i]) : variances[i];
      this.infer(formal.args[i], actual.args[i], compose(variance, inner));
    }
  }

  private inferShape(formal: TupleShape, actual: TupleShape, variance: Variance): void {
    const alignment = align(actual, formal);
    if (alignment === null) {
      const element = tuple(actual.items, actual.variadic).args[0];
      for (const item of formal.items) if (!isTypeVarTuple(item)) this.infer(item, element, variance);
      return;
    }
    for (const [given, item] of alignment.pairs) this.infer(item, given, variance);
    if (formal.variadic < 0) return;
    const repeated = formal.items[formal.variadic];
    const rest = tuple(alignment.rest.items, alignment.rest.variadic);
    this.infer(repeated, isTypeVarTuple(repeated) ? rest : rest.args[0], variance);
  }

  private inferItems(formal: InstanceType, actual: InstanceType, variance: Variance): void {
    const given = schemaOf(actual).items;
    for (const [key, item] of schemaOf(formal).items) {
      const other = given.get(key);
      if (other) this.infer(item.type, other.type, item.isReadOnly ? variance : Variance.Invariant);
    }
  }

  private inferMembers(protocol: InstanceType, formal: InstanceType, actual: Type, variance: Variance): void {
    const { read } = structure();
    const self = protocol === formal ? actual : formal;
    this.guarded(formal, actual, () => {
      for (const { name } of protocolMembers(protocol.cls)) {
        const wanted = read(formal, name, self);
        if (wanted === undefined || (wanted.contains & Contains.TypeVar) === 0) continue;
        const offered = read(actual, name, self);
        if (offered === undefined) return;
        this.infer(wanted, offered, variance);
      }
    });
  }

  private inferCallable(formal: CallableType, value: Type, variance: Variance): void {
    const callee = isFunction(value) ? value : structure().asCallable(value);
    if (callee === undefined || !isFunction(callee)) {
      if (callee) this.inferDynamic(formal, UNKNOWN, variance);
      return;
    }
    const actual = this.chooseSignature(formal, signaturesOf(callee), variance);
    const against = compose(Variance.Contravariant, variance);
    const wasFlexible = this.isFlexible;
    this.isFlexible = false;
    const from = new ParameterGroups(actual.parameters);
    const to = new ParameterGroups(formal.parameters);
    if (to.varPositional?.isUnpacked) {
      const required = from.positional.filter((one) => !one.hasDefault).length;
      this.infer(
        to.asTuple(),
        from.asTuple(Math.max(required, Math.min(from.positional.length, to.positional.length))),
        against,
      );
    } else {
      const open = formal.paramSpec ? formal.with({ paramSpec: null, isGradual: true }) : formal;
      const visit = (taken: Type, given: Type): boolean => {
        this.infer(given, taken, against);
        return true;
      };
      pairParameters(actual.paramSpec ? actual.with({ paramSpec: null }) : actual, open, visit, "by-position");
    }
    if (formal.paramSpec) this.add(formal.paramSpec, remainingParameters(actual, to), Variance.Invariant);
    if (formal.returns && formal.returns.contains & Contains.TypeVar)
      this.infer(formal.returns, actual.returnType, variance);
    this.isFlexible = wasFlexible;
  }

  /** The overload that takes what `formal` is known to pass, with its own variables solved for that. */
  private chooseSignature(formal: CallableType, offered: readonly CallableType[], variance: Variance): CallableType {
    const [first] = offered;
    if (offered.length === 1 && first.typeParameters.length === 0) return first;
    const known = substituteCallable(formal, this.partial());
    const erased = substituteCallable(formal, (one) =>
      this.variables.includes(one) ? unknownArgument(one) : undefined,
    );
    const wanted = known.with({ returns: erased.returns });
    const matches = offered.length === 1 ? offered : offered.filter((one) => isSignatureAssignable(one, wanted));
    const chosen = matches[0] ?? first;
    const isBlind = !formal.paramSpec && wanted.parameters.some((one) => isDynamic(one.type));
    if (matches.length > 1 && isBlind && matches.some((one) => one.returns !== chosen.returns)) {
      return wanted.with({ returns: UNKNOWN });
    }
    if (chosen.typeParameters.length === 0) return chosen;
    const solution = solveAgainst(chosen, wanted);
    return substituteCallable(chosen, (variable) => {
      const index = chosen.typeParameters.indexOf(variable);
      // The `...` that stands in for parameters still to be captured says nothing of the callable's own.
      const isBlank =
        solution[index] === UNKNOWN || (formal.paramSpec !== null && solution[index] === gradualCallable(NEVER));
      if (index < 0 || (solution[index] && !isBlank)) return solution[index];
      if (!formal.paramSpec || variance !== Variance.Covariant) return unknownArgument(variable);
      if (!this.borrowed.includes(variable)) this.borrowed.push(variable);
      return undefined;
    });
  }
}

/** Of `Callable[..., T]` and `Callable[..., Iterator[T]]`, the second says more of what fits both. */
function mostSpecific(formals: readonly Type[]): Type {
  return formals.reduce((best, next) => (nesting(next) > nesting(best) ? next : best));
}

function nesting(type: Type): number {
  if ((type.contains & Contains.TypeVar) === 0) return 0;
  if (type.kind === TypeKind.Callable) return 1 + (type.returns ? nesting(type.returns) : 0);
  return type.kind === TypeKind.Instance ? 1 + Math.max(0, ...type.args.map(nesting)) : 0;
}

/** What a `ParamSpec` captures, after the parameters that stand before it in `Concatenate`. */
export function remainingParameters(actual: CallableType, prefix: ParameterGroups): Type {
  let skipped = 0;
  while (skipped < prefix.positional.length && actual.parameters[skipped]?.kind <= ParameterKind.Standard) skipped++;
  const parameters = actual.parameters.slice(skipped);
  return parameterList({ parameters, paramSpec: actual.paramSpec, isGradual: actual.isGradual });
}
