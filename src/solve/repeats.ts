/** An expression that a test has evaluated is taken to have the same value when it is written again, as in `if find(key): find(key).close()`. */

import { BranchKind } from "../bodies/points.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { isTested } from "./treatment.ts";

const MAX_DEPTH = 6;
const MOST_ALIKE = 64;

export function earlierTest(term: Term, summary: Summary): Term | undefined {
  if (!isComputed(term) || summary.branches.length === 0) return undefined;
  summary.computedByTests ??= gather(summary);
  const alike = summary.computedByTests.get(headOf(term));
  if (!alike || alike[0].id >= term.id) return undefined;
  return alike.slice(0, MOST_ALIKE).find((earlier) => earlier.id < term.id && isSame(earlier, term, MAX_DEPTH));
}

/** The body has put the result of the same call in a variable, and tested that. */
export function repeatsTestedCall(call: Term, summary: Summary): boolean {
  return summary.calls.some(
    (earlier) => earlier.id < call.id && isSame(earlier, call, MAX_DEPTH) && isTested(earlier, summary),
  );
}

/** It stands in a branch that is taken by a test of the same look-up, with whichever default. */
export function repeatsTestedLookUp(call: Term, { branches, calls }: Summary): boolean {
  const isSameLookUp = ({ op, id, parts }: Term): boolean =>
    op === Op.Call &&
    id < call.id &&
    parts.length > 1 &&
    [0, 1].every((at) => isSame(parts[at], call.parts[at], MAX_DEPTH));
  const tests = branches.flatMap(({ kind, term, extent }) =>
    kind === BranchKind.Test && term && contains(extent, call.node) ? term.node : [],
  );
  return calls.some((earlier) => isSameLookUp(earlier) && tests.some((test) => contains(test, earlier.node)));
}

function isComputed({ op }: Term): boolean {
  return op === Op.Call || op === Op.Subscript || op === Op.Operator;
}

function headOf({ op, name, parts }: Term): string {
  return op === Op.Operator ? name : parts[0].name;
}

function gather({ branches, terms }: Summary): Map<string, Term[]> {
  const inTests = new Set<Term>();
  for (const { kind, term: test } of branches) {
    if (kind !== BranchKind.Test || !test || test.op === Op.HasItems) continue;
    for (let id = test.id; id >= 0 && contains(test.node, terms[id].node); id--)
      if (isComputed(terms[id])) inTests.add(terms[id]);
  }
  const tested = new Map<string, Term[]>();
  for (const term of [...inTests].sort((one, other) => one.id - other.id))
    if (!tested.get(headOf(term))?.push(term)) tested.set(headOf(term), [term]);
  return tested;
}

/** Whether they do the same to the same definitions. */
function isSame(one: Term, other: Term, depth: number): boolean {
  const { op, name, node, parts } = one;
  if (op !== other.op || name !== other.name || parts.length !== other.parts.length || depth === 0) return false;
  if (node.kind === NodeKind.Comprehension) return false;
  if (op === Op.Read) return name !== "" && one.definitions[0] === other.definitions[0];
  if (parts.length === 0)
    return (
      op === Op.Outer || (op === Op.Make && "value" in node && "value" in other.node && node.value === other.node.value)
    );
  const keywords = ({ node: call }: Term): string =>
    call.kind === NodeKind.Call ? call.args.map((argument) => argument.name).join() : "";
  return (
    parts.every((part, position) => isSame(part, other.parts[position], depth - 1)) && keywords(one) === keywords(other)
  );
}
