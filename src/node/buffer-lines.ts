/** Lines of UTF-8 in a buffer, which are searched and copied without being decoded. */

import type { Details, Line } from "../project/incremental/sections.ts";

export const NEWLINE = 10;

export class BufferLines implements Details {
  private found: number[] | undefined;

  constructor(private readonly buffer: Buffer) {}

  /** One more than there are lines. */
  private get starts(): readonly number[] {
    if (this.found) return this.found;
    const starts = [0];
    for (let at = this.buffer.indexOf(NEWLINE); at >= 0; at = this.buffer.indexOf(NEWLINE, at + 1)) starts.push(at + 1);
    this.found = starts;
    return starts;
  }

  bytes(line: number): Uint8Array {
    const { buffer, starts } = this;
    return new Uint8Array(buffer.buffer, buffer.byteOffset + starts[line], starts[line + 1] - starts[line]);
  }

  text(line: number): string {
    return this.buffer.toString("utf8", this.starts[line], this.starts[line + 1] - 1);
  }

  holds(line: number, text: string): boolean {
    return this.buffer.subarray(this.starts[line], this.starts[line + 1]).includes(text);
  }

  holding(text: string, first: number, end: number): ReadonlySet<number> {
    const { starts } = this;
    const buffer = this.buffer.subarray(0, starts[end]);
    const sought = Buffer.from(text);
    const lines = new Set<number>();
    for (
      let line = first, at = buffer.indexOf(sought, starts[first]);
      at >= 0;
      at = buffer.indexOf(sought, starts[line + 1])
    ) {
      while (starts[line + 1] <= at) line++;
      lines.add(line);
    }
    return lines;
  }
}

/** The bytes of the lines, each with its line break. Stored lines that follow each other stay where they are, as one stretch. */
export function inStretches(lines: readonly Line[]): Uint8Array[] {
  const stretches: Uint8Array[] = [];
  for (const line of lines) {
    const last = stretches.at(-1);
    if (typeof line === "string") stretches.push(Buffer.from(`${line}\n`));
    else if (last?.buffer === line.buffer && last.byteOffset + last.length === line.byteOffset)
      stretches[stretches.length - 1] = new Uint8Array(last.buffer, last.byteOffset, last.length + line.length);
    else stretches.push(line);
  }
  return stretches;
}
