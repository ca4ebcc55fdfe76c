/** The cells of a notebook, as stretches of the module that is made of them. */

import { StoredModule } from "../../modules/module-store.ts";
import type { Cell } from "../../modules/notebook.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Span } from "../../syntax/nodes.ts";

export function cellsOf(module: SourceModule): readonly Cell[] {
  return (module instanceof StoredModule && module.cells) || [];
}

/** The whole text, for a module that is no notebook. */
export function cellAround(module: SourceModule, offset: number): Span {
  const lines = linesOf(module);
  const starts = cellsOf(module).map(({ firstLine }) => lines.lineStart(firstLine));
  const next = starts.find((start) => start > offset);
  return {
    start: starts.findLast((start) => start <= offset) ?? 0,
    end: next === undefined ? module.text.length : next - 1,
  };
}

/** For a line and a column as a diagnostic counts them. */
export function offsetInCell(module: SourceModule, number: number | null, line: number, column: number): number {
  const cell = cellsOf(module).find((one) => one.number === number);
  return linesOf(module).offset((cell?.firstLine ?? 1) + line - 1, column - (cell?.shifts[line - 1] ?? 0));
}

export function positionInCell(module: SourceModule, cell: Cell, offset: number): { line: number; column: number } {
  const { line, column } = linesOf(module).position(offset);
  const index = line - cell.firstLine;
  return index < 0 ? { line: 1, column: 1 } : { line: index + 1, column: column + (cell.shifts[index] ?? 0) };
}

/** A notebook's module begins with the names that IPython provides, which stand in no cell. */
export function isProvided({ module, start }: Place): boolean {
  return cellsOf(module).length > 0 && linesOf(module).line(start) < cellsOf(module)[0].firstLine;
}
