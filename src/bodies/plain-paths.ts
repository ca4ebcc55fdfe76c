/**
 * What the control flow settles by itself: that every branch assigns, or that a test for `None` stands on every way. Most uses
 * are safe for such a reason, and are spared their conditions.
 */

import { isNoneConstant } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { areOpposite, type Branch, BranchKind, type Point, PointKind } from "./points.ts";
import { type Definition, Op, type Summary, type Term } from "./summary.ts";

/** Further back, the conditions decide. */
const MAX_POINTS = 256;

/** Whether a path leads from a definition that `isBad`, or from the entry if it is no variable, to the read. */
export function mayReach(read: Term, isBad: (definition: Definition) => boolean, isNone = false): boolean {
  const { definitions } = read;
  const bad = definitions.filter(isBad);
  const replaced = onBothOutcomes(definitions.filter((one) => !bad.includes(one)));
  const passed = new Set([read.point]);
  for (const point of passed) {
    const position = definitions.findIndex((one) => one.point === point);
    const definition = position < 0 ? undefined : definitions[position];
    // The branches that start here may have been joined into this very point again.
    const isHidden = (one: Definition): boolean =>
      point.dominates(one.point) &&
      !passed.has(one.point) &&
      definitions.indexOf(one) < (definition ? position : definitions.length);
    if (bad.some(isHidden)) return true;
    if (replaced.has(point)) continue;
    if (definition ? bad.includes(definition) : point.kind === PointKind.Entry || passed.size > MAX_POINTS) return true;
    if (definition || (isNone && rulesOutNone(point, read))) continue;

    for (const earlier of point.kind === PointKind.Both ? point.sources.slice(0, 1) : point.predecessors)
      passed.add(earlier);
  }
  return false;
}

/** The points before a branch each of whose outcomes has one of the definitions. */
function onBothOutcomes(definitions: readonly Definition[]): Set<Point> {
  const seen = new Map<Branch, Point>();
  const before = new Set<Point>();
  for (let { point } of definitions) {
    for (; point.branch && point.dominator; point = point.dominator) {
      const other = seen.get(point.branch);
      seen.set(point.branch, point);
      if (!areOpposite(point, other)) break;
      before.add(point.dominator);
    }
  }
  return before;
}

function rulesOutNone({ branch, outcome }: Point, read: Term): boolean {
  return branch?.kind === BranchKind.Test && branch.term !== null && impliesValue(branch.term, outcome, read);
}

function impliesValue(test: Term, outcome: boolean, read: Term): boolean {
  const { op, name, parts, definitions, node } = test;
  if (op === Op.Read && "operator" in node)
    return outcome === (node.operator === "and") && definitions.some(({ term }) => impliesValue(term, outcome, read));
  if (op !== Op.Test) return outcome && isSamePlace(test, read);
  if (name === "not") return impliesValue(parts[0], !outcome, read);
  return (
    name.startsWith("is") &&
    isNoneConstant(parts[1].node) &&
    outcome === (name === "is not") &&
    isSamePlace(parts[0], read)
  );
}

function isSamePlace(one: Term, other: Term): boolean {
  if (one.op !== other.op || one.name !== other.name || one.name === "") return false;
  return one.op === Op.Attribute
    ? isSamePlace(one.parts[0], other.parts[0])
    : one.op === Op.Read || one.op === Op.Outer;
}

const KIND_TESTS = ["isinstance", "hasattr", "callable"];

/** Whether the body has asked what kind of value a variable or an attribute holds, and so may let only some kinds get here. */
export function isAskedAbout(place: Term, { terms, branches }: Summary): boolean {
  const isTested = ({ node }: Term): boolean =>
    branches.some(
      ({ kind, term }) => kind === BranchKind.Test && term?.op !== Op.HasItems && term && contains(term.node, node),
    );
  const asks = (term: Term): boolean => {
    const { op, name, parts, caught } = term;
    if (op === Op.Test) return KIND_TESTS.includes(name) && isSamePlace(parts[0], place);
    if (op === Op.Attribute) return caught.includes("AttributeError") && isSamePlace(parts[0], place);
    return op === Op.Call && parts.some((part, position) => position > 0 && isSamePlace(part, place)) && isTested(term);
  };
  return (place.op === Op.Read || place.op === Op.Attribute) && terms.some((term) => term.id < place.id && asks(term));
}
