/** The metadata of `Annotated[T, ...]` is no type, and is checked as any other value is. */

import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Finding } from "../../types/findings.ts";
import { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { program } from "../program.ts";
import { meaningOf } from "./meanings.ts";
import { indexItems, parseQuoted } from "./type-expressions.ts";

/** Checks all the metadata in a type expression. `isDeferred`: it is not evaluated where it stands, so nothing is certain to raise. */
export function checkMetadata(node: Expression | null, context: Context, isDeferred: boolean): void {
  if (!node || !context.findings || context.scope.file.isStub) return;
  const checkParts = (parts: readonly Expression[]): void => {
    for (const part of parts) checkMetadata(part, context, isDeferred);
  };
  if (node.kind === NodeKind.String) {
    // Only a string without escapes has positions in the file.
    if (node.valueStart >= 0) checkMetadata(parseQuoted(node), context, true);
  } else if (node.kind === NodeKind.Binary) checkParts([node.left, node.right]);
  else if (node.kind === NodeKind.List) checkParts(node.items);
  else if (node.kind === NodeKind.Subscript) {
    const items = indexItems(node);
    const meaning = meaningOf(node.value, context.scope, isDeferred);
    const special = meaning.is === "special" ? meaning.name : "";
    if (special === "Annotated") for (const item of items.slice(1)) checkValue(item, context, isDeferred);
    if (special !== "Literal") checkParts(special === "Annotated" ? items.slice(0, 1) : items);
  }
}

function checkValue(node: Expression, { scope, state, findings, deferred }: Context, isDeferred: boolean): void {
  const found: Finding[] = [];
  // An annotation has no place in the flow graph, which the rules that observe expressions walk.
  const { observer } = program();
  program().observer = null;
  infer(node, new Context(scope, state, found, deferred));
  program().observer = observer;
  findings?.push(...(isDeferred ? found.map(uncertain) : found));
}

function uncertain(finding: Finding): Finding {
  if (finding.kind === "undefined-name") return { ...finding, isEvaluated: false };
  return finding.kind === "bad-call" ? { ...finding, isCertain: false } : finding;
}
