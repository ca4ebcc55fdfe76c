/** `getattr(self, "on_" + name)`, where `name` comes from a table that lists a case for which the class has no method. */

import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { itemsOf } from "../../inference/annotations/factories.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import { onlyValueOf, pastConstants } from "../../inference/written-values.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import type { NameNode } from "../../syntax/nodes.ts";
import { type CallNode, type Expression, NodeKind, type StringNode } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { noteLookup, noteSearch } from "../../types/footprint.ts";
import type { Survey } from "./survey.ts";

export function checkHandlerLookup(call: CallNode, scope: Scope, survey: Survey): void {
  const [owner, key, fallback] = call.args;
  if (!key || fallback || !receiverNamedBy(owner.value, scope) || originOf(call.callee, scope) !== "getattr") return;
  const pattern = patternOf(key.value);
  const cls = enclosingClass(scope);
  if (!pattern || !cls || !isUnconditional(pattern.variable, scope)) return;
  const lacks = (name: string): boolean => {
    noteLookup(name);
    noteSearch(name);
    return findAttribute(cls.mro[0], name) === undefined && !isSuppliedBySubclass(cls, name);
  };
  const names = casesOf(pattern.variable, cls, scope).map((one) => pattern.before + one + pattern.after);
  const missing = names.filter(lacks);
  // A class that has none of them gets them all from elsewhere.
  if (missing.length === 0 || missing.length * 2 > names.length) return;
  const message = `\`${cls.name}\` has no attribute ${listed(missing)}, which this asks for`;
  survey.reportCrash("missing-handler", "AttributeError", key.value, message, {
    notes: [[`\`${pattern.variable.name}\` comes from a table, and the class has an attribute for its other entries`]],
  });
}

interface Pattern {
  readonly before: string;
  readonly variable: NameNode;
  readonly after: string;
}

function patternOf(key: Expression): Pattern | null {
  if (key.kind === NodeKind.FormattedString) {
    const at = key.parts.findIndex((part) => typeof part !== "string");
    const field = key.parts[at];
    const [before, after] = [key.parts.slice(0, at), key.parts.slice(at + 1)];
    const isPlain = typeof field === "object" && !field.conversion && !field.formatSpec;
    return isPlain && field.value.kind === NodeKind.Name && after.every((part) => typeof part === "string")
      ? { before: before.join(""), variable: field.value, after: after.join("") }
      : null;
  }
  if (key.kind !== NodeKind.Binary || key.left.kind !== NodeKind.String || key.right.kind !== NodeKind.Name)
    return null;
  const [before, after, more] = key.operator === "+" ? [key.left.value, ""] : key.left.value.split("%s");
  return after !== undefined && more === undefined ? { before, variable: key.right, after } : null;
}

/** No test of the variable, and no `hasattr`, picks among its values. */
function isUnconditional({ name }: NameNode, scope: Scope): boolean {
  const { tested, outerReads } = scope.execution;
  return !tested.has(scope.lookUp(name)?.key ?? name) && !outerReads.has("hasattr");
}

/** The strings that a variable takes, in a loop over a table or from a look-up in one. */
function casesOf({ name }: NameNode, cls: ClassInfo, scope: Scope): string[] {
  const [only, another] = scope.lookUp(name)?.declarations ?? [];
  if (!only || another) return [];
  const { source, target } = only;
  let items: readonly (Expression | null)[] = [];
  if ((source.kind === SourceKind.For || source.kind === SourceKind.Clause) && source.node.target === target) {
    const table = tableOf(source.node.iterable, cls, scope);
    items = table.kind === NodeKind.Dict ? table.entries.map(({ key }) => key) : (itemsOf(table) ?? []);
  } else if (source.kind === SourceKind.Assign && source.node.value.kind === NodeKind.Subscript) {
    const table = tableOf(source.node.value.value, cls, scope);
    const isWhole = source.node.targets.includes(target) && table.kind === NodeKind.Dict;
    items = isWhole ? table.entries.map(({ value }) => value) : [];
  }
  const isString = (item: Expression | null): item is StringNode => item?.kind === NodeKind.String;
  return items.every(isString) ? items.map(({ value }) => value) : [];
}

function tableOf(node: Expression, cls: ClassInfo, scope: Scope): Expression {
  if (node.kind !== NodeKind.Attribute || !receiverNamedBy(node.value, scope)) return pastConstants(node, scope).node;
  const member = findMember(cls, scope.mangle(node.name));
  const binding = member && !(member.flags & MemberFlag.OnInstance) ? member.declarations[0]?.binding : null;
  return (binding && onlyValueOf(binding)) ?? node;
}
