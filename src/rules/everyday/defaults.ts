/** Defaults that never take effect, because whatever calls the function gives the argument. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { evaluateIn } from "../../inference/context.ts";
import { decoratorParts } from "../../inference/functions/decorators.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { followBody } from "../../inference/program.ts";
import type { CallNode, Expression, Statement } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { TypeKind } from "../../types/type.ts";

export function isAlwaysGiven(parameter: Declaration): boolean {
  const { source, scope } = parameter;
  if (source.kind !== SourceKind.Parameter || scope.declaration?.source.kind !== SourceKind.Function) return false;
  const { declaration } = scope;
  const { parameters, decorators } = scope.declaration.source.node;
  const slot = {
    name: source.node.name.name,
    position: source.node.kind <= ParameterKind.Standard ? parameters.indexOf(source.node) : -1,
  };
  return decorators.some((node) => decoratorGives(node, slot, declaration.scope)) || dispatcherGives(declaration, slot);
}

interface Slot {
  readonly name: string;
  /** Negative if it is passed only by name. */
  readonly position: number;
}

function argumentFor({ args }: CallNode, { name, position }: Slot): Expression | undefined {
  const named = args.find((one) => one.kind === ArgumentKind.Keyword && one.name === name);
  const isInPlace = args.slice(0, position + 1).every(({ kind }) => kind === ArgumentKind.Positional);
  return (named ?? (isInPlace ? args[position] : undefined))?.value;
}

function decoratorGives(decorator: Expression, slot: Slot, scope: Scope): boolean {
  const { callee } = evaluateIn(scope, (context) => decoratorParts(decorator, context));
  const declaration = callee.kind === TypeKind.Callable ? callee.definition?.declaration : null;
  if (!declaration || declaration.scope.file.isStub) return false;
  return scopesInside(followBody(declaration)).some((wrapper) => wrapperGives(wrapper, slot));
}

function scopesInside({ execution }: Scope): Scope[] {
  return execution.definitions
    .filter(({ source }) => source.kind === SourceKind.Function)
    .map((inner) => bodyScope(inner))
    .flatMap((inner) => [inner, ...scopesInside(inner)]);
}

/** Whether it calls the function that it was made for with a value of its own, and not one that it only hands on. */
function wrapperGives(wrapper: Scope, slot: Slot): boolean {
  const takerOf = (node: Expression): Scope | null => {
    const binding = node.kind === NodeKind.Name ? wrapper.lookUp(node.name) : undefined;
    return binding?.declarations.every(({ source }) => source.kind === SourceKind.Parameter) ? binding.scope : null;
  };
  return wrapper.execution.calls.some((call) => {
    const maker = takerOf(call.callee);
    const value = maker && maker !== wrapper ? argumentFor(call, slot) : undefined;
    return value !== undefined && takerOf(value) !== wrapper;
  });
}

/** An override has to keep the defaults of its base, so the calls in its module say more than its signature does. */
function dispatcherGives(method: Declaration, slot: Slot): boolean {
  const { owner, name } = functionOf(method);
  const inherited = owner && findInClass(owner, name, owner)?.declarations[0]?.source;
  if (inherited?.kind !== SourceKind.Function || name.startsWith("__")) return false;
  if (!inherited.node.parameters.some((one) => one.name.name === slot.name && one.defaultValue)) return false;
  const afterReceiver = { ...slot, position: Math.max(slot.position - 1, -1) };
  const calls = methodCalls(name, method.scope.file.tree.statements).filter(
    // A call through `super()` only hands on what some other call gave.
    ({ callee }) => !isThroughSuper(callee, method.scope),
  );
  return calls.length > 0 && calls.every((call) => argumentFor(call, afterReceiver));
}

function isThroughSuper(callee: Expression, scope: Scope): boolean {
  const owner = callee.kind === NodeKind.Attribute ? callee.value : null;
  return owner?.kind === NodeKind.Call && originOf(owner.callee, scope) === "super";
}

function methodCalls(name: string, statements: readonly Statement[]): CallNode[] {
  const calls: CallNode[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute && node.callee.name === name)
      calls.push(node);
    forEachChild(node, visit);
  };
  statements.forEach(visit);
  return calls;
}
