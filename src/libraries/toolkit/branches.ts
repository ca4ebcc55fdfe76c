/** Code that runs only for some versions or settings. */

import type { Declaration } from "../../binding/scope.ts";
import { staticTruthIn } from "../../binding/static-conditions.ts";
import { definingBinding } from "../../inference/classes/libraries.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import type { Written } from "./reading.ts";
import { writtenValue } from "./reading.ts";

const MAX_DEPTH = 4;

/** It stands in a branch of its class body that the version and the platform do not settle. */
export function isConditional({ target, scope }: Declaration): boolean {
  const statements = scope.node?.kind === NodeKind.ClassDef ? scope.node.body.statements : [];
  const holder = statements.find((one) => contains(one, target));
  if (holder?.kind === NodeKind.If) return holder.branches.some(({ test }) => staticTruthIn(test, scope) === undefined);
  return holder?.kind === NodeKind.Try;
}

/** Whether the value comes, through any names, from an installed package or from the record of which are installed. */
export function asksInstalledPackage({ node, scope }: Written, depth = 0): boolean {
  const asks = (part: SyntaxNode): boolean => {
    if (part.kind !== NodeKind.Name && part.kind !== NodeKind.Attribute) return false;
    const binding = definingBinding(part, scope);
    const module = binding && moduleOf(binding.scope);
    if (!module || depth > MAX_DEPTH) return false;
    if (module.origin === Origin.Typeshed) return module.name.startsWith("importlib");
    if (module.origin !== Origin.Project) return true;
    return binding.declarations.some((one) => {
      const value = writtenValue(one);
      return one.isFallback || (value !== undefined && asksInstalledPackage(value, depth + 1));
    });
  };
  return findNode(node, asks) !== undefined;
}
