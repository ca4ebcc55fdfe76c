/** Comparisons whose two sides are never equal, and `match` statements that miss a case. */

import { listedItems, referenceKey } from "../../binding/references.ts";
import { type Binding, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import type { Context } from "../../inference/context.ts";
import { annotationNode, declaredType } from "../../inference/declarations.ts";
import { subjectAfter } from "../../inference/flow/patterns.ts";
import { isReachableByTypes } from "../../inference/flow/reachability.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import type { CompareNode, Expression, MatchNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { isKnown, isNone, pastVariable } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { expand } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY_LITERAL, Contains, type InstanceType, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isLoose, membersOf, union } from "../../types/unions.ts";
import { literalCases, widen, withoutLiterals } from "../../types/widen.ts";
import { quoted } from "../phrases.ts";
import { blockAround, isJump, type Survey } from "./survey.ts";

/** The builtins whose values equal only those of their own family. */
const FAMILIES = new Map([
  ["str", "str"],
  ["bytes", "bytes"],
  ["bytearray", "bytes"],
  ["int", "number"],
  ["bool", "number"],
  ["float", "number"],
  ["complex", "number"],
  ["list", "list"],
  ["tuple", "tuple"],
  ["dict", "dict"],
  ["frozendict", "dict"],
  ["set", "set"],
  ["frozenset", "set"],
  ["pathlib.Path", "path"],
  ["uuid.UUID", "uuid"],
  ["datetime.datetime", "date"],
  ["datetime.date", "date"],
]);

/** Values of two families are never equal. Null for a value that may equal anything. */
function familyOf(type: Type): string | ClassInfo | null {
  if (type.kind === TypeKind.Callable)
    return type.definition && !(type.definition.flags & FunctionFlag.Wrapped) ? "function" : null;
  if (type.kind !== TypeKind.Instance) return null;
  const { cls } = type;
  if (isKnown(type, "types.CoroutineType")) return "coroutine";
  // A subclass could be anything, but the fields of a dataclass are all that it is compared by.
  if (
    cls.traits.dataclass?.isStandard &&
    cls.mro.length === 2 &&
    findInClass(cls, "__eq__")?.owner.knownAs === "object"
  )
    return "record";
  if (!cls.is(ClassFlag.Enum)) return FAMILIES.get(cls.standardName) ?? null;
  const isPlain = findInClass(cls, "__eq__")?.owner.knownAs === "object" && cls.source.enumMembers(cls).size > 0;
  return isPlain && !cls.is(ClassFlag.UnknownBase) ? cls : null;
}

export function checkComparison(node: CompareNode, context: Context, survey: Survey): void {
  const { operators, operands } = node;
  const [operator] = operators;
  const isMembership = operator === "in" || operator === "not in";
  if (operators.length > 1 || (!isMembership && !["==", "!=", "is", "is not"].includes(operator))) return;
  // Code tests for `None`, `True` and `False` whatever the annotations say.
  if ([operands[1], ...(isMembership ? listedItems(operands[1]) : [])].some(({ kind }) => kind === NodeKind.Constant))
    return;
  const left = typeToCompare(operands[0], context, survey);
  if (isDynamic(left)) return;
  const right = isMembership
    ? itemsOfContainer(operands[1], context, survey)
    : typeToCompare(operands[1], context, survey);
  if (mayOverlap(left, right) || (operator.startsWith("is") && isMarker(right))) return;
  const isNegated = operator === "!=" || operator.includes("not");
  const isTrial =
    operands[0].kind === NodeKind.Call &&
    operands[0].args.length > 0 &&
    !knownNameOf(survey.typeOf(operands[0].callee));
  // A test asserts what is unequal on purpose, and calls functions with what their annotations do not allow.
  // What it finds in an object's attribute it knows better than the declaration does.
  if (
    survey.around(node).some(({ kind }) => kind === NodeKind.Assert) &&
    (isNegated || isTrial || operands[0].kind === NodeKind.Attribute)
  )
    return;
  // Past a test that the annotation rules out, the code deals with what callers give in spite of it.
  const [subject] = operands;
  if (
    subject.kind === NodeKind.Name &&
    subject.flow > 0 &&
    !isReachableByTypes(context.scope.file.flows[subject.flow], context)
  )
    return;
  const sides = isMembership
    ? `${quoted(left)} is never among items of type ${quoted(right)}`
    : `${quoted(left)} never equals ${quoted(right)}`;
  survey.reporter.report("impossible-comparison", node, `this is always ${isNegated ? "true" : "false"}: ${sides}`);
}

/**
 * A function that is looked for by identity marks a special case, as `Comment` does among the tags of an XML tree. So does
 * the only member of an enum.
 */
function isMarker(type: Type): boolean {
  if (type.kind === TypeKind.Instance)
    return type.cls.is(ClassFlag.Enum) && type.cls.source.enumMembers(type.cls).size === 1;
  return type.kind === TypeKind.Callable && !type.definition?.owner;
}

/** A literal counts only where it is written or declared. One that a test or an assignment left may be out of date. */
function typeToCompare(node: Expression, { scope }: Context, survey: Survey): Type {
  const type = survey.typeOf(node);
  if (type.contains & Contains.Loose) return UNKNOWN;
  if (node.kind === NodeKind.String || node.kind === NodeKind.Number) return type;
  if (node.kind === NodeKind.Name) {
    const binding = scope.lookUp(scope.mangle(node.name));
    const declared = binding && declaredType(binding);
    if (declared) return isRedeclared(binding) ? UNKNOWN : expand(declared);
    // A module's flag is there to be set from outside, and not always to the other truth value.
    return binding?.scope.kind === ScopeKind.Module && isKnown(withoutLiterals(type), "bool")
      ? UNKNOWN
      : withoutLiterals(type);
  }
  if (node.kind === NodeKind.Attribute && !isDeclaredAttribute(survey.typeOf(node.value), scope.mangle(node.name)))
    return UNKNOWN;
  const key = referenceKey(node, scope);
  const { assigned, tested } = scope.execution;
  const isNarrowed = key !== null && (assigned.has(key) || (tested.get(key)?.length ?? 0) > 1);
  return isNarrowed ? withoutLiterals(type) : widen(type);
}

/** A name that is annotated again, or a parameter that is annotated in the body, has had another type before. */
function isRedeclared({ declarations }: Binding): boolean {
  const counts = (one: Declaration): boolean =>
    one.source.kind === SourceKind.Parameter || annotationNode(one) !== null;
  return declarations.filter(counts).length > 1;
}

/** A subclass, or any other code, may give an attribute something else than it was seen to get. */
export function isDeclaredAttribute(owner: Type, name: string): boolean {
  const value = owner.kind === TypeKind.Class ? owner.instance : owner;
  const holder = pastVariable(value);
  if (holder.kind !== TypeKind.Instance) return holder.kind !== TypeKind.Module || holder.module.isStub;
  const flags = findMember(holder.cls, name)?.flags ?? 0;
  if (flags & MemberFlag.Function && holder.cls.source.assignedMember(holder.cls, name)) return false;
  return holder.cls.is(ClassFlag.Enum) || (flags & (MemberFlag.Declared | MemberFlag.FromAnnotatedCode)) !== 0;
}

const CONTAINERS = ["list", "tuple", "set", "frozenset", "dict"];

function itemsOfContainer(node: Expression, context: Context, survey: Survey): Type {
  if (node.kind === NodeKind.Tuple || node.kind === NodeKind.List || node.kind === NodeKind.Set)
    return union(node.items.map((item) => typeToCompare(item, context, survey)));
  const type = survey.typeOf(node);
  const isPlain =
    type.kind === TypeKind.Instance && CONTAINERS.includes(type.cls.standardName) && !(type.contains & Contains.Loose);
  return isPlain ? withoutLiterals(type.args[0]) : UNKNOWN;
}

function mayOverlap(left: Type, right: Type): boolean {
  const [ones, others] = [left, right].map((side) => membersOf(side).filter((member) => !isNone(member)));
  // Code tests for `None` whatever the annotations say.
  if (ones.length === 0 || others.length === 0) return true;
  if (membersOf(left).some(isNone) && membersOf(right).some(isNone)) return true;
  return ones.some((one) => others.some((other) => mayBeEqual(one, other)));
}

function mayBeEqual(one: Type, other: Type): boolean {
  const [family, otherFamily] = [familyOf(one), familyOf(other)];
  if (family === null || otherFamily === null) return true;
  if (family !== otherFamily || one.kind !== TypeKind.Instance || other.kind !== TypeKind.Instance)
    return family === otherFamily;
  const isDeclared = (type: InstanceType): boolean => type.regular === type;
  const areLiterals = [one, other].every(({ literal }) => typeof literal === "string" || typeof literal === "number");
  return !areLiterals || one.literal === other.literal || !(isDeclared(one) || isDeclared(other));
}

export function checkCases(match: MatchNode, context: Context, survey: Survey): void {
  const { cases, subject } = match;
  const whole = survey.typeOf(subject);
  const all = casesIn(whole);
  if (all === null || isLoose(whole) || cases.some(({ guard }) => guard)) return;
  const missing = casesIn(subjectAfter(match, cases[cases.length - 1], context.silent)) ?? [];
  // One that picks a few cases out of many means to leave the rest.
  if (missing.length === 0 || missing.length * 2 > all.length) return;
  const hasFallback =
    blockAround(match, context.scope).at(-1) !== match && cases.every(({ body }) => isJump(body[body.length - 1]));
  if (hasFallback) return;
  survey.reporter.report("missing-case", subject, `no case matches ${quoted(union(missing))}`, {
    help: "add a case for it, or `case _: pass` if nothing is to be done",
  });
}

/** Null unless the type is made of literals alone. */
function casesIn(type: Type): Type[] | null {
  const cases = membersOf(expand(type)).flatMap((member) => literalCases(member) ?? member);
  const isCase = (one: Type): boolean =>
    isNone(one) || (one.kind === TypeKind.Instance && one.literal !== undefined && one.literal !== ANY_LITERAL);
  return cases.every(isCase) ? cases.filter((one) => !isNone(one)) : null;
}
