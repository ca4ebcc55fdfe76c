/** Moves an expression that was parsed from a piece of text to where that piece stands in its file. */

import type { Expression } from "./nodes.ts";

const POSITION_FIELDS = new Set(["start", "end", "nameStart", "valueStart"]);

/** Goes by field names, so that it also reaches the parts that are not nodes, such as arguments. */
export function shiftPositions(root: Expression, distance: number): void {
  const pending: object[] = [root];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    const fields = part as Record<string, unknown>;
    for (const key in fields) {
      const value = fields[key];
      if (typeof value === "object" && value !== null) pending.push(value);
      else if (typeof value === "number" && value >= 0 && POSITION_FIELDS.has(key)) fields[key] = value + distance;
    }
  }
}
