/** Whether every path to a read has assigned the variable, whatever its tests say. Most reads are spared their conditions so. */

import { type Point, PointKind } from "./points.ts";
import { type Definition, Op, type Term } from "./summary.ts";

export class DefiniteAssignment {
  /** For a variable's newest definition, the points at which it is known to have a value. */
  private readonly assignedAt = new Map<Definition, Set<Point>>();

  isCertain({ definitions, point }: Term): boolean {
    const values = definitions.filter(({ term }) => term.op !== Op.Unbound);
    if (values.length < definitions.length - 1 || definitions[definitions.length - 1].previous) return false;
    const known = this.assignedAt.get(definitions[0]) ?? new Set(values.map((one) => one.point));
    this.assignedAt.set(definitions[0], known);
    const passed = new Set([point]);
    for (const one of passed) {
      if (known.has(one)) continue;
      if (one.kind === PointKind.Entry) return false;
      // After a `finally` block, only the way in that raised nothing counts.
      for (const earlier of one.kind === PointKind.Both ? one.sources.slice(1) : one.predecessors) passed.add(earlier);
    }
    for (const one of passed) known.add(one);
    return true;
  }
}
