/** Prints measurements as a Markdown table, each beside its ratio to the first column. */

import { geometricMean, type Measurement } from "./measure.ts";

/** By row, then by column; `null` for a run that failed. */
export type Results = ReadonlyMap<string, ReadonlyMap<string, Measurement | null>>;

const FIELDS = [
  ["wall", "wall time", (value: number) => `${value.toFixed(value < 1 ? 3 : 2)} s`],
  ["cpu", "CPU time", (value: number) => `${value.toFixed(value < 1 ? 3 : 2)} s`],
  ["memory", "peak memory", (value: number) => `${value.toFixed(0)} MiB`],
] as const;

const times = (ratio: number) => `${ratio.toFixed(2)}x`;

function markdown(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

export function printTables(title: string, results: Results, fields = ["wall", "cpu", "memory"]): void {
  const rows = [...results.values()];
  const columns = [...rows[0].keys()];
  console.log(`## ${title}\n`);
  for (const [field, heading, show] of FIELDS.filter(([name]) => fields.includes(name))) {
    const value = (row: (typeof rows)[number], column: string) => row.get(column)?.[field] ?? Number.NaN;
    const ratio = (row: (typeof rows)[number], column: string) => value(row, column) / value(row, columns[0]);
    const cell = (row: (typeof rows)[number], column: string, index: number) => {
      if (!row.get(column)) return "failed";
      return index === 0 || !row.get(columns[0])
        ? show(value(row, column))
        : `${show(value(row, column))} (${times(ratio(row, column))})`;
    };
    const body = [...results].map(([name, row]) => [name, ...columns.map((column, index) => cell(row, column, index))]);
    const means = columns.map((column) => geometricMean(rows.map((row) => ratio(row, column))));
    if (rows.length > 1) body.push(["geometric mean", ...means.map((mean) => (Number.isNaN(mean) ? "" : times(mean)))]);
    console.log(`${markdown([[heading, ...columns], ...body])}\n`);
  }
}

/** By row, then by column. */
export function printCounts(title: string, rows: ReadonlyMap<string, ReadonlyMap<string, number>>): void {
  const columns = [...[...rows.values()][0].keys()];
  const body = [...rows].map(([name, row]) => {
    const counts = [...row.values()];
    const ratio = (count: number, index: number) => (index === 0 ? "" : ` (${(count / counts[0]).toFixed(3)}x)`);
    return [name, ...counts.map((count, index) => `${(count / 1e6).toFixed(1)}${ratio(count, index)}`)];
  });
  console.log(`## ${title}\n\n${markdown([["millions", ...columns], ...body])}\n`);
}
