/** The texts that the editor has open, and places in any module as the editor counts them. */

import {
  type Location,
  type Position,
  type PositionEncodingKind,
  type Range,
  TextDocumentContentChangeEvent,
  type TextDocumentItem,
} from "vscode-languageserver/node";
import { cellAround, cellsOf, offsetInCell, positionInCell } from "../ide/workspace/cells.ts";
import { isPythonPath } from "../ide/workspace/workspace.ts";
import type { Cell } from "../modules/notebook.ts";
import { isNotebook } from "../modules/notebook.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { linesOf } from "../project/locator.ts";
import type { Place } from "../rules/diagnostic.ts";
import type { Span } from "../syntax/nodes.ts";
import type { Addresses } from "./addresses.ts";
import { Positions } from "./positions.ts";

/** A file, or one cell of a notebook. */
export interface Document {
  readonly uri: string;
  /** The cells of a notebook share it. */
  readonly path: string;
  version: number;
  positions: Positions;
}

/** Where a document's text stands in its module. */
interface Window {
  readonly uri: string;
  readonly positions: Positions;
  readonly cell: Cell | undefined;
}

/** The checker drops a byte order mark, so its offsets are that much less. */
const markLength = ({ text }: Positions): number => (text.startsWith("\ufeff") ? 1 : 0);

export class Documents {
  private readonly byUri = new Map<string, Document>();
  private readonly files = new Map<string, Document>();
  /** By path: the URIs of the cells, in order. A cell that is not Python has no document. */
  private readonly notebooks = new Map<string, readonly string[]>();
  private readonly closed = new WeakMap<SourceModule, Window>();

  constructor(
    private readonly addresses: Addresses,
    private readonly encoding: PositionEncodingKind,
  ) {}

  all(): Document[] {
    return [...this.byUri.values()];
  }

  get(uri: string): Document | undefined {
    return this.byUri.get(uri);
  }

  /** Nothing unless it is Python source. */
  open(item: TextDocumentItem): Document | undefined {
    const path = this.addresses.pathOf(item.uri);
    if (path === undefined || isNotebook(path) || !(item.languageId === "python" || isPythonPath(path)))
      return undefined;
    const document = this.add(path, item);
    this.files.set(path, document);
    return document;
  }

  openCell(path: string, item: TextDocumentItem): void {
    if (item.languageId === "python") this.add(path, item);
  }

  cellsIn(path: string): readonly string[] {
    return this.notebooks.get(path) ?? [];
  }

  arrangeCells(path: string, uris: readonly string[]): void {
    if (uris.length > 0) this.notebooks.set(path, uris);
    else this.notebooks.delete(path);
  }

  /** What the file would hold if it were saved now, as far as the checker reads it. */
  textOf(path: string): string {
    const cells = this.cellsIn(path).map((uri) => {
      const source = this.byUri.get(uri)?.positions.text;
      return { cell_type: source === undefined ? "raw" : "code", source };
    });
    return this.files.get(path)?.positions.text ?? JSON.stringify({ cells });
  }

  edit(document: Document, version: number, changes: readonly TextDocumentContentChangeEvent[]): void {
    for (const change of changes) {
      const { positions } = document;
      const { text } = positions;
      const [start, end] = TextDocumentContentChangeEvent.isIncremental(change)
        ? [positions.offset(change.range.start), positions.offset(change.range.end)].sort((a, b) => a - b)
        : [0, text.length];
      document.positions = new Positions(text.slice(0, start) + change.text + text.slice(end), this.encoding);
    }
    document.version = version;
  }

  close({ uri, path }: Document): void {
    this.byUri.delete(uri);
    this.files.delete(path);
  }

  offset(uri: string, module: SourceModule, position: Position): number {
    const { positions, cell } = this.windowOf(uri, module);
    const offset = positions.offset(position);
    if (!cell) return Math.max(0, offset - markLength(positions));
    const { line, column } = positions.lines.position(offset);
    return offsetInCell(module, cell.number, line, column);
  }

  /** The part of the module that the document shows. */
  extent(uri: string, module: SourceModule): Span {
    const { cell } = this.windowOf(uri, module);
    return cellAround(module, cell ? linesOf(module).lineStart(cell.firstLine) : 0);
  }

  span(uri: string, module: SourceModule, { start, end }: Range): Span {
    return { start: this.offset(uri, module, start), end: this.offset(uri, module, end) };
  }

  /** In the document that holds its start. */
  range(module: SourceModule, span: Span): Range {
    return rangeIn(this.windowAt(module, span.start), module, span);
  }

  location({ module, start, end }: Place): Location {
    const window = this.windowAt(module, start);
    return { uri: window.uri, range: rangeIn(window, module, { start, end }) };
  }

  private add(path: string, { uri, version, text }: TextDocumentItem): Document {
    const document = { uri, path, version, positions: new Positions(text, this.encoding) };
    this.byUri.set(uri, document);
    return document;
  }

  private windowOf(uri: string, module: SourceModule): Window {
    const number = this.cellsIn(module.path).indexOf(uri) + 1;
    return this.window(
      module,
      cellsOf(module).find((cell) => cell.number === number),
    );
  }

  private windowAt(module: SourceModule, offset: number): Window {
    const cells = cellsOf(module);
    const line = cells.length > 0 ? linesOf(module).line(offset) : 0;
    return this.window(module, cells.findLast(({ firstLine }) => firstLine <= line) ?? cells.at(0));
  }

  private window(module: SourceModule, cell: Cell | undefined): Window {
    const open = cell ? this.byUri.get(this.cellsIn(module.path)[cell.number - 1]) : this.files.get(module.path);
    if (open) return { uri: open.uri, positions: open.positions, cell };
    const window = this.closed.get(module) ?? {
      uri: this.addresses.uriOfModule(module),
      positions: new Positions(module.text, this.encoding),
      cell: undefined,
    };
    this.closed.set(module, window);
    return window;
  }
}

function rangeIn({ positions, cell }: Window, module: SourceModule, { start, end }: Span): Range {
  const inDocument = (offset: number): number => {
    if (!cell) return offset + markLength(positions);
    const { line, column } = positionInCell(module, cell, offset);
    return positions.lines.offset(line, column);
  };
  return positions.range({ start: inDocument(start), end: inDocument(end) });
}
