/** The crashes that shipped in releases on PyPI. The listing holds places and descriptions, and none of their code. */

import { readFileSync } from "node:fs";

export const SETS = ["a", "b", "c", "d", "e", "f", "g", "h"] as const;

/** What must be read to see a bug: its function, its class, or the values that reach it from elsewhere. */
export const NEEDS = ["local", "class", "callers"] as const;

export const KINDS = [
  "none-use",
  "none-argument",
  "missing-attribute",
  "attribute-unset",
  "unbound-local",
  "undefined-name",
  "wrong-type",
  "wrong-call-shape",
  "wrong-format",
  "missing-await",
  "object-model",
] as const;
export type Kind = (typeof KINDS)[number];

export interface Bug {
  readonly set: (typeof SETS)[number];
  /** A requirement such as `tqdm==4.30.0`. */
  readonly release: string;
  /** The Python to download the wheel for, if the release is too old to have one for the usual version. */
  readonly python?: string;
  /** Relative to the root of the wheel. */
  readonly file: string;
  /** Where it crashes, and where the fault that leads there is written. */
  readonly lines: readonly number[];
  /** More such lines, by file. */
  readonly also?: Readonly<Record<string, readonly number[]>>;
  /** The variable, attribute or function at fault. */
  readonly name: string;
  readonly raises: string;
  readonly kind: Kind;
  readonly why: string;
  readonly needs: (typeof NEEDS)[number];
  /** The fixing commit on GitHub, as `owner/repository@hash`. */
  readonly fix: string;
}

/** Each project's bugs are listed from its oldest release to its newest. */
export function readListing(): Bug[] {
  const lines = readFileSync(new URL("listing.jsonl", import.meta.url), "utf8").split("\n");
  return lines.filter((line) => line !== "").map((line) => JSON.parse(line) as Bug);
}

export function projectOf(bug: Bug): string {
  return bug.release.split("==")[0];
}

/** A bug's lines, by file. */
export function placesOf(bug: Bug): Map<string, readonly number[]> {
  return new Map([[bug.file, bug.lines], ...Object.entries(bug.also ?? {})]);
}

/** The releases in which noise is counted: the newest of each project. */
export function newestReleases(bugs: readonly Bug[]): Set<string> {
  return new Set(new Map(bugs.map((bug) => [projectOf(bug), bug.release])).values());
}
