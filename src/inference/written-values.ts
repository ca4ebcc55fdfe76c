/** What a name stands for where the source alone says so: a definition, or a constant that is written once. */

import { assignedNode, type Binding, type Declaration, isImport, type Scope, SourceKind } from "../binding/scope.ts";
import { moduleOf } from "../query/modules.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";
import { type Export, exportOf, importTarget, isModule, unscopedName } from "./imports.ts";

const MAX_STEPS = 12;

/** The binding or module that a dotted name leads to, through imports. Null past an import that is not resolved. */
export function bindingNamed(node: Expression, scope: Scope): Export {
  if (node.kind === NodeKind.Name)
    return pastImports(scope.lookUp(scope.mangle(node.name)) ?? unscopedName(scope, node.name));
  if (node.kind !== NodeKind.Attribute) return undefined;
  const owner = bindingNamed(node.value, scope);
  if (!owner) return owner;
  return isModule(owner) ? pastImports(exportOf(owner, node.name, moduleOf(scope))) : undefined;
}

export function pastImports(start: Export): Export {
  let found = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    if (!found || isModule(found) || found.declarations.length === 0 || !found.declarations.every(isImport)) break;
    found = importTarget(found.declarations[0]);
  }
  return found;
}

/** Null unless one plain assignment binds it. */
export function onlyValueOf({ declarations, isAssignedElsewhere, isHidden }: Binding): Expression | null {
  return declarations.length !== 1 || isAssignedElsewhere || isHidden ? null : wholeValueOf(declarations[0]);
}

/** Null unless it is an assignment that gives its target the whole value, as unpacking does not. */
export function wholeValueOf(declaration: Declaration): Expression | null {
  const { source, target } = declaration;
  return source.kind === SourceKind.Assign && !source.node.targets.includes(target) ? null : assignedNode(declaration);
}

/** The expression that a constant stands for, with its scope. Any other expression stands for itself. */
export function pastConstants(start: Expression, home: Scope): { node: Expression; scope: Scope } {
  let [node, scope] = [start, home];
  for (let step = 0; step < MAX_STEPS; step++) {
    const binding = bindingNamed(node, scope);
    if (!binding || isModule(binding)) break;
    const value = onlyValueOf(binding);
    if (value === null || (value.kind === NodeKind.List && isChangedInPlace(binding))) break;
    [node, scope] = [value, binding.scope];
  }
  return { node, scope };
}

function isChangedInPlace({ name, scope: { execution } }: Binding): boolean {
  const isOnIt = (node: Expression): boolean =>
    (node.kind === NodeKind.Attribute || node.kind === NodeKind.Subscript) &&
    node.value.kind === NodeKind.Name &&
    node.value.name === name;
  return execution.calls.some(({ callee }) => isOnIt(callee)) || execution.stores.some(({ target }) => isOnIt(target));
}
