/** An edit that changed only the bodies of functions: where it moved the rest of the file, and what it puts in doubt. */

import type { FileDiagnostic, Location } from "../results.ts";
import type { Outline } from "./journal.ts";

export class BodyEdit {
  private readonly positions: ReadonlyMap<number, number>;

  /** The two outlines have the same surface, and so their bodies correspond. */
  constructor(
    private readonly before: Outline,
    private readonly after: Outline,
  ) {
    this.positions = new Map(before.bodies.map(([offset], position) => [offset, position]));
  }

  /** Where the body at this offset now stands. Nothing if it is part of the surface. */
  moveBody(offset: number): number | undefined {
    const position = this.positions.get(offset);
    return position === undefined ? undefined : this.after.bodies[position][0];
  }

  hasChanged(offset: number): boolean {
    const position = this.positions.get(offset);
    return position !== undefined && this.isChanged(position);
  }

  /** Nothing for a line in a body that changed. */
  moveLine(line: number): number | undefined {
    const position = this.before.bodies.findLastIndex(([, firstLine]) => firstLine <= line);
    if (position < 0) return line;
    const [, , oldLastLine] = this.before.bodies[position];
    const [, , newLastLine] = this.after.bodies[position];
    return line <= oldLastLine && this.isChanged(position) ? undefined : line + newLastLine - oldLastLine;
  }

  private isChanged(position: number): boolean {
    return this.before.bodies[position][3] !== this.after.bodies[position][3];
  }
}

/** With the places in their notes brought up to date. Null if one of those was itself edited. */
export function moveNotes(
  diagnostics: readonly FileDiagnostic[],
  edits: ReadonlyMap<string, BodyEdit>,
): readonly FileDiagnostic[] | null {
  let isLost = false;
  const move = (part: string | Location): string | Location => {
    if (typeof part === "string" || !edits.has(part.path)) return part;
    const line = edits.get(part.path)?.moveLine(part.line);
    isLost ||= line === undefined;
    return { ...part, line: line ?? part.line };
  };
  const moved = diagnostics.map((diagnostic) =>
    diagnostic.notes.length === 0
      ? diagnostic
      : { ...diagnostic, notes: diagnostic.notes.map((note) => note.map(move)) },
  );
  return isLost ? null : moved;
}
