/** The definition that a dotted name leads to through imports, where that needs no types. */

import { isDecoratedWith } from "../binding/origins.ts";
import { type Declaration, isImport, type Scope, SourceKind } from "../binding/scope.ts";
import type { Export } from "../inference/imports.ts";
import { exportOf, importTarget, isModule, unscopedName } from "../inference/imports.ts";
import type { CallNode, Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { Effect } from "./summary.ts";

const MAX_STEPS = 12;

/** Null for an import that is not resolved, undefined for anything else that is no one `def` or `class`. */
export function definitionNamed(node: Expression, scope: Scope): Declaration | null | undefined {
  const found = resolve(node, scope);
  if (!found || isModule(found)) return found === null ? null : undefined;
  const { declarations } = found;
  const last = declarations.at(-1);
  const isDefinition = last?.source.kind === SourceKind.Function || last?.source.kind === SourceKind.Class;
  return isDefinition && declarations.every((one) => one === last || isDecoratedWith(one, "overload"))
    ? last
    : undefined;
}

function resolve(node: Expression, scope: Scope): Export {
  if (node.kind === NodeKind.Name)
    return pastImports(scope.lookUp(scope.mangle(node.name)) ?? unscopedName(scope, node.name));
  if (node.kind !== NodeKind.Attribute) return undefined;
  const owner = resolve(node.value, scope);
  if (!owner) return owner;
  return isModule(owner) ? pastImports(exportOf(owner, node.name)) : undefined;
}

function pastImports(start: Export): Export {
  let found = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    if (!found || isModule(found) || found.declarations.length === 0 || !found.declarations.every(isImport)) break;
    found = importTarget(found.declarations[0]);
  }
  return found;
}

/** The call that an effect of a method in source stands for. */
export function callNodeOf({ at }: Effect): CallNode | null {
  return at !== undefined && "kind" in at && at.kind === NodeKind.Call ? (at as CallNode) : null;
}
