/** Words what a modelled library raises for. */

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
};

export function wordModelFault(fault: ModelFault, reporter: Reporter): void {
  const { at, problem, message, library, raises, misspelt, help } = fault;
  if (raises !== null && isErrorNamed(raises, at, reporter.module)) return;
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
