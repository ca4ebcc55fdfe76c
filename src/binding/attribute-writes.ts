/** The attributes that the methods of a class assign on their instance or class. */

import { type Expression, type FunctionDefNode, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { bodyScope } from "./bind.ts";
import { originalName } from "./origins.ts";
import { receiverKindOf, receiverNamedBy } from "./receivers.ts";
import { type Binding, type Declaration, type Scope, SourceKind } from "./scope.ts";

export interface AttributeWrite {
  readonly declaration: Declaration;
  readonly method: FunctionDefNode;
  /** It is assigned through `cls`. */
  readonly isOnClass: boolean;
}

const writesByClass = new WeakMap<Scope, Map<string, AttributeWrite[]>>();

/** By mangled name, in source order. */
export function attributeWrites(classScope: Scope): ReadonlyMap<string, readonly AttributeWrite[]> {
  let writes = writesByClass.get(classScope);
  if (writes) return writes;
  writes = new Map();
  writesByClass.set(classScope, writes);
  if (classScope.file.isStub) return writes;
  for (const definition of classScope.execution.definitions) {
    if (definition.source.kind !== SourceKind.Function) continue;
    const method = definition.source.node;
    const first = method.parameters[0];
    if (!first || first.kind > ParameterKind.Standard) continue;
    if (receiverKindOf(definition) === null) continue;
    const scope = bodyScope(definition);
    collect(scope, method, scope.bindings.get(scope.mangle(first.name.name)), writes);
  }
  return writes;
}

function collect(
  scope: Scope,
  method: FunctionDefNode,
  receiver: Binding | undefined,
  into: Map<string, AttributeWrite[]>,
): void {
  for (const declaration of scope.execution.attributeWrites) {
    const target = declaration.target;
    if (target.kind !== NodeKind.Attribute || target.value.kind !== NodeKind.Name) continue;
    const owner = declaration.scope.lookUp(scope.mangle(target.value.name));
    if (owner === undefined) continue;
    const isNew = owner.declarations.some(allocates);
    if (owner !== receiver && !isNew) continue;
    const takesClass = receiverNamedBy(target.value, declaration.scope) === "class";
    const name = scope.mangle(target.name);
    const write = { declaration, method, isOnClass: takesClass && !isNew };
    const earlier = into.get(name);
    if (earlier) earlier.push(write);
    else into.set(name, [write]);
  }
  for (const inner of scope.execution.definitions) {
    if (inner.source.kind === SourceKind.Function) collect(bodyScope(inner), method, receiver, into);
  }
}

/** `made = super().__new__(cls)` names the instance as surely as `self` does. */
export function allocates({ source, scope }: Declaration): boolean {
  const isAssignment = source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated;
  return isAssignment && source.node.value !== null && isAllocation(source.node.value, scope);
}

function isAllocation(value: Expression, scope: Scope): boolean {
  if (value.kind !== NodeKind.Call) return false;
  const { callee, args } = value;
  if (receiverNamedBy(callee, scope) === "class") return true;
  const name = originalName(callee, scope);
  return name === "cast" ? args.length === 2 && isAllocation(args[1].value, scope) : name === "__new__";
}
