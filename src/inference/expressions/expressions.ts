/** The types of expressions. Each is walked once; an expected type is applied afterwards, through its operand. */

import type { Scope } from "../../binding/scope.ts";
import { staticTruthIn } from "../../binding/static-conditions.ts";
import { type Operand, RigidOperand } from "../../calls/arguments.ts";
import { awaited } from "../../datamodel/iteration.ts";
import { binaryOperation, membership, unaryOperation } from "../../datamodel/operators.ts";
import { truePart, withTruth } from "../../datamodel/truth.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { join } from "../../relations/join.ts";
import {
  type BinaryNode,
  type BooleanNode,
  type CompareNode,
  type ConditionalNode,
  type Expression,
  type FormattedStringNode,
  type Interpolation,
  NodeKind,
} from "../../syntax/nodes.ts";
import { boolType, freshLiteral, intType, isKnown, isNone, known, noneType, strType } from "../../types/build.ts";
import { SILENT } from "../../types/findings.ts";
import { ANY, ANY_LITERAL, isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion, mapUnion, membersOf, union } from "../../types/unions.ts";
import { universe } from "../../types/universe.ts";
import { pinLiterals } from "../../types/widen.ts";
import { FormOperand, unionForm } from "../annotations/type-values.ts";
import type { Context } from "../context.ts";
import { evaluateIn } from "../context.ts";
import { inferWalrus } from "../flow/assignments.ts";
import { truthByTypes } from "../flow/reachability.ts";
import { flagTruth } from "../flow/target-flags.ts";
import { inferYield } from "../functions/returns.ts";
import { program } from "../program.ts";
import { callOperand } from "./call-expressions.ts";
import { displayOperand } from "./displays.ts";
import { GuidedOperand } from "./guided.ts";
import { isInAnnotatedFunction } from "./item-types.ts";
import { lambdaOperand } from "./lambdas.ts";
import { inferAttribute, inferSubscript } from "./members.ts";
import { inferName } from "./names.ts";

export function infer(node: Expression, context: Context): Type {
  const type = inferRigid(node, context) ?? flexibleOperand(node, context).type;
  if (context.findings !== null) program().observer?.(node, type, context);
  return context.state.assumptions?.expression(node, type, context) ?? type;
}

export function operandOf(node: Expression, context: Context): Operand {
  const type = inferRigid(node, context);
  const operand =
    type === undefined
      ? flexibleOperand(node, context)
      : mayBeTypeForm(node, type)
        ? new FormOperand(type, node, context)
        : new RigidOperand(type);
  if (context.findings !== null) program().observer?.(node, operand.type, context);
  const assumed = context.state.assumptions?.expression(node, operand.type, context);
  return assumed ? new RigidOperand(assumed) : operand;
}

function mayBeTypeForm(node: Expression, type: Type): boolean {
  return node.kind === NodeKind.String || (type.kind === TypeKind.Instance && type.payload?.is === "specialForm");
}

/** Undefined for an expression whose type can depend on what is expected. */
function inferRigid(node: Expression, context: Context): Type | undefined {
  switch (node.kind) {
    case NodeKind.Name:
      return inferName(node, context);
    case NodeKind.Attribute:
      return inferAttribute(node, context);
    case NodeKind.Subscript:
      return inferSubscript(node, context);
    case NodeKind.String:
      return freshLiteral((node.isBytes ? known("bytes") : strType()).cls, node.value);
    case NodeKind.Number:
      return node.form === "int" ? freshLiteral(intType().cls, node.value) : known(node.form);
    case NodeKind.Constant:
      if (node.value === "None") return noneType();
      return node.value === "..." ? known("types.EllipsisType") : freshLiteral(boolType().cls, node.value === "True");
    case NodeKind.FormattedString:
      return inferFormatted(node, context);
    case NodeKind.Unary: {
      const operand = infer(node.operand, context);
      return node.operator === "not" ? boolType() : unaryOperation(node.operator, operand, context.site(node));
    }
    case NodeKind.Compare:
      return inferComparison(node, context);
    case NodeKind.Slice: {
      const parts = [node.lower, node.upper, node.step].map((part) =>
        part ? pinLiterals(infer(part, context)) : noneType(),
      );
      return known("slice", ...parts);
    }
    case NodeKind.Yield:
      return inferYield(node, context);
    case NodeKind.Starred:
      infer(node.value, context);
      return UNKNOWN;
    case NodeKind.Invalid:
      return UNKNOWN;
    default:
      return undefined;
  }
}

function flexibleOperand(node: Expression, context: Context): Operand {
  switch (node.kind) {
    case NodeKind.Call:
      return callOperand(node, context);
    case NodeKind.Binary:
      return binaryOperand(node, context);
    case NodeKind.Boolean:
      return booleanOperand(node, context);
    case NodeKind.Conditional:
      return conditionalOperand(node, context);
    case NodeKind.Lambda:
      return lambdaOperand(node, context);
    case NodeKind.Walrus:
      return inferWalrus(node, context);
    case NodeKind.Await: {
      const inner = operandOf(node.value, context);
      const guide = (expected: Type): Type => awaited(inner.typeFor(known("typing.Awaitable", expected)), SILENT);
      return new GuidedOperand(awaited(inner.type, context.site(node.value)), guide);
    }
    default:
      return displayOperand(node, context);
  }
}

function inferFormatted(node: FormattedStringNode, context: Context): Type {
  let isLiteral = true;
  const visit = (parts: readonly (string | Interpolation)[]): void => {
    for (const part of parts) {
      if (typeof part === "string") continue;
      const type = infer(part.value, context);
      isLiteral &&= membersOf(type).every(
        (member) => isKnown(member, "str") && "literal" in member && member.literal !== undefined,
      );
      if (part.formatSpec) visit(part.formatSpec);
    }
  };
  visit(node.parts);
  if (node.isTemplate) return universe().optionalClass("string.templatelib.Template")?.mro[0] ?? UNKNOWN;
  return isLiteral ? freshLiteral(strType().cls, ANY_LITERAL) : strType();
}

function inferComparison(node: CompareNode, context: Context): Type {
  const operands = node.operands.map((operand) => operandOf(operand, context));
  const results = node.operators.map((operator, index) => {
    if (operator === "is" || operator === "is not") return boolType();
    const site = context.site(
      node.operators.length === 1 ? node : { start: node.operands[index].start, end: node.operands[index + 1].end },
    );
    const [left, right] = [operands[index], operands[index + 1]];
    return operator === "in" || operator === "not in"
      ? membership(operator, left, right.type, site)
      : binaryOperation(operator, left.type, right, site);
  });
  return union(results);
}

function binaryOperand(whole: BinaryNode, context: Context): Operand {
  // A long chain leans left, and is walked without recursion.
  const chain = [whole];
  for (let inner = whole.left; inner.kind === NodeKind.Binary; inner = inner.left) chain.push(inner);
  let left = operandOf(chain[chain.length - 1].left, context);
  for (let i = chain.length - 1; i >= 0; i--)
    left = applyBinary(chain[i], left, operandOf(chain[i].right, context), context, chain.length < MAX_GUIDED_CHAIN);
  return left;
}

const MAX_GUIDED_CHAIN = 32;

function applyBinary(node: BinaryNode, left: Operand, right: Operand, context: Context, mayBeGuided: boolean): Operand {
  const { operator } = node;
  const form = operator === "|" ? unionForm(left.type, right.type) : undefined;
  if (form) return new RigidOperand(form);
  const type = binaryOperation(operator, left.type, right, context.site(node));
  if (!mayBeGuided || type.kind !== TypeKind.Instance || type.args.length === 0) return new RigidOperand(type);
  // `[None] * n` and `[a] + [b]` take the type of list that is wanted.
  return new GuidedOperand(type, (expected) => {
    const other = operator === "*" ? right.type : right.typeFor(expected);
    const result = binaryOperation(operator, left.typeFor(expected), new RigidOperand(other), SILENT);
    const fits = (part: Type): boolean =>
      part.kind === TypeKind.Instance && part.cls === type.cls && isAssignable(part, expected);
    return result === UNKNOWN || !isAssignable(result, expected)
      ? fits(other) && operator === "*"
        ? other
        : type
      : result;
  });
}

/** Alternatives of which one is not known may be known to the program. In annotated code, `Any` excuses only itself. */
export function alternatives(types: readonly Type[], { scope }: Context): Type {
  const all = join(types);
  if (all.kind !== TypeKind.Union || all.isLoose) return all;
  return all.members.includes(UNKNOWN) || (all.members.includes(ANY) && !isInAnnotatedFunction(scope))
    ? looseUnion([all])
    : all;
}

/** With `when-true` only its true value is wanted, as of `a and b` in `a and b or c`. */
function booleanOperand(node: BooleanNode, context: Context, wanted: "whole" | "when-true" = "whole"): Operand {
  const stopsWhen = node.operator === "or";
  const operands: Operand[] = [];
  for (const part of node.operands) {
    const isInner =
      part.kind === NodeKind.Boolean && part.operator === "and" && stopsWhen && part !== node.operands.at(-1);
    const operand = isInner ? booleanOperand(part, context, "when-true") : operandOf(part, context);
    operands.push(operand);
    const cannotGoOn = operand.type !== NEVER && withTruth(operand.type, !stopsWhen) === NEVER && isNone(operand.type);
    if (cannotGoOn || fixedTruthOf(part, context) === stopsWhen) break;
  }
  if (wanted === "when-true" && operands.length === node.operands.length) return operands[operands.length - 1];
  const combine = (typeOf: (operand: Operand) => Type): Type =>
    alternatives(
      operands.map((operand, index) =>
        index < operands.length - 1 ? stoppingValue(typeOf(operand), stopsWhen) : typeOf(operand),
      ),
      context,
    );
  // In `items or []`, the display stands in for the first operand.
  const [first] = operands;
  const standIn = stopsWhen && !isDynamic(first.type) ? truePart(first.type) : null;
  const natural = combine((operand) =>
    standIn && standIn !== NEVER && operand !== first ? preferring(operand, standIn) : operand.type,
  );
  return new GuidedOperand(natural, (expected) => combine((operand) => operand.typeFor(expected)), "trusted");
}

/** The truth that the target decides, as of `PY3 and str` in `PY3 and str or unicode`. */
function fixedTruthOf(node: Expression, context: Context): boolean | undefined {
  if (node.kind !== NodeKind.Boolean || node.operator !== "and")
    return staticTruthIn(node, context.scope) ?? flagTruth(node, context.scope);
  if (node.operands.length !== 2 || fixedTruthOf(node.operands[0], context) !== true) return undefined;
  const [, last] = node.operands;
  return (last.kind === NodeKind.Name && infer(last, context.silent).kind === TypeKind.Class) || undefined;
}

/** What stops `and` is the false value of its type, which a following `or` then drops. */
function stoppingValue(type: Type, truth: boolean): Type {
  return mapUnion(withTruth(type, truth), (member) => {
    if (truth) return member;
    return member === intType()
      ? freshLiteral(intType().cls, 0)
      : member === strType()
        ? freshLiteral(strType().cls, "")
        : member;
  });
}

function preferring(operand: Operand, wanted: Type): Type {
  const type = operand.typeFor(wanted);
  return isAssignable(type, wanted) ? type : operand.type;
}

function conditionalOperand(node: ConditionalNode, context: Context): Operand {
  infer(node.test, context);
  const truth =
    fixedTruthOf(node.test, context) ?? (context.state.constraints ? truthByTypes(node.test, context) : undefined);
  if (truth !== undefined) return operandOf(truth ? node.whenTrue : node.whenFalse, context);
  const branches = [operandOf(node.whenTrue, context), operandOf(node.whenFalse, context)];
  const guide = (expected: Type): Type =>
    alternatives(
      branches.map((branch) => branch.typeFor(expected)),
      context,
    );
  return new GuidedOperand(
    alternatives(
      branches.map((branch) => branch.type),
      context,
    ),
    guide,
    "trusted",
  );
}

/** The type of an expression anywhere, with nothing reported. */
export function typeIn(scope: Scope, node: Expression): Type {
  return evaluateIn(scope, (context) => infer(node, context));
}
