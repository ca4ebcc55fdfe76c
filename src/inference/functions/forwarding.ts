/** Unannotated decorators that leave the parameters of a function as they are. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Binding, type Declaration, SourceKind } from "../../binding/scope.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode, Expression, ParameterNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { functionOf } from "./functions.ts";

/** `same` returns the function itself. `forwarding` returns a wrapper that hands its arguments on untouched. */
type Effect = "same" | "forwarding" | null;

/** What an unannotated decorator makes of `decorated`. */
export function throughPlainDecorator(decorator: Type, decorated: Type): Type {
  const declaration =
    decorator.kind === TypeKind.Callable && !decorator.definition?.owner ? decorator.definition?.declaration : null;
  if (!declaration || decorated.kind !== TypeKind.Callable || decorator.kind !== TypeKind.Callable) return UNKNOWN;
  const isItself = !(functionOf(declaration).flags & FunctionFlag.Wrapped) && !declaration.scope.file.isStub;
  const effect = isItself ? effectOf(declaration) : null;
  if (effect === null) return UNKNOWN;
  return effect === "same" ? decorated : decorated.with({ returns: UNKNOWN });
}

const effectOf = memoised((decorator: Declaration): Effect => {
  const scope = bodyScope(decorator);
  const { returns, stores, end, calls } = scope.execution;
  const [first] = functionOf(decorator).node.parameters;
  const given = first && first.kind <= ParameterKind.Standard ? scope.bindings.get(first.name.name) : undefined;
  // Whatever is stored on either function is an attribute that no signature shows.
  const setsAttribute =
    stores.some(({ target }) => target.kind === NodeKind.Attribute) ||
    calls.some(({ callee }) => originOf(callee, scope) === "setattr");
  if (given?.declarations.length !== 1 || returns.length !== 1 || end.id !== 0 || setsAttribute) return null;
  const { value } = returns[0];
  const returned = value?.kind === NodeKind.Name ? scope.bindings.get(value.name) : undefined;
  if (returned === given) return "same";
  const [wrapper] = returned?.declarations.length === 1 ? returned.declarations : [];
  return wrapper && forwardsTo(given, wrapper) ? "forwarding" : null;
});

function forwardsTo(wrapped: Binding, wrapper: Declaration): boolean {
  if (wrapper.source.kind !== SourceKind.Function) return false;
  const { parameters, decorators } = wrapper.source.node;
  const onlyCopies = (node: Expression): boolean =>
    node.kind === NodeKind.Call && originOf(node.callee, wrapper.scope) === "functools.wraps";
  if (
    !decorators.every(onlyCopies) ||
    parameters.at(-1)?.kind !== ParameterKind.VarKeyword ||
    parameters.at(-2)?.kind !== ParameterKind.VarPositional
  )
    return false;
  const scope = bodyScope(wrapper);
  const calls = scope.execution.calls.filter(
    ({ callee }) => callee.kind === NodeKind.Name && scope.lookUp(callee.name) === wrapped,
  );
  const mirrors = ({ args }: CallNode): boolean =>
    args.length === parameters.length &&
    args.every(
      ({ kind, value }, index) =>
        kind !== ArgumentKind.Keyword && value.kind === NodeKind.Name && value.name === parameters[index].name.name,
    );
  return (
    calls.length > 0 && calls.every(mirrors) && parameters.every((one) => !one.defaultValue && isUntouched(one, scope))
  );
}

/** A wrapper may rebind a parameter, or take keywords of its own out of `kwargs`. */
function isUntouched({ name: { name }, kind }: ParameterNode, { bindings, execution }: Scope): boolean {
  if (bindings.get(name)?.declarations.length !== 1) return false;
  if (kind !== ParameterKind.VarKeyword) return true;
  const isIt = (node: Expression): boolean => node.kind === NodeKind.Name && node.name === name;
  const isChangedBy = ({ callee, args }: CallNode): boolean =>
    (callee.kind === NodeKind.Attribute && isIt(callee.value)) ||
    args.some((one) => one.kind !== ArgumentKind.DoubleStar && isIt(one.value));
  return (
    !execution.calls.some(isChangedBy) &&
    !execution.stores.some(({ target }) => target.kind === NodeKind.Subscript && isIt(target.value))
  );
}
