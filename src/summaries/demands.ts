/** What a test demands of a function's parameters, and whether the arguments of a call meet that. */

import { type Scope, SourceKind } from "../binding/scope.ts";
import { type Expression, isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { findNode, type SyntaxNode } from "../syntax/walk.ts";
import { type Demand, type Effect, type Given, NO_ARGUMENTS, type SummaryParameter } from "./summary.ts";

/**
 * Whoever calls the first function chooses an `input`. Its own tests may find a `required` one empty, but what it passes
 * that on to is taken to get a value, as it is where the argument is computed and so null.
 */
export type Argument = Exclude<Given, object> | "input" | "required";
export type Arguments = ReadonlyMap<string, Argument>;

function parameterNamedBy(node: SyntaxNode, scope: Scope): string | null {
  const declarations = node.kind === NodeKind.Name ? scope.bindings.get(node.name)?.declarations : undefined;
  const source = declarations?.length === 1 ? declarations[0].source : null;
  return source?.kind === SourceKind.Parameter ? source.node.name.name : null;
}

export function givenBy(node: Expression | null, scope: Scope | null): Given {
  const truth = (isTrue: boolean): Given => (isTrue ? "true" : "false");
  switch (node?.kind) {
    case NodeKind.Constant:
      return node.value === "None" ? "none" : truth(node.value !== "False");
    case NodeKind.String:
      return truth(node.value !== "");
    case NodeKind.Number:
      return truth(Number(node.value) !== 0);
    case NodeKind.List:
    case NodeKind.Tuple:
      return node.items.length === 0 ? "false" : null;
    case NodeKind.Dict:
      return node.entries.length === 0 ? "false" : null;
    default: {
      const parameter = node && scope && parameterNamedBy(node, scope);
      return parameter ? { parameter } : null;
    }
  }
}

/** All of them hold where the test comes out as `side`. */
export function demandsOf(test: Expression, side: boolean, scope: Scope): Demand[] {
  if (test.kind === NodeKind.Unary && test.operator === "not") return demandsOf(test.operand, !side, scope);
  if (test.kind === NodeKind.Boolean && (test.operator === "and") === side)
    return test.operands.flatMap((operand) => demandsOf(operand, side, scope));
  const isNoneTest = test.kind === NodeKind.Compare && test.operands.length === 2 && isNoneConstant(test.operands[1]);
  const parameter = parameterNamedBy(isNoneTest ? test.operands[0] : test, scope);
  if (parameter === null) return otherDemands(test, scope);
  if (!isNoneTest) return [{ parameter, is: side ? "true" : "false" }];
  return [{ parameter, is: ["is", "=="].includes(test.operators[0]) === side ? "none" : "not-none" }];
}

export function otherDemands(node: Expression, scope: Scope): Demand[] {
  const demands: Demand[] = [];
  findNode(node, (inner) => {
    const parameter = parameterNamedBy(inner, scope);
    if (parameter !== null) demands.push({ parameter, is: "other" });
    return false;
  });
  return demands.length > 0 ? demands : [{ parameter: null, is: "other" }];
}

/** From best to worst. `Possible` has a witness: the author wrote the test, and nothing here settles it. */
export enum Verdict {
  Met,
  Possible,
  Doubtful,
  Refuted,
}

export function verdictOn(demands: readonly Demand[], given: Arguments): Verdict {
  return Math.max(Verdict.Met, ...demands.map((demand) => verdictOnOne(demand, given)));
}

function verdictOnOne({ parameter, is }: Demand, given: Arguments): Verdict {
  const value = parameter === null ? undefined : given.get(parameter);
  if (value === undefined || value === "input" || value === "required") return Verdict.Possible;
  // A caller that computes an argument seldom means the branch for its absence.
  if (value === null && is === "other") return Verdict.Possible;
  if (value === null) return is === "none" || is === "false" ? Verdict.Doubtful : Verdict.Met;
  if (is === "other") return Verdict.Doubtful;
  const isMet = is === "not-none" ? value !== "none" : is === "false" ? value !== "true" : value === is;
  return isMet ? Verdict.Met : Verdict.Refuted;
}

/** What a method's parameters hold, past the receiver, when `through` leads to it. */
export function boundArguments(through: Effect, parameters: readonly SummaryParameter[], outer: Arguments): Arguments {
  const resolved = (value: Given | undefined): Argument => {
    const given = typeof value === "object" && value !== null ? outer.get(value.parameter) : value;
    return given === "required" ? null : (given ?? null);
  };
  const { shape, values = [] } =
    through.is === "call"
      ? through
      : { shape: { ...NO_ARGUMENTS, positional: 1 }, values: [through.is === "write" ? through.value : null] };
  const spreads = [shape.star, shape.doubleStar];
  const argumentFor = ({ name, kind, byDefault }: SummaryParameter, index: number): Argument => {
    if (kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword) return null;
    if (kind <= ParameterKind.Standard && index < shape.positional) return resolved(values[index]);
    const keyword = shape.keywords.indexOf(name);
    if (keyword >= 0) return resolved(values[shape.positional + keyword]);
    return spreads.includes("other") ? null : spreads.includes("own") ? "input" : resolved(byDefault);
  };
  return new Map(parameters.slice(1).map((one, index) => [one.name, argumentFor(one, index)]));
}

export function outsideArguments(parameters: readonly SummaryParameter[]): Arguments {
  const mayBeAbsent = ({ byDefault }: SummaryParameter): boolean => byDefault === "none" || byDefault === "false";
  return new Map(parameters.map((one) => [one.name, mayBeAbsent(one) ? "input" : "required"]));
}
