/** Slips in the usual patterns: singletons, generic plug-ins, iterators, equality, saved state and wrapped methods. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import { isPlantedByHook } from "../../inference/classes/dynamic-classes.ts";
import { bindShape, writtenArguments } from "../../summaries/call-chains.ts";
import { asMethod, Hierarchy, nameOf } from "../../summaries/hierarchy.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";
import { summarise } from "../../summaries/summarise.ts";
import type { Effect } from "../../summaries/summary.ts";
import { hasNodeInPackage } from "../../summaries/users.ts";
import type { Expression, FunctionDefNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { TypeKind } from "../../types/type.ts";
import { hasOnlySlots } from "../data-model/slots.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, nameSpan } from "./class-fault.ts";
import type { MethodFault } from "./definitions.ts";
import { shapeOf } from "./refused-arguments.ts";

export function patternFaults(cls: ClassInfo, body: Scope): MethodFault[] {
  return body.execution.definitions.flatMap((definition) => {
    const { source } = definition;
    if (source.kind !== SourceKind.Function) return [];
    const { name } = source.node.name;
    if (name === "__new__") return rebuildsItself(definition, source.node) ?? [];
    if (name === "__call__") return passesItsClassOn(cls, definition) ?? [];
    if (name === "__iter__") return iteratesWithoutNext(cls, definition) ?? [];
    if (name === "__getstate__") return savesUnderOtherName(cls, definition) ?? [];
    return cachesWithoutDict(cls, definition) ?? losesReceiver(cls, definition, source.node) ?? [];
  });
}

/** `cls()` in a `__new__` that takes nothing else, before anything has changed. */
function rebuildsItself(definition: Declaration, { parameters, decorators }: FunctionDefNode): MethodFault | undefined {
  const scope = bodyScope(definition);
  const { calls, stores } = scope.execution;
  const [call] = calls;
  if (
    parameters.length !== 1 ||
    decorators.length > 0 ||
    call?.args.length !== 0 ||
    !receiverNamedBy(call.callee, scope)
  )
    return undefined;
  if (stores.some(({ source }) => "end" in source.node && source.node.end <= call.start)) return undefined;
  const details = { notes: [["CPython raises RecursionError"]], help: "call `super().__new__(cls)`" };
  return {
    rule: "self-recursion",
    definition,
    at: call,
    message: "this runs `__new__` again, and nothing has changed",
    details,
  };
}

function passesItsClassOn(cls: ClassInfo, definition: Declaration): MethodFault | undefined {
  if (!cls.derivesFromKnown("type")) return undefined;
  const scope = bodyScope(definition);
  const isInherited = (callee: Expression): boolean =>
    callee.kind === NodeKind.Attribute &&
    callee.name === "__call__" &&
    callee.value.kind === NodeKind.Call &&
    originOf(callee.value.callee, scope) === "super";
  const call = scope.execution.calls.find(
    ({ callee, args }) => isInherited(callee) && args[0] && receiverNamedBy(args[0].value, scope),
  );
  const details = { notes: [["`super().__call__` is bound to it already, so `__init__` gets one argument too many"]] };
  return (
    call && {
      rule: "refused-argument",
      definition,
      at: call.args[0],
      message: "the class is passed on as an argument of its own constructor",
      details,
    }
  );
}

function iteratesWithoutNext(cls: ClassInfo, definition: Declaration): MethodFault | undefined {
  const scope = bodyScope(definition);
  const { returns, yields } = scope.execution;
  const own =
    yields.length === 0 ? returns.find(({ value }) => value && receiverNamedBy(value, scope))?.value : undefined;
  if (!own || !isPlainlyBuilt(cls) || findMember(cls, "__next__") || isPlantedByHook(cls, "__next__")) return undefined;
  if (abstractMembers(cls).length > 0 || isSuppliedBySubclass(cls, "__next__")) return undefined;
  const details = {
    notes: [["CPython then raises TypeError"]],
    help: findInClass(cls, "next") ? "rename `next` to `__next__`" : null,
  };
  return {
    rule: "broken-special-method",
    definition,
    at: own,
    message: `\`__iter__\` returns the object itself, and \`${cls.name}\` has no \`__next__\``,
    details,
  };
}

/** Without a `__setstate__`, the keys of the state become the attributes of the copy. */
function savesUnderOtherName(cls: ClassInfo, definition: Declaration): MethodFault | undefined {
  const [only, another] = bodyScope(definition).execution.returns;
  const entries = !another && only?.value?.kind === NodeKind.Dict ? only.value.entries : [];
  if (!isPlainlyBuilt(cls) || findInClass(cls, "__setstate__") || isSuppliedBySubclass(cls, "__setstate__"))
    return undefined;
  const keys = entries.map(({ key }) => (key?.kind === NodeKind.String ? key.value : null));
  for (const [index, { key, value }] of entries.entries()) {
    const saved = keys[index];
    if (!key || saved === null || findMember(cls, saved) || value.kind !== NodeKind.Attribute) continue;
    if (!receiverNamedBy(value.value, bodyScope(definition)) || keys.includes(value.name)) continue;
    const message = `\`${value.name}\` is saved as \`${saved}\`, so a copy of the object has no \`${value.name}\``;
    return {
      rule: "broken-copy",
      definition,
      at: key,
      message,
      details: { help: "use its own name, or define `__setstate__`" },
    };
  }
  return undefined;
}

/** An instance without `__get__` does not bind as a function does, so what it wraps gets no receiver. */
function losesReceiver(cls: ClassInfo, definition: Declaration, node: FunctionDefNode): MethodFault | undefined {
  const { name } = node.name;
  const wrapper = node.decorators.length === 1 && node.parameters.length > 0 ? cls.ownMember(name)?.type() : undefined;
  if (wrapper?.kind !== TypeKind.Instance || wrapper.cls.module.isStub || findInClass(wrapper.cls, "__get__"))
    return undefined;
  const call =
    isPlainlyBuilt(wrapper.cls) && !cls.header.metaclass ? new Hierarchy(wrapper.cls).method("__call__") : undefined;
  const passesOnlyItsOwn = (effect: Effect): boolean =>
    effect.is === "call" && effect.shape.star === "own" && effect.shape.positional === 0;
  if (!call || !effectsOf(call.method).effects.some(passesOnlyItsOwn)) return undefined;
  const countsOnReceiver = (one: SyntaxNode): boolean =>
    one.kind === NodeKind.Call &&
    one.callee.kind === NodeKind.Attribute &&
    one.callee.name === name &&
    "is" in bindShape(summarise(definition).parameters, writtenArguments(shapeOf(one)));
  if (!hasNodeInPackage(name, cls.module, countsOnReceiver)) return undefined;
  return {
    rule: "missing-receiver",
    definition,
    message: `\`${wrapper.cls.name}\` has no \`__get__\`, so \`${name}\` is not given the instance that it is called on`,
    details: { notes: [["calling it as a method raises TypeError"]], help: "give the decorator a `__get__`" },
  };
}

function cachesWithoutDict(cls: ClassInfo, definition: Declaration): MethodFault | undefined {
  const decorators = definition.source.kind === SourceKind.Function ? definition.source.node.decorators : [];
  if (!decorators.some((one) => originOf(one, definition.scope) === "functools.cached_property") || !hasOnlySlots(cls))
    return undefined;
  const details = { notes: [["reading it raises TypeError"]], help: 'add `"__dict__"` to `__slots__`' };
  return {
    rule: "missing-instance-dict",
    definition,
    message: `\`cached_property\` needs a \`__dict__\`, and the instances of \`${cls.name}\` have none`,
    details,
  };
}

/** `Generic` gives a class its `__parameters__` in an `__init_subclass__`, which an earlier one must pass on to. */
export function cutOffGeneric(cls: ClassInfo): ClassFault[] {
  const ancestors = cls.mro.slice(1).map((entry) => entry.cls);
  const isFirstGeneric =
    cls.typeParameters.length > 0 && ancestors.every(({ typeParameters }) => typeParameters.length === 0);
  if (!isFirstGeneric || !isPlainlyBuilt(cls) || findInClass(cls, "__class_getitem__")) return [];
  const hierarchy = new Hierarchy(cls);
  const written = cls.node?.args.filter(({ name }) => name === "") ?? [];
  const genericAt = written.findIndex(({ value }) => value.kind === NodeKind.Subscript);
  const before = cls.header.bases.slice(0, genericAt < 0 ? undefined : genericAt);
  for (const owner of hierarchy.mro.slice(1)) {
    const entry = owner.entry("__init_subclass__");
    const hook = asMethod(entry && { owner, name: "__init_subclass__", entry });
    if (!hook?.method.definition || !before.some((base) => base.cls.derivesFrom(owner.cls))) continue;
    if (
      hook.method.isWrapped ||
      hook.method.summary().effects.some((effect) => effect.is === "call" && effect.name === hook.name)
    )
      continue;
    const notes = [
      [...cited(hook), " comes before `Generic` in the MRO"],
      [`so \`${cls.name}[...]\` raises AttributeError`],
    ];
    const message = `\`${nameOf(hook)}\` never calls \`Generic.__init_subclass__\`, so that never runs for \`${cls.name}\``;
    return [
      {
        key: `generic ${nameOf(hook)}`,
        rule: "skipped-initialiser",
        at: nameSpan(cls),
        message,
        details: { notes, help: "call `super().__init_subclass__()`" },
        attributes: ["__parameters__"],
      },
    ];
  }
  return [];
}
