/** Mistakes in what the user asked for, as against findings in their code and failures of the checker. */

import { closestName } from "../rules/spelling.ts";

/** Its message is one line that names the cause. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** `; did you mean ...?` if one of the names is near the mistyped one, and otherwise nothing. */
export function suggestion(mistyped: string, names: readonly string[]): string {
  const best = closestName(mistyped.toLowerCase().replaceAll("_", "-"), names);
  return best === undefined ? "" : `; did you mean \`${best}\`?`;
}
