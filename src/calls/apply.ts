/** Applies one signature to arguments: solves its type variables, checks each argument, and gives the result. */

import { perAnalysis } from "../query/database.ts";
import { isAssignable, isProtocolForConcrete } from "../relations/assignable.ts";
import { Solver } from "../relations/solver.ts";
import { ArgumentKind, ParameterKind, type Span } from "../syntax/nodes.ts";
import { callable, freshLiteral, instance, strType, tuple } from "../types/build.ts";
import { Variance } from "../types/definitions.ts";
import type { CallFailure } from "../types/findings.ts";
import {
  completeArguments,
  erase,
  freeVariables,
  pairing,
  type Substitution,
  substitute,
} from "../types/substitute.ts";
import {
  ANY_LITERAL,
  type CallableType,
  Contains,
  isDynamic,
  type Type,
  TypeKind,
  type TypeVarType,
} from "../types/type.ts";
import { type Argument, Flexibility } from "./arguments.ts";
import { type Match, matchArguments } from "./match.ts";

export interface Application {
  readonly signature: CallableType;
  readonly match: Match;
  readonly failures: readonly CallFailure[];
  readonly type: Type;
  /** For each type parameter; undefined where the arguments said nothing. */
  readonly solution: readonly (Type | undefined)[];
}

const NONE: readonly never[] = [];

export function applySignature(signature: CallableType, match: Match, at: Span, expected: Type | null): Application {
  if (signature.typeParameters.length === 0) {
    const failures = check(signature, match, at, null);
    return { signature, match, failures, type: softened(signature, expected), solution: NONE };
  }
  const solver = new Solver(signature.typeParameters);
  if (expected && signature.returns) solver.infer(signature.returns, expected, Variance.Contravariant);
  inferFromArguments(solver, match, expected !== null);
  const solution = solver.solution();
  const variables = signature.typeParameters;
  const isWhole = !solution.includes(undefined);
  const by = pairing(variables, isWhole ? solution : completeArguments(variables, solution));
  const failures = check(signature, match, at, by);
  const open = [...solver.borrowed];
  const returns = signature.returnType;
  // What no argument solved, the returned callable's own arguments may: a decorator factory is generic.
  if (!isWhole && returns.kind === TypeKind.Callable) {
    const taken = freeVariables(returns.with({ returns: null }));
    open.push(...variables.filter((variable, index) => !solution[index] && taken.includes(variable)));
  }
  const kept = (variable: TypeVarType): boolean => open.includes(variable) && !solution[variables.indexOf(variable)];
  let type = substitute(returns, open.length === 0 ? by : (variable) => (kept(variable) ? undefined : by(variable)));
  const list = signature.paramSpec && variables.includes(signature.paramSpec) ? by(signature.paramSpec) : undefined;
  if (list && failures.length === 0) {
    const forwarded = applyForwarded(list, type, open, match, at, signature);
    return { signature, match, failures: forwarded.failures, type: forwarded.type, solution };
  }
  if (open.length > 0) type = generalise(type, open);
  return { signature, match, failures, type, solution };
}

const freshLiteralString = perAnalysis(() => freshLiteral(strType().cls, ANY_LITERAL));

/** What a function in a stub makes of literals is a `LiteralString` only where one is wanted. */
function softened({ returnType, definition }: CallableType, expected: Type | null): Type {
  if (!definition?.module.isStub || returnType.kind !== TypeKind.Instance || expected) return returnType;
  const soft = freshLiteralString();
  if (returnType === soft.regular) return soft;
  if (returnType.args[0] !== soft.regular) return returnType;
  const { shape } = returnType;
  return shape
    ? tuple(
        shape.items.map((item) => (item === soft.regular ? soft : item)),
        shape.variadic,
      )
    : instance(returnType.cls, returnType.args.with(0, strType()));
}

function generalise(type: Type, variables: readonly TypeVarType[]): Type {
  if (type.kind !== TypeKind.Callable) return erase(type, variables);
  const used = freeVariables(type).filter((variable) => variables.includes(variable));
  return used.length === 0 ? type : type.with({ typeParameters: [...type.typeParameters, ...used] });
}

/** Calls the parameters that a `ParamSpec` captured with the arguments that were left for it. */
function applyForwarded(
  list: Type,
  returns: Type,
  open: TypeVarType[],
  match: Match,
  at: Span,
  outer: CallableType,
): Application {
  const { definition } = outer;
  const inner =
    list.kind === TypeKind.Callable
      ? list.with({ returns, typeParameters: open, definition })
      : callable([], returns, { paramSpec: list.kind === TypeKind.TypeVar ? list : null, definition });
  return applySignature(inner, matchArguments(inner, match.forwarded, at), at, null);
}

/** Callables come last, as what they take is learnt from the other arguments. */
function inferFromArguments(solver: Solver, match: Match, isGuided: boolean): void {
  const { args, parameters } = match;
  const guide = isGuided ? solver.partial() : null;
  let later: number[] | null = null;
  for (let i = 0; i < args.length; i++) {
    const formal = parameters[i].type;
    if ((formal.contains & Contains.TypeVar) === 0) continue;
    const { operand } = args[i];
    if (
      operand.flexibility === Flexibility.Lambda ||
      (formal.kind !== TypeKind.TypeVar && dependsOnCaller(operand.type))
    ) {
      later ??= [];
      later.push(i);
      continue;
    }
    solver.isFlexible = operand.flexibility === Flexibility.Display;
    const isForm = formal.kind === TypeKind.Instance && formal.payload?.is === "TypeForm";
    const by = guide ?? (isForm ? solver.partial() : null);
    solver.infer(formal, by ? operand.typeFor(substitute(formal, by)) : operand.type);
  }
  solver.isFlexible = false;
  for (const i of later ?? NONE) {
    const formal = parameters[i].type;
    const { operand } = args[i];
    const isLambda = operand.flexibility === Flexibility.Lambda;
    solver.infer(formal, isLambda ? operand.typeFor(substitute(formal, solver.partial())) : operand.type);
  }
}

function dependsOnCaller(type: Type): boolean {
  if (type.kind === TypeKind.Callable) return type.typeParameters.length > 0;
  return type.kind === TypeKind.Overloaded || type.kind === TypeKind.Class;
}

function check(signature: CallableType, match: Match, at: Span, by: Substitution | null): readonly CallFailure[] {
  if (match.failure) return [match.failure];
  let failures: CallFailure[] | null = null;
  const { args, parameters } = match;
  for (let i = 0; i < args.length; i++) {
    const parameter = parameters[i];
    const expected = by ? substitute(parameter.type, by) : parameter.type;
    if (isDynamic(expected)) continue;
    const argument = args[i];
    const actual = argument.operand.typeFor(expected);
    if (isAssignable(actual, expected) && !isProtocolForConcrete(actual, parameter.type)) continue;
    if (failures?.some((failure) => failure.at === argument.at)) continue;
    failures ??= [];
    failures.push({ kind: "argument-type", at: argument.at ?? at, signature, parameter, actual, expected });
  }
  const { paramSpec } = signature;
  if (failures || !paramSpec || signature.typeParameters.includes(paramSpec)) return failures ?? NONE;
  return forwardsExactly(match, paramSpec) ? NONE : [{ kind: "param-spec-arguments", at, signature }];
}

/** A `ParamSpec` that is not solved takes only its own `*args` and `**kwargs`, after the rest by position. */
function forwardsExactly({ forwarded, args, parameters }: Match, paramSpec: TypeVarType): boolean {
  const isOwn = (argument: Argument | undefined, kind: ArgumentKind): boolean =>
    argument?.kind === kind &&
    (argument.spreads === paramSpec || (!argument.spreads && isDynamic(argument.operand.type)));
  const isNamed = args.some(
    (one, index) => one.kind === ArgumentKind.Keyword && parameters[index].kind === ParameterKind.Standard,
  );
  return (
    !isNamed &&
    forwarded.length === 2 &&
    isOwn(forwarded[0], ArgumentKind.Star) &&
    isOwn(forwarded[1], ArgumentKind.DoubleStar)
  );
}
