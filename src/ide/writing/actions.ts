/** Offers to annotate the function whose header is at a position. */

import { Evidence } from "../../evidence/evidence.ts";
import { isNotebook } from "../../modules/notebook.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Repair } from "../fixes/repairs.ts";
import { declarationOf, findAt, isAt } from "../names/spots.ts";
import type { View } from "../workspace/view.ts";
import { addsOnlyAnnotations, editsFor } from "./edits.ts";
import { ImportGraph } from "./import-graph.ts";
import { Proposer } from "./proposals.ts";

export function annotationsAt({ module, analysis }: View, offset: number): Repair[] {
  if (module.isStub || isNotebook(module.path)) return [];
  const declaration = findAt(module, offset, (spot) =>
    isAt(spot, NodeKind.FunctionDef) && spot.node.start <= offset && offset < spot.node.body.start
      ? declarationOf(spot.node.name, spot.scope)
      : undefined,
  );
  const proposals = declaration ? new Proposer(module, new Evidence(), new ImportGraph()).forHeader(declaration) : [];
  const edits = proposals.length > 0 ? editsFor(module, proposals) : [];
  if (edits.length === 0 || !addsOnlyAnnotations(module.text, edits, analysis.analyzer.target.minor)) return [];
  const title = `Annotate \`${declaration?.binding?.name}\` with its inferred types`;
  return [{ title, edits: edits.map((edit) => ({ module, ...edit })) }];
}
