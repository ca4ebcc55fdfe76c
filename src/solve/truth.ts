/** The conditions under which tests pass and calls return. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { listedItems } from "../binding/references.ts";
import type { Declaration } from "../binding/scope.ts";
import { staticTruthIn } from "../binding/static-conditions.ts";
import { type Branch, BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { ADDERS, CAUGHT, ITEMS, Op, type Summary, type Term } from "../bodies/summary.ts";
import { specialMethod } from "../datamodel/attributes.ts";
import { withTruth } from "../datamodel/truth.ts";
import { ALWAYS, type Condition, NEVER } from "../flow/conditions.ts";
import { flagTruth } from "../inference/flow/target-flags.ts";
import { pastConstants } from "../inference/written-values.ts";
import { query } from "../query/query.ts";
import { isAssignable } from "../relations/assignable.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { exactClassIn, isNone, markerOf, noneType } from "../types/build.ts";
import { isFunction, NEVER as NO_VALUE, TypeKind } from "../types/type.ts";
import { targetsOf } from "./calls.ts";
import { isAmong, isCallOf, isNothing, outcome } from "./comparisons.ts";
import { evaluate, unknown } from "./evaluate.ts";
import { returnsNormally } from "./exits.ts";
import type { Frame } from "./frame.ts";
import { earlierTest } from "./repeats.ts";
import type { Possibility } from "./values.ts";

export function branchCondition({ kind, term }: Branch, frame: Frame): Condition {
  if (term === null) return frame.conditions.fresh();
  return kind === BranchKind.Returns ? returnsNormally(term, frame) : truthOf(term, frame);
}

export function truthOf(term: Term, frame: Frame): Condition {
  if (term.op === Op.HasItems) return hasItems(term.parts[0], frame);
  return (
    fixedTruth(term) ?? frame.conditions.or(forEach(tested(term, frame), frame, truthOfValue), isFilled(term, frame))
  );
}

/** That it is a call of a type guard, which is given a `None` that it does not let through. */
function guardsAgainstNone(call: Term, frame: Frame): Condition {
  const result = call.op === Op.Call && call.parts.length === 2 ? frame.typeOf(call) : null;
  if (result?.kind !== TypeKind.Instance || markerOf(result) === null || isAssignable(noneType(), result.args[0]))
    return NEVER;
  return forEach(evaluate(call.parts[1], frame), frame, isNothing);
}

/** That the body has put an item into the container in that variable, as it does into a list of problems. */
function isFilled({ op, id, name, definitions }: Term, frame: Frame): Condition {
  const stores = frame.summary.stores.get(ITEMS);
  if (!stores || op !== Op.Read || name === "" || definitions.length !== 1 || definitions[0].term.op !== Op.Make)
    return NEVER;
  const isInto = ({ parts: [container] }: Term): boolean => container.definitions[0] === definitions[0];
  const uses = stores.filter((store) => store.id < id && store.node.kind === NodeKind.Call && isInto(store));
  if (uses.length === 0 || mayBeEmptied(name, frame.summary)) return NEVER;
  return uses.reduce((some, { point }) => frame.conditions.or(some, frame.at(point)), NEVER);
}

function mayBeEmptied(variable: string, { terms }: Summary): boolean {
  return terms.some(
    ({ op, name, parts }) => op === Op.Attribute && parts[0].name === variable && !ADDERS.includes(name),
  );
}

/** That a test such as `key in table` would pass. */
export function isMember(item: Term, container: Term, frame: Frame): Condition {
  const containers = evaluate(container, frame);
  return forEach(evaluate(item, frame), frame, (one) => forEach(containers, frame, (other) => isAmong(one, other)));
}

/** What the version and the platform decide. */
export function fixedTruth({ op, node, scope }: Term): Condition | undefined {
  const truth = op <= Op.Await ? (staticTruthIn(node, scope) ?? flagTruth(node, scope)) : undefined;
  return truth === undefined ? undefined : certainly(truth);
}

/** A call whose result is only tested is followed if it is of a small predicate. Any other is one more unknown. */
export function tested(term: Term, frame: Frame): readonly Possibility[] {
  if (term.op !== Op.Call || frame.summary.kept.has(term)) return evaluate(term, frame);
  const first = earlierTest(term, frame.summary) ?? term;
  const isFollowed = (): boolean =>
    targetsOf(first, frame).some(({ definition }) => definition?.declaration && isPredicate(definition.declaration));
  if (frame.summary.kept.has(first) || isFollowed()) return evaluate(first, frame);
  frame.results ??= new Map();
  const result = frame.results.get(first) ?? unknown(first, frame);
  frame.results.set(first, result);
  return [result];
}

const MAX_PREDICATE_TERMS = 24;

const isPredicate = query(
  "is predicate",
  (definition: Declaration): boolean => summaryOf(bodyScope(definition)).terms.length <= MAX_PREDICATE_TERMS,
  { unfinished: false },
);

/** Each has an item if its first argument has one. */
const ITEM_KEEPERS = ["enumerate", "sorted", "reversed", "list", "tuple", "set"];
const VIEWS = ["keys", "values", "items"];

function hasItems(source: Term, frame: Frame): Condition {
  const { op, node, parts, scope } = source;
  if (isSplit(source.definitions.length === 1 ? source.definitions[0].term : source)) return ALWAYS;
  if (op === Op.Outer && listedItems(pastConstants(node, scope).node).length > 1) return ALWAYS;
  if (op !== Op.Call || node.kind !== NodeKind.Call) return isNotEmpty(source, frame);
  const [callee, first] = parts;
  if (!first && callee.op === Op.Attribute && VIEWS.includes(callee.name)) return truthOf(callee.parts[0], frame);
  const builtin = originOf(node.callee, scope) ?? "";
  if (first && ITEM_KEEPERS.includes(builtin)) return hasItems(first, frame);
  return builtin === "range" && parts.length === 2 ? truthOf(first, frame) : isNotEmpty(source, frame);
}

/** A text that is split at a separator has at least one part. */
function isSplit({ op, parts: [callee, separator] }: Term): boolean {
  return op === Op.Call && /^r?split$/.test(callee.name) && separator?.node.kind === NodeKind.String;
}

/** What has no length, such as a generator, is true whether or not it has an item. */
function isNotEmpty(source: Term, frame: Frame): Condition {
  const isTrue = truthOf(source, frame);
  const hasItem = ({ type, value }: Possibility): Condition =>
    value.isMade && type && !isNone(type) && !specialMethod(type, "__len__")
      ? frame.analysis.testsOf(value).independent("has an item")
      : ALWAYS;
  return frame.conditions.and(isTrue, forEach(tested(source, frame), frame, hasItem));
}

export function certainly(holds: boolean): Condition {
  return holds ? ALWAYS : NEVER;
}

/** What is known of a value holds only while it is intact. */
export function forEach(
  all: readonly Possibility[],
  { conditions }: Frame,
  test: (one: Possibility) => Condition,
): Condition {
  let holds = NEVER;
  for (const one of all) {
    const when = one.when.get();
    if (when === NEVER) continue;
    const isIntact = one.value.isMade ? one.isIntact.get() : ALWAYS;
    const known = isIntact === NEVER ? NEVER : conditions.and(isIntact, test(one));
    const replaced = isIntact === ALWAYS ? NEVER : conditions.without(test(one.as(null)), isIntact);
    holds = conditions.or(holds, conditions.and(when, conditions.or(known, replaced)));
  }
  return holds;
}

function truthOfValue(one: Possibility): Condition {
  const { value, type } = one;
  const { term, frame } = value;
  const fixed = value.isMade ? undefined : fixedTruth(term);
  if (fixed !== undefined) return fixed;
  if (term.name === CAUGHT && !value.owner) return ALWAYS;
  if (term.op === Op.Test && !value.owner) return outcome(term, frame);
  if (isCallOf("len", term) && !value.owner) return truthOf(term.parts[1], frame);
  const isDefinition =
    term.op === Op.Outer && !value.owner && type !== null && (exactClassIn(type) || isFunction(type));
  if (type && (value.isMade || isNone(type) || isDefinition)) {
    if (withTruth(type, true) === NO_VALUE) return NEVER;
    if (withTruth(type, false) === NO_VALUE) return ALWAYS;
    // A list may have been filled since, and is seldom emptied.
    if (term.op === Op.Make && term.parts.some(({ op }) => op !== Op.Item && op !== Op.Spread)) return ALWAYS;
    if (term.node.kind === NodeKind.Tuple && term.parts.length === 0) return NEVER;
    return frame.analysis.testsOf(value).independent("is true");
  }
  const isTrue = frame.analysis.testsOf(value).isTrue();
  return value.owner ? isTrue : frame.conditions.without(isTrue, guardsAgainstNone(term, frame));
}
