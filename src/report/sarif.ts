/** The `sarif` format: SARIF 2.1.0, for code-scanning services. */

import { presentResults } from "../project/present.ts";
import type { FileDiagnostic } from "../project/results.ts";
import { GROUPS } from "../project/rule-policy.ts";
import { RULES } from "../rules/registry.ts";
import { annotationOf } from "./annotation.ts";
import { diagnosticsOf, type Report } from "./report.ts";
import { describeRule, ruleInMarkdown } from "./rule-docs.ts";
import { printableJson } from "./text.ts";

const LEVELS = { error: "error", warning: "warning", info: "note" } as const;

/** In SARIF's plain text, braces mark placeholders and `[text](target)` is a link. */
function message(text: string) {
  const escaped = text.replace(/[{}]/g, "$&$&");
  return { text: escaped.includes("](") ? escaped.replace(/[\\[\]]/g, "\\$&") : escaped };
}

function result(diagnostic: FileDiagnostic, repository: string) {
  const { file, region, lines } = annotationOf(repository, diagnostic);
  return {
    ruleId: diagnostic.rule,
    level: LEVELS[diagnostic.severity],
    message: message(lines.join("\n")),
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
          region: region
            ? {
                startLine: region.line,
                startColumn: region.column,
                endLine: region.endLine,
                endColumn: region.endColumn,
              }
            : { startLine: 1 },
        },
      },
    ],
  };
}

export function formatSarif(report: Report): string {
  const diagnostics = diagnosticsOf(report);
  const rules = [...new Set(diagnostics.map(({ rule }) => rule))].sort().map((id) => ({
    id,
    shortDescription: message(RULES[id].summary),
    fullDescription: message(
      `${RULES[id].summary} Its group is ${RULES[id].group}: ${GROUPS[RULES[id].group].meaning}.`,
    ),
    help: { text: describeRule(id), markdown: ruleInMarkdown(id) },
    defaultConfiguration: { level: LEVELS[RULES[id].severity] },
    properties: { tags: [RULES[id].group] },
  }));
  const notifications = presentResults(report.repository, report.results).failures.map((failure) => ({
    level: "error",
    message: message(`internal failure in ${failure.file}: ${failure.message}`),
  }));
  const run = {
    tool: { driver: { name: "classwise", version: report.version, rules } },
    invocations: [{ executionSuccessful: notifications.length === 0, toolExecutionNotifications: notifications }],
    columnKind: "unicodeCodePoints",
    results: diagnostics.map((diagnostic) => result(diagnostic, report.repository)),
  };
  return printableJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] });
}
