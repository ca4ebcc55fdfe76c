/** A call of one of several classes or functions, from a table or from branches, which one of them cannot take. */

import { receiverNamedBy } from "../../binding/receivers.ts";
import { listedItems, referenceKey } from "../../binding/references.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { abstractMembers, isMarkedAbstract } from "../../datamodel/abstract.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import type { Context } from "../../inference/context.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { onlyValueOf, pastConstants } from "../../inference/written-values.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { bindShape, refusalByClass, writtenArguments } from "../../summaries/call-chains.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import { type CallNode, type Expression, isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { exactClassIn } from "../../types/build.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";
import { sentenceOf, shapeOf } from "../classes/refused-arguments.ts";
import { definedAt } from "../declarations/inspection.ts";
import { isErrorExpected } from "../expected-errors.ts";
import type { Survey } from "./survey.ts";

export function checkChosenClass(call: CallNode, { scope }: Context, survey: Survey): void {
  const choices = choicesOf(call.callee, scope, survey);
  const refusals = choices.flatMap((choice) => refusalOf(choice, call) ?? []);
  // Where several differ, the code has some way to tell them apart.
  if (refusals.length !== 1 || isToldApart(call.callee, scope) || isErrorExpected("TypeError", call, survey.module))
    return;
  // So it has where the branches of a test call it in different ways.
  if (isCalledOtherwise(call, scope)) return;
  const [{ name, declaration, reason }] = refusals;
  survey.reporter.reportUnlessKnown("refused-argument", call, `this may call \`${name}\`, and ${reason}`, {
    notes: [...definedAt(name, declaration), ["CPython then raises TypeError"]],
  });
}

function refusalOf(choice: Type, call: CallNode) {
  const given = writtenArguments(shapeOf(call));
  if (choice.kind === TypeKind.Callable) {
    const { definition, parameters } = choice;
    if (
      !definition ||
      definition.module.isStub ||
      choice.paramSpec !== null ||
      definition.flags & FunctionFlag.Wrapped ||
      definition.declaration?.isFallback
    )
      return null;
    const { qualifiedName: name, declaration } = definition;
    const problem = bindShape(parameters, given);
    if (!("is" in problem)) return null;
    const hop = { name, definition: declaration, keywords: [], call: null };
    return { name, declaration, reason: sentenceOf({ hops: [hop], problem }) };
  }
  const cls = exactClassIn(choice);
  if (!cls || cls.module.isStub) return null;
  const refusal = refusalByClass(cls, given);
  const abstract = abstractMembers(cls).flatMap((member) => (isMarkedAbstract(member) ? member.name : []));
  if (!refusal && abstract.length === 0) return null;
  const reason = refusal ? sentenceOf(refusal) : `that does not implement ${listed(abstract)}`;
  return { name: cls.name, declaration: cls.declaration, reason };
}

/** The type of a table or of a variable has lost which very classes it holds, so those are read from the source. */
function choicesOf(callee: Expression, scope: Scope, survey: Survey): readonly Type[] {
  const type = survey.typeOf(callee);
  if (type.kind === TypeKind.Callable || exactClassIn(type)) return [];
  const written = writtenChoices(callee, scope);
  if (written.length > 0) return [...new Set(written.flatMap((one) => membersOf(typeIn(one.scope, one.node))))];
  // One function that may or may not be bound is no choice.
  const definitions = membersOf(type).flatMap((one) => (one.kind === TypeKind.Callable && one.definition) || []);
  return isLoose(type) && new Set(definitions).size === definitions.length ? membersOf(type) : [];
}

interface Written {
  readonly node: Expression;
  readonly scope: Scope;
}

function writtenChoices(callee: Expression, scope: Scope): Written[] {
  const [only, another] = (callee.kind === NodeKind.Name && scope.bindings.get(callee.name)?.declarations) || [];
  if (only?.source.kind === SourceKind.For)
    return another || only.source.node.target !== only.target ? [] : itemsIn(only.source.node.iterable, scope, "list");
  const lookup = lookupBehind(callee, scope);
  if (lookup) return itemsIn(lookup.table, scope, "dict");
  const value = classVariable(callee, scope);
  return value && "name" in value.node && exactClassIn(typeIn(value.scope, value.node)) ? [value] : [];
}

/** `table[key]` or `table.get(key)`, on the spot or in a variable. */
function lookupBehind(callee: Expression, scope: Scope): { table: Expression; key: Expression } | null {
  const binding = callee.kind === NodeKind.Name ? scope.bindings.get(callee.name) : undefined;
  const node = binding ? onlyValueOf(binding) : callee;
  if (node?.kind === NodeKind.Subscript) return { table: node.value, key: node.index };
  if (node?.kind !== NodeKind.Call || node.callee.kind !== NodeKind.Attribute || node.callee.name !== "get")
    return null;
  return node.args.length > 0 ? { table: node.callee.value, key: node.args[0].value } : null;
}

function itemsIn(table: Expression, home: Scope, kind: "list" | "dict"): Written[] {
  const { node, scope } = classVariable(table, home) ?? pastConstants(table, home);
  // A list may be handed to another container first.
  const list = node.kind === NodeKind.Call && node.args.length === 1 ? node.args[0].value : node;
  const items =
    kind === "list" ? listedItems(list) : node.kind === NodeKind.Dict ? node.entries.map(({ value }) => value) : [];
  return items.flatMap((item) => ("name" in item ? { node: item, scope } : []));
}

/** What `self.name` is, where only the body of the class gives it a value. */
function classVariable(node: Expression, scope: Scope): Written | null {
  const cls = node.kind === NodeKind.Attribute && receiverNamedBy(node.value, scope) ? enclosingClass(scope) : null;
  const member = cls && "name" in node ? findMember(cls, scope.mangle(node.name)) : undefined;
  const binding = member?.declarations[0]?.binding;
  const value = binding && onlyValueOf(binding);
  if (!cls || !value || value.kind === NodeKind.Constant || cls.source.assignedMember(cls, binding.name)) return null;
  return "name" in value && isSuppliedBySubclass(cls, binding.name) ? null : { node: value, scope: binding.scope };
}

/** The body tests the callee, its owner or its key. To ask whether there is an entry at all rules out none. */
function isToldApart(callee: Expression, scope: Scope): boolean {
  const key = lookupBehind(callee, scope)?.key;
  if (key && referenceKey(key, scope) === null) return true;
  const asksForEntry = (test: Expression | null, subject: Expression): boolean =>
    subject === key
      ? test?.kind === NodeKind.Compare && test.operators[0].endsWith("in") && "name" in test.operands[1]
      : test !== null && ("name" in test || (test.kind === NodeKind.Compare && isNoneConstant(test.operands[1])));
  const owner = callee.kind === NodeKind.Attribute && !receiverNamedBy(callee.value, scope) ? callee.value : undefined;
  return [callee, owner, key].some(
    (subject) =>
      subject &&
      scope.execution.tested
        .get(referenceKey(subject, scope) ?? "")
        ?.some((id) => !asksForEntry(scope.file.flows[id].test, subject)),
  );
}

function isCalledOtherwise(call: CallNode, scope: Scope): boolean {
  const key = referenceKey(call.callee, scope);
  if (key === null) return false;
  return scope.execution.calls.some(
    ({ callee, args }) => args.length !== call.args.length && referenceKey(callee, scope) === key,
  );
}
