/** What an operator or a subscript gives, where the types did not know its operands and the path analysis does. */

import { Op, type Term } from "../bodies/summary.ts";
import { RigidOperand } from "../calls/arguments.ts";
import { binaryOperation, type MethodOperator, OPERATOR_METHODS } from "../datamodel/operators.ts";
import { getItem } from "../datamodel/subscripts.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { intType, isKnown, isNone, known, strType } from "../types/build.ts";
import { SILENT } from "../types/findings.ts";
import { type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { isFoundLate } from "./calls.ts";
import { evaluate, typed, unknown } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { intactIf, type Possibility } from "./values.ts";

export function operationResult(term: Term, frame: Frame): readonly Possibility[] | null {
  if (term.parts.length !== 2 || !isFoundLate(term, frame)) return null;
  const left = standardValue(term.parts[0], frame);
  if (!left && term.name !== "+") return null;
  const right = standardValue(term.parts[1], frame);
  const operands = [left, right].filter((one) => one !== null);
  const result = operands.reduce((so, { isIntact }) => intactIf(so, isIntact), unknown(term, frame));
  const texts = term.name === "+" ? operands.filter(({ type }) => type && isKnown(type, "str")) : [];
  if (texts.length > 0 && texts.length === operands.length) {
    // Either operand is enough, so the innermost frame that knows one knows the result.
    const depth = Math.max(...texts.map((one) => one.depth));
    return [result.as(strType(), { kind: "presumed", term, previous: null }, depth)];
  }
  if (!left?.type || left.trail.kind === "presumed") return null;
  const depth = Math.min(left.depth, right?.depth ?? frame.depth);
  return typed(result, resultType(term, left.type, right?.type), term, frame, depth);
}

/** Null unless it is of one standard class. A `None` fails here, and so gives no result. */
function standardValue(term: Term, frame: Frame): Possibility | null {
  const [only, another] = evaluate(term, frame).filter(({ type }) => !type || !isNone(type));
  return !another && only?.type?.kind === TypeKind.Instance && only.type.cls.standardName !== "" ? only : null;
}

function resultType({ op, name, parts }: Term, left: Type, right: Type | null | undefined): Type {
  if (op === Op.Subscript) {
    const index = parts[1].node.kind === NodeKind.Slice ? known("slice", intType(), intType(), intType()) : right;
    return index ? getItem(left, new RigidOperand(index), SILENT) : UNKNOWN;
  }
  return right && Object.hasOwn(OPERATOR_METHODS, name)
    ? binaryOperation(name as MethodOperator, left, new RigidOperand(right), SILENT)
    : UNKNOWN;
}
