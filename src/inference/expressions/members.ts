/** Reads `value.name` and `value[index]`, narrowed by what the flow knows of them. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { dependencyKeys, referenceKey } from "../../binding/references.ts";
import type { Operand } from "../../calls/arguments.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { getItem } from "../../datamodel/subscripts.ts";
import { type AttributeNode, NodeKind, type Span, type SubscriptNode } from "../../syntax/nodes.ts";
import { isKnown } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { subscriptedForm } from "../annotations/type-values.ts";
import type { Context } from "../context.ts";
import { typeAt } from "../flow/flow-types.ts";
import { reachesBack } from "../flow/reachability.ts";
import { infer, operandOf } from "./expressions.ts";

export function attributeSpan(node: AttributeNode): Span {
  return { start: node.nameStart, end: node.end };
}

export function inferAttribute(node: AttributeNode, context: Context): Type {
  return readAttribute(node, infer(node.value, context), context);
}

export function readAttribute(node: AttributeNode, receiver: Type, context: Context): Type {
  if (node.name === "" || receiver.kind <= TypeKind.Never) {
    return receiver === NEVER ? receiver : narrowed(node, receiver, node.name === "" ? UNKNOWN : receiver, context);
  }
  const { scope, findings } = context;

  const type = attributeOf(receiver, scope.mangle(node.name), context.site(attributeSpan(node)));
  excuseIfKnownToExist(node, context);
  if (findings && receiver.kind === TypeKind.Module) noteDeprecated(type, attributeSpan(node), findings);
  return narrowed(node, receiver, type, context);
}

export function noteDeprecated(value: Type, at: Span, findings: Finding[]): void {
  const cls =
    value.kind === TypeKind.Class && value.isExact && value.instance.kind === TypeKind.Instance
      ? value.instance.cls
      : null;
  const definition = value.kind === TypeKind.Callable ? value.definition : null;
  const message = cls?.traits.deprecation ?? definition?.deprecation ?? null;
  if (message !== null)
    findings.push({ kind: "deprecated", at, name: cls?.name ?? definition?.qualifiedName ?? "", message });
}

function isTracked(node: AttributeNode | SubscriptNode, { scope }: Context): boolean {
  const { execution } = scope;
  return (
    node.flow > 0 &&
    (node.kind === NodeKind.Attribute ? execution.memberNames?.has(node.name) === true : execution.hasItemKeys)
  );
}

function narrowed(node: AttributeNode | SubscriptNode, owner: Type, type: Type, context: Context): Type {
  const { scope } = context;
  const key = isTracked(node, context) ? referenceKey(node, scope) : null;
  if (key === null || !(scope.execution.assigned.has(key) || scope.execution.tested.has(key))) return type;
  const isPlainStorage =
    node.kind === NodeKind.Attribute
      ? owner.kind === TypeKind.TypeVar && owner.definition.form === "Self"
      : isKnown(owner, "dict") || isKnown(owner, "list");
  return typeAt(
    { key, binding: null, dependencies: dependencyKeys(node, scope), isPlainStorage, initial: () => type },
    scope.file.flows[node.flow],
    context,
  );
}

/** Takes back the finding, if one has just been made, that the attribute of `node` is missing. */
export function excuseIfKnownToExist(node: AttributeNode, context: Context): void {
  const last = context.findings?.at(-1);
  if (last?.kind === "no-attribute" && last.at.end === node.end && isKnownToExist(node, context))
    context.findings?.pop();
}

/** An assignment or a `hasattr` on every way here says that the attribute exists after all. */
function isKnownToExist(node: AttributeNode, context: Context): boolean {
  const key = isTracked(node, context) ? referenceKey(node, context.scope) : null;
  if (key === null) return false;
  const isAsked = (flow: FlowNode): boolean =>
    flow.keys.includes(key) &&
    (flow.test?.kind === NodeKind.Compare
      ? flow.test.operands[0].kind === NodeKind.Call
      : flow.positive && flow.test?.kind === NodeKind.Call);
  return !reachesBack(
    context.scope.file.flows[node.flow],
    context,
    (flow) => flow.kind === FlowKind.Start,
    (flow) => flow.key === key || isAsked(flow),
  );
}

export function inferSubscript(node: SubscriptNode, context: Context, isCalled = false): Type {
  const container = infer(node.value, context);
  return (
    subscriptedForm(node, container, context, isCalled) ??
    readItem(node, container, operandOf(node.index, context), context)
  );
}

export function readItem(node: SubscriptNode, container: Type, index: Operand, context: Context): Type {
  return container === NEVER
    ? container
    : narrowed(node, container, getItem(container, index, context.site(node)), context);
}
