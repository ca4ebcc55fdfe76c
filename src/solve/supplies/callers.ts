/** The calls that may be of a function, by the names under which it is called. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { type Reach, type Site, sitesAround, sitesIn } from "../../index/index.ts";
import { CALLS, withAliasesAround } from "../../index/indexes.ts";
import { someSubclass } from "../../inference/classes/subclasses.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { definitionCalled } from "../calls.ts";

export function callsNaming(definition: FunctionDefinition, reach: Reach = "package"): readonly Site<CallNode>[] {
  const { name, owner, module, declaration } = definition;
  const callsOf = (called: string): readonly Site<CallNode>[] => sitesAround(CALLS, module, called, reach);
  const withAliases = (called: string): Site<CallNode>[] => withAliasesAround(called, module, reach).flatMap(callsOf);
  if (!owner) return withAliases(name);
  if (name !== "__init__") return callsOf(declaration.scope.mangle(name));
  const callsIn = (cls: ClassInfo, called: string): readonly Site<CallNode>[] =>
    cls.declaration ? sitesIn(CALLS, bodyScope(cls.declaration), called) : [];
  const classes = [owner];
  someSubclass(owner, (cls) => classes.push(cls) > MOST_CLASSES);
  const calls = classes.flatMap((cls) =>
    findInClass(cls, name)?.owner === owner ? [...withAliases(cls.name), ...callsIn(cls, "cls")] : callsIn(cls, name),
  );
  return [...new Set(calls)];
}

const MOST_CLASSES = 64;

/** Whether it is the function, or a method that the function overrides. */
export function mayRun(callee: Type, definition: FunctionDefinition): boolean {
  const called = definitionCalled(callee);
  const isDispatched = callee.kind === TypeKind.Callable && callee.binding === "bound" && called?.name !== "__init__";
  return called === definition || (isDispatched && !!called?.owner && !!definition.owner?.derivesFrom(called.owner));
}

/** The index gives the body's scope, and a call may stand in a comprehension there. */
export function scopeOfCall({ item: { callee }, scope }: Site<CallNode>): Scope {
  return ("flow" in callee && callee.flow > 0 && scope.file.flows[callee.flow].scope) || scope;
}
