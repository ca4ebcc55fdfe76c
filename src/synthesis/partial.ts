/** `functools.partial`, which checks the arguments that it is given and leaves a signature for the rest. */

import { applySignature } from "../calls/apply.ts";
import type { Argument } from "../calls/arguments.ts";
import { matchArguments } from "../calls/match.ts";
import { asCallable } from "../datamodel/invoke.ts";
import { ArgumentKind, ParameterKind } from "../syntax/nodes.ts";
import type { Site } from "../types/findings.ts";
import { freeVariables, pairing, substituteCallable } from "../types/substitute.ts";
import { type Parameter, type Type, TypeKind } from "../types/type.ts";

/** The signature that `partial(function, *args, **keywords)` leaves. */
export function remainingSignature([wrapped, ...given]: readonly Argument[], { at, findings }: Site): Type | undefined {
  const callee = wrapped?.kind === ArgumentKind.Positional ? asCallable(wrapped.operand.type) : undefined;
  if (callee?.kind !== TypeKind.Callable || callee.paramSpec || given.some(({ kind }) => kind >= ArgumentKind.Star))
    return undefined;
  if (callee.parameters.some(({ isUnpacked }) => isUnpacked)) return undefined;
  const optional = callee.with({ parameters: callee.parameters.map((one) => ({ ...one, hasDefault: true })) });
  const { match, solution, failures } = applySignature(optional, matchArguments(optional, given, at), at, null);
  for (const failure of failures)
    findings?.push({ kind: "bad-call", at: failure.at, failure, constructs: null, isCertain: false });
  if (failures.length > 0) return undefined;
  let isByName = false;
  const parameters = callee.parameters.flatMap((one, index): Parameter | [] => {
    const argument = match.args[match.parameters.indexOf(optional.parameters[index])];
    if (one.kind === ParameterKind.VarPositional) return isByName ? [] : one;
    if (one.kind === ParameterKind.VarKeyword) return one;
    if (argument?.kind === ArgumentKind.Positional) return [];
    // After one is given by name, the rest can only be given by name too.
    isByName ||= argument !== undefined;
    return {
      ...one,
      kind: isByName ? ParameterKind.KeywordOnly : one.kind,
      hasDefault: one.hasDefault || argument !== undefined,
    };
  });
  const stillTaken = freeVariables(callee.with({ parameters, returns: null, typeParameters: [] }));
  const settled = solution.map((type, index) => (stillTaken.includes(callee.typeParameters[index]) ? undefined : type));
  return substituteCallable(callee.with({ parameters }), pairing(callee.typeParameters, settled));
}
