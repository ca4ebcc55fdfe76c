/** Binds the first parameter of a method to its receiver. */

import { isAssignable } from "../relations/assignable.ts";
import { Solver } from "../relations/solver.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { overloaded } from "../types/build.ts";
import { erase, freeVariables, pairing, substitute, substituteCallable } from "../types/substitute.ts";
import { type CallableType, Contains, type FunctionType, isDynamic, type Type, TypeKind } from "../types/type.ts";

/** Undefined if no signature accepts the receiver. */
export function bindReceiver(method: FunctionType, receiver: Type): FunctionType | undefined {
  if (method.kind === TypeKind.Callable) return bindSignature(method, receiver);
  const bound = method.overloads.flatMap((overload) => bindSignature(overload, receiver) ?? []);
  return bound.length === 0 ? undefined : overloaded(bound);
}

/** The receivers being checked against a protocol, whose members may lead back to the same method. */
const binding: [CallableType["definition"], Type][] = [];

export function bindSignature(method: CallableType, receiver: Type): CallableType | undefined {
  const first = method.parameters[0];
  if (first === undefined) return method.paramSpec ? method.with({ binding: "bound" }) : undefined;
  if (first.kind === ParameterKind.VarPositional) return method.with({ binding: "bound" });
  if (first.kind > ParameterKind.Standard) return undefined;
  const bound = withoutReceiver(method);
  const formal = first.type;
  if (!first.isAnnotated || isDynamic(formal) || formal === receiver) return bound;
  if (binding.some(([definition, other]) => definition === method.definition && other === receiver)) return bound;
  binding.push([method.definition, receiver]);
  try {
    const variables = method.typeParameters;
    if (variables.length === 0 || (formal.contains & Contains.TypeVar) === 0) {
      return isAssignable(receiver, formal) ? bound : undefined;
    }
    const solver = new Solver(variables);
    solver.infer(formal, receiver);
    const by = pairing(variables, solver.solution());
    const unsolved = variables.filter((variable) => by(variable) === undefined);
    const wanted = erase(substitute(formal, by), unsolved);
    // The variables of a class that is named without arguments are still to be solved.
    const fits =
      isAssignable(receiver, wanted) ||
      (receiver.kind === TypeKind.Class && isAssignable(erase(receiver, freeVariables(receiver)), wanted));
    return fits ? substituteCallable(bound, by) : undefined;
  } finally {
    binding.pop();
  }
}

export function withoutReceiver(method: CallableType): CallableType {
  const keeps = method.parameters[0]?.kind === ParameterKind.VarPositional;
  return method.with({ parameters: keeps ? method.parameters : method.parameters.slice(1), binding: "bound" });
}
