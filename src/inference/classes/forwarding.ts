/** Whether a hook hands what it is given on to the next one, untouched. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";

/** The one call of `super().name(...)`, if it is given the `**` parameter and nothing else uses that. */
export function forwardingCall(definition: Declaration): CallNode | null {
  const { source } = definition;
  if (source.kind !== SourceKind.Function) return null;
  const { node } = source;
  const rest = node.parameters.find(({ kind }) => kind === ParameterKind.VarKeyword)?.name.name;
  if (rest === undefined) return null;
  const { calls } = bodyScope(definition).execution;
  const isRest = (one: SyntaxNode): boolean => one.kind === NodeKind.Name && one.name === rest;
  const passing = calls.filter(({ args }) =>
    args.some(({ kind, value }) => kind === ArgumentKind.DoubleStar && isRest(value)),
  );
  const [call] = passing;
  if (!call || countNodes(node.body.statements, isRest) !== 1) return null;
  return callsSuper(call, node.name.name) ? call : null;
}

export function callsSuper({ callee }: CallNode, method: string): boolean {
  if (callee.kind !== NodeKind.Attribute || callee.name !== method || callee.value.kind !== NodeKind.Call) return false;
  return callee.value.callee.kind === NodeKind.Name && callee.value.callee.name === "super";
}

export function countNodes(roots: readonly SyntaxNode[], matches: (node: SyntaxNode) => boolean): number {
  let count = 0;
  const visit = (node: SyntaxNode): void => {
    if (matches(node)) count++;
    forEachChild(node, visit);
  };
  roots.forEach(visit);
  return count;
}
