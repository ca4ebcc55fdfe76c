/** Offsets to lines and columns, and back. Both count from 1, and a column is one code point. */

export interface Position {
  readonly line: number;
  readonly column: number;
}

export class LineMap {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    if (text.includes("\r")) {
      for (const lineBreak of text.matchAll(/\r\n?|\n/g)) this.starts.push(lineBreak.index + lineBreak[0].length);
    } else {
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) this.starts.push(end + 1);
    }
  }

  /** A final line break is followed by one empty line, as in an editor. */
  get lineCount(): number {
    return this.starts.length;
  }

  /** The line alone, which is cheaper to find than the whole position. */
  line(offset: number): number {
    let low = 1;
    let high = this.starts.length;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle - 1] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  position(offset: number): Position {
    const line = this.line(offset);
    const end = Math.min(offset, this.text.length);
    let column = 1;
    for (let at = this.starts[line - 1]; at < end; at = this.afterCodePoint(at)) column++;
    return { line, column };
  }

  /** A column past the end of its line means that end, and a line past the last means the end of the text. */
  offset(line: number, column: number): number {
    const end = this.lineEnd(line);
    let offset = this.lineStart(line);
    for (let passed = 1; passed < column && offset < end; passed++) offset = this.afterCodePoint(offset);
    return offset;
  }

  lineStart(line: number): number {
    return line > this.starts.length ? this.text.length : this.starts[Math.max(line, 1) - 1];
  }

  /** Without its line break. */
  lineText(line: number): string {
    return this.text.slice(this.lineStart(line), this.lineEnd(line));
  }

  private lineEnd(line: number): number {
    if (line >= this.starts.length) return this.text.length;
    const next = this.starts[Math.max(line, 1)];
    return next - (this.text.endsWith("\r\n", next) ? 2 : 1);
  }

  private afterCodePoint(offset: number): number {
    return offset + ((this.text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1);
  }
}
