/** Finds the name that a mistyped one was meant to be. */

import type { SourceModule } from "../modules/source-module.ts";
import { memoised } from "../query/memo.ts";
import { loader } from "../query/modules.ts";
import { hasNodeInPackage } from "../summaries/users.ts";
import { NodeKind, type Span } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";

export function closestName(mistyped: string, names: Iterable<string>): string | undefined {
  const letters = lettersOf(mistyped);
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.max(1, Math.floor(mistyped.length / 3))) + 1;
  for (const name of names) {
    if (Math.abs(name.length - mistyped.length) >= bestDistance) continue;
    // One edit adds at most one letter and removes at most one, which rules most names out cheaply.
    if (countBits(lettersOf(name) ^ letters) >= 2 * bestDistance - 1) continue;
    const distance = editDistance(mistyped, name);
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

/** For a rule whose whole evidence is the likeness: one letter is added, dropped or replaced, or two are swapped. */
export function nameOneSlipFrom(written: string, names: Iterable<string>): string | undefined {
  const letters = lettersOf(written);
  for (const name of names) {
    const mayBeClose = Math.abs(name.length - written.length) <= 1 && countBits(lettersOf(name) ^ letters) <= 2;
    if (mayBeClose && editDistance(written, name) === 1) return name;
  }
  return undefined;
}

/** A name that the standard library knows, or that the package writes a second time, is no slip. */
export function isNamedElsewhere(name: string, use: Span, module: SourceModule): boolean {
  const names = (node: SyntaxNode): boolean => {
    if (node.kind === NodeKind.String) return node.value.split(/\W/).includes(name);
    if (node.kind === NodeKind.Call) return node.args.some((one) => one !== use && one.name === name);
    return node !== use && (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) && node.name === name;
  };
  return isStandardWord(name) || hasNodeInPackage(name, module, names);
}

const isStandardWord = memoised((word: string) => loader().standardMentions(word));

/** A bit for each letter that occurs. */
function lettersOf(name: string): number {
  let letters = 0;
  for (let i = 0; i < name.length; i++) letters |= 1 << (name.charCodeAt(i) & 31);
  return letters;
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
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
