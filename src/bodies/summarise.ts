/** The way into `bodies/`. */

import type { Scope } from "../binding/scope.ts";
import { type Cell, memoisedInFile } from "../query/memo.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { StatementWalk } from "./statement-walk.ts";
import { placeholderAt, Summary } from "./summary.ts";

const summaries = new WeakMap<Scope, Cell<Summary>>();

/** Of a module, a class body, a function or a lambda. */
export function summaryOf(scope: Scope): Summary {
  const summary = summarise(scope);
  summary.requests++;
  return summary;
}

const summarise = memoisedInFile((scope: Scope): Summary => {
  const summary = new Summary(scope);
  const walk = new StatementWalk(summary);
  const { node, file } = scope;
  if (node?.kind === NodeKind.FunctionDef) walk.walkBody(node.body.statements, node.name);
  else if (node?.kind === NodeKind.Lambda) walk.walkBody(node.body, node);
  else if (node?.kind === NodeKind.ClassDef) walk.walkBody(node.body.statements, node.name);
  else walk.walkBody(file.tree.statements, placeholderAt({ start: 0, end: 0 }));
  return summary;
}, summaries);

/** That of the body in which a term or a site stands, in a comprehension or not. */
export function bodyOf({ scope }: { readonly scope: Scope }): Summary {
  return summaryOf(scope.execution.scope);
}

/** Most bodies are never asked about again once they are checked, and a summary is as large as its tree. */
export function dropSummary(scope: Scope): void {
  summaries.delete(scope);
}
