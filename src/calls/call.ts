/** Calls a function or a set of overloads, by the steps of the typing specification. */

import { isSameType, join } from "../relations/join.ts";
import { structure } from "../relations/structure.ts";
import { expandTuple } from "../relations/tuples.ts";
import { ArgumentKind, type Span } from "../syntax/nodes.ts";
import { isKnown, overloaded } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import type { CallFailure, Site } from "../types/findings.ts";
import { expand } from "../types/substitute.ts";
import { type CallableType, type FunctionType, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { looseUnion, membersOf } from "../types/unions.ts";
import { literalCases } from "../types/widen.ts";
import { ambiguousResult, isShadowed, takesEveryMaterialisation } from "./ambiguity.ts";
import { type Application, applySignature } from "./apply.ts";
import { type Argument, Flexibility } from "./arguments.ts";
import { matchArguments } from "./match.ts";

export interface CallResult {
  readonly type: Type;
  /** The signature that took the arguments; the first of them, if several did. Null if none. */
  readonly chosen: Application | null;
  /** When none did: those that came nearest. */
  readonly nearest: readonly Application[];
}

const NONE: readonly never[] = [];
const MAX_EXPANDED_CALLS = 128;

/** With `expected`, only a signature whose result is assignable to it is taken. */
export function tryCall(
  callee: FunctionType,
  args: readonly Argument[],
  at: Span,
  expected: Type | null = null,
): CallResult {
  if (callee.kind === TypeKind.Overloaded) return callOverloads(callee.overloads, args, at, expected);
  const applied = applySignature(callee, matchArguments(callee, args, at), at, expected);
  const spread = callee.typeParameters.length > 0 ? callForEachOverload(applied, args, at) : null;
  if (spread) return spread;
  if (applied.failures.length === 0) return { type: applied.type, chosen: applied, nearest: NONE };
  return { type: callee.typeParameters.length === 0 ? applied.type : UNKNOWN, chosen: null, nearest: [applied] };
}

/** A `ParamSpec` holds one signature, so an overloaded argument, or a union, is passed once for each of its own. */
function callForEachOverload(
  { signature, match }: Application,
  args: readonly Argument[],
  at: Span,
): CallResult | null {
  const index = match.parameters.findIndex(({ type }) => type.kind === TypeKind.Callable && type.paramSpec !== null);
  if (index < 0) return null;
  const argument = match.args[index];
  if (argument.operand.flexibility === Flexibility.Lambda) return null;
  const whole = argument.operand.type;
  if (whole.kind === TypeKind.Union) {
    const each = whole.members.map((member) =>
      tryCall(
        signature,
        args.map((one) => (one === argument ? one.withType(member) : one)),
        at,
      ),
    );
    return each.every(({ chosen }) => chosen) ? { ...each[0], type: looseUnion(each.map(({ type }) => type)) } : null;
  }
  const given = structure().asCallable(whole);
  if (given?.kind !== TypeKind.Overloaded) return null;
  const results: CallResult[] = [];
  for (const overload of given.overloads) {
    const result = tryCall(
      signature,
      args.map((one) => (one === argument ? one.withType(overload) : one)),
      at,
    );
    if (result.chosen && signature.paramSpec) return result;
    if (result.chosen) results.push(result);
  }
  if (results.length === 0) return null;
  const types = results.map((result) => result.type);
  if (types.every((type) => isKnown(type, "bool"))) return results[0];
  if (types.every((type) => type.kind === TypeKind.Callable)) return { ...results[0], type: overloaded(types) };
  return { ...results[0], type: types.every((type) => type === types[0]) ? types[0] : looseUnion(types) };
}

function callOverloads(
  overloads: readonly CallableType[],
  args: readonly Argument[],
  at: Span,
  expected: Type | null,
): CallResult {
  const first = firstMatch(overloads, args, at, expected);
  if (first.chosen || first.nearest.every((applied) => applied.match.failure)) return first;
  const plausible = first.nearest.map((applied) => applied.signature);
  return callExpanded(plausible, args, 0, at, expected, { calls: MAX_EXPANDED_CALLS }) ?? first;
}

function firstMatch(
  overloads: readonly CallableType[],
  args: readonly Argument[],
  at: Span,
  expected: Type | null,
): CallResult {
  const failed: Application[] = [];
  const passed: Application[] = [];
  const hasSpread = args.some(({ kind }) => kind === ArgumentKind.Star || kind === ArgumentKind.DoubleStar);
  for (const overload of overloads) {
    const match = matchArguments(overload, args, at);
    if (match.failure) continue;
    const applied = applySignature(overload, match, at, expected);
    const spread =
      overload.typeParameters.length > 0 && passed.length === 0 ? callForEachOverload(applied, args, at) : null;
    if (spread) return spread;
    if (applied.failures.length > 0) {
      failed.push(applied);
      continue;
    }
    passed.push(applied);
    if ((!hasSpread || match.spreadsIntoVariadic) && takesEveryMaterialisation(applied)) break;
  }
  if (passed.length === 0) {
    const nearest =
      failed.length > 0 ? failed : overloads.map((one) => applySignature(one, matchArguments(one, args, at), at, null));
    return { type: UNKNOWN, chosen: null, nearest };
  }
  const variadic = passed.filter((applied) => applied.match.spreadsIntoVariadic);
  let remaining = variadic.length > 0 ? variadic : passed;
  const sure = remaining.findIndex(takesEveryMaterialisation);
  if (sure >= 0) remaining = remaining.slice(0, sure + 1);
  const [chosen] = remaining;
  // A lambda keeps the parameters that it was given last.
  if (passed.length > 1 || failed.length > 0) {
    if (args.some(({ operand }) => operand.flexibility === Flexibility.Lambda)) {
      applySignature(chosen.signature, chosen.match, at, expected);
    }
  }
  remaining = remaining.filter((other) => other === chosen || !isShadowed(other, chosen));
  const isAmbiguous = remaining.some((other) => !isSameType(other.type, chosen.type));
  return { type: isAmbiguous ? ambiguousResult(remaining, args) : chosen.type, chosen, nearest: NONE };
}

function casesOf(argument: Argument): readonly Type[] | null {
  if (argument.operand.flexibility === Flexibility.Lambda) return null;
  const type = expand(argument.operand.type);
  if (type.kind === TypeKind.Union) return membersOf(type);
  if (type.kind === TypeKind.TypeVar)
    return type.definition.constraints().length > 0 ? type.definition.constraints() : null;
  return literalCases(type) ?? expandTuple(type);
}

/** Splits the arguments into their cases from left to right, until each case has an overload. */
function callExpanded(
  overloads: readonly CallableType[],
  args: readonly Argument[],
  from: number,
  at: Span,
  expected: Type | null,
  budget: { calls: number },
): CallResult | null {
  for (let index = from; index < args.length; index++) {
    const cases = casesOf(args[index]);
    if (cases === null) continue;
    const results: CallResult[] = [];
    for (const one of cases) {
      // Past the budget nothing is known, which is no error.
      if (budget.calls-- <= 0) return { type: UNKNOWN, chosen: results[0]?.chosen ?? null, nearest: NONE };
      const split = args.with(index, args[index].withType(one));
      const direct = firstMatch(overloads, split, at, expected);
      const result = direct.chosen
        ? direct
        : callExpanded(overloads, split, casesOf(split[index]) ? index : index + 1, at, expected, budget);
      if (result === null) return null;
      results.push(result);
    }
    const types = results.map((result) => result.type);
    const isVariable = args[index].operand.type.kind === TypeKind.TypeVar;
    return { type: isVariable ? looseUnion(types) : join(types), chosen: results[0].chosen, nearest: NONE };
  }
  return null;
}

export function hasFailed(result: CallResult): boolean {
  return result.chosen === null && result.nearest.length > 0;
}

export interface CallContext {
  readonly constructs: ClassInfo | null;
  readonly isCertain: boolean;
}

export const PLAIN_CALL: CallContext = { constructs: null, isCertain: false };

/** Hands what went wrong, and any deprecation, to the site. */
export function reportCall(
  callee: FunctionType,
  args: readonly Argument[],
  result: CallResult,
  site: Site,
  context: CallContext,
): void {
  const { findings, at } = site;
  if (findings === null) return;
  const definition = result.chosen?.signature.definition;
  const isSure = callee.kind === TypeKind.Callable || (result.chosen && takesEveryMaterialisation(result.chosen));
  if (definition && definition.deprecation !== null && isSure) {
    findings.push({ kind: "deprecated", at, name: definition.qualifiedName, message: definition.deprecation });
  }
  if (!hasFailed(result)) return;
  const { constructs, isCertain } = context;
  if (callee.kind === TypeKind.Callable || (result.nearest.length === 1 && !result.nearest[0].match.failure)) {
    for (const failure of result.nearest[0].failures) {
      findings.push({ kind: "bad-call", at, failure, constructs, isCertain });
    }
    return;
  }
  const ranked = result.nearest.toSorted((one, other) => one.failures.length - other.failures.length);
  const nearest: CallFailure[] = ranked.map((applied) => applied.failures[0]);
  const given = args.map(({ name, operand }) => ({ name, type: operand.type }));
  findings.push({ kind: "no-overload", at, overloads: callee.overloads, given, nearest, constructs });
}
