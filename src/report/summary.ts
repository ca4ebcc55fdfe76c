/** The line that closes a run. */

import { diagnosticsOf, type Report } from "./report.ts";
import { counted } from "./text.ts";

export function formatSummary(report: Report): string {
  const { results, baselined, older = 0, palette } = report;
  const diagnostics = diagnosticsOf(report);
  const [errors, warnings] = ["error", "warning"].map(
    (wanted) => diagnostics.filter(({ severity }) => severity === wanted).length,
  );
  const failures = results.filter((result) => result.failure).length;
  const parts = [
    errors > 0 ? palette.red(counted(errors, "error")) : failures === 0 && palette.green("no errors"),
    warnings > 0 && palette.yellow(counted(warnings, "warning")),
    failures > 0 && palette.red(counted(failures, "internal failure")),
    baselined > 0 && `${baselined} hidden by the baseline`,
    older > 0 && `${older} already there`,
  ];
  return `Checked ${counted(results.length, "file")}: ${parts.filter(Boolean).join(", ")}\n`;
}
