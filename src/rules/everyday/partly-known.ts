/**
 * A value that is unknown on some paths and plainly known on another, as `options or {}` is. The unknown part excuses
 * nothing that the known one lacks, unless a test may have told the two apart.
 */

import { methodReceiving } from "../../binding/receivers.ts";
import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { allMemberNames } from "../../datamodel/lookup.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { storesIn } from "../../index/stores.ts";
import type { Context } from "../../inference/context.ts";
import { evaluateIn } from "../../inference/context.ts";
import { infer } from "../../inference/expressions/expressions.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { type AttributeNode, type NameNode, NodeKind } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import { isDynamic, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { quoted } from "../phrases.ts";
import { placeOf } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import { givenValue, isAskedAbout } from "./guards.ts";
import { openSource } from "./sources.ts";
import type { Survey } from "./survey.ts";

export function checkPartlyKnown(read: AttributeNode, context: Context, survey: Survey): void {
  const { value, name } = read;
  if ((value.kind !== NodeKind.Name && value.kind !== NodeKind.Attribute) || name.startsWith("__")) return;
  const type = survey.typeOf(value);
  const isPartlyKnown = type.kind === TypeKind.Union && type.members.some(isDynamic);
  const known = isPartlyKnown
    ? type
    : isDynamic(type) && value.kind === NodeKind.Name
      ? defaultOf(value, context)
      : null;
  const lacking = known && lackingIn(known, name);
  if (!lacking || value.flow <= 0) return;
  const origin = value.kind === NodeKind.Name ? inVariable(value, name, context) : inAttribute(value, name, context);
  if (!origin) return;
  const message = `\`${value.name}\` may be ${quoted(widen(lacking))}, which has no attribute \`${name}\``;
  survey.reportCrash("possibly-missing-attribute", "AttributeError", attributeSpan(read), message, {
    notes: [["it can be given that at ", placeOf(origin)]],
    suggestion: lacking.kind === TypeKind.Instance ? closestName(name, allMemberNames(lacking.cls)) : undefined,
    isReplaceable: true,
  });
}

/** A bare `object` is a sentinel, a function may be given attributes, and a bound method shows its function's. */
const MAY_HAVE_ANYTHING = ["object", "types.FunctionType", "types.MethodType"];

/** A member of the type, if none that is known has the attribute. `None` has a rule of its own. */
function lackingIn(type: Type, name: string): Type | undefined {
  const known = membersOf(type).filter((member) => !isDynamic(member) && !isNone(member));
  const lacks = (member: Type): boolean =>
    member.kind === TypeKind.Instance &&
    !MAY_HAVE_ANYTHING.includes(member.cls.standardName) &&
    findAttribute(member, name) === undefined;
  return known.every(lacks) ? known[0] : undefined;
}

function defaultOf({ name }: NameNode, { scope }: Context): Type | null {
  const parameter = scope.lookUp(name)?.declarations[0];
  return parameter?.source.kind === SourceKind.Parameter ? evidentlyGiven(parameter) : null;
}

/** What a declaration visibly makes: a literal, a display or an instance, perhaps as the last resort of an `or`. */
function evidentlyGiven(declaration: Declaration): Type | null {
  const { source, scope } = declaration;
  if (source.kind === SourceKind.Parameter && source.node.annotation) return null;
  const home = (source.kind === SourceKind.Parameter && scope.enclosing) || scope;
  const given = givenValue(declaration);
  const [value] = given ? alternativesOf(given).filter((one) => MAKERS.includes(one.kind)) : [];
  if (!value) return null;
  return evaluateIn(home, (context) => {
    const isInstance = value.kind !== NodeKind.Call || infer(value.callee, context).kind === TypeKind.Class;
    return isInstance ? infer(value, context) : null;
  });
}

const MAKERS = [
  NodeKind.String,
  NodeKind.FormattedString,
  NodeKind.List,
  NodeKind.Dict,
  NodeKind.Set,
  NodeKind.Comprehension,
  NodeKind.Call,
];

function alternativesOf(node: Expression): readonly Expression[] {
  if (node.kind === NodeKind.Conditional) return [node.whenTrue, node.whenFalse];
  return node.kind === NodeKind.Boolean && node.operator === "or" ? node.operands.slice(-1) : [node];
}

function givesLacking(declaration: Declaration | null, name: string): boolean {
  const type = declaration && evidentlyGiven(declaration);
  return type !== null && lackingIn(type, name) !== undefined;
}

function inVariable(read: NameNode, name: string, context: Context): Declaration | null {
  const { scope } = context;
  const binding = scope.lookUp(scope.mangle(read.name));
  if (binding?.scope.kind !== ScopeKind.Function || binding.scope.execution !== scope.execution) return null;
  const sources = binding.isAssignedElsewhere ? [] : binding.declarations.filter((one) => givesLacking(one, name));
  if (sources.length === 0 || storesIn(moduleOf(scope), name).onOthers) return null;
  const origin = openSource(read, binding, sources, context);
  return origin && !isAskedAbout(read.name, read, origin.target.end, scope) ? origin : null;
}

/** Only what `__init__` leaves there counts, in a method that has asked its receiver nothing. */
function inAttribute(read: AttributeNode, name: string, { scope }: Context): Declaration | null {
  const method = read.value.kind === NodeKind.Name ? methodReceiving(scope.lookUp(read.value.name)) : null;
  if (!method || read.value.kind !== NodeKind.Name || storesIn(moduleOf(scope), name).onOthers) return null;
  const receiver = read.value.name;
  const writes = attributeWrites(method.scope).get(scope.mangle(read.name)) ?? [];
  const last = writes.findLast((write) => write.method.name.name === "__init__")?.declaration;
  if (!last || scope.execution.assigned.has(`${receiver}.${read.name}`)) return null;
  if (isAskedAbout(receiver, read, 0, scope)) return null;
  if (givesLacking(last, name)) return last;
  // `if options is None: options = {}`, and then `self.options = options`.
  const value = givenValue(last);
  const local = value?.kind === NodeKind.Name ? last.scope.bindings.get(value.name)?.declarations.at(-1) : undefined;
  return local && givesLacking(local, name) ? local : null;
}
