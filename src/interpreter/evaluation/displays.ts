/** Displays and comprehensions. */

import {
  type ComprehensionNode,
  type DictEntry,
  type DictNode,
  type Expression,
  type ListNode,
  NodeKind,
  type SetNode,
  type TupleNode,
} from "../../syntax/nodes.ts";
import { universe } from "../../types/universe.ts";
import { dict, sequence, some } from "../builtins/classes.ts";
import { requireMapping, storeEntry, updateDict } from "../builtins/dicts.ts";
import { setOf } from "../builtins/sequences.ts";
import { iterate, iterateAsync } from "../object-model/iteration.ts";
import { Frame } from "../state/frame.ts";
import { opaqueOperation, release } from "../state/heap.ts";
import { mentionsOf } from "../state/mentions.ts";
import { inFrame, run } from "../state/run.ts";
import { ANYTHING, BoundMethod, ClassValue, type Instance, Native, type Value } from "../state/values.ts";
import { evaluate, test } from "./expressions.ts";
import { perhaps } from "./paths.ts";
import { assign } from "./targets.ts";
import { skip } from "./variables.ts";

export function evaluateDisplay(node: TupleNode | ListNode | SetNode, frame: Frame): Value {
  const items: Value[] = [];
  let isExact = true;
  for (const item of node.items) isExact = addItem(item, frame, items) && isExact;
  frame.at = node;
  return collect(node.kind === NodeKind.Set ? "set" : node.kind === NodeKind.List ? "list" : "tuple", items, isExact);
}

/** False if it unpacks something whose items are not known. */
function addItem(item: Expression, frame: Frame, into: Value[]): boolean {
  if (item.kind !== NodeKind.Starred) {
    into.push(evaluate(item, frame));
    return true;
  }
  const iterable = evaluate(item.value, frame);
  frame.at = item;
  const more = iterate(iterable);
  for (const one of more ?? []) into.push(one);
  return more !== null;
}

function collect(knownAs: string, items: readonly Value[], isExact: boolean): Instance {
  const made = knownAs === "set" ? setOf(items) : sequence(knownAs, items);
  if (isExact) return made;
  items.forEach(release);
  return some(knownAs);
}

export function evaluateDict(node: DictNode, frame: Frame): Value {
  const made = dict();
  for (const entry of node.entries) addEntry(entry, frame, made);
  return made;
}

function addEntry(entry: DictEntry, frame: Frame, into: Instance): void {
  const key = entry.key ? evaluate(entry.key, frame) : undefined;
  const value = evaluate(entry.value, frame);
  frame.at = entry.key ?? entry.value;
  if (key === undefined) requireMapping(value);
  if (key === undefined) updateDict(into, value);
  else storeEntry(into, key, value);
}

const RESULTS = { list: "list", set: "set", dict: "dict", generator: "types.GeneratorType" } as const;

/** The builtins that go through an iterable at once, and whether they surely go to its end. */
const CONSUMERS = new Map([
  ...["list", "tuple", "set", "frozenset", "dict", "sum", "sorted", "min", "max", "str.join"].map(
    (name) => [name, true] as const,
  ),
  ["any", false],
  ["all", false],
]);

/** A generator is followed only as the one argument of such a builtin, `consumer`. */
export function evaluateComprehension(node: ComprehensionNode, frame: Frame, consumer: Value = ANYTHING): Value {
  // Only the first iterable is evaluated in the scope around it.
  const first = evaluate(node.clauses[0].iterable, frame);
  if (node.form === "generator" && mentionsOf(node).hasAwait) {
    skip(node, frame);
    return opaqueOperation(first);
  }
  const inner = new Frame("inline", frame.scope, frame.module, frame);
  inner.isEntry = frame.isEntry;
  inner.isOwnFunction = node.form === "generator" || universe().target.minor < 12;
  const made = node.form === "dict" ? dict() : null;
  const items: Value[] = [];
  const produce = (): boolean => inFrame(inner, () => runClause(node, 0, first, inner, made ?? items));
  const callee = consumer instanceof BoundMethod ? consumer.callee : consumer;
  const name = callee instanceof Native ? callee.name : callee instanceof ClassValue ? callee.knownAs : "";
  const isExhausted = node.form !== "generator" || CONSUMERS.get(name);
  const isExact = isExhausted ? produce() : isExhausted === false && perhaps(produce) === true;
  if (!isExact) {
    release(first);
    release(made);
    skip(node, frame);
  }
  frame.at = node;
  return made ?? collect(RESULTS[node.form], items, isExact);
}

/** False as soon as something is not known. */
function runClause(
  node: ComprehensionNode,
  index: number,
  iterable: Value,
  frame: Frame,
  into: Instance | Value[],
): boolean {
  const clause = node.clauses[index];
  frame.at = clause.iterable;
  if (clause.isAsync) iterateAsync(iterable);
  const items = clause.isAsync ? null : iterate(iterable);
  if (items === null) return false;
  for (const item of items) {
    if (--run().fuel < 0) return false;
    assign(clause.target, item, frame);
    let isKept: boolean | undefined = true;
    for (const condition of clause.conditions) isKept &&= test(condition, frame);
    if (isKept === undefined) return false;
    if (!isKept) continue;
    const next = node.clauses[index + 1];
    if (next) {
      if (!runClause(node, index + 1, evaluate(next.iterable, frame), frame, into)) return false;
    } else if (Array.isArray(into)) {
      if (!addItem(node.element, frame, into)) return false;
    } else if (node.value) addEntry({ key: node.element, value: node.value }, frame, into);
    else if (node.element.kind === NodeKind.Starred) addEntry({ key: null, value: node.element.value }, frame, into);
  }
  return true;
}
