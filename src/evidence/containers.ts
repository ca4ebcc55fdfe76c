/** The type of a container that starts empty, from what its function, its class or its module puts in it. */

import { type Declaration, SourceKind } from "../binding/scope.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { fillingsFor, gatherColumns, isEmptyContainer } from "../inference/flow/filled-containers.ts";
import { assignedType } from "../inference/flow/stored-types.ts";
import { instance } from "../types/build.ts";
import { type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import type { Evidence } from "./evidence.ts";
import { merged } from "./merge.ts";

export function containerType(assignment: Declaration, evidence: Evidence): Type | undefined {
  const { source, scope } = assignment;
  const empty = source.kind === SourceKind.Assign ? typeIn(scope, source.node.value) : UNKNOWN;
  if (empty.kind !== TypeKind.Instance || !isEmptyContainer(assignment, empty)) return undefined;
  const columns = gatherColumns(fillingsFor(assignment), {
    typeOf: (node, home) => evidence.typeOf(node, home),
    storedBy: (store) => evidence.evaluate(store.scope, (context) => assignedType(store, context)),
  });
  // An item that is stored by position says nothing by its index.
  if (!columns || (empty.args.length === 1 && columns[1].length > 0)) return undefined;
  const args = empty.args.map((own, index) => merged(own === UNKNOWN ? columns[index] : [own]) ?? UNKNOWN);
  return args.includes(UNKNOWN) ? undefined : instance(empty.cls, args);
}
