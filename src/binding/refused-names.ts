/** A `__getattr__` whose tests of the name show that it raises for one. */

import { type CompareNode, type Expression, type FunctionDefNode, NodeKind, type Statement } from "../syntax/nodes.ts";

/** One that raises without looking at the name stands in for something else, and refuses nothing. */
export function refusesName({ parameters, body }: FunctionDefNode, name: string): boolean {
  const parameter = parameters[1]?.name.name;
  let hasLooked = false;
  const raises = ([first, ...rest]: readonly Statement[]): boolean => {
    if (first?.kind === NodeKind.Raise) return hasLooked;
    if (first?.kind === NodeKind.ExpressionStatement) return first.value.kind === NodeKind.String && raises(rest);
    if (first?.kind !== NodeKind.If) return false;
    for (const { test, body: taken } of first.branches) {
      const truth = truthFor(test, parameter, name);
      if (truth === undefined) return false;
      hasLooked = true;
      if (truth) return raises([...taken, ...rest]);
    }
    return raises([...first.orElse, ...rest]);
  };
  return raises(body.statements);
}

/** Undefined unless the test depends only on the parameter, which holds `name`. */
function truthFor(test: Expression, parameter: string, name: string): boolean | undefined {
  const isAsked = (node: Expression): boolean => node.kind === NodeKind.Name && node.name === parameter;
  switch (test.kind) {
    case NodeKind.Unary: {
      const truth = test.operator === "not" ? truthFor(test.operand, parameter, name) : undefined;
      return truth === undefined ? undefined : !truth;
    }
    case NodeKind.Boolean: {
      const decisive = test.operator === "or";
      const each = test.operands.map((operand) => truthFor(operand, parameter, name));
      if (each.includes(decisive)) return decisive;
      return each.includes(undefined) ? undefined : !decisive;
    }
    case NodeKind.Compare:
      return isAsked(test.operands[0]) ? comparedWith(test, name) : undefined;
    case NodeKind.Call: {
      const { callee, args } = test;
      if (callee.kind !== NodeKind.Attribute || !isAsked(callee.value) || args.length !== 1) return undefined;
      const affixes = stringsIn(args[0].value);
      if (callee.name === "startswith") return affixes?.some((prefix) => name.startsWith(prefix));
      return callee.name === "endswith" ? affixes?.some((suffix) => name.endsWith(suffix)) : undefined;
    }
    default:
      return undefined;
  }
}

function comparedWith({ operators, operands: [, other] }: CompareNode, name: string): boolean | undefined {
  const [operator, another] = operators;
  const isEquality = operator === "==" || operator === "!=";
  const isMembership = operator === "in" || operator === "not in";
  if (another || !(other.kind === NodeKind.String ? isEquality : isMembership)) return undefined;
  const isAmong = stringsIn(other)?.includes(name);
  return isAmong === undefined ? undefined : isAmong === (operator === "==" || operator === "in");
}

function stringsIn(node: Expression): string[] | undefined {
  const isDisplay = node.kind === NodeKind.Tuple || node.kind === NodeKind.List || node.kind === NodeKind.Set;
  const items = isDisplay ? node.items : [node];
  return items.every((item) => item.kind === NodeKind.String) ? items.map(({ value }) => value) : undefined;
}
