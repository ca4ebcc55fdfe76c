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
    return new Uint8Array(buffer.buffer, buffer.byteOffset + starts[line], starts[line + 1] - starts[line] - 1);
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

/** Each with a line break after it. */
export function joinLines(lines: readonly Line[]): Buffer {
  const encoded = lines.map((line) => (typeof line === "string" ? Buffer.from(line) : line));
  const joined = Buffer.allocUnsafe(encoded.reduce((size, line) => size + line.length + 1, 0));
  let at = 0;
  for (const line of encoded) {
    joined.set(line, at);
    at += line.length;
    joined[at++] = NEWLINE;
  }
  return joined;
}
