/** The attributes that the methods of a class assign on their instance or class. */

import { bodyScope, executionsIn } from "../binding/bind.ts";
import { UNREACHABLE } from "../binding/flow.ts";
import { originalName } from "../binding/origins.ts";
import { receiverKindOf, receiverNamedBy } from "../binding/receivers.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import { Memo, memoisedInFile } from "../query/memo.ts";
import { type Expression, type FunctionDefNode, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { sitesIn } from "./index.ts";
import { STORES } from "./indexes.ts";

export interface AttributeWrite {
  readonly declaration: Declaration;
  readonly method: FunctionDefNode;
  /** It is assigned through `cls`. */
  readonly isOnClass: boolean;
}

/** By mangled name, in source order. */
export const attributeWrites = memoisedInFile((classScope: Scope): ReadonlyMap<string, readonly AttributeWrite[]> => {
  const writes = new Map<string, AttributeWrite[]>();
  for (const { stores } of classScope.file.isStub ? [] : executionsIn(classScope.execution)) {
    for (const write of stores.flatMap((store) => asWrite(store, classScope))) {
      const { target, scope } = write.declaration;
      const name = "name" in target ? scope.mangle(target.name) : "";
      if (!writes.get(name)?.push(write)) writes.set(name, [write]);
    }
  }
  return writes;
});

const writesByName = memoisedInFile((_: Scope) => new Memo<string, readonly AttributeWrite[] | undefined>());

/** One entry of `attributeWrites`, which rests only on the methods that store to the name. */
export function writesTo(name: string, classScope: Scope): readonly AttributeWrite[] | undefined {
  if (classScope.file.isStub) return undefined;
  return writesByName(classScope).of(name, () => {
    const writes = sitesIn(STORES, classScope, name).flatMap(({ item }) => asWrite(item, classScope));
    return writes.length > 0 ? writes : undefined;
  });
}

/** The method of the class that holds the scope, with only functions between them, all in code that can run. */
function methodAround(inner: Scope, classScope: Scope): Declaration | null {
  for (let scope: Scope | null = inner.execution.scope; scope?.kind === ScopeKind.Function; scope = scope.enclosing) {
    if (scope.definedAt === UNREACHABLE) return null;
    if (scope.enclosing === classScope) return scope.declaration;
  }
  return null;
}

function asWrite(declaration: Declaration, classScope: Scope): AttributeWrite[] {
  const { target, scope, source, flow } = declaration;
  if (target.kind !== NodeKind.Attribute || target.value.kind !== NodeKind.Name) return [];
  const definition = flow === UNREACHABLE || source.kind === SourceKind.Delete ? null : methodAround(scope, classScope);
  if (definition?.source.kind !== SourceKind.Function || receiverKindOf(definition) === null) return [];
  const method = definition.source.node;
  const owner = scope.lookUp(scope.mangle(target.value.name));
  if (owner === undefined || !(method.parameters[0]?.kind <= ParameterKind.Standard)) return [];
  const isNew = owner.declarations.some(allocates);
  if (!isNew && owner !== bodyScope(definition).bindings.get(scope.mangle(method.parameters[0].name.name))) return [];
  return [{ declaration, method, isOnClass: !isNew && receiverNamedBy(target.value, scope) === "class" }];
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
