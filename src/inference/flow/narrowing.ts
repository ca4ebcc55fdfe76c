/** What the outcome of a test says about one reference. */

import { type FlowNode, hasEventIn } from "../../binding/flow.ts";
import { askedAttribute, listedItems, referenceKey } from "../../binding/references.ts";
import { SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { getItem } from "../../datamodel/subscripts.ts";
import { truePart, withTruth } from "../../datamodel/truth.ts";
import { join } from "../../relations/join.ts";
import {
  ArgumentKind,
  type CallNode,
  type CompareNode,
  type Expression,
  isNoneConstant,
  type NameNode,
  NodeKind,
} from "../../syntax/nodes.ts";
import { isKnown, markerOf } from "../../types/build.ts";
import { SILENT } from "../../types/findings.ts";
import { expand } from "../../types/substitute.ts";
import { isDynamic, isFunction, NEVER, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, looseUnion, membersOf } from "../../types/unions.ts";
import type { Context } from "../context.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { knownNameOf } from "../functions/decorators.ts";
import {
  dropClasses,
  filtersOf,
  narrowByExactClass,
  narrowToCallable,
  narrowToClasses,
  narrowToSubclasses,
  narrowToType,
} from "./class-tests.ts";
import { narrowByKey, narrowByLength, narrowByMembership, narrowByValue } from "./value-tests.ts";

/** A name for a test may be made of other such names, or by mistake of itself. */
const MAX_ALIAS_DEPTH = 3;

class Narrower {
  private aliasDepth = 0;

  constructor(
    private readonly key: string,
    private readonly flow: FlowNode,
    private readonly context: Context,
  ) {}

  private isSubject(node: Expression): boolean {
    return (
      referenceKey(node, this.context.scope) === this.key ||
      (node.kind === NodeKind.Walrus && this.isSubject(node.value))
    );
  }

  narrow(type: Type, test: Expression, positive: boolean): Type {
    if (test.kind === NodeKind.Walrus) {
      return this.isSubject(test.target) ? withTruth(type, positive) : this.narrow(type, test.value, positive);
    }
    if (this.isSubject(test)) return withTruth(type, positive);
    switch (test.kind) {
      case NodeKind.Unary:
        return test.operator === "not" ? this.narrow(type, test.operand, !positive) : type;
      case NodeKind.Boolean:
        return this.byAll(type, test.operands, test.operator, positive);
      case NodeKind.Compare:
        return test.operators.length === 1
          ? this.byComparison(type, test, positive)
          : this.byChain(type, test, positive);
      case NodeKind.Call:
        return this.byCall(type, test, positive);
      case NodeKind.Name:
        return this.byAlias(type, test, positive);
      case NodeKind.Attribute:
        return this.byMember(type, test, (member) => withTruth(member, positive));
      default:
        return type;
    }
  }

  private byAll(type: Type, operands: readonly Expression[], operator: "and" | "or", positive: boolean): Type {
    const isAnd = operator === "and";
    let goesOn = type;
    const stops: Type[] = [];
    for (const operand of operands) {
      stops.push(this.narrow(goesOn, operand, !isAnd));
      goesOn = this.narrow(goesOn, operand, isAnd);
    }
    if (positive === isAnd) return goesOn;
    return stops.includes(type) ? type : join(stops);
  }

  /** `ok = x is not None` speaks for `x` for as long as neither changes. */
  private byAlias(type: Type, test: NameNode, positive: boolean): Type {
    const { scope } = this.context;
    const declarations = scope.lookUp(scope.mangle(test.name))?.declarations ?? [];
    const [only] = declarations;
    if (
      declarations.length !== 1 ||
      only.source.kind !== SourceKind.Assign ||
      only.source.node.value.kind === NodeKind.Name
    )
      return type;
    if (hasEventIn(scope.execution.assigned.get(this.key), only.flow.id + 1, this.flow.id)) return type;
    if (this.aliasDepth >= MAX_ALIAS_DEPTH) return type;
    this.aliasDepth++;
    const narrowed = this.narrow(type, only.source.node.value, positive);
    this.aliasDepth--;
    return narrowed;
  }

  /** Keeps the members of a union whose attribute or item can pass the test. */
  private byMember(type: Type, node: Expression, test: (member: Type) => Type): Type {
    if ((node.kind !== NodeKind.Attribute && node.kind !== NodeKind.Subscript) || !this.isSubject(node.value))
      return type;
    return narrowOwner(type, node, test, this.context);
  }

  private byChain(type: Type, { operators, operands }: CompareNode, positive: boolean): Type {
    const links = operators.map((operator, index): CompareNode => {
      const pair = operands.slice(index, index + 2);
      return { kind: NodeKind.Compare, start: pair[0].start, end: pair[1].end, operators: [operator], operands: pair };
    });
    return this.byAll(type, links, "and", positive);
  }

  private byComparison(
    type: Type,
    { operators: [operator], operands: [left, right] }: CompareNode,
    positive: boolean,
  ): Type {
    const { context } = this;
    if (operator === "in" || operator === "not in") {
      const isIn = positive === (operator === "in");
      if (this.isSubject(right)) return narrowByKey(type, infer(left, context), isIn);
      if (!isIn && isNoneConstant(left) && listedItems(right).some((item) => this.isSubject(item)))
        return narrowByValue(type, infer(left, context), "is", { isSame: false });
      const test = (subject: Type): Type => narrowByMembership(subject, right, isIn, context);
      return this.isSubject(left) ? test(type) : this.byMember(type, left, test);
    }
    const measured = this.argumentOf(left, "len");
    if (measured) return narrowByLength(type, operator, infer(right, context), positive);
    const isIdentity = operator === "is" || operator === "is not";
    if (!isIdentity && operator !== "==" && operator !== "!=") return type;
    const isSame = positive === (operator === "is" || operator === "==");
    let narrowed = type;
    for (const [side, other] of [
      [left, right],
      [right, left],
    ]) {
      const test = (subject: Type): Type =>
        narrowByValue(subject, infer(other, context), isIdentity ? "is" : "==", { isSame });
      const isClassOf =
        this.argumentOf(side, "type") ||
        (side.kind === NodeKind.Attribute && side.name === "__class__" && this.isSubject(side.value));
      if (isClassOf) narrowed = narrowByExactClass(narrowed, infer(other, context), isSame);
      else if (this.isSubject(side)) narrowed = test(narrowed);
      else if (side.kind === NodeKind.Call && other.kind === NodeKind.Constant && other.value !== "None") {
        narrowed = this.byCall(narrowed, side, isSame === (other.value === "True"));
      } else narrowed = this.byMember(narrowed, side, test);
    }
    return narrowed;
  }

  /** Whether `node` is the builtin `name` called on the subject alone. */
  private argumentOf(node: Expression, name: string): boolean {
    if (
      node.kind !== NodeKind.Call ||
      node.args.length !== 1 ||
      node.callee.kind !== NodeKind.Name ||
      node.callee.name !== name
    )
      return false;
    return this.isSubject(node.args[0].value) && knownNameOf(infer(node.callee, this.context)) === name;
  }

  /** What is not a `float` may be the `int` that the annotation admits, unless an earlier test has dealt with that. */
  private withoutEarlierClasses(before: Type, after: Type): Type {
    const hasInt = (type: Type): boolean => membersOf(type).some((member) => isKnown(member, "int"));
    if (!hasInt(after) || hasInt(before)) return after;
    let type = after;
    for (let flow = this.flow.antecedent; flow && flow.key !== this.key; flow = flow.antecedent) {
      const { test } = flow;
      if (test?.kind !== NodeKind.Call || flow.positive || test.args.length !== 2) continue;
      const [subject, classes] = test.args;
      if (this.isSubject(subject.value) && knownNameOf(infer(test.callee, this.context)) === "isinstance")
        type = dropClasses(type, filtersOf(infer(classes.value, this.context)));
    }
    return type;
  }

  private byCall(type: Type, call: CallNode, positive: boolean): Type {
    const { context } = this;
    const [first, second] = call.args;
    if (first?.kind !== ArgumentKind.Positional) return type;
    const callee = infer(call.callee, context);
    const name = knownNameOf(callee);
    if (name === "bool") return this.narrow(type, first.value, positive);
    const items = name === "all" || name === "any" ? listedItems(first.value) : [];
    if (items.length > 0) return this.byAll(type, items, name === "all" ? "and" : "or", positive);
    const asked = askedAttribute(call);
    if (asked && name === "getattr" && positive && this.isSubject(asked)) return truePart(type);
    if (second && name === "isinstance") {
      const test = (subject: Type): Type => narrowToClasses(subject, filtersOf(infer(second.value, context)), positive);
      if (this.isSubject(first.value)) return positive ? test(type) : this.withoutEarlierClasses(type, test(type));
      return type.kind === TypeKind.Union ? this.byMember(type, first.value, test) : type;
    }
    if (!this.isSubject(first.value)) return type;
    if (asked) return positive || name === "hasattr" ? narrowByAttribute(type, asked.name, positive) : type;
    if (name === "callable") return narrowToCallable(type, positive);
    if (second && name === "issubclass")
      return narrowToSubclasses(type, filtersOf(infer(second.value, context)), positive);
    const signatures = callee.kind === TypeKind.Class ? undefined : asCallable(callee);
    if (
      !signatures ||
      !isFunction(signatures) ||
      !signaturesOf(signatures).some(({ returns }) => returns && markerOf(returns))
    )
      return type;
    const result = infer(call, context);
    if (result.kind !== TypeKind.Instance) return type;
    const marker = markerOf(result);
    if (marker !== "TypeIs" && (marker !== "TypeGuard" || !positive)) return type;
    const narrowed = marker === "TypeIs" ? narrowToType(type, result.args[0], positive) : result.args[0];
    // Unannotated code knows which of the guard's many types its value can be.
    return type === UNKNOWN && expand(narrowed).kind === TypeKind.Union ? looseUnion([expand(narrowed)]) : narrowed;
  }
}

export function narrowByTest(
  type: Type,
  key: string,
  test: Expression,
  positive: boolean,
  flow: FlowNode,
  context: Context,
): Type {
  return new Narrower(key, flow, context).narrow(expand(type), test, positive);
}

/** The members of `type` whose attribute or item `node` leaves something after `test`. */
export function narrowOwner(type: Type, node: Expression, test: (member: Type) => Type, context: Context): Type {
  const index = node.kind === NodeKind.Subscript ? operandOf(node.index, context) : null;
  return filterUnion(type, (owner) => {
    const member = index
      ? getItem(owner, index, SILENT)
      : node.kind === NodeKind.Attribute
        ? findAttribute(owner, context.scope.mangle(node.name))
        : undefined;
    if (member === undefined || member === NEVER) return true;
    // Outside a union, only a declared tag is trusted to rule the owner out.
    const isTag = member.kind === TypeKind.Instance && member.literal !== undefined && member.regular === member;
    return (owner === type && !isTag) || test(member) !== NEVER;
  });
}

function narrowByAttribute(type: Type, name: string, positive: boolean): Type {
  const has = (member: Type): boolean => findAttribute(member, name) !== undefined;
  if (membersOf(type).every(has) || !membersOf(type).some(has)) {
    return positive
      ? filterUnion(type, (member) => has(member) || member.kind !== TypeKind.Instance || !member.cls.traits.isFinal)
      : type;
  }
  return filterUnion(type, (member) => isDynamic(member) || has(member) === positive);
}
