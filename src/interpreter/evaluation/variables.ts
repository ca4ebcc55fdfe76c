/** Reading and binding names, by Python's scoping rules. */

import { type Binding, isImport, ScopeKind } from "../../binding/scope.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { some } from "../builtins/classes.ts";
import { setItem } from "../object-model/iteration.ts";
import type { Frame } from "../state/frame.ts";
import { isOwn, mark, read, release, releaseMentions, write } from "../state/heap.ts";
import { mentionsOf } from "../state/mentions.ts";
import { run } from "../state/run.ts";
import { ANYTHING, MAYBE, type Value } from "../state/values.ts";
import { definitionOf, isStable, settledValue, valueOfTarget } from "./definitions.ts";

export function readName(written: string, start: Frame): Value {
  const name = start.scope.mangle(written);
  let isGlobal = false;
  for (let frame: Frame | null = start; frame; frame = frame.parent) {
    if (frame.kind === "module") return moduleVariable(frame, name);
    if (frame.kind === "class" && frame !== start && name === "__class__") return frame.cell?.internals.cls ?? ANYTHING;
    if (isGlobal || (frame.kind === "class" && frame !== start)) continue;
    if (frame.kind === "inline") {
      if (frame.variables.map?.has(name)) return variable(frame, name, undefined);
      continue;
    }
    const binding = frame.scope.bindings.get(name);
    // A class body that has not yet bound a name looks further out.
    const isHere = frame.kind === "class" ? read(frame.variables, name) !== undefined : binding !== undefined;
    if (isHere) return variable(frame, name, binding);
    isGlobal = frame.scope.outerNames?.get(name) === true || binding !== undefined;
    if (frame.scope.parent?.kind === ScopeKind.TypeParameters && frame.scope.parent.bindings.has(name)) return ANYTHING;
  }
  return ANYTHING;
}

function variable(frame: Frame, name: string, binding: Binding | undefined): Value {
  if (binding && isLazyImport(binding)) return definitionOf(binding);
  if (binding?.isAssignedElsewhere && frame.exposedNames?.has(name)) return ANYTHING;
  const value = read(frame.variables, name);
  return value === undefined || value === MAYBE ? ANYTHING : value;
}

/** Nothing else binds the name, so the import is followed only if the name is used. */
export function isLazyImport(binding: Binding): boolean {
  const [first] = binding.declarations;
  return first !== undefined && isImport(first) && binding.scope.kind !== ScopeKind.Class && isStable(binding);
}

function moduleVariable(frame: Frame, name: string): Value {
  const { scope } = frame;
  const own = isOwn(frame.variables) ? scope.bindings.get(name) : undefined;
  if (own) return variable(frame, name, own);
  if (name === "__name__") return some("str");
  const { host, memory, observer } = run();
  const find = (): Value => {
    const binding = scope.bindings.get(name);
    return binding ? settledValue(binding, frame) : valueOfTarget(host.unscoped(scope, name));
  };
  // A definition may be on a cycle, and the module being run has a frame of its own besides its definitions.
  if (observer === null || (frame.module === run().module && !frame.variables.map)) return find();
  const known = memory.globals.get(scope) ?? new Map<string, Value>();
  let value = known.get(name);
  if (value === undefined) {
    value = find();
    memory.globals.set(scope, known.set(name, value));
  }
  return value;
}

/** The frame that a `global` or `nonlocal` statement sends the name to. */
function holderOf(name: string, start: Frame): Frame {
  const isGlobal = start.kind === "inline" ? undefined : start.scope.outerNames?.get(name);
  if (isGlobal === undefined) return start;
  let frame = start;
  while (frame.parent) {
    frame = frame.parent;
    if (!isGlobal && frame.kind === "function" && frame.scope.bindings.has(name)) break;
  }
  return frame;
}

/** Undefined deletes. */
export function bindName(written: string, value: Value | undefined, start: Frame): void {
  const name = start.scope.mangle(written);
  const frame = holderOf(name, start);
  if (frame.exposedNames?.has(name)) release(value);
  write(frame.variables, name, value);
  if (frame.mapping !== undefined && value !== MAYBE) setItem(frame.mapping, name, value);
}

export function forgetName(written: string, frame: Frame): void {
  const name = frame.scope.mangle(written);
  const { variables } = holderOf(name, frame);
  release(variables.cells.get(name));
  write(variables, name, MAYBE);
  if (frame.mapping !== undefined) release(frame.mapping);
}

/** Passes over code without following it, and gives up all that it could have done. */
export function skip(node: SyntaxNode, frame: Frame): void {
  const { bound, hasReturn, hasJump } = mentionsOf(node);
  run().forks++;
  releaseMentions(node, frame);
  for (const name of bound) if (mayBind(frame, name)) forgetName(name, frame);
  if (hasReturn && frame.kind === "function") {
    frame.results.push(ANYTHING);
    if (frame.mayHaveReturnedAt < 0) frame.mayHaveReturnedAt = mark();
  }
  if (hasJump && node.kind !== NodeKind.For && node.kind !== NodeKind.While) frame.mayHaveJumped = true;
}

/** The names that nested functions bind are not the frame's. */
function mayBind({ scope }: Frame, written: string): boolean {
  const name = scope.mangle(written);
  return scope.bindings.has(name) || scope.outerNames?.has(name) === true;
}
