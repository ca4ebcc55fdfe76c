/** Turns offsets in a module into the lines, columns and notebook cells that people see. */

import { StoredModule } from "../modules/module-store.ts";
import type { Cell } from "../modules/notebook.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { unnoted } from "../query/trace.ts";
import type { FixableDiagnostic } from "../rules/edit.ts";
import type { Severity } from "../rules/registry.ts";
import type { Position } from "../syntax/line-map.ts";
import { LineMap } from "../syntax/line-map.ts";
import type { Span } from "../syntax/nodes.ts";
import type { Excerpt, FileDiagnostic, Location } from "./results.ts";
import { surroundingsOf } from "./surroundings.ts";

const LONGEST_EXCERPT = 240;
const CONTEXT_BEFORE_SPAN = 60;

const lineMaps = new WeakMap<SourceModule, LineMap>();

export function linesOf(module: SourceModule): LineMap {
  let lines = lineMaps.get(module);
  if (!lines) {
    // The cache moves the lines in a note by itself.
    lines = new LineMap(unnoted(() => module.text));
    lineMaps.set(module, lines);
  }
  return lines;
}

function cellAt(module: SourceModule, line: number): Cell | undefined {
  return module instanceof StoredModule ? module.cells?.findLast(({ firstLine }) => firstLine <= line) : undefined;
}

/** In a notebook, the Python may stand further right in the cell than in the module. */
function writtenColumn(module: SourceModule, { line, column }: Position): number {
  const cell = cellAt(module, line);
  return column + (cell?.shifts[line - cell.firstLine] ?? 0);
}

function locate(module: SourceModule, line: number): Location {
  const cell = cellAt(module, line);
  return { path: module.path, cell: cell?.number ?? null, line: line - (cell?.firstLine ?? 1) + 1 };
}

function excerptOf(module: SourceModule, span: Span, line: number): Excerpt {
  const lines = linesOf(module);
  const text = lines.lineText(line);
  const start = Math.min(span.start - lines.lineStart(line), text.length);
  const end = Math.max(start, Math.min(span.end - lines.lineStart(line), text.length));
  if (text.length <= LONGEST_EXCERPT) return { text, start, end };

  const from = atCharacter(text, Math.max(0, start - CONTEXT_BEFORE_SPAN));
  const to = atCharacter(text, Math.min(text.length, from + LONGEST_EXCERPT));
  const lead = from > 0 ? "..." : "";
  const shift = lead.length - from;
  const clipped = lead + text.slice(from, to) + (to < text.length ? "..." : "");
  return { text: clipped, start: start + shift, end: Math.min(end, to) + shift };
}

/** Steps back from the middle of a surrogate pair. */
function atCharacter(text: string, offset: number): number {
  return (text.charCodeAt(offset) & 0xfc00) === 0xdc00 ? offset - 1 : offset;
}

export function locateDiagnostic(module: SourceModule, finding: FixableDiagnostic, severity: Severity): FileDiagnostic {
  const start = linesOf(module).position(finding.start);
  const end = linesOf(module).position(finding.end);
  const location = locate(module, start.line);
  const { fix } = finding;
  return {
    ...location,
    column: writtenColumn(module, start),
    endLine: location.line + end.line - start.line,
    endColumn: writtenColumn(module, end),
    severity,
    rule: finding.rule,
    message: finding.message,
    notes: finding.notes.map((note) =>
      note.map((part) =>
        typeof part === "string" ? part : locate(part.module, linesOf(part.module).line(part.start)),
      ),
    ),
    help: finding.help,
    replacement: finding.replacement,
    ...(fix && { fix: { ...fix, replaces: module.text.slice(fix.start, fix.end) } }),
    excerpt: module.text === "" ? null : excerptOf(module, finding, start.line),
    surroundings: surroundingsOf(module, finding.start),
  };
}
