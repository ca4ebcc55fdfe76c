/** The body of a function with a constrained type variable must work for each of the constraints. */

import { bodyScope } from "../../binding/bind.ts";
import type { Context } from "../../inference/context.ts";
import { FlowState } from "../../inference/flow/flow-state.ts";
import { isReachableByTypes } from "../../inference/flow/reachability.ts";
import { BodyWalker } from "../../inference/flow/statements.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { program } from "../../inference/program.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Finding } from "../../types/findings.ts";
import type { Substitution } from "../../types/substitute.ts";
import { freeVariables, pairing } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { Contains } from "../../types/type.ts";
import type { Inspection } from "./inspection.ts";

const MAX_VARIABLES = 2;

/** What the ordinary check lets through, because it is enough there that one constraint fits. */
const RECHECKED: ReadonlySet<Finding["kind"]> = new Set(["bad-operands", "bad-call", "no-overload", "mismatch"]);

export function checkConstrainedBody(definition: FunctionDefinition, inspection: Inspection): void {
  const signature = definition.signature();
  if (!(signature.contains & Contains.TypeVar) || inspection.isStub) return;
  const variables = freeVariables(signature.with({ typeParameters: [] })).filter(
    ({ definition }) => definition.constraints().length > 0,
  );
  if (variables.length === 0 || variables.length > MAX_VARIABLES) return;
  const choices = variables.reduce<Type[][]>(
    (rows, variable) => rows.flatMap((row) => variable.definition.constraints().map((one) => [...row, one])),
    [[]],
  );
  const byPlace = new Map<number, Finding>();
  for (const choice of choices)
    for (const finding of findingsFor(definition, pairing(variables, choice), inspection.context))
      if (isConcrete(finding) && !byPlace.has(finding.at.start)) byPlace.set(finding.at.start, finding);
  const usual = new Set(findingsFor(definition, () => undefined, inspection.context).map(({ at }) => at.start));
  for (const [start, finding] of byPlace) if (!usual.has(start)) inspection.context.report(finding);
}

function findingsFor(definition: FunctionDefinition, by: Substitution, outer: Context): Finding[] {
  const scope = bodyScope(definition.declaration);
  const state = FlowState.apart(scope.execution, outer.state);
  state.constraints = by;
  const all: Finding[] = [];
  const dead: Span[] = [];
  const { observer } = program();
  program().observer = null;
  new BodyWalker(state, all, (statement, context) => {
    if (!isReachableByTypes(scope.file.flows[statement.flow], context)) dead.push(statement);
  }).block(definition.node.body.statements);
  program().observer = observer;
  const isLive = ({ at }: Finding): boolean => !dead.some(({ start, end }) => start <= at.start && at.end <= end);
  return all.filter((finding) => RECHECKED.has(finding.kind) && isLive(finding));
}

/** A variable that is left in one of these comes from outside the body, where it stands for the same constraint. */
function isConcrete(finding: Finding): boolean {
  return !typesIn(finding).some((type) => type.contains & Contains.TypeVar);
}
function typesIn(finding: Finding): readonly Type[] {
  switch (finding.kind) {
    case "bad-operands":
      return finding.operands;
    case "mismatch":
      return [finding.actual, finding.expected];
    case "no-overload":
      return finding.given.map(({ type }) => type);
    case "bad-call":
      return finding.failure.kind === "argument-type" ? [finding.failure.actual, finding.failure.expected] : [];
    default:
      return [];
  }
}
