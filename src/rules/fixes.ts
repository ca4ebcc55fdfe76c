/** The mends that leave no choice, which `--fix` makes and the editor offers first. */

import type { SourceModule } from "../modules/source-module.ts";
import { type CallNode, type FunctionDefNode, NodeKind, type Span } from "../syntax/nodes.ts";
import { findNode, forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import type { Fix } from "./edit.ts";

/** Innermost first. */
function nodesHolding({ start, end }: Span, module: SourceModule): SyntaxNode[] {
  const holds = (node: SyntaxNode) => node.start <= start && end <= node.end;
  const found: SyntaxNode[] = module.tree.statements.filter(holds);
  for (const node of found) forEachChild(node, (child) => holds(child) && found.push(child));
  return found.reverse();
}

/** In a generator expression, `await` would make an async generator of it. */
const hasOwnBody = (node: SyntaxNode): boolean =>
  node.kind === NodeKind.Comprehension
    ? node.form === "generator"
    : node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef || node.kind === NodeKind.Lambda;

/** Only for a call: a coroutine in a variable may be awaited elsewhere, and cannot be twice. */
export function awaiting(call: CallNode, module: SourceModule): Fix | undefined {
  const around = nodesHolding(call, module);
  const owner = around.find(hasOwnBody);
  if (owner?.kind !== NodeKind.FunctionDef || !owner.isAsync || call.start < owner.body.start) return undefined;
  const awaited = `await ${module.text.slice(call.start, call.end)}`;
  const isOwner = around.some((node) => node.kind === NodeKind.Attribute && node.value === call);
  return { title: "Add `await`", start: call.start, end: call.end, text: isOwner ? `(${awaited})` : awaited };
}

/** For the attribute whose name is `at`, of a coroutine. */
export function awaitingOwner(at: Span, module: SourceModule): Fix | undefined {
  const [attribute] = nodesHolding(at, module);
  const owner = attribute?.kind === NodeKind.Attribute ? attribute.value : undefined;
  return owner?.kind === NodeKind.Call ? awaiting(owner, module) : undefined;
}

/** A method that does not use the name might as well be meant to be static. */
export function addingReceiver(method: FunctionDefNode, name: string, module: SourceModule): Fix | undefined {
  if (!findNode(method, (node) => node.kind === NodeKind.Name && node.name === name)) return undefined;
  const start = module.text.indexOf("(", (method.typeParameters.at(-1) ?? method.name).end) + 1;
  return { title: `Add \`${name}\``, start, end: start, text: method.parameters.length > 0 ? `${name}, ` : name };
}
