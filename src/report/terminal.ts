/** The formats that people read: `full`, with an excerpt and notes, and `concise`, with one line each. */

import { displayLocation, presentDiagnostic } from "../project/present.ts";
import type { Excerpt, FileDiagnostic } from "../project/results.ts";
import { diagnosticsOf, type Palette, type Report } from "./report.ts";
import { displayWidth, printable } from "./text.ts";

const COLOURS = { error: "red", warning: "yellow", info: "cyan" } as const;

function label({ severity, rule }: FileDiagnostic, palette: Palette): string {
  return palette.bold(palette[COLOURS[severity]](`${severity}[${rule}]`));
}

function position(diagnostic: FileDiagnostic, cwd: string): string {
  return printable(`${displayLocation(cwd, diagnostic)}:${diagnostic.column}`);
}

export function formatConcise(report: Report): string {
  const lines = diagnosticsOf(report).map(
    (diagnostic) =>
      `${position(diagnostic, report.cwd)}: ${label(diagnostic, report.palette)} ${printable(diagnostic.message)}\n`,
  );
  return lines.join("");
}

export function formatFull(report: Report): string {
  return diagnosticsOf(report)
    .map((diagnostic) => `${fullLines(diagnostic, report).join("\n")}\n\n`)
    .join("");
}

function fullLines(diagnostic: FileDiagnostic, { cwd, palette }: Report): string[] {
  const { excerpt, line, severity } = diagnostic;
  const { message, notes, help } = presentDiagnostic(cwd, diagnostic);
  const margin = " ".repeat(String(line).length);
  const lines = [
    `${label(diagnostic, palette)}${palette.bold(`: ${printable(message)}`)}`,
    `${margin}${palette.blue("-->")} ${position(diagnostic, cwd)}`,
  ];
  if (excerpt) {
    const [indent, carets] = underline(excerpt);
    lines.push(
      palette.blue(`${margin} |`),
      `${palette.blue(`${line} |`)} ${printable(excerpt.text)}`.trimEnd(),
      `${palette.blue(`${margin} |`)} ${indent}${palette[COLOURS[severity]](carets)}`,
    );
  }
  const bullet = palette.blue(`${margin} =`);
  for (const note of notes) lines.push(`${bullet} ${printable(note)}`);
  if (help !== undefined) lines.push(`${bullet} ${palette.bold("help:")} ${printable(help)}`);
  return lines;
}

function underline({ text, start, end }: Excerpt): [indent: string, carets: string] {
  const width = (from: number, to: number) => displayWidth(printable(text.slice(from, to)));
  return [" ".repeat(width(0, start)), "^".repeat(Math.max(1, width(start, end)))];
}
