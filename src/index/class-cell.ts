/** Which classes give their methods the `__class__` cell. */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, type Execution, type Scope, SourceKind } from "../binding/scope.ts";
import { query } from "../query/query.ts";

/** Whether some method of the class needs it. */
export const usesClassCell = query("class cell", (cls: Declaration) => isNeededInside(bodyScope(cls)), {
  unfinished: false,
});

function isNeededInside({ execution }: Scope): boolean {
  return execution.definitions.some(needsClassCell) || execution.lambdas.some(readsClassCell);
}

function needsClassCell(definition: Declaration): boolean {
  if (definition.source.kind !== SourceKind.Function) return false;
  const { body } = definition.source.node;
  if (!body.mayHold("super") && !body.mayHold("__class__")) return false;
  const scope = bodyScope(definition);
  return readsClassCell(scope.execution) || isNeededInside(scope);
}

function readsClassCell({ outerReads }: Execution): boolean {
  return outerReads.has("super") || outerReads.has("__class__");
}
