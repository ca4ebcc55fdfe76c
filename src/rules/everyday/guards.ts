/** The tests that stand between a read and the place where its variable got a doubtful value. */

import type { Scope } from "../../binding/scope.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import type { Expression, IfNode, NameNode, Span } from "../../syntax/nodes.ts";
import { NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode, forEachChild } from "../../syntax/walk.ts";
import { nodesAround } from "../declarations/inspection.ts";
import { blocksOf, isJump, statementsOf } from "./survey.ts";
import { isOrdering, keysIn } from "./test-subjects.ts";

/** The value that a declaration gives to its whole target, or the default of a parameter. */
export function givenValue({ source, target }: Declaration): Expression | null {
  if (source.kind === SourceKind.Parameter) return source.node.defaultValue;
  return source.kind === SourceKind.Assign && source.node.targets.includes(target) ? source.node.value : null;
}

/** Whether some test between the origin and the read may stand for a test of the value. */
export function isGuarded(read: NameNode, origin: Declaration, scope: Scope): boolean {
  if (origin.source.kind !== SourceKind.Parameter) {
    // The branch that gives `None` is a choice too, which the same test later undoes.
    const chosenBy = nodesAround(origin.target, statementsOf(scope)).flatMap((node) =>
      node.kind === NodeKind.If && !contains(node, read) ? node.branches : [],
    );
    const keys = chosenBy.flatMap(({ test }) => keysIn(test, scope));
    return (
      keys.length > 0 &&
      testsBefore(read, origin.target.end, scope).some((test) => keysIn(test, scope).some((key) => keys.includes(key)))
    );
  }
  // A generator in a test asks about the variable too, although it narrows nothing.
  const asksInGenerator = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Comprehension &&
    findNode(node, (one) => one.kind === NodeKind.Name && one.name === read.name) !== undefined;
  if (testsBefore(read, 0, scope).some((test) => findNode(test, asksInGenerator))) return true;
  // Optional parameters come in groups, or are needed in one mode only.
  return isUnderTestOfParameter(read, scope);
}

/** `owner` is the function whose parameters count. */
export function isUnderTestOfParameter(read: NameNode, scope: Scope, owner?: Scope): boolean {
  const isParameter = (key: string): boolean => {
    const binding = key === read.name ? undefined : scope.lookUp(key.split(".")[0]);
    return binding?.declarations[0]?.source.kind === SourceKind.Parameter && (!owner || binding.scope === owner);
  };
  const iterables = nodesAround(read, statementsOf(scope)).flatMap((node) =>
    node.kind === NodeKind.For ? node.iterable : [],
  );
  const refusals = statementsOf(scope).flatMap((node) =>
    node.kind === NodeKind.If && node.end <= read.start && onlyRefuses(node)
      ? node.branches.map(({ test }) => test)
      : [],
  );
  const choosesMode = (test: Expression): boolean =>
    !refusals.includes(test) &&
    !isOrdering(test) &&
    !(iterables.includes(test) && isRequired(test, scope)) &&
    !isEmptinessOfRequired(test, scope);
  return testsBefore(read, 0, scope).some((test) => choosesMode(test) && keysIn(test, scope).some(isParameter));
}

/** It leaves only by raising, as a check of the other arguments does. */
function onlyRefuses(node: IfNode): boolean {
  return !findNode(node, (inner) => isJump(inner) && inner.kind !== NodeKind.Raise);
}

/** As in `if not items: return`. */
function isEmptinessOfRequired(test: Expression, scope: Scope): boolean {
  if (test.kind === NodeKind.Boolean) return test.operands.every((one) => isEmptinessOfRequired(one, scope));
  return test.kind === NodeKind.Unary && test.operator === "not" && isRequired(test.operand, scope);
}

function isRequired(node: Expression, scope: Scope): boolean {
  const source = node.kind === NodeKind.Name ? scope.lookUp(node.name)?.declarations[0]?.source : undefined;
  return (
    source?.kind === SourceKind.Parameter && source.node.kind <= ParameterKind.Standard && !source.node.defaultValue
  );
}

/** Whether a test, from `start` on, looks at the variable or at any of its attributes before `read` runs. */
export function isAskedAbout(variable: string, read: Span, start: number, scope: Scope): boolean {
  return testsBefore(read, start, scope).some((test) =>
    keysIn(test, scope).some((key) => key.split(".")[0] === variable),
  );
}

/** The tests, from `start` on, that decide whether `read` runs. */
export function testsBefore(read: Span, start: number, scope: Scope): Expression[] {
  const tests: Expression[] = [];
  /** That of a conditional expression runs first, wherever it is written. */
  const ahead: Expression[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.start > read.start || node.kind === NodeKind.FunctionDef) return;
    const decides =
      contains(node, read) ||
      node.kind === NodeKind.Assert ||
      (node.kind === NodeKind.If && alwaysLeavesSomeBranch(node));
    if (decides && node.kind === NodeKind.If) tests.push(...node.branches.map(({ test }) => test));
    else if (decides && node.kind === NodeKind.Conditional && !contains(node.test, read)) ahead.push(node.test);
    else if (decides && "test" in node) tests.push(node.test);
    else if (decides && node.kind === NodeKind.Boolean) tests.push(...node.operands);
    else if (contains(node, read) && node.kind === NodeKind.For) tests.push(node.iterable);
    else if (contains(node, read) && node.kind === NodeKind.Match) tests.push(node.subject);
    // A test inside another `if` settles nothing for the code after it.
    if (decides || node.kind !== NodeKind.If) forEachChild(node, visit);
  };
  statementsOf(scope).forEach(visit);
  return [...tests.filter(({ end }) => end <= read.start), ...ahead].filter((test) => test.start >= start);
}

function alwaysLeavesSomeBranch(node: IfNode): boolean {
  return blocksOf(node).some((block) => block.some(isJump));
}
