/**
 * Whether a value that can be supplied really arrives, by what the rest of the project believes. Code that tests a value
 * believes that it may be `None`, and code that just uses it believes that it is not. Where most places test, the one that
 * does not is a slip. Where most do not, there is an invariant that the source does not show.
 */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, isDunder, ScopeKind } from "../binding/scope.ts";
import { isAskedAbout } from "../bodies/plain-paths.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { hasSiteAround, type Site, sitesAround } from "../index/index.ts";
import { CALLS, FUNCTIONS, NAMES } from "../index/indexes.ts";
import { someSubclass } from "../inference/classes/subclasses.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { type FunctionDefinition, functionOf } from "../inference/functions/functions.ts";
import { memoised, memoisedInFile } from "../query/memo.ts";
import { moduleOf } from "../query/modules.ts";
import { ArgumentKind, type CallNode, isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { isKnown, isNone } from "../types/build.ts";
import { TypeKind, UNKNOWN } from "../types/type.ts";
import { getterOf } from "./attributes.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { isExpectedState, isTestedByMost } from "./habits.ts";
import { hookParametersOf, overridden } from "./hook-parameters.ts";
import { givesNoneOnlyForNone } from "./passed-none.ts";
import { wayTo } from "./protection.ts";
import { repeatsTestedCall } from "./repeats.ts";
import { operandsOf } from "./requirements.ts";
import type { Suspect } from "./uses.ts";
import { isAbsence, type Possibility, stepsOf } from "./values.ts";

/** So few places show no habit. */
export const FEW = 2;
const MAX_SITES = 64;

export function isSupplied({ culprit, frame }: Suspect): boolean {
  if (culprit.type === null) return true;
  const steps = stepsOf(culprit.trail);
  const state = steps.find(({ holder }) => holder !== undefined);
  const [first] = steps;
  if (state && first.kind === "default" && !isTestedByMost(state) && !isEverOmitted(first.term)) return false;
  if (state) return !isNone(culprit.type) || isExpectedState(state, frame.analysis.frames[0].summary.scope);
  if (first.kind === "hook") return hookParametersOf(first.term.scope)?.isUsual === true || isAskedByOthers(first.term);
  // The caller has only given the object. That a library may find nothing in it is the callee's concern.
  const isCalleesOwn =
    first.kind === "declared" && culprit.value.frame.depth > 0 && !steps.some(({ kind }) => kind === "returned");
  if (isNone(culprit.type) && isCalleesOwn) return false;
  if (isTestedAfterClosure(first.term, frame.analysis.frames[0])) return false;
  if (first.kind === "default" && culprit.value.frame.depth === 0) return isEverOmitted(first.term);
  if (first.kind === "declared" && isNone(culprit.type) && givesNoneOnlyForNone(first.term)) return false;
  const returner =
    first.kind === "default" ? null : steps.findLast(({ kind }) => kind === "returned")?.term.scope.declaration;
  if (returner && (!isNone(culprit.type) || first.kind === "nothing") && isOverridden(returner)) return false;
  return !returner || !isAbsence(culprit.type) || isExpectedResult(returner, first.kind !== "nothing");
}

/** The caller may know that its object is of a subclass, whose method gives another kind of value. */
function isOverridden(method: Declaration): boolean {
  const { owner, name } = functionOf(method);
  return owner !== null && someSubclass(owner, (cls) => cls.ownMember(name) !== undefined);
}

/** The function around the root tests the value later on, and may call the root only then. */
function isTestedAfterClosure(origin: Term, { closure }: Frame): boolean {
  if (!closure) return false;
  return testedByBranches(closure.frame.summary).some(
    ({ id, definitions }) => id > closure.term.id && definitions.some(({ term }) => term === origin),
  );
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

/** The calls that reach it, and for a method also those that may, as they name it on an object of some other type. */
export function callsOf(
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

/** A property is called by being read. */
function readsOf(property: Declaration): ReturnType<typeof callsOf> {
  const { name, module } = functionOf(property);
  const summaries = new Set(
    sitesAround(NAMES, module, name)
      .slice(0, MAX_SITES)
      .map(({ scope }) => summaryOf(scope)),
  );
  return [...summaries].flatMap((summary) =>
    summary.terms.flatMap((call) =>
      call.op === Op.Attribute && call.name === name ? { call, summary, isSure: true } : [],
    ),
  );
}

const treatmentOfResult = memoised((definition: Declaration): { testing: number; trusting: number } => {
  let [testing, trusting] = [0, 0];
  const type = functionOf(definition).type();
  const isProperty = getterOf(type) !== null || isKnown(type, "functools.cached_property");
  for (const { call, summary, isSure } of isProperty ? readsOf(definition) : callsOf(definition)) {
    if (isSure && isTested(call, summary)) testing++;
    else if (isSure && isUsed(call, summary) && (isProperty || !repeatsTestedCall(call, summary))) trusting++;
  }
  return { testing, trusting };
});

/** To write `None` is to expect it. A function that only ends may not be meant to get there. */
function isExpectedResult(definition: Declaration, isWritten: boolean): boolean {
  const { testing, trusting } = treatmentOfResult(definition);
  return trusting <= Math.max(testing, isWritten ? FEW : 1);
}

/** A function returns `None` in so many words, and at least half of its callers test for that. They know it better than one that does not. */
export function isTestedByOtherCallers({ trail, type }: Possibility): boolean {
  const [origin, returned, ...later] = stepsOf(trail);
  const definition =
    returned?.kind === "returned" && returned.term === origin.term ? origin.term.scope.declaration : null;
  if (!definition || !type || !isNone(type) || later.some(({ kind }) => kind !== "passed")) return false;
  const { testing, trusting } = treatmentOfResult(definition);
  return testing >= Math.max(trusting, 1);
}

/** Most of the package's methods of that name ask what they are given there. */
function isAskedByOthers(parameter: Term): boolean {
  const { scope } = parameter;
  const position = summaryOf(scope).parameters.indexOf(parameter);
  let [testing, trusting] = [0, 0];
  for (const { item } of sitesAround(FUNCTIONS, moduleOf(scope), scope.declaration?.binding?.name ?? "").slice(
    0,
    MAX_SITES,
  )) {
    const summary = summaryOf(bodyScope(item));
    const given = summary.parameters.at(position);
    if (!given) continue;
    const reads = summary.terms.filter(
      ({ op, name, parts }) => op === Op.Attribute && parts[0].name === given.name && !isDunder(name),
    );
    if (reads.length === 0) continue;
    if (
      isTested(given, summary) ||
      reads.every(({ parts, caught }) => caught.length > 0 || isAskedAbout(parts[0], summary))
    )
      testing++;
    else trusting++;
  }
  return testing >= Math.max(trusting, FEW);
}

/** A default is there to be used, unless every call in sight gives the argument or the signature is not the function's own choice. */
function isEverOmitted(parameter: Term): boolean {
  const { scope, node: target } = parameter;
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
  // A call on an unknown object may be of a namesake that has no such parameter.
  const lacksIt = ({ item }: Site<Declaration>): boolean =>
    item.scope.kind === ScopeKind.Class &&
    functionOf(item).node.parameters.every((one) => one.name.name !== keyword.name);
  const omitting = calls.filter(({ call: { node } }) => node.kind === NodeKind.Call && omits(node));
  if (omitting.some(({ isSure }) => isSure)) return true;
  if (calls.length > 0) return omitting.length > 0 && !hasSiteAround(FUNCTIONS, definition.module, name, lacksIt);
  if (name === "__get__" || (!isDunder(name) && hasGivenSignature(definition))) return false;
  // The syntax demands a default after another, and some authors give every keyword a `None`, needed or not.
  const isOwnChoice =
    !isNoneConstant(node.parameters[position].defaultValue) ||
    node.parameters.every(({ defaultValue }, other) =>
      other < position ? !defaultValue : other === position || !isNoneConstant(defaultValue),
    );
  return isOwnChoice || isTested(parameter, summaryOf(scope));
}

/** Where the function that is being checked has itself asked whether the value is `None`, before it comes to the fault. */
export function testsOnTheWay(suspect: Suspect): Term[] {
  const { type, value } = suspect.culprit;
  const [{ frame, place }] = wayTo(suspect);
  const isOfValue = (tested: Term): boolean =>
    tested.id < place.id && evaluate(tested, frame).some((one) => one.value === value);
  return type !== null && isNone(type) ? testedByBranches(frame.summary).filter(isOfValue) : [];
}

/** It is one of several methods that answer the same calls, or a method that is handed on as a callback. */
function hasGivenSignature({ declaration, module, name, owner }: FunctionDefinition): boolean {
  const isNamesake = ({ item }: Site<Declaration>): boolean =>
    item !== declaration && item.scope.kind === ScopeKind.Class;
  const isHandedOn = ({ item, parent }: Site<SyntaxNode>): boolean =>
    item.kind === NodeKind.Attribute && parent?.kind === NodeKind.Call && parent.callee !== item;
  return (
    owner !== null &&
    (overridden(declaration) !== undefined ||
      hasSiteAround(FUNCTIONS, module, name, isNamesake) ||
      hasSiteAround(NAMES, module, name, isHandedOn))
  );
}
