/** Whether a body tests a value or just uses it, and which bodies get the result of a function. */

import type { Declaration } from "../binding/scope.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { eachSiteAround, type Index, type Site } from "../index/index.ts";
import { CALLS, NAMES } from "../index/indexes.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { functionOf } from "../inference/functions/functions.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { memoisedInFile } from "../query/memo.ts";
import { isNoneConstant, NodeKind } from "../syntax/nodes.ts";
import { TypeKind } from "../types/type.ts";
import { operandsOf } from "./requirements.ts";

/** So few places show no habit. */
export const FEW = 2;
const MAX_SITES = 64;

/** Enough of the package's sites to show a habit. */
export function* firstSitesAround<Item>(index: Index<Item>, module: SourceModule, name: string): Iterable<Site<Item>> {
  let count = 0;
  for (const site of eachSiteAround(index, module, name)) {
    yield site;
    if (++count === MAX_SITES) return;
  }
}

/** The terms whose truth, or whose being `None`, a test asks after. */
export function testedBy(term: Term): Term[] {
  if (term.op === Op.Read && term.name === "") return term.definitions.flatMap((one) => testedBy(one.term));
  if (term.op !== Op.Test) return [term];
  const [subject, other] = term.parts;
  return term.name === "not" || isNoneConstant(other.node) ? testedBy(subject) : [];
}

interface Treatment {
  readonly tested: ReadonlySet<Term>;
  readonly used: ReadonlySet<Term>;
}

export function testedByBranches({ branches }: Summary): Term[] {
  return branches.flatMap(({ kind, term }) => (kind === BranchKind.Test && term ? testedBy(term) : []));
}

const treatmentIn = memoisedInFile((summary: Summary): Treatment => {
  const { terms } = summary;
  const withDefinitions = (some: readonly Term[]): Set<Term> => {
    const all = new Set(some);
    for (const { definitions, op, parts } of all)
      for (const one of op === Op.Part || op === Op.Await ? parts : definitions.map(({ term }) => term)) all.add(one);
    return all;
  };
  const tests = terms.filter(({ op }) => op === Op.Test);
  return {
    tested: withDefinitions([...testedByBranches(summary), ...tests.flatMap(testedBy)]),
    used: withDefinitions(
      terms.flatMap((use) => (use.op === Op.Drop ? [] : operandsOf(use).map((position) => use.parts[position]))),
    ),
  };
});

export function isTested(term: Term, summary: Summary): boolean {
  return treatmentIn(summary).tested.has(term);
}

export function isUsed(term: Term, summary: Summary): boolean {
  return treatmentIn(summary).used.has(term);
}

interface Call {
  readonly call: Term;
  readonly summary: Summary;
  readonly isSure: boolean;
}

/**
 * The calls that reach it, and for a method also those that may, as they name it on an object of some other type.
 * Each costs a summary, and most askers stop early.
 */
export function* callsOf(definition: Declaration): Iterable<Call> {
  const { name, owner, module } = functionOf(definition);
  const called = name === "__init__" && owner ? owner.name : definition.scope.mangle(name);
  for (const { item, scope } of firstSitesAround(CALLS, module, called)) {
    const summary = summaryOf(scope);
    const call = summary.calls.find(({ node }) => node === item);
    if (!call) continue;
    const type = typeIn(call.scope, item.callee);
    const isSure = type.kind === TypeKind.Class ? name === "__init__" : definitionOf(type)?.declaration === definition;
    if (isSure || (owner && item.callee.kind === NodeKind.Attribute)) yield { call, summary, isSure };
  }
}

/** A property is called by being read. */
export function readsOf(property: Declaration): Call[] {
  const { name, module } = functionOf(property);
  const summaries = new Set(Array.from(firstSitesAround(NAMES, module, name), ({ scope }) => summaryOf(scope)));
  return [...summaries].flatMap((summary) =>
    summary.terms.flatMap((call) =>
      call.op === Op.Attribute && call.name === name ? { call, summary, isSure: true } : [],
    ),
  );
}
