/** An `Any` that leaves a function under a narrower name, and a `cast` that changes nothing. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { expectedReturn } from "../../inference/functions/returns.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { isSameType } from "../../relations/join.ts";
import { ArgumentKind, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { objectType } from "../../types/build.ts";
import { ANY, Contains, TypeKind } from "../../types/type.ts";
import type { Edit, FixableDiagnostic } from "../edit.ts";
import { quoted } from "../phrases.ts";
import type { Reporter } from "../reporter.ts";
import { isInAnnotatedCode } from "./annotations.ts";
import { checkGenerics } from "./generics.ts";
import type { Observed } from "./observed.ts";

/** Only a written `Any` counts: what is merely unknown is never an error. */
export function checkReturns(definition: FunctionDefinition, observed: Observed, reporter: Reporter): void {
  const { returns } = bodyScope(definition.declaration).execution;
  // A `__new__` is declared to give `Any` where it gives some subclass.
  const constructs = (node: Expression) =>
    node.kind === NodeKind.Call && observed.get(node.callee)?.type.kind === TypeKind.Class;
  const values = returns.flatMap(({ value }) =>
    value && observed.get(value)?.type === ANY && !constructs(value) ? [value] : [],
  );
  const expected = values.length > 0 ? expectedReturn(definition, definition.isGenerator) : null;
  if (expected === null || isAssignable(objectType(), expected)) return;
  for (const value of values) {
    reporter.report("returned-any", value, `this is \`Any\`, and the function must return ${quoted(expected)}`, {
      help: "narrow it, or assign it to an annotated variable",
    });
  }
}

export function checkCast(node: CallNode, scope: Scope, observed: Observed, reporter: Reporter): FixableDiagnostic[] {
  const callee = observed.get(node.callee)?.type;
  if (!callee || node.args.length !== 2 || knownNameOf(callee) !== "typing.cast") return [];
  if (node.args.some(({ kind }) => kind !== ArgumentKind.Positional) || !isInAnnotatedCode(scope)) return [];
  const [written, value] = node.args.map((argument) => argument.value);
  checkGenerics(written, scope, reporter);
  const [target, actual] = [node, value].map((one) => observed.get(one)?.type);
  // Checkers differ in where they infer `Any`, and the cast may be what makes such a type firm.
  if (!target || !actual || actual.contains & Contains.Gradual) return [];
  if (!isSameType(actual, target) || !isSameType(target, actual)) return [];
  const message = `the value is already ${quoted(target)}`;
  const finding = { start: node.start, end: node.end, message, notes: [], help: null, replacement: null };
  return [{ ...finding, rule: "redundant-cast", fix: withoutCast(node, value, reporter.module.text) }];
}

/** These bind as tightly as the call did, so they can stand in its place without parentheses. */
const PRIMARIES = [NodeKind.Name, NodeKind.Attribute, NodeKind.Subscript, NodeKind.Call];

/** Nothing for a call over several lines, which may hold comments or be all that keeps its lines together. */
function withoutCast({ start, end }: CallNode, value: Expression, text: string): Edit | undefined {
  const isPlain = PRIMARIES.includes(value.kind) && !/[\r\n]/.test(text.slice(start, end));
  // The closing parenthesis may be all that parts the value from a keyword.
  const gap = /\w/.test(text.charAt(end)) ? " " : "";
  return isPlain ? { start, end, text: text.slice(value.start, value.end) + gap } : undefined;
}
