/** What a body's loops are taken to do: to turn at least once, and to know their own first turn. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { SourceKind } from "../../binding/scope.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import type { BodyShape, Choice } from "./body-shape.ts";
import { isLoop, leaves, startsWith } from "./branching.ts";

/** The loops before the read that are taken to turn at least once. Only what a caller passes in may be empty. */
export function loopsThatRun(shape: BodyShape): Set<FlowNode> {
  const { flows } = shape.scope.file;
  const heads = new Set<FlowNode>();
  for (const { node } of shape.choices) {
    if (!isLoop(node) || contains(node, shape.query.read) || shape.rescuesIn(node).length === 0 || node.flow <= 0)
      continue;
    if (node.kind === NodeKind.For && isParameter(shape, node.iterable)) continue;
    let id = node.flow + 1;
    while (id < flows.length && flows[id].kind !== FlowKind.Loop) id++;
    if (id < flows.length) heads.add(flows[id]);
  }
  return heads;
}

function isParameter(shape: BodyShape, iterable: Expression): boolean {
  if (iterable.kind !== NodeKind.Name) return false;
  const binding = shape.scope.lookUp(iterable.name);
  const isTested = shape.scope.execution.tested.has(iterable.name);
  return (
    !isTested && binding?.declarations.length === 1 && binding.declarations[0].source.kind === SourceKind.Parameter
  );
}

/** A loop that tests before it reads keeps state from one turn to the next, and knows what its first turn does. */
export function isCarriedRoundLoop(shape: BodyShape, guards: readonly Choice[]): boolean {
  const { read } = shape.query;
  return shape.choices.some(({ node: loop }) => {
    if (!isLoop(loop) || !contains(loop, read) || shape.rescuesIn(loop).length === 0) return false;
    const isGuard = ({ node }: Choice): boolean =>
      node !== loop &&
      node.kind !== NodeKind.Try &&
      contains(loop, node) &&
      !startsWith(node, read) &&
      (contains(node, read) || leaves(node));
    return (guards.some(isGuard) || hasSplitBranches(shape, loop)) && !isReadBeforeEachRescue(shape, loop);
  });
}

/** The test that leads to each assignment leads to the read first. */
function isReadBeforeEachRescue(shape: BodyShape, loop: SyntaxNode): boolean {
  const { read, rescues } = shape.query;
  const choicesAround = (at: Span): Choice[] =>
    shape.choices.filter(
      ({ node }) => node !== loop && contains(loop, node) && contains(node, at) && !startsWith(node, at),
    );
  const guards = choicesAround(read);
  const sharesTest = (guard: Choice, other: Choice): boolean =>
    guard.node === other.node
      ? false
      : guard.node.kind === NodeKind.Conditional && [...guard.keys].some((key) => other.keys.has(key));
  return rescues.every((rescue) => {
    const { target } = rescue;
    const later = choicesAround(target);
    return (
      target.start > read.start &&
      guards.every((guard) => shape.isShared(guard, rescue) || later.some((other) => sharesTest(guard, other)))
    );
  });
}

/** As a parser's do, where one kind of line opens a section and another adds to it. */
function hasSplitBranches(shape: BodyShape, loop: SyntaxNode): boolean {
  const { read } = shape.query;
  return (
    shape.rescuesIn(loop).every(({ target }) => target.start > read.start) &&
    shape.choices.some(
      ({ node }) =>
        node !== loop &&
        node.kind !== NodeKind.Try &&
        contains(loop, node) &&
        contains(node, read) &&
        !startsWith(node, read),
    )
  );
}
