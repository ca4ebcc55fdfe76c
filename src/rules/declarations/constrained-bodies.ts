/** The body of a function with a constrained type variable must work for each of the constraints. */

import { bodyScope } from "../../binding/bind.ts";
import type { Context } from "../../inference/context.ts";
import { FlowState } from "../../inference/flow/flow-state.ts";
import { isReachableByTypes } from "../../inference/flow/reachability.ts";
import { BodyWalker } from "../../inference/flow/statements.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { program } from "../../inference/program.ts";
import type { Span } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { Finding } from "../../types/findings.ts";
import type { Substitution } from "../../types/substitute.ts";
import { freeVariables, pairing } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { Contains } from "../../types/type.ts";

const MAX_VARIABLES = 2;

/** What the ordinary check lets through, because it is enough there that one constraint fits. */
const RECHECKED: ReadonlySet<Finding["kind"]> = new Set(["bad-operands", "bad-call", "no-overload", "mismatch"]);

/** After the ordinary check of the body, whose findings it adds to and takes from. */
export function checkConstrainedBody(definition: FunctionDefinition, context: Context): void {
  const signature = definition.signature();
  if (!(signature.contains & Contains.TypeVar) || context.scope.file.isStub) return;
  const variables = freeVariables(signature.with({ typeParameters: [] })).filter(
    ({ definition }) => definition.constraints().length > 0,
  );
  if (variables.length === 0 || variables.length > MAX_VARIABLES) return;
  const choices = variables.reduce<Type[][]>(
    (rows, variable) => rows.flatMap((row) => variable.definition.constraints().map((one) => [...row, one])),
    [[]],
  );
  const all = choices.flatMap((choice) => findingsFor(definition, pairing(variables, choice), context));
  const usual = new Set(findingsFor(definition, () => undefined, context).map(({ at }) => at.start));
  const findings = context.findings ?? [];
  // What works for each constraint in turn is sound, though no one overload takes them all.
  const isSound = ({ kind, at }: Finding): boolean =>
    RECHECKED.has(kind) &&
    usual.has(at.start) &&
    contains(definition.node, at) &&
    all.every((one) => one.at.start !== at.start);
  for (let index = findings.length - 1; index >= 0; index--) if (isSound(findings[index])) findings.splice(index, 1);
  for (const finding of all.filter(isConcrete)) {
    if (!usual.has(finding.at.start)) findings.push(finding);
    usual.add(finding.at.start);
  }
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
