/** The first parameter of a method, whatever it is called. */

import type { Expression } from "../syntax/nodes.ts";
import { NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { originalName } from "./origins.ts";
import { type Binding, type Declaration, type Scope, ScopeKind, SourceKind } from "./scope.ts";

const IMPLICIT_CLASS_RECEIVERS = new Set(["__new__", "__init_subclass__", "__class_getitem__"]);

export type ReceiverKind = "instance" | "class";

/** What the first argument of a function is, by its definition. Null unless it is a method that takes a receiver. */
export function receiverKindOf(definition: Declaration): ReceiverKind | null {
  const { source, scope } = definition;
  if (scope.kind !== ScopeKind.Class || source.kind !== SourceKind.Function) return null;
  if (IMPLICIT_CLASS_RECEIVERS.has(source.node.name.name)) return "class";
  for (const decorator of source.node.decorators) {
    const name = originalName(decorator, scope);
    if (name === "staticmethod" || name === "abstractstaticmethod") return null;
    if (name === "classmethod" || name === "abstractclassmethod") return "class";
  }
  return "instance";
}

/** The method whose first parameter this is. */
export function methodReceiving(binding: Binding | undefined): Declaration | null {
  const source = binding?.declarations[0]?.source;
  if (!binding || source?.kind !== SourceKind.Parameter || source.node.kind > ParameterKind.Standard) return null;
  const { node, declaration } = binding.scope;
  const isFirst = node?.kind === NodeKind.FunctionDef && node.parameters[0] === source.node;
  return isFirst && declaration && receiverKindOf(declaration) ? declaration : null;
}

/** Null unless the expression names the receiver of a method around it. */
export function receiverNamedBy(node: Expression, scope: Scope): ReceiverKind | null {
  const method = node.kind === NodeKind.Name ? methodReceiving(scope.lookUp(scope.mangle(node.name))) : null;
  return method && receiverKindOf(method);
}

export function isReceiverAt(position: number, definition: Declaration | null): boolean {
  return position === 0 && definition !== null && receiverKindOf(definition) !== null;
}
