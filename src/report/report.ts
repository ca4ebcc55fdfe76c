/** What every output format is given. */

import type { FileDiagnostic, FileResult } from "../project/results.ts";

type Paint = (text: string) => string;

export type Palette = Readonly<Record<"bold" | "red" | "yellow" | "blue" | "cyan" | "green", Paint>>;

const plain: Paint = (text) => text;

export const NO_COLOURS: Palette = { bold: plain, red: plain, yellow: plain, blue: plain, cyan: plain, green: plain };

export interface Report {
  /** One for each file that was checked, in order. */
  readonly results: readonly FileResult[];
  /** How many findings the baseline hid. */
  readonly baselined: number;
  /** How many others `--changed-since` hid. */
  readonly older?: number;
  readonly cwd: string;
  /** The top of the checkout, which is what CI services take paths to be relative to. */
  readonly repository: string;
  /** Of classwise. */
  readonly version: string;
  readonly palette: Palette;
}

export type Format = (report: Report) => string;

export function diagnosticsOf(report: Report): FileDiagnostic[] {
  return report.results.flatMap((result) => result.diagnostics);
}
