/** A call of a class that is taken from a table, which one class of the table cannot take. */

import { methodReceiving } from "../../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { abstractMembers, isMarkedAbstract } from "../../datamodel/abstract.ts";
import type { Context } from "../../inference/context.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { onlyValueOf, wholeValueOf } from "../../inference/written-values.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { refusalByClass, writtenArguments } from "../../summaries/call-chains.ts";
import { type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { exactClassIn } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { sentenceOf, shapeOf } from "../classes/refused-arguments.ts";
import { definedAt } from "../declarations/inspection.ts";
import { isErrorExpected } from "../expected-errors.ts";
import { testsBefore } from "./guards.ts";
import type { Survey } from "./survey.ts";
import { keysIn } from "./test-subjects.ts";

interface Lookup {
  readonly table: Expression;
  readonly key: Expression;
}

export function checkChosenClass(call: CallNode, { scope }: Context, survey: Survey): void {
  const classes = choicesOf(call, scope);
  if (classes.length < 2) return;
  const refusals = classes.flatMap((cls) => {
    const reason = reasonToRefuse(cls, call);
    return reason ? { cls, reason } : [];
  });
  // Where several differ, the code has some way to tell them apart.
  if (refusals.length !== 1 || isErrorExpected("TypeError", call, survey.module)) return;
  const [{ cls, reason }] = refusals;
  survey.reporter.reportUnlessKnown("refused-argument", call, `this may call \`${cls.name}\`, and ${reason}`, {
    notes: [...definedAt(cls.name, cls.declaration), ["CPython then raises TypeError"]],
  });
}

function reasonToRefuse(cls: ClassInfo, call: CallNode): string | null {
  const refusal = refusalByClass(cls, writtenArguments(shapeOf(call)));
  if (refusal) return sentenceOf(refusal);
  const abstract = abstractMembers(cls).filter((member) => isMarkedAbstract(member));
  return abstract.length > 0 ? `that does not implement ${listed(abstract.map(({ name }) => name))}` : null;
}

function choicesOf(call: CallNode, scope: Scope): ClassInfo[] {
  const lookup = lookupBehind(call.callee, scope);
  if (!lookup) return call.callee.kind === NodeKind.Name ? classesInLoop(call.callee.name, scope) : [];
  const table = writtenTable(lookup.table, scope);
  if (table?.value.kind !== NodeKind.Dict || isKeyAskedAbout(lookup.key, call, scope)) return [];
  return classesAmong(
    table.value.entries.map(({ value }) => value),
    table.scope,
  );
}

/** The variable of a loop over a list of classes, which may be handed to a container first. */
function classesInLoop(name: string, scope: Scope): ClassInfo[] {
  const binding = scope.bindings.get(name);
  if (binding?.declarations.length !== 1 || scope.execution.tested.has(binding.key)) return [];
  const [{ source, target }] = binding.declarations;
  const table =
    source.kind === SourceKind.For && source.node.target === target ? writtenTable(source.node.iterable, scope) : null;
  if (!table) return [];
  const list =
    table.value.kind === NodeKind.Call && table.value.args.length === 1 ? table.value.args[0].value : table.value;
  return list.kind === NodeKind.List || list.kind === NodeKind.Tuple ? classesAmong(list.items, table.scope) : [];
}

/** `table[key]` or `table.get(key)`, on the spot or in a variable that nothing has tested. */
function lookupBehind(callee: Expression, scope: Scope): Lookup | null {
  const binding = callee.kind === NodeKind.Name ? scope.bindings.get(callee.name) : undefined;
  const node = binding && !scope.execution.tested.has(binding.key) ? onlyValueOf(binding) : callee;
  if (node?.kind === NodeKind.Subscript) return { table: node.value, key: node.index };
  if (node?.kind !== NodeKind.Call || node.callee.kind !== NodeKind.Attribute || node.callee.name !== "get")
    return null;
  return node.args.length > 0 ? { table: node.callee.value, key: node.args[0].value } : null;
}

/** To ask whether some table has the key rules out no entry. */
function isKeyAskedAbout(key: Expression, call: CallNode, scope: Scope): boolean {
  const keys = keysIn(key, scope);
  const isLookup = (test: Expression): boolean =>
    test.kind === NodeKind.Compare && test.operators[0].endsWith("in") && "name" in test.operands[1];
  const asks = (test: Expression): boolean => !isLookup(test) && keysIn(test, scope).some((one) => keys.includes(one));
  return keys.length === 0 || testsBefore(call, 0, scope).some(asks);
}

/** What this module writes out in a variable of its own or of the enclosing class. */
function writtenTable(table: Expression, scope: Scope): { value: Expression; scope: Scope } | null {
  const declarations = declarationsOf(table, scope);
  const value = declarations.length === 1 ? wholeValueOf(declarations[0]) : null;
  return value && { value, scope: declarations[0].scope };
}

/** Those in source. */
function classesAmong(values: readonly Expression[], scope: Scope): ClassInfo[] {
  const classes = values.flatMap((value) => ("name" in value ? exactClassIn(typeIn(scope, value)) : null) ?? []);
  return [...new Set(classes)].filter(({ module }) => !module.isStub);
}

function declarationsOf(table: Expression, scope: Scope): readonly Declaration[] {
  if (table.kind === NodeKind.Name) return scope.lookUp(scope.mangle(table.name))?.declarations ?? [];
  if (table.kind !== NodeKind.Attribute || table.value.kind !== NodeKind.Name) return [];
  const method = methodReceiving(scope.lookUp(table.value.name));
  return method?.scope.bindings.get(scope.mangle(table.name))?.declarations ?? [];
}
