/** Whether one callable accepts every call that another accepts. */

import { ParameterKind } from "../syntax/nodes.ts";
import { concatenate, fixedShape, isKnown, known, tuple } from "../types/build.ts";
import {
  type CallableType,
  type FunctionType,
  isDynamic,
  type Parameter,
  type Signature,
  signaturesOf,
  type Type,
  TypeKind,
} from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { isAssignable } from "./assignable.ts";
import { instantiateFor } from "./instantiate.ts";

/** The parameters of a signature by the way in which they are passed. */
export class ParameterGroups {
  readonly positional: Parameter[] = [];
  readonly keywordOnly: Parameter[] = [];
  varPositional: Parameter | null = null;
  varKeyword: Parameter | null = null;

  constructor(parameters: readonly Parameter[]) {
    for (const one of parameters) {
      if (one.kind <= ParameterKind.Standard) this.positional.push(one);
      else if (one.kind === ParameterKind.KeywordOnly) this.keywordOnly.push(one);
      else if (one.kind === ParameterKind.VarPositional) this.varPositional = one;
      else this.varKeyword = one;
    }
  }

  /** All that can be passed by position, as one tuple. */
  asTuple(count = this.positional.length): Type {
    const fixed = fixedShape(...this.positional.slice(0, count).map((one) => one.type));
    const rest = this.varPositional;
    if (rest === null) return tuple(fixed.items);
    const packed = rest.isUnpacked && rest.type.kind === TypeKind.Instance ? rest.type.shape : null;
    return concatenate([fixed, packed ?? { items: [rest.type], variadic: 0 }]);
  }
}

export function isFunctionAssignable(source: FunctionType, target: FunctionType): boolean {
  const offered = signaturesOf(source);
  return signaturesOf(target).every(
    (wanted) =>
      offered.some((one) => isSignatureAssignable(one, wanted)) ||
      (offered.length > 1 && coversByCases(offered, wanted)),
  );
}

/** Overloads for `int` and for `str` together take `int | str`. */
function coversByCases(offered: readonly CallableType[], wanted: CallableType): boolean {
  const index = wanted.parameters.findIndex((one) => one.type.kind === TypeKind.Union);
  if (index < 0) return false;
  return membersOf(wanted.parameters[index].type).every((type) => {
    const parameters = wanted.parameters.with(index, { ...wanted.parameters[index], type });
    return offered.some((one) => isSignatureAssignable(one, wanted.with({ parameters })));
  });
}

function isImplicitSelf(type: Type): boolean {
  const variable = type.kind === TypeKind.Class ? type.instance : type;
  return variable.kind === TypeKind.TypeVar && variable.definition.form === "Self";
}

export function isSignatureAssignable(generic: CallableType, target: CallableType, ignoresNames = false): boolean {
  const source = generic.typeParameters.length === 0 ? generic : instantiateFor(generic, target);
  const [first] = source.parameters;
  // An unannotated receiver takes whatever it is given.
  const receiver = first?.isAnnotated === false && isImplicitSelf(first.type) ? first.type : null;
  const takes = (taken: Type, given: Type): boolean => taken === receiver || isAssignable(given, taken);
  if (!pairParameters(source, target, takes, ignoresNames ? "by-position" : "by-name")) return false;
  return (
    target.returns === null || isDynamic(target.returns) || isAssignable(source.returnType, promisedResult(target))
  );
}

/**
 * Calls `visit` with the type of each parameter of `source` and the type that a caller of `target` passes to it.
 * False if some call of `target` does not fit `source`, or `visit` says no.
 */
export function pairParameters(
  source: Signature,
  target: Signature,
  visit: (taken: Type, given: Type) => boolean,
  pairing: "by-name" | "by-position",
): boolean {
  const ignoresNames = pairing === "by-position";
  const from = new ParameterGroups(source.parameters);
  const to = new ParameterGroups(target.parameters);
  if (
    target.paramSpec
      ? target.paramSpec !== source.paramSpec && !takesAnything(from)
      : source.paramSpec && !target.isGradual
  ) {
    return false;
  }
  const isVariadic = (from.varPositional?.isUnpacked || to.varPositional?.isUnpacked) && !target.isGradual;
  if (isVariadic ? !pairAsTuples(from, to, visit) : !pairPositional(from, to, target.isGradual, visit, ignoresNames)) {
    return false;
  }
  const named = [
    ...from.positional.slice(isVariadic ? from.positional.length : to.positional.length),
    ...from.keywordOnly,
  ];
  for (const given of to.keywordOnly) {
    const taken = named.find((one) => one.name === given.name && one.kind !== ParameterKind.PositionalOnly);
    if (taken && given.hasDefault && !taken.hasDefault) return false;
    const taker = taken ?? from.varKeyword;
    if (!taker || !visit(taker.type, given.type)) return false;
  }
  if (target.isGradual) return true;
  for (const taken of named) {
    const isKeyword = taken.kind !== ParameterKind.PositionalOnly;
    if (isKeyword && to.keywordOnly.some((given) => given.name === taken.name)) continue;
    if (!taken.hasDefault && !(taken.kind === ParameterKind.KeywordOnly && isPassedToBoth(taken, from, to)))
      return false;
    if (isKeyword && to.varKeyword && !visit(taken.type, to.varKeyword.type)) return false;
  }
  return to.varKeyword === null || (from.varKeyword !== null && visit(from.varKeyword.type, to.varKeyword.type));
}

/** A parameter of the target that the source takes through `*args` or by keyword. */
function isPassedToBoth(taken: Parameter, from: ParameterGroups, to: ParameterGroups): boolean {
  return from.varPositional !== null && to.positional.some((given) => given.name === taken.name);
}

function takesAnything({ varPositional, varKeyword }: ParameterGroups): boolean {
  const isOpen = (one: Parameter | null): boolean =>
    one !== null && (isDynamic(one.type) || isKnown(one.type, "object"));
  return isOpen(varPositional) && isOpen(varKeyword);
}

function pairAsTuples(
  from: ParameterGroups,
  to: ParameterGroups,
  visit: (taken: Type, given: Type) => boolean,
): boolean {
  const given = to.asTuple();
  for (let count = from.positional.length; ; count--) {
    if (visit(from.asTuple(count), given)) return true;
    if (count === 0 || !from.positional[count - 1].hasDefault) return false;
  }
}

function pairPositional(
  from: ParameterGroups,
  to: ParameterGroups,
  isGradual: boolean,
  visit: (taken: Type, given: Type) => boolean,
  ignoresNames: boolean,
): boolean {
  for (let i = 0; i < to.positional.length; i++) {
    const given = to.positional[i];
    const own: Parameter | undefined = from.positional[i];
    const taken = own ?? from.varPositional;
    if (!taken || (own && given.hasDefault && !own.hasDefault)) return false;
    if (!taken.isUnpacked && !visit(taken.type, given.type)) return false;
    if (given.kind !== ParameterKind.Standard || ignoresNames) continue;
    if (own?.kind === ParameterKind.Standard && own.name === given.name) continue;
    if (own && !own.hasDefault && !(own.kind === ParameterKind.PositionalOnly && takesAnything(from))) return false;
    const byName = from.keywordOnly.find((one) => one.name === given.name) ?? from.varKeyword;
    if (!byName || !visit(byName.type, given.type)) return false;
  }
  const rest = to.varPositional;
  if (rest === null || isGradual) return true;
  if (from.varPositional === null || !visit(from.varPositional.type, rest.type)) return false;
  return from.positional.slice(to.positional.length).every((taken) => visit(taken.type, rest.type));
}

/** An `async def` promises its callers a coroutine, and not that it is of CPython's own class. */
export function promisedResult({ returnType, definition }: CallableType): Type {
  const isNative =
    definition !== null && returnType.kind === TypeKind.Instance && isKnown(returnType, "types.CoroutineType");
  return isNative ? known("typing.Coroutine", ...returnType.args) : returnType;
}
