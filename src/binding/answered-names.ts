/** A `__getattr__` that answers for a few written names, and raises for every other. */

import { type CompareNode, type Expression, type FunctionDefNode, NodeKind, type Statement } from "../syntax/nodes.ts";

const OPPOSITES = new Map([
  ["!=", "=="],
  ["not in", "in"],
]);

/** Null if it may answer for any name. One that only raises stands in for something else, and counts as that. */
export function answeredNames({ parameters, body }: FunctionDefNode): ReadonlySet<string> | null {
  if (parameters.length !== 2) return null;
  const names = new Set<string>();
  const refusesTheRest = (statements: readonly Statement[]): boolean => {
    const [first, ...rest] = statements;
    if (first?.kind === NodeKind.Raise) return true;
    if (first?.kind === NodeKind.ExpressionStatement)
      return first.value.kind === NodeKind.String && refusesTheRest(rest);
    if (first?.kind !== NodeKind.If) return false;
    const [{ test, body: refusal }] = first.branches;
    if (test.kind === NodeKind.Compare && refusal[0]?.kind === NodeKind.Raise && OPPOSITES.has(test.operators[0])) {
      const others = namesCompared(test, OPPOSITES.get(test.operators[0]), parameters[1].name.name);
      for (const name of others) if (name !== null) names.add(name);
      return !others.includes(null);
    }
    const accepted = first.branches.flatMap((one) => namesAccepted(one.test, parameters[1].name.name));
    for (const name of accepted) if (name !== null) names.add(name);
    return !accepted.includes(null) && refusesTheRest([...first.orElse, ...rest]);
  };
  return refusesTheRest(body.statements) && names.size > 0 ? names : null;
}

/** A null stands for names that are not written out. */
function namesAccepted(test: Expression, parameter: string): (string | null)[] {
  if (test.kind === NodeKind.Boolean && test.operator === "or")
    return test.operands.flatMap((operand) => namesAccepted(operand, parameter));
  return test.kind === NodeKind.Compare ? namesCompared(test, test.operators[0], parameter) : [null];
}

function namesCompared({ operands }: CompareNode, operator: string | undefined, parameter: string): (string | null)[] {
  const [subject, other, third] = operands;
  if (third) return [null];
  if (subject.kind !== NodeKind.Name || subject.name !== parameter) return [null];
  const text = (node: Expression): string | null => (node.kind === NodeKind.String ? node.value : null);
  if (operator === "==") return [text(other)];
  const isDisplay = other.kind === NodeKind.Tuple || other.kind === NodeKind.List || other.kind === NodeKind.Set;
  return operator === "in" && isDisplay ? other.items.map(text) : [null];
}
