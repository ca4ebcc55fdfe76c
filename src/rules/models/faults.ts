/** Words what a modelled library raises for. */

import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import { asksInstalledPackage } from "../../libraries/toolkit/branches.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import type { ArgumentNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { nodesAround } from "../../syntax/walk.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { isErrorNamed } from "../expected-errors.ts";
import type { RuleName } from "../registry.ts";
import type { Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";

const RULE_OF: Readonly<Record<ModelFault["problem"], RuleName>> = {
  definition: "invalid-model",
  use: "invalid-model-use",
  "unknown-field": "unknown-field",
  "missing-field": "missing-field",
  "ignored-keyword": "ignored-keyword",
  "silent-validator": "validator-returns-nothing",
  "unknown-fixture": "unknown-fixture",
  test: "invalid-test",
  "patch-target": "unknown-patch-target",
  route: "invalid-route",
  "path-parameter": "unused-path-parameter",
  "injected-type": "injected-type",
};

export function wordModelFault(fault: ModelFault, reporter: Reporter): void {
  const { at, problem, message, library, raises, misspelt, help, outcome } = fault;
  if (raises !== null && isErrorNamed(raises, at, reporter.module)) return;
  if (problem === "definition" && mayNotRun(at, reporter.module)) return;
  if ((problem === "definition" || problem === "route") && isDefinedToFail(at, reporter.module)) return;
  const others = misspelt ? [...misspelt.candidates()].filter((name) => name !== misspelt.name) : [];
  const suggestion = misspelt && closestName(misspelt.name, others);
  reporter.report(RULE_OF[problem], at, message, {
    notes: [
      [
        outcome ??
          (raises === null ? `${library} raises nothing, and no field gets the value` : `${library} raises ${raises}`),
      ],
    ],
    help: suggestion ? null : help,
    suggestion,
    isReplaceable: reporter.module.text.slice(at.start, at.end) === misspelt?.name,
  });
}

/** Code for several versions of a library chooses in ways that are not followed, and only one choice need be valid. */
function mayNotRun(at: Span, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const around = nodesAround(at, module.tree.statements);
  const classAt = around.findLastIndex(({ kind }) => kind === NodeKind.ClassDef);
  return around.some((node, index) => {
    if (node.kind === NodeKind.Try) return node.handlers.some((handler) => contains(handler, at));
    if (node.kind !== NodeKind.If) return false;
    return (
      (classAt >= 0 && index > classAt) || node.branches.some(({ test }) => asksInstalledPackage({ node: test, scope }))
    );
  });
}

/** A definition in a `with` that is given an exception class is a test of its refusal, under whichever name. */
function isDefinedToFail(at: Span, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const isException = ({ value }: ArgumentNode): boolean => {
    const meaning = evaluatedMeaningOf(value, scope);
    return meaning.is === "class" && meaning.cls.derivesFromKnown("BaseException");
  };
  return nodesAround(at, module.tree.statements).some(
    (node) =>
      node.kind === NodeKind.With &&
      node.items.some(({ manager }) => manager.kind === NodeKind.Call && manager.args.some(isException)),
  );
}
