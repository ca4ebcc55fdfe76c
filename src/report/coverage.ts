/** The tables of `classwise coverage`. */

import type { Coverage, Share, Shares } from "../coverage/coverage.ts";
import { counted, displayWidth, printable } from "./text.ts";

const MOST_CAUSES = 10;

export function formatCoverage(coverage: Coverage): string {
  const row = (name: string, { expressions, signatures }: Shares): string[] => [
    printable(name),
    shown(expressions),
    shown(signatures),
  ];
  const rows = [
    ["file", "known expressions", "annotated signatures"],
    ...coverage.files.map((one) => row(one.file, one)),
    row("all", coverage),
  ];
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, cells) => Math.max(most, displayWidth(cells[column])), 0),
  );
  const padded = (cell: string, column: number): string => {
    const gap = " ".repeat(widths[column] - displayWidth(cell));
    return column === 0 ? cell + gap : gap + cell;
  };
  return [...rows.map((cells) => cells.map(padded).join("  ")), ...causeLines(coverage)]
    .map((line) => `${line}\n`)
    .join("");
}

function shown({ covered, total, percent }: Share): string {
  return `${covered} of ${total} ${`${percent.toFixed(1)}%`.padStart(6)}`;
}

function causeLines({ causes }: Coverage): string[] {
  if (causes.length === 0) return [];
  const width = String(causes[0].expressions).length;
  const lines = causes
    .slice(0, MOST_CAUSES)
    .flatMap(({ expressions, description, remedy, example }) => [
      `  ${String(expressions).padStart(width)}  ${printable(`${description} (as at ${example.file}:${example.line})`)}`,
      `  ${" ".repeat(width)}  help: ${remedy}`,
    ]);
  const more =
    causes.length > MOST_CAUSES
      ? [`  and ${counted(causes.length - MOST_CAUSES, "more cause")}, which --output-format json lists`]
      : [];
  return ["", "Unknown expressions, by cause:", ...lines, ...more];
}
