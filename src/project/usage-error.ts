/** Mistakes in what the user asked for, as against findings in their code and failures of the checker. */

/** Its message is one line that names the cause. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** `; did you mean ...?` if one of the names is near the mistyped one, and otherwise nothing. */
export function suggestion(mistyped: string, names: readonly string[]): string {
  const wanted = mistyped.toLowerCase().replaceAll("_", "-");
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const name of names) {
    if (Math.abs(name.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted, name);
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best === undefined ? "" : `; did you mean \`${best}\`?`;
}

/** Swapping two neighbouring letters counts as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replaced, isSwap ? rows[i - 2][j - 2] + 1 : replaced));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
