/** Whether the default of a parameter is ever used. */

import { type Declaration, isDunder, ScopeKind } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import type { Term } from "../bodies/summary.ts";
import { hasSiteAround, type Site } from "../index/index.ts";
import { FUNCTIONS, NAMES } from "../index/indexes.ts";
import { type FunctionDefinition, functionOf } from "../inference/functions/functions.ts";
import { ArgumentKind, type CallNode, isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { TypeKind } from "../types/type.ts";
import { overridden } from "./hook-parameters.ts";
import { callsOf, isTested } from "./treatment.ts";

/** A default is there to be used, unless every call in sight gives the argument or the signature is not the function's own choice. */
export function isEverOmitted(parameter: Term): boolean {
  const { scope, node: target } = parameter;
  if (!scope.declaration) return true;
  const definition = functionOf(scope.declaration);
  const { name, owner, node } = definition;
  const decorated = definition.type();
  const isAsWritten =
    decorated.kind === TypeKind.Callable && decorated.parameters === definition.signature().parameters;
  if (!isAsWritten && !(decorated.kind === TypeKind.Instance && decorated.payload?.is === "property")) return false;
  const position = node.parameters.findIndex((one) => one.name === target);
  const { kind, name: keyword } = node.parameters[position];
  const before =
    kind === ParameterKind.KeywordOnly
      ? Number.POSITIVE_INFINITY
      : position - (owner && definition.binding !== "static" ? 1 : 0);
  const omits = ({ args }: CallNode): boolean =>
    args.every((one) => one.kind < ArgumentKind.Star && one.name !== keyword.name) &&
    args.filter((one) => one.kind === ArgumentKind.Positional).length <= before;
  // A call on an unknown object may be of a namesake that has no such parameter.
  const lacksIt = ({ item }: Site<Declaration>): boolean =>
    item.scope.kind === ScopeKind.Class &&
    functionOf(item).node.parameters.every((one) => one.name.name !== keyword.name);
  let [isCalled, mayBeOmitted] = [false, false];
  for (const { call, isSure } of callsOf(scope.declaration)) {
    const isOmitted = call.node.kind === NodeKind.Call && omits(call.node);
    if (isOmitted && isSure) return true;
    isCalled = true;
    mayBeOmitted ||= isOmitted;
  }
  if (isCalled) return mayBeOmitted && !hasSiteAround(FUNCTIONS, definition.module, name, lacksIt);
  if (name === "__get__" || (!isDunder(name) && hasGivenSignature(definition))) return false;
  // The syntax demands a default after another, and some authors give every keyword a `None`, needed or not.
  const isOwnChoice =
    !isNoneConstant(node.parameters[position].defaultValue) ||
    node.parameters.every(({ defaultValue }, other) =>
      other < position ? !defaultValue : other === position || !isNoneConstant(defaultValue),
    );
  return isOwnChoice || isTested(parameter, summaryOf(scope));
}

/** It is one of several methods that answer the same calls, or a method that is handed on as a callback. */
function hasGivenSignature({ declaration, module, name, owner }: FunctionDefinition): boolean {
  const isNamesake = ({ item }: Site<Declaration>): boolean =>
    item !== declaration && item.scope.kind === ScopeKind.Class;
  const isHandedOn = ({ item, parent }: Site<SyntaxNode>): boolean =>
    item.kind === NodeKind.Attribute && parent?.kind === NodeKind.Call && parent.callee !== item;
  return (
    owner !== null &&
    (overridden(declaration) !== undefined ||
      hasSiteAround(FUNCTIONS, module, name, isNamesake) ||
      hasSiteAround(NAMES, module, name, isHandedOn))
  );
}
