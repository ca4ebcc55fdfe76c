/** Solves the variables of a generic function or class for the type that it is to stand in for. */

import { unknownArgument } from "../types/build.ts";
import { Variance } from "../types/definitions.ts";
import { substituteCallable } from "../types/substitute.ts";
import { type CallableType, type InstanceType, isDynamic, NEVER, type Type } from "../types/type.ts";
import { ParameterGroups, pairParameters } from "./signatures.ts";
import { remainingParameters, Solver } from "./solver.ts";

export function solveAgainst(generic: CallableType, target: CallableType): (Type | undefined)[] {
  const solver = new Solver(generic.typeParameters);
  const visit = (taken: Type, given: Type): boolean => {
    if (!target.isGradual || !isDynamic(given)) solver.infer(taken, given);
    return true;
  };
  const isOpen = generic.paramSpec !== null && generic.typeParameters.includes(generic.paramSpec);
  pairParameters(generic.with({ paramSpec: null }), target.with({ paramSpec: null }), visit, "by-position");
  if (isOpen && generic.paramSpec) {
    solver.infer(
      generic.paramSpec,
      remainingParameters(target, new ParameterGroups(generic.parameters)),
      Variance.Invariant,
    );
  }
  const wanted = target.returns;
  if (generic.returns && wanted && !isDynamic(wanted) && wanted !== NEVER) {
    solver.infer(generic.returns, wanted, Variance.Contravariant);
  }
  return solver.solution();
}

/** `generic` with its variables solved so that it may stand for `target`. */
export function instantiateFor(generic: CallableType, target: CallableType): CallableType {
  const solution = solveAgainst(generic, target);
  return substituteCallable(generic, (variable) => {
    const index = generic.typeParameters.indexOf(variable);
    return index < 0 ? undefined : (solution[index] ?? unknownArgument(variable));
  });
}

/** The instance of the generic class of `own` that `expected` asks for; an argument is undefined if it is free. */
export function argumentsFor(own: InstanceType, expected: Type): (Type | undefined)[] {
  const solver = new Solver(own.cls.typeParameters);
  solver.isFromAbove = true;
  solver.infer(own, expected, Variance.Contravariant);
  return solver.solution();
}
