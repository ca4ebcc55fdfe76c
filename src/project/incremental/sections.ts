/** The details of a snapshot are lines of JSON. A run parses only those that it needs, and rewrites only those that it changes. */

/** Between JSON and the form in which a store keeps it. */
export type Coding = (json: string) => string;
export type Codings = Readonly<Record<"encode" | "decode", Coding>>;

/** The lines as a store has them. */
export interface Details {
  /** With its line break. */
  bytes(line: number): Uint8Array;
  text(line: number): string;
  /** The numbers of the lines that hold the text, from `first` and short of `end`. */
  holding(text: string, first: number, end: number): ReadonlySet<number>;
  holds(line: number, text: string): boolean;
}

/** New text, or the bytes that were stored. */
export type Line = string | Uint8Array;

/** A stretch of the lines, which holds one kind of section. */
export class StoredLines {
  private readonly found = new Map<string, ReadonlySet<number>>();

  constructor(
    readonly details: Details,
    readonly codings: Codings,
    readonly first: number,
    private readonly count: number,
  ) {}

  holds(line: number, text: string): boolean {
    let lines = this.found.get(text);
    if (lines === undefined) {
      lines = this.details.holding(this.endingOf(text), this.first, this.first + this.count);
      this.found.set(text, lines);
    }
    return lines.has(line);
  }

  /** As it is stored at the end of a string. */
  endingOf(text: string): string {
    return this.codings.encode(JSON.stringify(text)).slice(1);
  }
}

export interface Format<Value, Stored> {
  readonly empty: Stored;
  read(stored: Stored): Value;
  write(value: Value): Stored;
}

export class Section<Value, Stored> {
  private parsed: Value | undefined;
  /** Null once the line there is out of date. */
  private stored: StoredLines | null;
  private readonly line: number;

  constructor(
    private readonly format: Format<Value, Stored>,
    stored: StoredLines | undefined,
    position: number,
  ) {
    this.stored = stored ?? null;
    this.line = (stored?.first ?? 0) + position;
  }

  /** Not to be changed, other than through `revise`. */
  get value(): Value {
    const { format, stored } = this;
    this.parsed ??= format.read(
      stored ? JSON.parse(stored.codings.decode(stored.details.text(this.line))) : format.empty,
    );
    return this.parsed;
  }

  /** False only if no string in it ends with the text, which is a whole path or has no part of the project's folder. */
  mayHold(ending: string): boolean {
    return this.parsed !== undefined || (this.stored?.holds(this.line, ending) ?? false);
  }

  /** The same, for a text that few sections are asked about. */
  mayHoldAlso(ending: string): boolean {
    return this.parsed !== undefined || (this.stored?.details.holds(this.line, this.stored.endingOf(ending)) ?? false);
  }

  revise(): Value {
    const { value } = this;
    this.stored = null;
    return value;
  }

  clear(): void {
    this.parsed = undefined;
    this.stored = null;
  }

  serialise(encode: Coding): Line {
    return this.stored?.details.bytes(this.line) ?? encode(JSON.stringify(this.format.write(this.value)));
  }
}
