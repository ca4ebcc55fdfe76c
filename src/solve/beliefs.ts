/**
 * Whether a value that can be supplied really arrives, by what the rest of the project believes. Code that tests a value
 * believes that it may be `None`, and code that just uses it believes that it is not. Where most places test, the one that
 * does not is a slip. Where most do not, there is an invariant that the source does not show.
 */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, isDunder, type Scope, SourceKind } from "../binding/scope.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { sitesAround } from "../index/index.ts";
import { CALLS } from "../index/indexes.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { memoisedInFile } from "../query/memo.ts";
import { ArgumentKind, type CallNode, isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { isNone } from "../types/build.ts";
import type { Member } from "../types/class-info.ts";
import { TypeKind, UNKNOWN } from "../types/type.ts";
import { classBodiesOf, isInitialiser } from "./attribute-states.ts";
import { operandsOf } from "./requirements.ts";
import type { Suspect } from "./uses.ts";
import { firstStep, type Step, stepsOf } from "./values.ts";

/** So few places show no habit. */
const FEW = 2;
const MAX_SITES = 64;

export function isSupplied({ culprit, frame, operand }: Suspect): boolean {
  if (culprit.type === null) return true;
  const steps = stepsOf(culprit.trail);
  const state = steps.find(({ holder }) => holder !== undefined);
  const [first] = steps;
  if (state && first.kind === "default" && !isEverOmitted(first.term)) return false;
  if (state) return !isNone(culprit.type) || isExpectedState(state, operand, frame.analysis.frames[0].summary.scope);
  if (first.kind === "default" && culprit.value.frame.depth === 0) return isEverOmitted(first.term);
  const returner =
    first.kind === "default" ? null : steps.findLast(({ kind }) => kind === "returned")?.term.scope.declaration;
  return !returner || !isNone(culprit.type) || isExpectedResult(returner);
}

/** The terms whose truth, class or being `None` a test asks after. */
export function testedBy(term: Term): Term[] {
  if (term.op === Op.Read && term.name === "") return term.definitions.flatMap((one) => testedBy(one.term));
  if (term.op !== Op.Test) return [term];
  const [subject, other] = term.parts;
  return term.name === "not" || term.name === "isinstance" || isNoneConstant(other.node) ? testedBy(subject) : [];
}

interface Treatment {
  readonly tested: ReadonlySet<Term>;
  readonly used: ReadonlySet<Term>;
}

const treatmentIn = memoisedInFile(({ branches, terms }: Summary): Treatment => {
  const withDefinitions = (some: readonly Term[]): Set<Term> => {
    const all = new Set(some);
    for (const { definitions, op, parts } of all)
      for (const one of op === Op.Part || op === Op.Await ? parts : definitions.map(({ term }) => term)) all.add(one);
    return all;
  };
  const tests = [
    ...branches.flatMap(({ kind, term }) => (kind === BranchKind.Test && term) || []),
    ...terms.filter(({ op }) => op === Op.Test),
  ];
  return {
    tested: withDefinitions(tests.flatMap(testedBy)),
    used: withDefinitions(terms.flatMap((use) => operandsOf(use).map((position) => use.parts[position]))),
  };
});

export function isTested(term: Term, summary: Summary): boolean {
  return treatmentIn(summary).tested.has(term);
}

/** The calls that reach it, and for a method also those that may, as they name it on an object of some other type. */
function callsOf(
  definition: Declaration,
): { readonly call: Term; readonly summary: Summary; readonly isSure: boolean }[] {
  const { name, owner, module } = functionOf(definition);
  const called = name === "__init__" && owner ? owner.name : definition.scope.mangle(name);
  return sitesAround(CALLS, module, called)
    .slice(0, MAX_SITES)
    .flatMap(({ item, scope }) => {
      const summary = summaryOf(scope);
      const call = summary.calls.find(({ node }) => node === item);
      const type = call ? typeIn(call.scope, item.callee) : UNKNOWN;
      const isSure =
        type.kind === TypeKind.Class ? name === "__init__" : definitionOf(type)?.declaration === definition;
      return call && (isSure || (owner && item.callee.kind === NodeKind.Attribute)) ? { call, summary, isSure } : [];
    });
}

function isExpectedResult(definition: Declaration): boolean {
  let [testing, trusting] = [0, 0];
  for (const { call, summary, isSure } of callsOf(definition)) {
    if (isSure && treatmentIn(summary).tested.has(call)) testing++;
    else if (isSure && treatmentIn(summary).used.has(call)) trusting++;
  }
  return trusting <= Math.max(testing, FEW);
}

/** A default is there to be used, unless every call in sight gives the argument or the signature is not the function's own choice. */
function isEverOmitted({ scope, node: target }: Term): boolean {
  if (!scope.declaration) return true;
  const definition = functionOf(scope.declaration);
  const { name, owner, node } = definition;
  const decorated = definition.type();
  const isAsWritten =
    decorated.kind === TypeKind.Callable && decorated.parameters === definition.signature().parameters;
  if (!isAsWritten && !(decorated.kind === TypeKind.Instance && decorated.payload?.is === "property")) return false;
  const position = node.parameters.findIndex((one) => one.name === target);
  const { kind, name: keyword } = node.parameters[position];
  const before =
    kind === ParameterKind.KeywordOnly
      ? Number.POSITIVE_INFINITY
      : position - (owner && definition.binding !== "static" ? 1 : 0);
  const omits = ({ args }: CallNode): boolean =>
    args.every((one) => one.kind < ArgumentKind.Star && one.name !== keyword.name) &&
    args.filter((one) => one.kind === ArgumentKind.Positional).length <= before;
  const calls = callsOf(scope.declaration);
  if (calls.length > 0) return calls.some(({ call: { node } }) => node.kind === NodeKind.Call && omits(node));
  return isDunder(name) || !overridden(scope.declaration);
}

/** An override has to keep the signature of its base, and is called by whoever knows only that. */
function overridden(method: Declaration | null): Member | undefined {
  const { owner, name } = method?.source.kind === SourceKind.Function ? functionOf(method) : { owner: null, name: "" };
  return owner ? findInClass(owner, name, owner) : undefined;
}

function isExpectedState(state: Step, operand: Term, reader: Scope): boolean {
  const { holder, term: store } = state;
  if (!holder) return true;
  const names = [holder.name, holder.through, operand.name];
  const bodies = classBodiesOf(holder.cls);
  const methods = bodies.flatMap(({ execution }) =>
    execution.definitions.filter(({ source }) => source.kind === SourceKind.Function),
  );
  let [testing, trusting] = [0, 0];
  for (const summary of methods.map((method) => summaryOf(bodyScope(method)))) {
    const reads = summary.terms.filter(({ op, name }) => op === Op.Attribute && names.includes(name));
    const isTested = reads.some((read) => treatmentIn(summary).tested.has(read));
    const isStored = names.some((name) => name !== undefined && summary.stores.has(name));
    // A helper can rely on its caller.
    const callsReader =
      summary.scope !== reader &&
      summary.terms.some(({ op, name }) => op === Op.Attribute && name === reader.declaration?.binding?.name);
    if (callsReader && (isTested || isStored) && !overridden(reader.declaration)?.owner.module.isStub) return false;
    if (isTested) testing++;
    else if (!isStored && reads.some((read) => treatmentIn(summary).used.has(read))) trusting++;
  }
  // The `None` of a constructor is mostly replaced before anything else runs. One that is stored later can be met at any time.
  if (isInitialiser(store.scope) && firstStep(state).kind !== "default") return testing >= FEW * Math.max(trusting, 1);
  return trusting <= Math.max(testing, 1);
}
