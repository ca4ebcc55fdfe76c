/** Attributes that `__init__` can leave as `None`, or a property can give as that, read by a method that has not asked. */

import { bodyScope } from "../../binding/bind.ts";
import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import { methodReceiving, receiverNamedBy } from "../../binding/receivers.ts";
import { referenceKey } from "../../binding/references.ts";
import type { Scope } from "../../binding/scope.ts";
import { assignedNode, type Declaration, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import type { AttributeWrite } from "../../index/attribute-writes.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import type { Context } from "../../inference/context.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { isInAnnotatedFunction } from "../../inference/expressions/item-types.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { AttributeNode, CallNode } from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import { noneType } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { placeOf } from "../reporter.ts";
import { givenValue, isAskedAbout } from "./guards.ts";
import { unmetNeed } from "./needs.ts";
import type { NoneOrigin } from "./none.ts";
import { findOpenPath } from "./paths.ts";
import { statementsOf } from "./survey.ts";

export function noneInAttribute(read: AttributeNode, context: Context): NoneOrigin | null {
  const { scope } = context;
  if (read.value.kind !== NodeKind.Name || read.flow <= 0) return null;
  const method = methodReceiving(scope.lookUp(read.value.name));
  if (!method || bodyScope(method).execution !== scope.execution) return null;
  const name = scope.mangle(read.name);
  const getter = method.scope.bindings.get(name)?.declarations[0];
  if (getter && getter !== method && isDecoratedWith(getter, "property"))
    return noneFromGetter(read, getter, method, context);
  const writes = attributeWrites(method.scope).get(name);
  const initial = writes?.findLast((write) => write.method.name.name === "__init__")?.declaration;
  if (!writes || !initial || initial.scope === scope || writes.some(({ declaration }) => annotationNode(declaration)))
    return null;
  // A property or another descriptor makes what it likes of the value.
  const cls = functionOf(method).owner;
  const inClass = cls && findInClass(cls, name)?.declarations[0];
  if (inClass && (inClass.source.kind === SourceKind.Function || assignedNode(inClass)?.kind === NodeKind.Call))
    return null;
  const isOptional = writes.length === 1 && isGivenOptionalParameter(initial);
  const isOnlySometimesSet =
    isNoneConstant(givenValue(initial)) &&
    writes.length > 1 &&
    writes.every(({ declaration }) => declaration === initial || isConfigured(declaration));
  if (!isOptional && !isOnlySometimesSet && !isSetLater(initial, writes, method)) return null;
  const key = `${read.value.name}.${read.name}`;
  const receiver = read.value.name;
  if (!isReadUnasked(read, receiver, context) || isCalledByOwnClass(method, key, isOptional)) return null;
  // A wrapper is given the instance first, and may prepare it.
  if (functionOf(method).flags & FunctionFlag.Wrapped) return null;
  if (!isOptional && scope.execution.calls.some((call) => call.end <= read.start && usesReceiver(call, scope)))
    return null;
  const how = isOptional
    ? "`__init__` sets it from a parameter whose default is `None`, at "
    : "`__init__` sets it to `None`, at ";
  return { key: initial, subject: `\`${key}\``, note: [how, placeOf(initial)] };
}

/** Some path comes to the read without a test of the receiver, or an assignment to the attribute. */
function isReadUnasked(read: AttributeNode, receiver: string, context: Context): boolean {
  const key = `${receiver}.${read.name}`;
  const isBarrier = (flow: FlowNode): boolean => flow.key === key || flow.keys.includes(key);
  const path = findOpenPath({ read, context, rescues: [], isOrigin: ({ kind }) => kind === FlowKind.Start, isBarrier });
  return path !== null && !isAskedAbout(receiver, read, 0, context.scope);
}

/** A property of the same class that has no annotation, and returns `None` in so many words. */
function noneFromGetter(
  read: AttributeNode,
  getter: Declaration,
  reader: Declaration,
  context: Context,
): NoneOrigin | null {
  const { returns } = bodyScope(getter).execution;
  const returned = functionOf(getter).node.returns ? undefined : returns.find(({ value }) => isNoneConstant(value));
  if (!returned || returns.length < 2 || read.value.kind !== NodeKind.Name) return null;
  const key = `${read.value.name}.${read.name}`;
  if (!isReadUnasked(read, read.value.name, context) || isCalledByOwnClass(reader, key, true)) return null;
  const place = { ...placeOf(getter), start: returned.start, end: returned.end };
  return { key: getter, subject: `\`${key}\``, note: ["the property returns `None` at ", place] };
}

/** `self.hook = hook`, where `hook` is optional and nothing has tested or replaced it. */
function isGivenOptionalParameter(write: Declaration): boolean {
  const value = givenValue(write);
  const binding = value?.kind === NodeKind.Name ? write.scope.lookUp(value.name) : undefined;
  if (binding?.declarations.length !== 1 || write.scope.execution.tested.has(binding.key)) return false;
  const [parameter] = binding.declarations;
  if (parameter.source.kind !== SourceKind.Parameter || !isNoneConstant(givenValue(parameter)) || isTestedBy(write))
    return false;
  // Where `__init__` fails on `None` itself, no instance has it.
  const definition = write.scope.declaration;
  const position = definition ? functionOf(definition).node.parameters.indexOf(parameter.source.node) : -1;
  return !definition || position < 0 || unmetNeed({ definition, position }, noneType()) === null;
}

/** It is assigned under an `if` with no other branch, whose test is about some other attribute that `__init__` was given. */
function isConfigured(write: Declaration): boolean {
  const { scope, target } = write;
  const choice = statementsOf(scope).find((node) => contains(node, target));
  if (choice?.kind !== NodeKind.If || choice.branches.length > 1 || choice.orElse.length > 0 || isTestedBy(write))
    return false;
  const [{ test }] = choice.branches;
  const classScope = scope.declaration?.scope;
  if (!classScope || test.kind !== NodeKind.Attribute || !receiverNamedBy(test.value, scope)) return false;
  const setting = attributeWrites(classScope).get(scope.mangle(test.name)) ?? [];
  return setting.length === 1 && setting[0].method.name.name === "__init__";
}

function isTestedBy({ target, scope }: Declaration): boolean {
  return scope.execution.tested.has(referenceKey(target, scope) ?? "");
}

/** It starts as `None`, and gets its value only from methods that the caller has to call first. */
function isSetLater(initial: Declaration, writes: readonly AttributeWrite[], reader: Declaration): boolean {
  const later = writes.filter(({ declaration }) => !isNoneConstant(givenValue(declaration)));
  if (later.length === 0 || later.some(({ method }) => method.name.name.startsWith("_"))) return false;
  const { calls } = initial.scope.execution;
  if (calls.some((call) => call.start > initial.target.start && usesReceiver(call, initial.scope))) return false;
  // A method that overrides another is called by a framework, in an order of its own.
  const cls = functionOf(reader).owner;
  const names = [functionOf(reader).name, ...later.map(({ method }) => method.name.name)];
  if (!cls || cls.is(ClassFlag.UnknownBase) || names.some((name) => findInClass(cls, name, cls))) return false;
  if (!isNoneConstant(givenValue(initial)) || functionOf(reader).name.startsWith("_")) return false;
  // Without annotations, only a test in another method shows that the class expects to be used in either state.
  const attribute = "name" in initial.target ? initial.target.name : "";
  const isTestedIn = (other: Declaration): boolean =>
    [...bodyScope(other).execution.tested.keys()].some((key) => key.endsWith(`.${attribute}`));
  return isInAnnotatedFunction(bodyScope(reader)) || reader.scope.execution.definitions.some(isTestedIn);
}

function usesReceiver({ callee, args }: CallNode, scope: Scope): boolean {
  const owner = callee.kind === NodeKind.Attribute ? callee.value : null;
  if (owner && (receiverNamedBy(owner, scope) || owner.kind === NodeKind.Call)) return true;
  return args.some(({ value }) => receiverNamedBy(value, scope));
}

/** A helper can rely on its caller: on its test of the attribute, or else on the order in which it works. */
function isCalledByOwnClass(method: Declaration, key: string, needsTest: boolean): boolean {
  const { name } = functionOf(method);
  const attribute = key.slice(key.indexOf(".") + 1);
  return method.scope.execution.definitions.some((other) => {
    if (other === method || other.source.kind !== SourceKind.Function) return false;
    const { execution } = bodyScope(other);
    const isMention = (node: SyntaxNode): boolean => node.kind === NodeKind.Attribute && node.name === name;
    return (!needsTest || execution.memberNames?.has(attribute)) && findNode(other.source.node, isMention);
  });
}
