/** Whether a printed type can stand as an annotation in a scope. */

import type { Scope } from "../../binding/scope.ts";
import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { parseAnnotation } from "../../syntax/parse.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";

export function isWritableIn(text: string, scope: Scope): boolean {
  const isKnown = (node: SyntaxNode): boolean => {
    if (node.kind === NodeKind.Name) return !["undefined", "variable"].includes(deferredMeaningOf(node, scope).is);
    let holds = node.kind !== NodeKind.Binary || node.operator === "|";
    forEachChild(node, (child) => {
      holds &&= isKnown(child);
    });
    return holds;
  };
  const parsed = parseAnnotation(text, 0);
  return parsed !== null && isKnown(parsed);
}
