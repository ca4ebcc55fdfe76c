/** Offsets in a text to the protocol's positions and back, in the encoding that was agreed with the editor. */

import { type Position, PositionEncodingKind, type Range } from "vscode-languageserver/node";
import { LineMap } from "../syntax/line-map.ts";
import type { Span } from "../syntax/nodes.ts";

/** The length of one code point. */
const UNITS: Readonly<Record<PositionEncodingKind, (character: string) => number>> = {
  [PositionEncodingKind.UTF8]: (character) => Buffer.byteLength(character),
  [PositionEncodingKind.UTF16]: (character) => character.length,
  [PositionEncodingKind.UTF32]: () => 1,
};

/** The editor lists its favourite first. */
export function chooseEncoding(offered: readonly PositionEncodingKind[] = []): PositionEncodingKind {
  return offered.find((encoding) => Object.hasOwn(UNITS, encoding)) ?? PositionEncodingKind.UTF16;
}

export class Positions {
  readonly lines: LineMap;
  private readonly unitsOf: (character: string) => number;

  constructor(
    readonly text: string,
    encoding: PositionEncodingKind,
  ) {
    this.lines = new LineMap(text);
    this.unitsOf = UNITS[encoding];
  }

  /** A position past the end of its line means that end. */
  offset({ line, character }: Position): number {
    let offset = this.lines.lineStart(line + 1);
    let units = 0;
    for (const one of this.lines.lineText(line + 1)) {
      units += this.unitsOf(one);
      if (units > character) break;
      offset += one.length;
    }
    return offset;
  }

  position(offset: number): Position {
    const line = this.lines.line(offset);
    let character = 0;
    for (const one of this.text.slice(this.lines.lineStart(line), offset)) character += this.unitsOf(one);
    return { line: line - 1, character };
  }

  range({ start, end }: Span): Range {
    return { start: this.position(start), end: this.position(end) };
  }
}
