/** A Jupyter notebook as one Python module: its code cells end to end, with IPython's own syntax made harmless. */

import { ANYTHING, cellAsPython } from "./ipython.ts";

export interface Notebook {
  readonly text: string;
  readonly cells: readonly Cell[];
}

export interface Cell {
  /** Counts from 1, Markdown cells included. */
  readonly number: number;
  /** The line of the module's text on which the cell begins. */
  readonly firstLine: number;
  /** For each line, how many columns before its code were taken away, as a prompt is. */
  readonly shifts: readonly number[];
}

/** The names that IPython adds to the namespace. */
const PROVIDED = "display get_ipython In Out _ __ ___ _i _ii _iii _ih _oh _dh _exit_code __IPYTHON__ __builtin__";
/** `_3` is the result of the third input, and `_i3` its text. */
const NUMBERED_NAME = /\b_i?\d+\b/g;
/** Python's `json` writes these numbers, which JSON does not have. */
const STRING_OR_ODD_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;

export const isNotebook = (path: string): boolean => path.endsWith(".ipynb");

function field(value: unknown, name: string): unknown {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[name] : undefined;
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return JSON.parse(
      json.replace(STRING_OR_ODD_NUMBER, (token) => (token[0] === '"' ? token : "0".padEnd(token.length))),
    );
  }
}

export function readNotebook(json: string): Notebook | { readonly error: string } {
  let document: unknown;
  try {
    document = parseJson(json);
  } catch (error) {
    return { error: `the notebook is not valid JSON: ${error instanceof Error ? error.message : error}` };
  }
  const allCells = field(document, "cells");
  if (!Array.isArray(allCells)) return { error: "the notebook has no list of cells; only format version 4 is read" };
  if (!isPython(field(document, "metadata"))) return { text: "", cells: [] };

  let text = "";
  let firstLine = 2;
  const cells: Cell[] = [];
  for (const [index, cell] of allCells.entries()) {
    if (field(cell, "cell_type") !== "code") continue;
    const source = field(cell, "source");
    const code = Array.isArray(source) ? source.join("") : source;
    if (typeof code !== "string") return { error: `cell ${index + 1} of the notebook has no source` };
    const lines = cellAsPython(code.split(/\r\n?|\n/));
    cells.push({ number: index + 1, firstLine, shifts: lines.map(({ shift }) => shift) });
    text += lines.map((line) => `${line.text}\n`).join("");
    firstLine += lines.length;
  }
  const provided = new Set([...PROVIDED.split(" "), ...(text.match(NUMBERED_NAME) ?? [])]);
  return { text: `${[...provided, ANYTHING].join(" = ")}\n${text}`, cells };
}

function isPython(metadata: unknown): boolean {
  const language = field(field(metadata, "language_info"), "name") ?? field(field(metadata, "kernelspec"), "language");
  return typeof language !== "string" || /^i?python/i.test(language);
}
