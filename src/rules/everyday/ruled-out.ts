/** The tests and flags in a body which show that its author has ruled out a path that the flow graph has. */

import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { assignedNode, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import { findNode } from "../../syntax/walk.ts";
import type { BodyShape, Choice } from "./body-shape.ts";
import { isLoneIf, isLoop, leaves } from "./branching.ts";
import { givesFirstValue } from "./first-values.ts";
import { isCarriedRoundLoop } from "./loop-turns.ts";
import { blockAround, blocksOf } from "./survey.ts";
import { MARKS } from "./test-subjects.ts";

const HARMLESS_CALLS = [
  ...["str", "repr", "len", "type", "list", "dict", "set", "tuple", "os.getenv", "os.environ.get"],
  ...["join", "dirname", "basename", "abspath", "normpath", "splitext"].map((name) => `os.path.${name}`),
];

export function isRuledOut(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const deciders = shape.choices.filter((choice) =>
    shape.rescuesIn(choice.node).some((one) => !shape.isShared(choice, one)),
  );
  // Tests inside a block that is skipped as a whole settle nothing.
  const skipped = deciders.find(
    ({ node }) => node.end <= read.start && isLoneIf(node) && shape.rescuesIn(node).length === rescues.length,
  )?.node;
  const guards = shape.choices.filter((choice) => {
    const { node } = choice;
    if (skipped && node !== skipped && contains(skipped, node)) return false;
    if (node.start > read.start || rescues.every((one) => shape.isShared(choice, one))) return false;
    return contains(node, read) || deciders.includes(choice) || leaves(node);
  });
  // A lone `if` would be idle if an earlier test had already settled it.
  const isLone = ({ node }: Choice): boolean => deciders.length === 1 && isLoneIf(node);
  const isTied = (guard: Choice): boolean =>
    deciders.some(
      (decider) =>
        !(isLone(decider) && guard.node.end <= decider.node.start) &&
        !contains(guard.node, decider.node) &&
        !contains(decider.node, guard.node) &&
        [...guard.keys].some((key) => decider.keys.has(key) && !isReassignedBefore(shape, key, guard, decider)),
    ) || [...guard.keys].some((key) => isFlag(shape, key, guard, deciders));
  return (
    guards.some(isTied) ||
    guards.some((guard) => isSettledInOtherBranch(shape, guard, deciders)) ||
    isCarriedRoundLoop(shape, guards) ||
    deciders.some((decider) => isMadeWithItsMark(shape, decider)) ||
    isSafelyFirstInTry(shape) ||
    isOnlyInHandler(shape) ||
    isNamedInGenerator(shape)
  );
}

/** On the way to the read, a test looks again at what decided the assignment. */
export function isUnderTiedTest(shape: BodyShape): boolean {
  const { read } = shape.query;
  const deciders = shape.choices.filter(
    ({ node }) => !isLoop(node) && node.end <= read.start && shape.rescuesIn(node).length > 0,
  );
  const looksAgain = (guard: Choice, key: string): boolean =>
    deciders.some((one) => one.node.end <= guard.node.start && one.keys.has(key)) ||
    (guard.node.kind === NodeKind.Boolean && isFlag(shape, key, guard, deciders));
  // A jump within a loop that is over keeps nothing from the read.
  const isInEarlierLoop = (guard: Choice): boolean =>
    shape.choices.some(({ node }) => isLoop(node) && node.end <= read.start && contains(node, guard.node)) &&
    findNode(guard.node, ({ kind }) => kind === NodeKind.Return || kind === NodeKind.Raise) === undefined;
  return shape.choices.some(
    (guard) =>
      (guard.node.kind === NodeKind.Boolean ||
        (guard.node.end <= read.start && leaves(guard.node) && !isInEarlierLoop(guard))) &&
      [...guard.keys].some((key) => looksAgain(guard, key)),
  );
}

/** What the earlier guard tested is another value by the time that the decider tests it, or is in the next turn. */
function isReassignedBefore(shape: BodyShape, key: string, guard: Choice, decider: Choice): boolean {
  if (guard.node.start > decider.node.start) return false;
  const isInLaterTurn = decider.node.start > shape.query.read.start;
  const loop = shape.choices.findLast(
    ({ node }) => isLoop(node) && contains(node, decider.node) && contains(node, guard.node),
  );
  const between = isInLaterTurn ? loop?.node : { start: guard.node.end, end: decider.node.start };
  const declarations = shape.scope.bindings.get(key.split(".")[0])?.declarations ?? [];
  return between !== undefined && declarations.some(({ target }) => contains(between, target));
}

/** The branch that does not assign has left already, on a test of what the read depends on. */
function isSettledInOtherBranch(shape: BodyShape, guard: Choice, deciders: readonly Choice[]): boolean {
  if (!contains(guard.node, shape.query.read)) return false;
  const bareBranches = deciders
    .filter(({ node }) => node.kind === NodeKind.If && node.end <= guard.node.start)
    .flatMap(({ node }) => blocksOf(node))
    .filter((block) => !shape.query.rescues.some(({ target }) => holds(block, target)));
  return shape.choices.some(
    ({ node, keys }) =>
      bareBranches.some((block) => holds(block, node)) && leaves(node) && [...keys].some((key) => guard.keys.has(key)),
  );
}

/** A variable that records which way an earlier choice went. */
function isFlag(shape: BodyShape, key: string, guard: Choice, deciders: readonly Choice[]): boolean {
  const { rescues } = shape.query;
  const { assigned } = shape.scope.execution;
  return (assigned.get(key.split(".")[0]) ?? []).concat(assigned.get(key) ?? []).some((id) => {
    const declaration = shape.scope.file.flows[id].declaration;
    if (!declaration || rescues.includes(declaration) || declaration.source.kind === SourceKind.For) return false;
    const { target, source } = declaration;
    const isChosen = deciders.some(({ node }) => contains(node, target) && !contains(node, guard.node));
    if (!isChosen) return false;
    // A loop that gathers several values sets each for its own sake, unless it only marks or counts.
    const isGathered = shape.choices.some(({ node }) => isLoop(node) && holds(node.body, target));
    const isAlternative = deciders.some(({ node }) => !isLoop(node) && contains(node, target));
    const isMark =
      !isGathered || source.kind !== SourceKind.Assign || (isAlternative && MARKS.includes(source.node.value.kind));
    const block = blockAround(target, shape.scope);
    return isMark || rescues.some((one) => holds(block, one.target));
  });
}

/** `if row is None: row, cells = ...` runs the first time, where nothing else gives `row` a value. */
function isMadeWithItsMark(shape: BodyShape, { node }: Choice): boolean {
  if (node.kind !== NodeKind.If || node.end > shape.query.read.start) return false;
  const [{ test, body }] = node.branches;
  const first = test.kind === NodeKind.Boolean && test.operator === "or" ? test.operands[0] : test;
  const isNoneTest =
    first.kind === NodeKind.Compare && first.operators[0] === "is" && isNoneConstant(first.operands[1]);
  const mark = isNoneTest && first.operands[0].kind === NodeKind.Name ? first.operands[0].name : "";
  const isDirect = ({ target }: Declaration): boolean => blockAround(target, shape.scope) === body;
  const comesWithRescue = ({ target }: Declaration): boolean =>
    shape.query.rescues.some((rescue) => blockAround(rescue.target, shape.scope) === blockAround(target, shape.scope));
  const declarations = (mark !== shape.query.read.name && shape.scope.bindings.get(mark)?.declarations) || [];
  return (
    shape.query.rescues.some(isDirect) &&
    declarations.some(isDirect) &&
    declarations.every((one) => isNoneConstant(assignedNode(one)) || comesWithRescue(one))
  );
}

/** `any((found := one) in names for one in wanted)` is true only after it has assigned. */
function isNamedInGenerator(shape: BodyShape): boolean {
  const isInComprehension = ({ source, scope }: Declaration): boolean =>
    source.kind === SourceKind.Walrus && scope.kind === ScopeKind.Comprehension;
  return shape.query.rescues.some(isInComprehension);
}

/** A `try` that keeps only what its handler caught is there to fail. */
function isOnlyInHandler(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const keepsCaught = ({ node }: Choice): boolean =>
    node.kind === NodeKind.Try &&
    node.end <= read.start &&
    rescues.every(({ target }) => node.handlers.some((handler) => contains(handler, target)));
  const isOtherValue = (one: Declaration): boolean =>
    one.target.start < read.start && !rescues.includes(one) && givesFirstValue(one);
  return rescues[0]?.binding?.declarations.some(isOtherValue) === false && shape.choices.some(keepsCaught);
}

/** Code around a `try` knows which of its statements can raise, and only some plainly can. */
function isSafelyFirstInTry(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  return shape.choices.some(({ node }) => {
    if (node.kind !== NodeKind.Try || holds(node.body, read) || node.start > read.start) return false;
    const first = rescues.find(({ target }) => holds(node.body, target));
    if (!first) return false;
    if (node.handlers.some((handler) => contains(handler, read)))
      return node.body.length > 1 || node.body[0].kind !== NodeKind.Assign;
    const isFollowed = first.target.end < node.body[node.body.length - 1].start;
    // One handler makes up for the assignment, so the others are for what comes after it.
    if (isFollowed && node.handlers.some((handler) => shape.rescuesIn(handler).length > 0)) return true;
    const isAtOnce = isFollowed || contains(node.body[0], first.target) || holds(node.finalBody, read);
    return isAtOnce && (node.body.length > 1 || holds(node.finalBody, read)) && !mayFail(shape, first);
  });
}

/** Whether the value comes from a call that reaches outside the class. */
function mayFail(shape: BodyShape, { source, target }: Declaration): boolean {
  if (source.kind !== SourceKind.Assign || !source.node.targets.includes(target))
    return source.kind === SourceKind.With;
  const call = source.node.value.kind === NodeKind.Await ? source.node.value.value : source.node.value;
  if (call.kind !== NodeKind.Call) return false;
  const { callee, args } = call;
  if (HARMLESS_CALLS.includes(originOf(callee, shape.scope) ?? "")) return false;
  return args.length > 0 && !(callee.kind === NodeKind.Attribute && receiverNamedBy(callee.value, shape.scope));
}
