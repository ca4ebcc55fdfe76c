/** Which of today's findings each entry of a baseline stands for. */

import { baseName } from "../../modules/paths.ts";
import type { FileDiagnostic, FileResult } from "../results.ts";
import { formerNames } from "../rule-policy.ts";
import { digestOfCode } from "../surroundings.ts";
import type { Entry } from "./format.ts";

export type Matches = Map<FileDiagnostic, Entry>;

export const isFinding = (diagnostic: FileDiagnostic): boolean => diagnostic.severity !== "info";

export function entryOf({ path, rule, excerpt, surroundings }: FileDiagnostic): Entry {
  return { path, rule, code: (excerpt?.text ?? "").trim().replace(/\s+/g, " "), surroundings };
}

type Likeness = (entry: Entry) => string | undefined;

const placed =
  (...parts: readonly ("scope" | "before" | "after")[]): Likeness =>
  ({ surroundings: around }) =>
    around ? [around.statement, ...parts.map((part) => around[part])].join(" ") : undefined;

/** Version 1 has only the line, which was the whole statement if a formatter has since wrapped it. */
const sameStatement: Likeness = ({ surroundings, code }) => surroundings?.statement ?? digestOfCode(code);

/** From the surest to the loosest, so that of two findings that look alike, the one that was there before is known. */
const LIKENESSES: readonly Likeness[] = [
  placed("scope", "before", "after"),
  placed("scope", "after"),
  placed("scope", "before"),
  placed("scope"),
  placed("before", "after"),
  sameStatement,
  ({ surroundings, code }) => `${surroundings?.scope} ${digestOfCode(code)}`,
  ({ code }) => digestOfCode(code),
];

/** Each entry accounts for one finding at most. */
function matchFile(entries: readonly Entry[], diagnostics: readonly FileDiagnostic[]): Matches {
  const matches: Matches = new Map();
  const unmatched = new Set(entries);
  for (const likeness of LIKENESSES) {
    const waiting = new Map<string, Entry[]>();
    for (const entry of unmatched) {
      const key = `${entry.rule} ${likeness(entry)}`;
      if (!waiting.get(key)?.push(entry)) waiting.set(key, [entry]);
    }
    for (const diagnostic of waiting.size > 0 ? diagnostics : []) {
      if (!isFinding(diagnostic) || matches.has(diagnostic)) continue;
      const look = likeness(entryOf(diagnostic));
      const lists = [diagnostic.rule, ...formerNames(diagnostic.rule)].map((rule) => waiting.get(`${rule} ${look}`));
      const entry = lists.find((list) => list?.length)?.pop();
      if (entry && unmatched.delete(entry)) matches.set(diagnostic, entry);
    }
  }
  return matches;
}

/** The entries of a file that is gone pass to the new file that has most of their findings. */
export function matchAll(entries: readonly Entry[], results: readonly FileResult[], exists: (path: string) => boolean) {
  const byPath = new Map<string, Entry[]>();
  for (const entry of entries) if (!byPath.get(entry.path)?.push(entry)) byPath.set(entry.path, [entry]);
  const all = results.map(({ path, diagnostics }) => matchFile(byPath.get(path) ?? [], diagnostics));

  const newFiles = new Set(results.filter(({ path, diagnostics }) => !byPath.has(path) && diagnostics.some(isFinding)));
  const goneFiles = new Set(newFiles.size > 0 ? [...byPath.keys()].filter((path) => !exists(path)) : []);
  for (const { gone, heir, matches } of likelyMoves(byPath, goneFiles, newFiles)) {
    if (!goneFiles.has(gone) || !newFiles.delete(heir)) continue;
    goneFiles.delete(gone);
    all.push(matches);
  }
  return new Map(all.flatMap((matches) => [...matches]));
}

/** The likeliest first. */
function likelyMoves(byPath: Map<string, Entry[]>, goneFiles: Set<string>, newFiles: Set<FileResult>) {
  // A whole package may have moved, so only files that share some code are compared.
  const holders = new Map<string | undefined, Set<FileResult>>();
  const marksOf = (entry: Entry) => [sameStatement(entry), digestOfCode(entry.code)];
  for (const result of goneFiles.size > 0 ? newFiles : []) {
    for (const mark of result.diagnostics.map(entryOf).flatMap(marksOf))
      holders.set(mark, (holders.get(mark) ?? new Set()).add(result));
  }
  const moves = [...goneFiles].flatMap((gone) => {
    const entries = byPath.get(gone) ?? [];
    const heirs = new Set(entries.flatMap(marksOf).flatMap((mark) => [...(holders.get(mark) ?? [])]));
    return [...heirs].map((heir) => {
      const matches = matchFile(entries, heir.diagnostics);
      const isInPlace = ([now, old]: [FileDiagnostic, Entry]) => LIKENESSES[0](entryOf(now)) === LIKENESSES[0](old);
      const hasSameName = baseName(gone) === baseName(heir.path);
      return { gone, heir, matches, score: matches.size + [...matches].filter(isInPlace).length + Number(hasSameName) };
    });
  });
  return moves.filter(({ matches }) => matches.size > 0).sort((a, b) => b.score - a.score);
}
