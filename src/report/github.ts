/** The `github` format: workflow commands, which GitHub Actions shows on the lines of a pull request. */

import type { FileDiagnostic } from "../project/results.ts";
import { annotationOf } from "./annotation.ts";
import { diagnosticsOf, type Report } from "./report.ts";
import { printable } from "./text.ts";

const COMMANDS = { error: "error", warning: "warning", info: "notice" } as const;

const escapeData = (text: string) => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string) => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function command(diagnostic: FileDiagnostic, repository: string): string {
  const { file, region, lines } = annotationOf(repository, diagnostic);
  const properties = [`title=classwise (${diagnostic.rule})`, `file=${escapeProperty(file)}`];
  if (region) properties.push(`line=${region.line}`, `endLine=${region.endLine}`);
  // GitHub drops an annotation that has columns and spans several lines.
  if (region && region.line === region.endLine)
    properties.push(`col=${region.column}`, `endColumn=${region.endColumn}`);
  return `::${COMMANDS[diagnostic.severity]} ${properties.join(",")}::${escapeData(lines.join("\n"))}\n`;
}

export function formatGithub(report: Report): string {
  return diagnosticsOf(report)
    .map((diagnostic) => command(diagnostic, report.repository))
    .join("");
}
