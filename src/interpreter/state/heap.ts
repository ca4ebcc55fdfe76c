/**
 * Reading and writing state, and forgetting it. Knowledge is only ever lost in two ways: a write on a path that may
 * not be taken is forgotten, and an object that code which is not followed can reach escapes.
 * What another run made can have changed at any time since, so it counts as having escaped.
 */

import type { SyntaxNode } from "../../syntax/walk.ts";
import { definerOf, lookUp } from "../object-model/lookup.ts";
import type { Frame } from "./frame.ts";
import type { Mentions } from "./mentions.ts";
import { callsBuiltin, mentionsOf, namesIn } from "./mentions.ts";
import { run } from "./run.ts";
import {
  ANYTHING,
  type Arguments,
  BoundMethod,
  ClassValue,
  FunctionValue,
  Instance,
  MAYBE,
  Table,
  type Value,
} from "./values.ts";

export function isOwn(table: Table): boolean {
  return table.owner === run();
}

export function isTracked(table: Table): boolean {
  return !table.isOpen && table.owner === run();
}

/** Undefined if the entry is surely absent. */
export function read(table: Table, key: string): Value | undefined {
  return isTracked(table) ? table.map?.get(key) : MAYBE;
}

/** Undefined deletes. */
export function write(table: Table, key: string, value: Value | undefined): void {
  if (!isTracked(table)) {
    release(value);
    return;
  }
  run().changes.push({ table, key, old: table.cells.get(key) });
  if (value === undefined) table.cells.delete(key);
  else table.cells.set(key, value);
}

export function itemsOf(value: Value | undefined): readonly Value[] | null {
  if (!(value instanceof Instance) || value.items === null) return null;
  return isTracked(value.attributes) || value.cls.layout.isVariableSized ? value.items : null;
}

export function setItems(list: Instance, items: readonly Value[]): void {
  run().changes.push({ table: list.attributes, key: null, container: list });
  list.items = items;
}

/** The entries of a dict, if every key is known. */
export function entriesOf(value: Value | undefined): ReadonlyMap<string, Value> | null {
  if (!(value instanceof Instance) || !value.entries || !isTracked(value.entries)) return null;
  for (const entry of value.entries.cells.values()) if (entry === MAYBE) return null;
  return value.entries.cells;
}

/** A place in the run's changes. */
export function mark(): number {
  return run().changes.push(null);
}

/** The writes since `start` may or may not have happened. */
export function forgetSince(start: number): void {
  const { changes } = run();
  for (let index = start; index < changes.length; index++) {
    const change = changes[index];
    // What was made since can only be reached through something older.
    if (change === null || change.table.born >= start) continue;
    if (change.key === null) {
      releaseContents(change.container);
      continue;
    }
    const { table, key, old } = change;
    const value = table.cells.get(key);
    if (value === old) continue;
    release(old);
    release(value);
    const isPresent = old !== undefined && old !== MAYBE && value !== undefined && value !== MAYBE;
    table.cells.set(key, isPresent ? ANYTHING : MAYBE);
  }
}

/** One of `values`, and it is not known which. */
export function commonValue(values: readonly Value[]): Value {
  if (values.length > 0 && values.every((value) => value === values[0])) return values[0];
  values.forEach(release);
  return ANYTHING;
}

export function open(table: Table | null): void {
  if (table === null || !isTracked(table)) return;
  table.isOpen = true;
  table.map?.forEach(release);
}

export function releaseContents(container: Instance): void {
  const { items } = container;
  // A `__dict__` is a view of the object that it belongs to.
  if (container.internals.of === undefined) open(container.entries);
  else release(container.internals.of);
  if (items === null || !isOwn(container.attributes)) return;
  if (!container.cls.layout.isVariableSized) container.items = null;
  items.forEach(release);
}

/** Objects can be linked deeper than the stack allows, so what a release leads to waits here. */
let escaping: Value[] | null = null;

/** Lets `value` escape, with all that it leads to. */
export function release(value: Value | undefined): void {
  if (typeof value !== "object" || value === null || value === ANYTHING) return;
  if (escaping) {
    escaping.push(value);
    return;
  }
  const pending: Value[] = [value];
  escaping = pending;
  try {
    for (const next of pending) releaseOne(next);
  } finally {
    escaping = null;
  }
}

function releaseOne(value: Value): void {
  if (value instanceof Instance) {
    if (!isTracked(value.attributes)) return;
    open(value.attributes);
    open(value.slots);
    releaseContents(value);
    for (const name in value.internals) release(value.internals[name]);
    release(value.cls);
  } else if (value instanceof ClassValue) {
    if (value.isExposed || !isOwn(value.namespace)) return;
    value.isExposed = true;
    for (const member of value.namespace.cells.values()) release(member);
    value.bases.forEach(release);
    release(value.ownMetaclass);
  } else if (value instanceof FunctionValue) exposeFunction(value);
  else if (value instanceof BoundMethod) {
    release(value.callee);
    release(value.receiver);
  }
}

/** Gives `value` to code that is not followed. A class that is given so may also gain any attribute. */
export function handOver(value: Value | undefined): void {
  release(value);
  if (value instanceof ClassValue && value.stub === null) writableNamespace(value).isOpen = true;
}

/** A call that is not followed. */
export function opaqueCall(args: Arguments | readonly Value[]): Value {
  for (const value of "positional" in args ? args.values : args) handOver(value);
  run().doubts++;
  return ANYTHING;
}

/** An operation that is not followed, and that has no reason to change a class. */
export function opaqueOperation(...operands: Value[]): Value {
  operands.forEach(release);
  run().doubts++;
  return ANYTHING;
}

export function namespaceOf(cls: ClassValue): Table {
  return run().overlays?.get(cls) ?? cls.namespace;
}

export function writableNamespace(cls: ClassValue): Table {
  const known = namespaceOf(cls);
  if (isOwn(known)) return known;
  const copy = new Table(0);
  copy.isOpen = known.isOpen;
  for (const [name, value] of known.cells) copy.cells.set(name, value);
  const current = run();
  current.overlays ??= new Map();
  current.overlays.set(cls, copy);
  return copy;
}

function exposeFunction(callee: FunctionValue): void {
  if (callee.isExposed || !isOwn(callee.closure.variables)) return;
  callee.isExposed = true;
  open(callee.attributes);
  for (const { defaultValue } of callee.parameters) release(defaultValue);
  for (let frame: Frame | null = callee.closure; frame; frame = frame.parent) {
    if (frame.kind === "class" || !isOwn(frame.variables)) continue;
    for (const name of namesIn(callee.node)) exposeName(frame, name);
  }
}

function exposeName(frame: Frame, name: string): void {
  frame.exposedNames ??= new Set();
  if (frame.exposedNames.has(name)) return;
  frame.exposedNames.add(name);
  release(frame.variables.cells.get(name));
}

/** If `name` serves only to reach data in the instance's own dictionary, forgets just that data. */
function forgetAttributes({ attributes: table, cls }: Instance, name: string, { bare, attributes }: Mentions): boolean {
  if (bare.has(name) || cls.stub || !cls.layout.hasDict || !isTracked(table)) return false;
  const used = [...attributes].filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
  const isPlainAccess =
    ACCESS_HOOKS.every((hook) => definerOf(cls, hook)?.knownAs === "object") &&
    lookUp(cls, "__getattr__") === undefined;
  if (!isPlainAccess || used.some((key) => key.startsWith("__") || lookUp(cls, key) !== undefined)) return false;
  for (const key of used) {
    release(table.cells.get(key));
    write(table, key, MAYBE);
  }
  return true;
}

const ACCESS_HOOKS = ["__getattribute__", "__setattr__", "__delattr__"];

/** Names through which code reaches variables that it does not mention. */
const REFLECTIVE = ["locals", "globals", "exec", "eval"];

/** Gives up all that `node` could change, were it run any number of times in `frame`. */
export function releaseMentions(node: SyntaxNode, frame: Frame): void {
  const mentions = mentionsOf(node);
  const calls = (name: string) => callsBuiltin(mentions, name, frame.scope);
  for (let holder: Frame | null = frame; holder; holder = holder.parent) {
    if (!isOwn(holder.variables)) break;
    const give = holder.kind === "module" && !calls("setattr") ? release : handOver;
    for (const name of mentions.read) {
      const value = holder.variables.map?.get(frame.scope.mangle(name));
      if (!(value instanceof Instance) || !forgetAttributes(value, name, mentions)) give(value);
    }
    if (calls("super")) handOver(holder.args?.positional[0]);
    if (REFLECTIVE.some(calls)) open(holder.variables);
  }
  run().doubts++;
}
