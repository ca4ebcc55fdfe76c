/** Reads `value.name` and `value[index]`, narrowed by what the flow knows of them. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { originOf } from "../../binding/origins.ts";
import { dependencyKeys, referenceKey } from "../../binding/references.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import type { Operand } from "../../calls/arguments.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import { getItem } from "../../datamodel/subscripts.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { type AttributeNode, NodeKind, type Span, type SubscriptNode } from "../../syntax/nodes.ts";
import { exactClassIn, isKnown, isNone, pastVariable, upperBound } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { erase, freeVariables } from "../../types/substitute.ts";
import { isFunction, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, membersOf } from "../../types/unions.ts";
import type { SubscriptRole } from "../annotations/type-values.ts";
import { subscriptedForm } from "../annotations/type-values.ts";
import { mayBeUnknownDescriptor } from "../classes/class-members.ts";
import type { Context } from "../context.ts";
import { withItemsOfMethods } from "../flow/filled-containers.ts";
import type { Storage } from "../flow/flow-types.ts";
import { typeAt } from "../flow/flow-types.ts";
import { reachesBack } from "../flow/reachability.ts";
import { dottedName } from "../imports.ts";
import { infer, operandOf } from "./expressions.ts";

export function attributeSpan(node: AttributeNode): Span {
  return { start: node.nameStart, end: node.end };
}

export function inferAttribute(node: AttributeNode, context: Context): Type {
  const receiver = infer(node.value, context);
  const type = readAttribute(node, receiver, context);
  const isMethod = type.kind === TypeKind.Callable && type.binding === "bound";
  return (isMethod && dataHidingMethod(pastVariable(receiver), context.scope.mangle(node.name))) || type;
}

/** A function does not intercept stores, so data that an instance is given under a method's name hides the method. */
function dataHidingMethod(receiver: Type, name: string): Type | undefined {
  const isData = (one: Type): boolean =>
    one.kind === TypeKind.Instance && !isNone(one) && !findInClass(one.cls, "__call__");
  for (const { cls } of receiver.kind === TypeKind.Instance ? receiver.cls.mro : []) {
    const stored = cls.module.isStub ? undefined : cls.source.assignedMember(cls, name)?.type();
    if (stored) return membersOf(stored).some(isData) ? filterUnion(stored, (one) => !isFunction(one)) : undefined;
  }
  return undefined;
}

export function readAttribute(node: AttributeNode, receiver: Type, context: Context): Type {
  if (node.name === "" || receiver.kind <= TypeKind.Never) {
    return receiver === NEVER ? receiver : narrowed(node, receiver, node.name === "" ? UNKNOWN : receiver, context);
  }
  const { scope, findings } = context;
  const type =
    (receiver.kind === TypeKind.Module
      ? receiver.member(scope.mangle(node.name), moduleOf(scope))
      : accessorOf(receiver, node.name)) ??
    attributeOf(receiver, scope.mangle(node.name), context.site(attributeSpan(node)));
  excuseIfKnownToExist(node, context);
  if (findings && receiver.kind === TypeKind.Module) noteDeprecated(type, attributeSpan(node), findings);
  return narrowed(node, receiver, withItemsOfMethods(node, type, context), context);
}

/** The stub of `property` can say only that each of these may be `None`. */
function accessorOf(receiver: Type, name: string): Type | null {
  if (receiver.kind !== TypeKind.Instance || receiver.payload?.is !== "property") return null;
  const { getter, setter, deleter } = receiver.payload;
  const accessor = new Map([
    ["fget", getter],
    ["fset", setter],
    ["fdel", deleter],
  ]).get(name);
  return accessor ? erase(accessor, freeVariables(accessor)) : null;
}

export function noteDeprecated(value: Type, at: Span, findings: Finding[]): void {
  const cls = exactClassIn(value);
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

  return typeAt(
    {
      key,
      binding: null,
      dependencies: dependencyKeys(node, scope),
      storage: storageOf(node, owner),
      initial: () => type,
    },
    scope.file.flows[node.flow],
    context,
  );
}

function storageOf(node: AttributeNode | SubscriptNode, owner: Type): Storage {
  if (node.kind === NodeKind.Subscript) return isKnown(owner, "dict") || isKnown(owner, "list") ? "plain" : "unknown";
  if (owner.kind === TypeKind.TypeVar) {
    const bound = owner.definition.form === "Self" ? upperBound(owner) : null;
    if (bound?.kind !== TypeKind.Instance) return "unknown";
    return mayBeUnknownDescriptor(findInClass(bound.cls, node.name)) ? "unknown" : "plain";
  }
  if (owner.kind !== TypeKind.Instance || findMember(owner.cls, node.name)) return "unknown";
  return findInClass(owner.cls, "__setattr__")?.owner.standardName === "" ? "converting" : "unknown";
}

/** Takes back the finding, if one has just been made, that the attribute of `node` is missing. */
export function excuseIfKnownToExist(node: AttributeNode, context: Context): void {
  const last = context.findings?.at(-1);
  if (last?.kind !== "no-attribute" || last.at.end !== node.end) return;
  if (
    isKnownToExist(node, context) ||
    isSetOnFunction(last.type, node.name) ||
    (last.type.kind === TypeKind.Module && isImportedByPath(node, context.scope))
  )
    context.findings?.pop();
}

/** Unannotated code keeps settings on a function, next to its definition. */
function isSetOnFunction(owner: Type, name: string): boolean {
  const declaration = owner.kind === TypeKind.Callable && owner.returns === null ? owner.definition?.declaration : null;
  const isOwner = (node: Expression): boolean =>
    node.kind === NodeKind.Name && node.name === declaration?.binding?.name;
  const writes = declaration?.scope.execution.attributeWrites ?? [];
  return writes.some(
    ({ target }) => target.kind === NodeKind.Attribute && target.name === name && isOwner(target.value),
  );
}

/** `import a.b` has already said whether `a.b` is there. */
function isImportedByPath(node: AttributeNode, scope: Scope): boolean {
  const path = `${originOf(node, scope)}.`;
  let root = node.value;
  while (root.kind === NodeKind.Attribute) root = root.value;
  const declarations = root.kind === NodeKind.Name ? scope.lookUp(root.name)?.declarations : undefined;
  return (declarations ?? []).some(
    ({ source }) => source.kind === SourceKind.Import && `${dottedName(source.node.path)}.`.startsWith(path),
  );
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

export function inferSubscript(node: SubscriptNode, context: Context, role: SubscriptRole = "value"): Type {
  const container = infer(node.value, context);
  return (
    subscriptedForm(node, container, context, role) ??
    readItem(node, container, operandOf(node.index, context), context)
  );
}

export function readItem(node: SubscriptNode, container: Type, index: Operand, context: Context): Type {
  return container === NEVER
    ? container
    : narrowed(node, container, getItem(container, index, context.site(node)), context);
}
