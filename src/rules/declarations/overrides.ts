/** What a class body redefines: `@override`, `@final`, `Final`, and whether the new member fits the old. */

import { bodyScope } from "../../binding/bind.ts";
import { assignedNode, SourceKind } from "../../binding/scope.ts";
import { findDeclared, findInClass, findMember } from "../../datamodel/lookup.ts";
import { hasSiteAround, type Site } from "../../index/index.ts";
import { CALLS } from "../../index/indexes.ts";
import { evaluateIn } from "../../inference/context.ts";
import { operandOf, typeIn } from "../../inference/expressions/expressions.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { mayBeOf } from "../../summaries/other-writers.ts";
import type { Span } from "../../syntax/nodes.ts";
import { type CallNode, NodeKind, type ParameterNode } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { isDynamic, isFunction, type Type, TypeKind } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import type { RuleName } from "../registry.ts";
import { closestName } from "../spelling.ts";
import { type ClassStatement, definedAt, type Inspection } from "./inspection.ts";
import { hasReliableTypes, incompatibility, isInterface, readAs, storedAs } from "./member-compatibility.ts";

export function checkOverrides({ cls, declaration }: ClassStatement, inspection: Inspection): void {
  for (const [name, { declarations }] of bodyScope(declaration).bindings) {
    const own = declarations.length > 0 ? cls.ownMember(name) : undefined;
    if (!own) continue;
    const isMarked = hasMark(own, FunctionFlag.Override);
    if (!cls.mro.some((entry) => entry.cls !== cls && entry.cls.ownMember(name))) {
      if (isMarked) checkMarkedOverride(own, inspection);
      // Only a variable can clash with what a method of a base declares through `self`.
      if (own.flags & MemberFlag.Function) continue;
    }
    if (checkFinal(own, inspection) || (!isInterface(name) && !isMarked)) continue;
    for (const { cls: base } of cls.header.bases) {
      const inherited = findDeclared(base, name);
      if (inherited && checkOverride(own, inherited, inspection)) break;
    }
  }
}

/** With their decorators applied, which is what sets their flags. */
function definitionsOf({ declarations }: Member): FunctionDefinition[] {
  const definitions = declarations.filter(({ source }) => source.kind === SourceKind.Function).map(functionOf);
  for (const definition of definitions) if (definition.node.decorators.length > 0) definition.type();
  return definitions;
}

function hasMark(member: Member, flag: FunctionFlag): boolean {
  return definitionsOf(member).some(({ flags }) => flags & flag);
}

/**
 * Where a member is reported: at its implementation, or else at its first definition.
 * Checkers differ in which of its decorators or overloads they blame, so an ignore comment on any of them is meant for it.
 */
function placeFor(member: Member): Span {
  const definitions = definitionsOf(member);
  const { text, tree } = member.owner.module;
  for (const { node } of tree.ignores.length > 0 ? definitions : []) {
    const isIgnored = ({ start }: Span): boolean =>
      tree.ignores.some((comment) => comment.start > start && !text.slice(start, comment.start).includes("\n"));
    const ignored = [node.name, ...node.decorators].find(isIgnored);
    if (ignored) return ignored;
  }
  return definitions.find(({ flags }) => !(flags & FunctionFlag.Overload))?.node.name ?? member.declarations[0].target;
}

function checkMarkedOverride(own: Member, inspection: Inspection): void {
  const { owner, name } = own;
  const bases = owner.header.bases.map((base) => base.cls);
  if (owner.is(ClassFlag.UnknownBase) || bases.some((base) => findMember(base, name))) return;
  const names = owner.mro.slice(1).flatMap(({ cls }) => cls.source.memberNames(cls));
  const message = `\`${name}\` is marked \`@override\`, and no base of \`${owner.name}\` has it`;
  inspection.report("nothing-overridden", placeFor(own), message, { suggestion: closestName(name, names) });
}

function checkFinal(own: Member, inspection: Inspection): boolean {
  for (const { cls } of own.owner.mro.slice(1)) {
    const inherited =
      cls.ownMember(own.name) ??
      (own.flags & MemberFlag.Function ? undefined : cls.source.assignedMember(cls, own.name));
    if (!inherited || !hasReliableTypes(cls)) continue;
    const label = `${cls.name}.${own.name}`;
    const notes = definedAt(label, inherited.declarations[0]);
    if (inherited.flags & MemberFlag.Final || hasMark(inherited, FunctionFlag.Final)) {
      inspection.report("final-overridden", placeFor(own), `\`${label}\` is final`, { notes });
      return true;
    }
    // The fields that `namedtuple` makes have no types, and a subclass is the place to give them some.
    if (
      cls.is(ClassFlag.NamedTuple) &&
      inherited.flags & own.flags & MemberFlag.Annotated &&
      !isDynamic(inherited.type())
    ) {
      const message = `\`${label}\` is a field of a named tuple, and cannot be declared again`;
      inspection.report("named-tuple-definition", placeFor(own), message, { notes });
      return true;
    }
  }
  return false;
}

function checkOverride(own: Member, inherited: Member, inspection: Inspection): boolean {
  const label = `${inherited.owner.name}.${own.name}`;
  const report = (rule: RuleName, verb: string, reason: string): void =>
    inspection.report(rule, placeFor(own), `\`${own.name}\` ${verb} \`${label}\`: ${reason}`, {
      notes: definedAt(label, inherited.declarations[0]),
    });
  const reason = isExempt(own, inherited) ? null : overrideProblem(own, inherited);
  if (reason !== null) {
    report("incompatible-override", "cannot override", reason);
    return true;
  }
  const renaming = renamingProblem(own, inherited);
  if (renaming === null) return false;
  if (isCalledByDroppedName(own, inherited)) report("renamed-keyword", "differs from", renaming);
  else if (promisesNames(own) && promisesNames(inherited)) report("renamed-parameter", "differs from", renaming);
  else return false;
  return true;
}

function isExempt(own: Member, inherited: Member): boolean {
  const cls = own.owner;
  if (cls.source.enumMembers(cls).has(own.name) || (cls.is(ClassFlag.Enum) && own.name === "_value_")) return true;
  if ((own.flags | inherited.flags) & MemberFlag.Synthesized || hasMark(own, FunctionFlag.NoTypeCheck)) return true;
  if (cls.is(ClassFlag.NamedTuple) && own.flags & MemberFlag.Annotated) return true;
  // A nested class such as `Meta` is configuration, which each class has for itself.
  if (inherited.declarations[0]?.source.kind === SourceKind.Class) return true;
  return !(own.flags & MemberFlag.Function) && !hasReliableTypes(inherited.owner);
}

function overrideProblem(own: Member, inherited: Member): string | null {
  const cls = own.owner;
  if (!(own.flags & MemberFlag.Declared)) return assignmentProblem(own, inherited, cls);
  const storage = own.flags & inherited.flags & MemberFlag.Annotated ? storageProblem(own, inherited) : null;
  return storage ?? incompatibility(own, inherited, cls, "ignored");
}

/** Only callers who pass it by name can notice a renamed parameter. */
function renamingProblem(own: Member, inherited: Member): string | null {
  // CPython passes the arguments of a special method by position, and stubs often invent the names.
  if (inherited.owner.standardName || (own.name.startsWith("__") && own.name !== "__call__")) return null;
  if (!(own.flags & MemberFlag.Function) || keepsNames(own, inherited) || isExempt(own, inherited)) return null;
  return incompatibility(own, inherited, own.owner, "compared");
}

/** Two plain methods, whose parameters are written alike. */
function keepsNames(own: Member, inherited: Member): boolean {
  const isPlain = ({ declarations: [{ source }, another] }: Member): boolean =>
    !another && source.kind === SourceKind.Function && source.node.decorators.length === 0;
  if (inherited.declarations.length === 0 || !isPlain(own) || !isPlain(inherited)) return false;
  const [kept, offered] = [parametersOf(own), parametersOf(inherited)];
  return offered.every(
    ({ name, kind }, position) => kept[position]?.name.name === name.name && kept[position].kind === kind,
  );
}

function parametersOf({ declarations }: Member): ParameterNode[] {
  return declarations.flatMap(({ source }) => (source.kind === SourceKind.Function ? source.node.parameters : []));
}

/** Annotations make a public signature a promise. */
function promisesNames(member: Member): boolean {
  const isPrivate = member.name.startsWith("_") && member.name !== "__call__";
  return !isPrivate && parametersOf(member).some(({ annotation }) => annotation);
}

function isCalledByDroppedName(own: Member, inherited: Member): boolean {
  const [kept, offered] = [own, inherited].map((member) => parametersOf(member).map(({ name }) => name.name));
  const dropped = offered.filter((name) => !kept.includes(name));
  const namesOne = ({ item: { callee, args }, scope }: Site<CallNode>): boolean =>
    callee.kind === NodeKind.Attribute &&
    args.some(({ name }) => dropped.includes(name)) &&
    mayBeOf(typeIn(scope, callee.value), own.owner) !== false;
  return dropped.length > 0 && hasSiteAround(CALLS, own.owner.module, own.name, namesOne);
}

function storageProblem(own: Member, inherited: Member): string | null {
  const isShared = (member: Member): boolean => (member.flags & MemberFlag.ClassVar) !== 0;
  // The stubs of the standard library do not say which variables belong to the class.
  if (isShared(own) === isShared(inherited) || own.flags & MemberFlag.Final || inherited.owner.standardName)
    return null;
  return isShared(own)
    ? "it is a `ClassVar`, and the other is an instance variable"
    : "it is an instance variable, and the other is a `ClassVar`";
}

/** A plain assignment keeps the type that a base declares. */
function assignmentProblem(own: Member, inherited: Member, cls: ClassInfo): string | null {
  const last = own.declarations[own.declarations.length - 1];
  const node = assignedNode(last);
  const isWhole = last.source.kind === SourceKind.Assign && last.source.node.targets.includes(last.target);
  if (!node || !isWhole) return null;
  if (isFunction(own.type())) return incompatibility(own, inherited, cls, "ignored");
  if (!(inherited.flags & MemberFlag.Annotated)) return null;
  const expected = storedAs(inherited, cls);
  const actual = evaluateIn(last.scope, (context) => operandOf(node, context).typeFor(expected));
  if (isAssignable(actual, expected) || isAssignable(actual, readAs(inherited, cls))) return null;
  if (isDescriptor(actual) && isAssignable(readAs(own, cls), readAs(inherited, cls))) return null;
  return `it is ${quoted(actual)}, and callers expect ${quoted(expected)}`;
}

function isDescriptor(type: Type): boolean {
  return type.kind === TypeKind.Instance && findInClass(type.cls, "__get__") !== undefined;
}
