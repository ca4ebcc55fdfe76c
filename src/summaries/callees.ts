/** The definition that a dotted name leads to through imports, where that needs no types. */

import { isDecoratedWith } from "../binding/origins.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { isModule } from "../inference/imports.ts";
import { bindingNamed } from "../inference/written-values.ts";
import type { CallNode, Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { Effect } from "./summary.ts";

/** Null for an import that is not resolved, undefined for anything else that is no one `def` or `class`. */
export function definitionNamed(node: Expression, scope: Scope): Declaration | null | undefined {
  const found = bindingNamed(node, scope);
  if (!found || isModule(found)) return found === null ? null : undefined;
  const { declarations } = found;
  const last = declarations.at(-1);
  const isDefinition = last?.source.kind === SourceKind.Function || last?.source.kind === SourceKind.Class;
  return isDefinition && declarations.every((one) => one === last || isDecoratedWith(one, "overload"))
    ? last
    : undefined;
}

/** The call that an effect of a method in source stands for. */
export function callNodeOf({ at }: Effect): CallNode | null {
  return at !== undefined && "kind" in at && at.kind === NodeKind.Call ? (at as CallNode) : null;
}
