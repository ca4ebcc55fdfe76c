/** The texts that the editor has open, and places in any module as the editor counts them. */

import {
  type Location,
  type Position,
  type PositionEncodingKind,
  type Range,
  TextDocumentContentChangeEvent,
  type TextDocumentItem,
} from "vscode-languageserver/node";
import { isPythonPath } from "../ide/workspace/workspace.ts";
import { isNotebook } from "../modules/notebook.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Place } from "../rules/diagnostic.ts";
import type { Span } from "../syntax/nodes.ts";
import type { Addresses } from "./addresses.ts";
import { Positions } from "./positions.ts";

export interface Document {
  readonly uri: string;
  readonly path: string;
  version: number;
  positions: Positions;
}

/** The checker drops a byte order mark, so its offsets are that much less. */
const markLength = ({ text }: Positions): number => (text.startsWith("\ufeff") ? 1 : 0);

export class Documents {
  private readonly byUri = new Map<string, Document>();
  private readonly closed = new WeakMap<SourceModule, Positions>();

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
  open({ uri, languageId, version, text }: TextDocumentItem): Document | undefined {
    const path = this.addresses.pathOf(uri);
    if (path === undefined || isNotebook(path) || !(languageId === "python" || isPythonPath(path))) return undefined;
    const document = { uri, path, version, positions: new Positions(text, this.encoding) };
    this.byUri.set(uri, document);
    return document;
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

  close({ uri }: Document): void {
    this.byUri.delete(uri);
  }

  offset(module: SourceModule, position: Position): number {
    const positions = this.positionsIn(module);
    return Math.max(0, positions.offset(position) - markLength(positions));
  }

  range(module: SourceModule, { start, end }: Span): Range {
    const positions = this.positionsIn(module);
    const shift = markLength(positions);
    return positions.range({ start: start + shift, end: end + shift });
  }

  location(place: Place): Location {
    const { module } = place;
    this.addresses.reveal(module);
    return { uri: this.at(module.path)?.uri ?? this.addresses.uriOf(module.path), range: this.range(module, place) };
  }

  private at(path: string): Document | undefined {
    return this.all().find((document) => document.path === path);
  }

  private positionsIn(module: SourceModule): Positions {
    const known = this.at(module.path)?.positions ?? this.closed.get(module);
    if (known) return known;
    const positions = new Positions(module.text, this.encoding);
    this.closed.set(module, positions);
    return positions;
  }
}
