/** Gives each argument to a parameter, by position and by name. It looks at no types. */

import { ArgumentKind, ParameterKind, type Span } from "../syntax/nodes.ts";
import { concatenate, fixedShape } from "../types/build.ts";
import type { CallFailure } from "../types/findings.ts";
import { type CallableType, NEVER, type Parameter, type TupleShape } from "../types/type.ts";
import { type Argument, positional } from "./arguments.ts";

export interface Match {
  /** `args[i]` goes to `parameters[i]`. */
  readonly args: Argument[];
  readonly parameters: Parameter[];
  /** What the signature's `ParamSpec` must take. */
  readonly forwarded: Argument[];
  failure: CallFailure | null;
  /** An argument of unknown length went to `*args` or `**kwargs`. */
  spreadsIntoVariadic: boolean;
}

export function matchArguments(signature: CallableType, args: readonly Argument[], at: Span): Match {
  const match: Match = { args: [], parameters: [], forwarded: [], failure: null, spreadsIntoVariadic: false };
  const { parameters } = signature;
  const filled = parameters.map(() => false);
  matchPositional(signature, args, at, match, filled);
  let spread: Argument | null = null;
  for (const argument of args) {
    if (argument.kind === ArgumentKind.Keyword) matchKeyword(signature, argument, at, match, filled);
    else if (argument.kind === ArgumentKind.DoubleStar) {
      if (signature.paramSpec) match.forwarded.push(argument);
      if (!argument.spreads) spread = argument;
    }
  }
  let missing: Parameter[] | null = null;
  for (let i = 0; i < parameters.length; i++) {
    const parameter = parameters[i];
    if (filled[i] || parameter.hasDefault || parameter.kind === ParameterKind.VarPositional) continue;
    if (spread && parameter.kind !== ParameterKind.PositionalOnly) {
      if (parameter.type !== NEVER) give(match, spread, parameter);
      match.spreadsIntoVariadic ||= parameter.kind === ParameterKind.VarKeyword;
    } else if (parameter.kind !== ParameterKind.VarKeyword) {
      missing ??= [];
      missing.push(parameter);
    }
  }
  if (missing) match.failure ??= { kind: "missing-arguments", at, signature, parameters: missing };
  return match;
}

function give(match: Match, argument: Argument, parameter: Parameter): void {
  match.args.push(argument);
  match.parameters.push(parameter);
}

function matchPositional(
  signature: CallableType,
  args: readonly Argument[],
  at: Span,
  match: Match,
  filled: boolean[],
): void {
  const { parameters } = signature;
  let count = 0;
  while (count < parameters.length && parameters[count].kind <= ParameterKind.Standard) count++;
  const variadic = parameters[count]?.kind === ParameterKind.VarPositional ? parameters[count] : null;
  const packed: Argument[] = [];
  let next = 0;
  let isPositionKnown = true;
  for (const argument of args) {
    if (argument.kind === ArgumentKind.Keyword || argument.kind === ArgumentKind.DoubleStar) continue;
    const isStar = argument.kind === ArgumentKind.Star;
    if (isStar && argument.spreads?.definition.form !== "ParamSpec") {
      // It may supply all the rest. Only what it must supply is checked against it.
      const isAlone = !args.slice(args.indexOf(argument) + 1).some((later) => later.kind === ArgumentKind.Positional);
      for (; next < count && !isNamedIn(args, parameters[next]); next++) {
        filled[next] = true;
        if (isAlone && !parameters[next].hasDefault) give(match, argument, parameters[next]);
      }
      isPositionKnown = count === 0;
      match.spreadsIntoVariadic ||= variadic !== null;
    } else if (!isStar && next < count && isPositionKnown) {
      filled[next] = true;
      give(match, argument, parameters[next++]);
      continue;
    } else if (isStar && signature.paramSpec) {
      // Nothing after `*args: P.args` has a known position.
      next = count;
    }
    if (variadic?.isUnpacked) packed.push(argument);
    else if (variadic && (isStar || isPositionKnown)) give(match, argument, variadic);
    else if (signature.paramSpec) match.forwarded.push(argument);
    else if (!isStar && isPositionKnown) {
      const given = args.filter((one) => one.kind === ArgumentKind.Positional).length;
      match.failure ??= { kind: "too-many-arguments", at: argument.at ?? at, signature, accepted: count, given };
    }
  }
  if (variadic?.isUnpacked) give(match, positional(concatenate(packed.map(shapeOfArgument)), packed[0]?.at), variadic);
}

function shapeOfArgument({ kind, operand, spreads }: Argument): TupleShape {
  if (kind !== ArgumentKind.Star) return fixedShape(operand.type);
  return { items: [spreads?.definition.form === "TypeVarTuple" ? spreads : operand.type], variadic: 0 };
}

function isNamedIn(args: readonly Argument[], parameter: Parameter): boolean {
  return parameter.kind === ParameterKind.Standard && args.some((argument) => argument.name === parameter.name);
}

function matchKeyword(signature: CallableType, argument: Argument, call: Span, match: Match, filled: boolean[]): void {
  const { parameters } = signature;
  const { name } = argument;
  const at = argument.at ?? call;
  for (let i = 0; i < parameters.length; i++) {
    const parameter = parameters[i];
    if (parameter.name !== name) continue;
    if (parameter.kind !== ParameterKind.Standard && parameter.kind !== ParameterKind.KeywordOnly) continue;
    if (filled[i] && !argument.isOptional) match.failure ??= { kind: "duplicate-argument", at, signature, name };
    filled[i] = true;
    give(match, argument, parameter);
    return;
  }
  const last = parameters[parameters.length - 1];
  if (last?.kind === ParameterKind.VarKeyword && !(last.isUnpacked && last.type === NEVER)) give(match, argument, last);
  else if (signature.paramSpec) match.forwarded.push(argument);
  else if (!argument.isOptional) match.failure ??= { kind: "unexpected-keyword", at, signature, name };
}
