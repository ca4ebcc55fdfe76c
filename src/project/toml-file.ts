/** A TOML file whose mistakes are reported with their lines. */

import { parse, TomlError } from "smol-toml";
import { UsageError } from "./usage-error.ts";

/** Keys, and indexes into arrays. */
export type KeyPath = readonly (string | number)[];
export type Table = Readonly<Record<string, unknown>>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** What the keys lead to through nested tables, if anything. */
export function valueAt(value: unknown, ...keys: readonly string[]): unknown {
  return keys.reduce((table, key) => (isTable(table) ? table[key] : undefined), value);
}

export function isSameData(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return Object.is(one, other);
  if (one instanceof Date) return String(one) === String(other);
  const [fields, others] = [one, other].map((table) => new Map(Object.entries(table)));
  return fields.size === others.size && [...fields].every(([key, value]) => isSameData(value, others.get(key)));
}

const HEADER = /^\s*(\[\[?)([\w\s."'-]+)\]\]?\s*(?:#.*)?$/;
const ASSIGNMENT = /^\s*([\w\s."'-]+)=/;
/** What comes along when text is copied from a web page. */
const LOOKALIKE = /[\u00a0\u2000-\u200b\u2018-\u201f\u202f\u3000\ufeff]/;

export class TomlFile {
  readonly root: Table;

  /** `name` is how messages refer to the file. */
  constructor(
    private readonly name: string,
    private readonly text: string,
  ) {
    try {
      this.root = parse(text);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const cause = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
      const lookalike = LOOKALIKE.exec(text.split("\n")[error.line - 1] ?? "")?.[0];
      const hint = lookalike
        ? `; the line has U+${lookalike.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}, which is not a plain space or quote`
        : "";
      throw new UsageError(`${name}:${error.line}: not valid TOML: ${cause}${hint}`);
    }
  }

  error(path: KeyPath, message: string): UsageError {
    return new UsageError(`${this.name}:${this.lineOf(path)}: ${message}`);
  }

  /** The parser keeps no positions, so this finds the header or assignment that spells out most of the path. */
  private lineOf(path: KeyPath): number {
    const lines = this.text.split("\n");
    const counts = new Map<string, number>();
    let table: KeyPath = [];
    let best = { index: 0, depth: 0 };
    for (const [index, line] of lines.map((text) => text.trimEnd()).entries()) {
      const header = HEADER.exec(line);
      if (header?.[1] === "[[") countElement(splitKey(header[2]), counts);
      if (header) table = tablePath(splitKey(header[2]), counts);
      const assigned = ASSIGNMENT.exec(line);
      if (!header && !assigned) continue;
      const here = assigned ? [...table, ...splitKey(assigned[1])] : table;
      const differsAt = path.findIndex((key, position) => key !== here[position]);
      const depth = differsAt < 0 ? path.length : differsAt;
      if (depth > best.depth) best = { index, depth };
    }
    // What is left of the path is inside an inline table, which may run over several lines.
    const key = path.slice(best.depth).findLast((part) => typeof part === "string");
    const inline =
      key === undefined
        ? -1
        : lines.findIndex((line, index) => index >= best.index && line.split("#")[0].includes(key));
    return Math.max(best.index, inline) + 1;
  }
}

function splitKey(dotted: string): string[] {
  return dotted.split(".").map((key) => key.trim().replace(/^["']|["']$/g, ""));
}

function countElement(keys: readonly string[], counts: Map<string, number>): void {
  counts.set(keys.join("."), (counts.get(keys.join(".")) ?? 0) + 1);
}

/** Adds to a header's keys the index of the current element of each array of tables among them. */
function tablePath(keys: readonly string[], counts: ReadonlyMap<string, number>): KeyPath {
  return keys.flatMap((key, position) => {
    const count = counts.get(keys.slice(0, position + 1).join("."));
    return count === undefined ? [key] : [key, count - 1];
  });
}
