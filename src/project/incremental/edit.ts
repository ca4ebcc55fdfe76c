/** How two outlines of one module differ: in which facts have changed, and in where the rest has moved. */

import { ALL_STATEMENTS, CLASS_SUFFIX, FUNCTION_SUFFIX } from "../../query/watch.ts";
import type { FileDiagnostic, Location } from "../results.ts";
import type { Outline, Part } from "./journal.ts";

/** That of the module or class that holds the part. */
const ownerOf = (key: string): string => key.slice(0, key.lastIndexOf(CLASS_SUFFIX) + 1);

function groupedBy(parts: Outline, keyOf: (part: Part) => string): Map<string, Part[]> {
  const groups = new Map<string, Part[]>();
  for (const part of parts) if (!groups.get(keyOf(part))?.push(part)) groups.set(keyOf(part), [part]);
  return groups;
}

export class Edit {
  /** The keys of the facts. */
  readonly changed = new Set<string>();
  /** The parts that are new, and the bodies of functions whose headers are. */
  readonly added: Part[] = [];
  /** Each old part that is still there, and what it is now. */
  private readonly kept = new Map<Part, Part>();

  constructor(
    private readonly before: Outline,
    after: Outline,
  ) {
    const unmatched = groupedBy(before.toReversed(), ([key, digest]) => `${key} ${digest}`);
    const positions = new Map(before.map((part, position) => [part, position]));
    const reached = new Map<string, number>();
    for (const part of after) {
      const [key, digest, line] = part;
      const old = unmatched.get(`${key} ${digest}`)?.pop();
      const isBody = key.endsWith(FUNCTION_SUFFIX);
      if (!old || (isBody && this.changed.has(key.slice(0, -FUNCTION_SUFFIX.length)))) this.added.push(part);
      if (old) this.kept.set(old, part);
      else this.change(key);
      // A statement that has passed another may bear on any name beside it.
      const [sequence, position] = [isBody || line === 0 ? key : ownerOf(key), (old && positions.get(old)) ?? -1];
      const group = `${line === 0} ${sequence}`;
      if (old && position < (reached.get(group) ?? -1)) this.change(sequence);
      if (old) reached.set(group, position);
    }
    for (const part of before) if (!this.kept.has(part)) this.change(part[0]);
  }

  private change(key: string): void {
    this.changed.add(key);
    if (!key.endsWith(FUNCTION_SUFFIX)) this.changed.add(ownerOf(key) + ALL_STATEMENTS);
  }

  /** Nothing for a line in a part that changed. */
  private moveLine(line: number): number | undefined {
    const holders = this.before.filter(([, , first, last]) => first <= line && line <= last);
    const shifts = holders.map((part) => (this.kept.get(part)?.[2] ?? Number.NaN) - part[2]);
    return shifts.length > 0 && shifts.every((shift) => shift === shifts[0]) ? line + shifts[0] : undefined;
  }

  /** With the places in their notes brought up to date. Null if one of those was itself edited. */
  moveNotes(diagnostics: readonly FileDiagnostic[], path: string): readonly FileDiagnostic[] | null {
    let isLost = false;
    const move = (part: string | Location): string | Location => {
      if (typeof part === "string" || part.path !== path) return part;
      const line = this.moveLine(part.line);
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
}
