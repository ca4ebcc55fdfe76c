/** The signs that the author of a read expects the variable to have a first value, so that no path is excused. */

import { assignedNode, type Declaration, SourceKind } from "../../binding/scope.ts";
import { type Expression, isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import { nodesAround } from "../declarations/inspection.ts";
import type { BodyShape, Choice } from "./body-shape.ts";
import { beginsWith, isLoop } from "./branching.ts";
import { blockAround, statementsOf } from "./survey.ts";
import { asksAbout } from "./test-subjects.ts";

/** Every assignment gives the same constant, so the variable tells nothing unless it starts with another. */
export function isOnlyMark(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const isTrue = (one: Declaration): boolean => {
    const value = assignedNode(one);
    return value?.kind === NodeKind.Constant && value.value === "True" && one.binding?.name === read.name;
  };
  return rescues.length > 0 && rescues.every(isTrue) && rescues[0].binding?.declarations.length === rescues.length;
}

/** `if found`, where only some turns of a loop assign it, shows that the author expects it to have been missed. */
export function asksWhetherAssigned(shape: BodyShape): boolean {
  const isInSomeTurns = ({ target }: Declaration): boolean => {
    const loop = shape.choices.findLast(({ node }) => isLoop(node) && holds(node.body, target))?.node;
    if (loop === undefined || !isLoop(loop)) return false;
    // A search by a call may find nothing to go over.
    const search = loop.kind === NodeKind.For && loop.iterable.kind === NodeKind.Call ? loop.iterable.callee : null;
    const maySkip = search?.kind === NodeKind.Attribute && loop.end <= shape.query.read.start;
    return maySkip || blockAround(target, shape.scope) !== loop.body;
  };
  const { rescues } = shape.query;
  return rescues.length > 0 && (rescues.every(isInSomeTurns) || testsForNone(shape)) && testsForFirstValue(shape);
}

/** `if case == -1: case = 1`, in a loop that makes every assignment, asks about a value from before the loop. */
export function asksBeforeSetting(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const around = nodesAround(read, statementsOf(shape.scope));
  const [loop, choice] = [around.find(isLoop), around.findLast((node) => node.kind === NodeKind.If)];
  const branch = choice?.branches.find(({ test }) => beginsWith(test, read));
  if (!loop || !branch || shape.rescuesIn(branch).length === 0) return false;
  return rescues.every(({ target }) => target.start > read.start && contains(loop, target));
}

/** The read is compared with `None`, which not every assignment can give. */
function testsForNone(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const test = nodesAround(read, statementsOf(shape.scope)).findLast((node) => node !== read);
  const isChain = ({ node }: Choice): boolean =>
    node.kind === NodeKind.If &&
    node.branches.length > 1 &&
    node.branches.every((branch) => shape.rescuesIn(branch).length > 0);
  if (shape.choices.some(isChain)) return false;
  const mayBeNone = (rescue: Declaration): boolean => {
    const value = assignedNode(rescue);
    return value === null || value.kind === NodeKind.Constant || value.kind === NodeKind.Call;
  };
  return test?.kind === NodeKind.Compare && isNoneConstant(test.operands[1]) && !rescues.every(mayBeNone);
}

/** The read is a test of truth or for `None`, and the first assignment is not there to give the answer "not yet". */
export function testsForFirstValue(shape: BodyShape): boolean {
  const { read, rescues } = shape.query;
  const isQuestion = ({ node }: Choice): boolean =>
    node.kind === NodeKind.If && node.branches.some(({ test }) => asksAbout(test, read));
  const startsAfresh = (rescue: Declaration): boolean => {
    const value = assignedNode(rescue);
    return value?.kind === NodeKind.Constant && value.value !== "True";
  };
  return shape.choices.some(isQuestion) && !rescues.slice(0, 1).some(startsAfresh);
}

/** `count += 1` and `node = node.parent` need a value already. */
export function givesFirstValue(declaration: Declaration): boolean {
  const { givesValue, source, binding } = declaration;
  if (!givesValue || source.kind === SourceKind.Except || source.kind === SourceKind.Augmented) return false;
  const value = assignedNode(declaration);
  return !value || !binding || !surelyReads(value, binding.name);
}

function surelyReads(node: Expression, name: string): boolean {
  if (node.kind === NodeKind.Name) return node.name === name;
  if (node.kind === NodeKind.Attribute || node.kind === NodeKind.Subscript) return surelyReads(node.value, name);
  if (node.kind === NodeKind.Binary) return surelyReads(node.right, name) || surelyReads(node.left, name);
  if (node.kind !== NodeKind.Call) return false;
  return surelyReads(node.callee, name) || node.args.some(({ value }) => surelyReads(value, name));
}
