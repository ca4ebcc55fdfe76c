/** An expression that a test has evaluated is taken to have the same value when it is written again, as in `if find(key): find(key).close()`. */

import { BranchKind } from "../bodies/points.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { ArgumentKind, NodeKind } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";

const MAX_DEPTH = 6;

const testedTerms = new WeakMap<Summary, Map<string, Term>>();

export function earlierTest(term: Term, summary: Summary): Term | undefined {
  if (!isComputed(term) || summary.branches.length === 0) return undefined;
  const tested = testedTerms.get(summary) ?? gather(summary);
  const first = tested.size > 0 ? tested.get(spelling(term, MAX_DEPTH)) : undefined;
  return first && first.id < term.id ? first : undefined;
}

function isComputed({ op }: Term): boolean {
  return op === Op.Call || op === Op.Subscript || op === Op.Operator;
}

function gather(summary: Summary): Map<string, Term> {
  const tested = new Map<string, Term>();
  for (const { kind, term: test } of summary.branches) {
    if (kind !== BranchKind.Test || !test || test.op === Op.HasItems) continue;
    for (let id = test.id; id >= 0 && contains(test.node, summary.terms[id].node); id--) {
      const term = summary.terms[id];
      const key = isComputed(term) ? spelling(term, MAX_DEPTH) : null;
      if (key !== null && id < (tested.get(key)?.id ?? Number.POSITIVE_INFINITY)) tested.set(key, term);
    }
  }
  testedTerms.set(summary, tested);
  return tested;
}

/** The same for two terms that do the same to the same definitions. */
function spelling(term: Term, depth: number): string {
  const { op, node, name, parts, definitions } = term;
  if (op === Op.Read && name !== "") return `#${definitions[0].term.id}`;
  if (node.kind === NodeKind.String || node.kind === NodeKind.Number || node.kind === NodeKind.Constant)
    return `${node.kind}:${JSON.stringify(String(node.value))}`;
  if (op === Op.Outer) return name;
  if (depth === 0 || parts.length === 0) return `#${term.id}`;
  const keywords =
    node.kind === NodeKind.Call ? node.args.map((one) => (one.kind === ArgumentKind.Keyword ? one.name : "")) : [];
  return `${op}${name}(${parts.map((part) => spelling(part, depth - 1))};${keywords})`;
}
