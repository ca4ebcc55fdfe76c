/** Words what a modelled library raises for. */

import { originalName } from "../../binding/origins.ts";
import { fileOf } from "../../inference/program.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Expression, Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { nodesAround } from "../declarations/inspection.ts";
import type { RuleName } from "../registry.ts";
import type { Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";

const RULE_OF: Readonly<Record<ModelFault["problem"], RuleName>> = {
  definition: "invalid-model",
  use: "invalid-model-use",
  "unknown-field": "unknown-field",
  "missing-field": "missing-field",
  "ignored-keyword": "ignored-keyword",
};

export function wordModelFault(fault: ModelFault, reporter: Reporter): void {
  const { at, problem, message, library, raises, misspelt, help } = fault;
  if (raises !== null && isExpected(at, raises, reporter.module)) return;
  const others = misspelt ? [...misspelt.candidates()].filter((name) => name !== misspelt.name) : [];
  const suggestion = misspelt && closestName(misspelt.name, others);
  reporter.report(RULE_OF[problem], at, message, {
    notes: [
      [raises === null ? `${library} raises nothing, and no field gets the value` : `${library} raises ${raises}`],
    ],
    help: suggestion ? null : help,
    suggestion,
    isReplaceable: reporter.module.text.slice(at.start, at.end) === misspelt?.name,
  });
}

/** The code around it names that very exception, in a handler or as a test's `with raises(...)` does. */
export function isExpected(at: Span, exception: string, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const namesIt = (node: Expression | null): boolean =>
    node?.kind === NodeKind.Tuple ? node.items.some(namesIt) : node !== null && originalName(node, scope) === exception;
  const holdsIt = (body: readonly Statement[]): boolean =>
    body.some(({ start, end }) => start <= at.start && at.end <= end);
  return nodesAround(at, module.tree.statements).some((node) => {
    if (node.kind === NodeKind.Try) return holdsIt(node.body) && node.handlers.some(({ type }) => namesIt(type));
    if (node.kind !== NodeKind.With || !holdsIt(node.body)) return false;
    return node.items.some(
      ({ manager }) => manager.kind === NodeKind.Call && manager.args.some(({ value }) => namesIt(value)),
    );
  });
}
