/** Tells which function or class of the standard library an expression names. It follows imports and evaluates no type. */

import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { exportOf, unscopedName } from "../../inference/imports.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Referent } from "./targets.ts";
import { followed, isDeclaration, nameOfTarget } from "./targets.ts";

/** As in `typing.cast` and `builtins.getattr`; empty for anything else. */
export function standardNameOf(node: Expression, scope: Scope): string {
  const target = importedTargets(node, scope).find(isDeclaration);
  if (target?.scope.kind !== ScopeKind.Module) return "";
  const { name, origin } = moduleOf(target.scope);
  if (name === "typing_extensions") return `typing.${nameOfTarget(target)}`;
  return origin === Origin.Typeshed ? `${name}.${nameOfTarget(target)}` : "";
}

function importedTargets(node: Expression, scope: Scope): Referent[] {
  if (node.kind === NodeKind.Name) return followed(scope.lookUp(node.name) ?? unscopedName(scope, node.name));
  if (node.kind !== NodeKind.Attribute) return [];
  return importedTargets(node.value, scope).flatMap((owner) =>
    isDeclaration(owner) ? [] : followed(exportOf(owner, node.name)),
  );
}
