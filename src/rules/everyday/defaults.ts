/** Defaults that never take effect, because whatever calls the function gives the argument. */

import { bodyScope, everyExecution } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { evaluateIn } from "../../inference/context.ts";
import { decoratorParts, knownNameOf } from "../../inference/functions/decorators.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { CallNode, Expression, Statement } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";

export function isAlwaysGiven(parameter: Declaration): boolean {
  const { source, scope } = parameter;
  if (source.kind !== SourceKind.Parameter || scope.declaration?.source.kind !== SourceKind.Function) return false;
  // No ordinary caller knows of a private parameter.
  if (source.node.name.name.startsWith("__") && source.node.kind === ParameterKind.KeywordOnly) return true;
  const { declaration } = scope;
  const { parameters } = scope.declaration.source.node;
  const slot = {
    name: source.node.name.name,
    position: source.node.kind <= ParameterKind.Standard ? parameters.indexOf(source.node) : -1,
  };
  return decoratorMayGive(declaration, slot) || dispatcherGives(declaration, slot) || callersGive(declaration, slot);
}

/** Whether a decorator stands between the function and its callers, and is not seen to leave the argument to them. */
function decoratorMayGive(definition: Declaration, slot: Slot): boolean {
  const { source, scope } = definition;
  if (source.kind !== SourceKind.Function || source.node.decorators.length === 0) return false;
  const isHarmless = (decorator: Expression): boolean => {
    const { callee } = evaluateIn(scope, (context) => decoratorParts(decorator, context));
    const isAccessor = decorator.kind === NodeKind.Attribute && decorator.name === "setter";
    const knownAs = knownNameOf(callee);
    return isAccessor || (knownAs !== "" && !knownAs.startsWith("unittest.")) || isSeenToLeave(callee, slot);
  };
  if (source.node.decorators.every(isHarmless)) return false;
  const decorated = functionOf(definition).type();
  return decorated.kind !== TypeKind.Callable || decorated.parameters !== functionOf(definition).signature().parameters;
}

function isSeenToLeave(decorator: Type, slot: Slot): boolean {
  const declaration = decorator.kind === TypeKind.Callable ? decorator.definition?.declaration : null;
  if (!declaration || declaration.scope.file.isStub) return false;
  const verdicts = scopesInside(bodyScope(declaration)).flatMap((wrapper) => whetherEachCallGives(wrapper, slot));
  return verdicts.length > 0 && !verdicts.includes(true);
}

function scopesInside({ execution }: Scope): Scope[] {
  return execution.definitions
    .filter(({ source }) => source.kind === SourceKind.Function)
    .map((inner) => bodyScope(inner))
    .flatMap((inner) => [inner, ...scopesInside(inner)]);
}

/** For each call of the function that it was made for: may the value be its own, and not one that it only hands on? */
function whetherEachCallGives(wrapper: Scope, slot: Slot): boolean[] {
  const takerOf = (node: Expression): Scope | null => {
    const binding = node.kind === NodeKind.Name ? wrapper.lookUp(node.name) : undefined;
    return binding?.declarations.every(({ source }) => source.kind === SourceKind.Parameter) ? binding.scope : null;
  };
  return wrapper.execution.calls.flatMap((call) => {
    const maker = takerOf(call.callee);
    if (!maker || maker === wrapper) return [];
    const value = argumentFor(call, slot);
    return value ? takerOf(value) !== wrapper : call.args.some(({ kind }) => kind === ArgumentKind.DoubleStar);
  });
}

/** A private function of a module is for that module to call, or to hand to something that knows its parameters. */
function callersGive(definition: Declaration, slot: Slot): boolean {
  const { binding, scope } = definition;
  if (!binding?.name.startsWith("_") || scope.kind !== ScopeKind.Module) return false;
  const calls = everyExecution(scope.file).flatMap(({ calls }) => calls);
  return calls.every(
    (call) => call.callee.kind !== NodeKind.Name || call.callee.name !== binding.name || argumentFor(call, slot),
  );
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
