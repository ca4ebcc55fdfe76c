/** Slips in the usual patterns: singletons, generic plug-ins, iterators and cached properties. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Binding, type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import { isPlantedByHook } from "../../inference/classes/dynamic-classes.ts";
import { annotationNode, qualifiersOf } from "../../inference/declarations.ts";
import { asMethod, Hierarchy, nameOf } from "../../summaries/hierarchy.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt, runsItsOwnConstructor } from "../../summaries/plain-classes.ts";
import type { Expression, FunctionDefNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { hasOnlySlots } from "../data-model/slots.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, nameSpan } from "./class-fault.ts";
import type { MethodFault } from "./definitions.ts";

export function patternFaults(cls: ClassInfo, body: Scope): MethodFault[] {
  return [...declaredWithoutSlot(cls, body), ...faultsOfMethods(cls, body)];
}

/** A class that gives all but one of its declared attributes a slot has forgotten that one. */
function declaredWithoutSlot(cls: ClassInfo, body: Scope): MethodFault[] {
  const slots = body.bindings.has("__slots__") && runsItsOwnConstructor(cls) ? cls.source.slots(cls) : null;
  if (!slots?.length) return [];
  const slotsOf = (one: ClassInfo): readonly string[] | null | undefined =>
    one.knownAs === "object" ? [] : one.source.slots(one);
  const all = cls.mro.flatMap((entry) => slotsOf(entry.cls) ?? "__dict__");
  const bare = [...body.bindings.values()].filter(
    ({ declarations }) =>
      declarations.length > 0 && declarations.every((one) => annotationNode(one) && !one.givesValue),
  );
  const hierarchy = new Hierarchy(cls);
  const isLeftOut = ({ name, declarations }: Binding): boolean =>
    !all.includes(name) && !(qualifiersOf(declarations[0]) & MemberFlag.ClassVar) && hierarchy.find(name) === undefined;
  const [odd, another] = all.includes("__dict__") || hierarchy.overrides("__getattr__") ? [] : bare.filter(isLeftOut);
  if (
    !odd ||
    another ||
    bare.length < 2 ||
    cls.source.assignedMember(cls, odd.name) ||
    isSuppliedBySubclass(cls, odd.name)
  )
    return [];
  const message = `\`${odd.name}\` is declared and is not in \`__slots__\`, so no instance can have it`;
  return [
    {
      rule: "unset-attribute",
      definition: odd.declarations[0],
      attribute: odd.name,
      message,
      details: { help: "give it a slot" },
    },
  ];
}

function faultsOfMethods(cls: ClassInfo, body: Scope): MethodFault[] {
  return body.execution.definitions.flatMap((definition) => {
    const { source } = definition;
    if (source.kind !== SourceKind.Function) return [];
    const { name } = source.node.name;
    if (name === "__new__") return rebuildsItself(definition, source.node) ?? [];
    if (name === "__call__") return passesItsClassOn(cls, definition) ?? [];
    if (name === "__iter__") return iteratesWithoutNext(cls, definition) ?? [];
    return cachesWithoutDict(cls, definition) ?? [];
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
