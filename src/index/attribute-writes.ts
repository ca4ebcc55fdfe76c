/** The attributes that the methods of a class assign on their instance or class. */

import { bodyScope } from "../binding/bind.ts";
import { originalName } from "../binding/origins.ts";
import { receiverKindOf, receiverNamedBy } from "../binding/receivers.ts";
import { type Binding, type Declaration, type Scope, SourceKind, unmangled } from "../binding/scope.ts";
import { type Expression, type FunctionDefNode, NodeKind, ParameterKind } from "../syntax/nodes.ts";

export interface AttributeWrite {
  readonly declaration: Declaration;
  readonly method: FunctionDefNode;
  /** It is assigned through `cls`. */
  readonly isOnClass: boolean;
}

const writesByClass = new WeakMap<Scope, Map<string, AttributeWrite[]>>();

/** By mangled name, in source order. */
export function attributeWrites(classScope: Scope): ReadonlyMap<string, readonly AttributeWrite[]> {
  const writes = writesByClass.get(classScope) ?? writesIn(classScope, null);
  writesByClass.set(classScope, writes);
  return writes;
}

/** A class that is asked about more is read whole. */
const MOST_SINGLE_NAMES = 12;
const singleWrites = new WeakMap<Scope, Map<string, readonly AttributeWrite[] | undefined>>();

/** One entry of `attributeWrites`, for which only the methods that spell the name are read. */
export function writesTo(name: string, classScope: Scope): readonly AttributeWrite[] | undefined {
  const all = writesByClass.get(classScope);
  if (all) return all.get(name);
  const known = singleWrites.get(classScope) ?? new Map<string, readonly AttributeWrite[] | undefined>();
  if (known.has(name)) return known.get(name);
  if (known.size >= MOST_SINGLE_NAMES || !/^\w+$/.test(name)) return attributeWrites(classScope).get(name);
  // A private name is written without its prefix, which may end in underscores too.
  const writes = writesIn(classScope, unmangled(name).replace(/^_+/, "")).get(name);
  singleWrites.set(classScope, known.set(name, writes));
  return writes;
}

function writesIn(classScope: Scope, word: string | null): Map<string, AttributeWrite[]> {
  const writes = new Map<string, AttributeWrite[]>();
  if (classScope.file.isStub) return writes;
  for (const definition of classScope.execution.definitions) {
    if (definition.source.kind !== SourceKind.Function) continue;
    const method = definition.source.node;
    if (word !== null && !method.body.mayHold(word)) continue;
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
