/** Methods that have no parameter for what they are called on. */

import { receiverKindOf } from "../../binding/receivers.ts";
import { type Declaration, isDunder, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { hasNodeInPackage, isCalledInPackage } from "../../summaries/users.ts";
import { type FunctionDefNode, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { findNode, type SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { MethodFault } from "./definitions.ts";

const HELP = "add `self`, or make it a `@staticmethod`";

export function missingReceiver(
  cls: ClassInfo,
  definition: Declaration,
  { name, parameters }: FunctionDefNode,
): MethodFault | null {
  const takesOne = parameters.some(({ kind }) => kind <= ParameterKind.VarPositional);
  if (takesOne || receiverKindOf(definition) === null || isUsedUnbound(cls, definition)) return null;
  return {
    rule: "missing-receiver",
    definition,
    message: `\`${name.name}\` has no parameter for the ${receiverKindOf(definition) === "class" ? "class" : "instance"} that it is called on`,
    details: { notes: [["calling it as a method raises TypeError"]], help: HELP },
  };
}

/** The class body uses it as a plain function, or the package calls it through the class. */
function isUsedUnbound(cls: ClassInfo, { scope, binding, source }: Declaration): boolean {
  if (source.kind !== SourceKind.Function || source.node.decorators.length > 0) return false;
  const name = source.node.name.name;
  const { metaclass } = cls.header;
  if (metaclass && !metaclass.cls.standardName && hasTrivialBody(source.node)) return true;
  const others = cls.node?.body.statements.filter((statement) => statement.kind !== NodeKind.FunctionDef) ?? [];
  if (others.some((statement) => mentionsOf(statement).read.has(name))) return true;
  if (scope.execution.calls.some(({ callee }) => callee.kind === NodeKind.Name && callee.name === binding?.name))
    return true;
  const isThroughClass = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Attribute && node.name === name && "name" in node.value && node.value.name === cls.name;
  return hasNodeInPackage(name, cls.module, isThroughClass);
}

/**
 * Its first parameter has a name that the class's other methods give to an argument, while they agree on another for
 * the instance. Where the package calls it by name, the call shows the fault.
 */
export function strayReceiver(cls: ClassInfo, definition: Declaration, node: FunctionDefNode): MethodFault | null {
  const [{ name }, first] = [node.name, node.parameters[0]];
  if (first?.kind !== ParameterKind.Standard || node.decorators.length > 0 || receiverKindOf(definition) !== "instance")
    return null;
  const taken = first.name.name;
  const { definitions } = definition.scope.execution;
  const takesSameReceiver = (other: Declaration): boolean =>
    other !== definition &&
    other.source.kind === SourceKind.Function &&
    other.source.node.parameters[0]?.name.name === taken &&
    receiverKindOf(other) === "instance";
  if (definitions.some(takesSameReceiver)) return null;
  const others = definitions.flatMap((other) =>
    other !== definition && other.source.kind === SourceKind.Function
      ? { kind: receiverKindOf(other), names: other.source.node.parameters.map((one) => one.name.name) }
      : [],
  );
  const receivers = others.flatMap(({ kind, names }) => (kind === "instance" ? names.slice(0, 1) : []));
  if (receivers.length < 2 || receivers.some((one) => one !== receivers[0])) return null;
  if (!others.some(({ kind, names }) => names.includes(taken, kind === null ? 0 : 1))) return null;
  const usesAsInstance = (inner: SyntaxNode): boolean =>
    inner.kind === NodeKind.Attribute &&
    inner.value.kind === NodeKind.Name &&
    inner.value.name === taken &&
    findMember(cls, inner.name) !== undefined;
  if (
    isDunder(name) ||
    findNode(node, usesAsInstance) ||
    isCalledInPackage(name, cls.module) ||
    isUsedUnbound(cls, definition)
  )
    return null;
  return {
    rule: "missing-receiver",
    definition,
    message: `\`${name}\` takes the instance as \`${taken}\`, which is an argument in the class's other methods`,
    details: { help: HELP },
  };
}
