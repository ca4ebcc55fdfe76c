/** A call of a class that is taken from a table, which one class of the table cannot take. */

import { methodReceiving } from "../../binding/receivers.ts";
import type { Declaration, Scope } from "../../binding/scope.ts";
import { type Context, evaluateIn } from "../../inference/context.ts";
import { infer } from "../../inference/expressions/expressions.ts";
import { onlyValueOf, wholeValueOf } from "../../inference/written-values.ts";
import { refusalByClass, writtenArguments } from "../../summaries/call-chains.ts";
import { type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { TypeKind } from "../../types/type.ts";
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
  const lookup = lookupBehind(call.callee, scope);
  const classes = lookup ? classesInTable(lookup.table, scope) : [];
  if (!lookup || classes.length < 2 || isKeyAskedAbout(lookup.key, call, scope)) return;
  const given = writtenArguments(shapeOf(call));
  const refusals = classes.flatMap((cls) => {
    const refusal = refusalByClass(cls, given);
    return refusal ? { cls, refusal } : [];
  });
  // Where several differ, the code has some way to tell them apart.
  if (refusals.length !== 1 || isErrorExpected("TypeError", call, survey.module)) return;
  const [{ cls, refusal }] = refusals;
  const message = `this may call \`${cls.name}\`, and ${sentenceOf(refusal)}`;
  survey.reporter.reportUnlessKnown("refused-argument", call, message, {
    notes: [...definedAt(cls.name, cls.declaration), ["CPython then raises TypeError"]],
  });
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

/** Those in source, of a dict that this module writes out in a variable of its own or of the enclosing class. */
function classesInTable(table: Expression, scope: Scope): ClassInfo[] {
  const declarations = declarationsOf(table, scope);
  const value = declarations.length === 1 ? wholeValueOf(declarations[0]) : null;
  if (value?.kind !== NodeKind.Dict) return [];
  const types = evaluateIn(declarations[0].scope, (context) =>
    value.entries.flatMap((entry) => ("name" in entry.value ? infer(entry.value, context) : [])),
  );
  const classes = types.flatMap((type) =>
    type.kind === TypeKind.Class && type.isExact && type.instance.kind === TypeKind.Instance ? type.instance.cls : [],
  );
  return [...new Set(classes)].filter(({ module }) => !module.isStub);
}

function declarationsOf(table: Expression, scope: Scope): readonly Declaration[] {
  if (table.kind === NodeKind.Name) return scope.lookUp(scope.mangle(table.name))?.declarations ?? [];
  if (table.kind !== NodeKind.Attribute || table.value.kind !== NodeKind.Name) return [];
  const method = methodReceiving(scope.lookUp(table.value.name));
  return method?.scope.bindings.get(scope.mangle(table.name))?.declarations ?? [];
}
