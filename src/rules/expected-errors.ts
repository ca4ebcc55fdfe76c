/** Code that is written to meet an error. */

import { onlyTidiesUp } from "../binding/handlers.ts";
import { originOf } from "../binding/origins.ts";
import type { Scope } from "../binding/scope.ts";
import { caughtNames } from "../inference/flow/statements.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf } from "../query/modules.ts";
import { type ArgumentNode, type Expression, NodeKind, type Span } from "../syntax/nodes.ts";
import { contains, holds } from "../syntax/spans.ts";
import { findNode, nodesAround, type SyntaxNode } from "../syntax/walk.ts";

const BROAD_ERRORS = ["Exception", "BaseException"];
const NARROWER_ERRORS = new Map([["NameError", "UnboundLocalError"]]);

/** The code around it provides for the error, by its name or with all others. */
export function isErrorExpected(error: string, at: Span, module: SourceModule): boolean {
  return isAnyNamed([error, NARROWER_ERRORS.get(error) ?? error, ...BROAD_ERRORS], at, module);
}

/** The code around it names that very exception. */
export function isErrorNamed(error: string, at: Span, module: SourceModule): boolean {
  return isAnyNamed([error], at, module);
}

/** Whether a `try` catches one of them, or a context manager is given it, as `suppress` and `raises` are. */
function isAnyNamed(errors: readonly string[], at: Span, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const isNamed = (node: Expression | null): boolean => caughtNames(node, scope).some((name) => errors.includes(name));
  const around = nodesAround(at, module.tree.statements);
  if (isGivenToDecorator(errors, around, scope)) return true;
  const inBody = around.slice(around.findLastIndex(({ kind }) => kind === NodeKind.FunctionDef) + 1);
  return inBody.some((node) => {
    if (node.kind === NodeKind.Try)
      return holds(node.body, at) && node.handlers.some((one) => isNamed(one.type) && !onlyTidiesUp(one, scope));
    if (node.kind !== NodeKind.With || !holds(node.body, at)) return false;
    return node.items.some(
      ({ manager }) => manager.kind === NodeKind.Call && manager.args.some(({ value }) => isNamed(value)),
    );
  });
}

/** The function around the place is declared to fail, as under `@raises(KeyError)`. */
export function isFailureDeclared(error: string, at: Span, module: SourceModule): boolean {
  return isGivenToDecorator([error], nodesAround(at, module.tree.statements), fileOf(module).scope);
}

function isGivenToDecorator(errors: readonly string[], around: readonly SyntaxNode[], scope: Scope): boolean {
  const decorators = around.findLast((node) => node.kind === NodeKind.FunctionDef)?.decorators ?? [];
  const isNamed = ({ value }: ArgumentNode): boolean =>
    caughtNames(value, scope).some((name) => errors.includes(name) && !BROAD_ERRORS.includes(name));
  return decorators.some((one) => one.kind === NodeKind.Call && one.args.some(isNamed));
}

/** It is the second try after a `TypeError`, or stands under a comparison of a library's version. */
export function isForOtherVersion(at: Span, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const comparesVersion = (node: SyntaxNode): boolean => {
    if (node.kind !== NodeKind.Compare || !"<>".includes(node.operators[0][0])) return false;
    const [subject, other] = node.operands;
    const isNumbered = other.kind === NodeKind.Tuple && other.items[0]?.kind === NodeKind.Number;
    const origin = originOf(subject.kind === NodeKind.Subscript ? subject.value : subject, scope);
    return isNumbered && origin?.includes(".") === true && !origin.startsWith("sys.");
  };
  return nodesAround(at, module.tree.statements).some((node) => {
    if (node.kind === NodeKind.If)
      return node.branches.some(({ test }) => !contains(test, at) && findNode(test, comparesVersion));
    return (
      node.kind === NodeKind.Try &&
      node.handlers.some(
        (one) => contains(one, at) && one.type !== null && caughtNames(one.type, scope).includes("TypeError"),
      )
    );
  });
}

/** A name that stands by itself under a handler asks whether it has a value. */
export function isProbe(name: Span, module: SourceModule): boolean {
  const statement = nodesAround(name, module.tree.statements).at(-2);
  return statement?.kind === NodeKind.ExpressionStatement && isErrorExpected("NameError", name, module);
}
