/**
 * Findings that a team has accepted for now. One is known by its file, its rule and the text of its line,
 * so it survives lines moving and messages being reworded.
 */

import type { FileSystem } from "../modules/file-system.ts";
import { ancestors, joinPath, parentPath, relativePath, resolvePath } from "../modules/paths.ts";
import { Layout } from "./layout.ts";
import { compareText, type FileDiagnostic, type FileResult } from "./results.ts";
import { isRuleName, isSelected } from "./rule-policy.ts";
import { readTextFile, requireUnicode } from "./text-file.ts";
import { isTable } from "./toml-file.ts";
import { UsageError } from "./usage-error.ts";

export const BASELINE_NAME = "classwise-baseline.json";
const FORMAT_VERSION = 1;

interface Entry {
  readonly rule: string;
  readonly code: string;
}

/** By absolute path. An entry is repeated as often as its finding is. */
export type Baseline = ReadonlyMap<string, readonly Entry[]>;

export const NO_BASELINE: Baseline = new Map();

/** The nearest baseline from the working folder up to the top of the repository, or else where a new one belongs. */
export function defaultBaselinePath(files: FileSystem, cwd: string): string {
  const folders = ancestors(cwd);
  const root = new Layout(files, cwd).projectOf(cwd)?.root ?? cwd;
  const top = folders.findIndex((folder) => files.kind(joinPath(folder, ".git")) !== undefined);
  const candidates = folders
    .slice(0, (top < 0 ? folders.indexOf(root) : top) + 1)
    .map((folder) => joinPath(folder, BASELINE_NAME));
  return candidates.find((path) => files.kind(path) === "file") ?? joinPath(root, BASELINE_NAME);
}

export function readBaseline(files: FileSystem, path: string, name: string): Baseline {
  const text = readTextFile(files, path, name);
  requireUnicode(text, name);
  const damaged = (cause: string) =>
    new UsageError(`${name} is not a baseline: ${cause}; delete it and run with --write-baseline`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw damaged(/^<{7} /m.test(text) ? "it has merge conflict markers" : "it is not valid JSON");
  }
  if (!isTable(document) || typeof document.version !== "number") throw damaged("it has no format version");
  if (document.version !== FORMAT_VERSION) {
    throw new UsageError(
      `${name} has format version ${document.version}, but this classwise reads version ${FORMAT_VERSION}`,
    );
  }
  if (!isTable(document.files)) throw damaged("it has no table of files");
  const baseline = new Map<string, readonly Entry[]>();
  for (const [file, entries] of Object.entries(document.files)) {
    if (!Array.isArray(entries) || !entries.every(isEntry)) throw damaged(`the findings of ${file} are malformed`);
    baseline.set(resolvePath(parentPath(path), file), entries);
  }
  return baseline;
}

function isEntry(value: unknown): value is Entry {
  return isTable(value) && typeof value.rule === "string" && typeof value.code === "string";
}

/** Sorted, with one finding a line, so that a change makes a small diff. */
export function formatBaseline(baseline: Baseline, path: string): string {
  const sections = [...baseline]
    .filter(([, entries]) => entries.length > 0)
    .map(([file, entries]) => ({ file: relativePath(parentPath(path), file), entries }))
    .sort((a, b) => compareText(a.file, b.file))
    .map(({ file, entries }) => {
      const lines = entries.map(
        ({ rule, code }) => `      { "rule": ${JSON.stringify(rule)}, "code": ${JSON.stringify(code)} }`,
      );
      return `\n    ${JSON.stringify(file)}: [\n${lines.sort().join(",\n")}\n    ]`;
    });
  return `{\n  "version": ${FORMAT_VERSION},\n  "files": {${sections.join(",")}\n  }\n}\n`;
}

export function entryOf(diagnostic: FileDiagnostic): Entry {
  return { rule: diagnostic.rule, code: (diagnostic.excerpt?.text ?? "").trim().replace(/\s+/g, " ") };
}

const keyOf = ({ rule, code }: Entry): string => `${rule} ${code}`;
const isFinding = (diagnostic: FileDiagnostic): boolean => diagnostic.severity !== "info";

/** Splits a file's diagnostics into those that its entries account for, one each, and the rest. */
function match(entries: readonly Entry[], diagnostics: readonly FileDiagnostic[]) {
  const left = new Map<string, number>();
  for (const key of entries.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  const known: FileDiagnostic[] = [];
  const fresh: FileDiagnostic[] = [];
  for (const diagnostic of diagnostics) {
    const key = keyOf(entryOf(diagnostic));
    const count = isFinding(diagnostic) ? (left.get(key) ?? 0) : 0;
    if (count > 0) left.set(key, count - 1);
    (count > 0 ? known : fresh).push(diagnostic);
  }
  return { known, fresh };
}

export function hideKnown(baseline: Baseline, results: readonly FileResult[]): FileResult[] {
  return results.map((result) => {
    const entries = baseline.get(result.path);
    return entries ? { ...result, diagnostics: match(entries, result.diagnostics).fresh } : result;
  });
}

export interface BaselineUpdate {
  /** `write` records every finding; `prune` only drops those that are fixed. */
  readonly mode: "write" | "prune";
  readonly select: readonly string[] | undefined;
  exists(path: string): boolean;
}

/** Entries for files and rules that this run did not look at stay as they are. */
export function updateBaseline(old: Baseline, results: readonly FileResult[], update: BaselineUpdate): Baseline {
  const { mode, select, exists } = update;
  const wasLookedFor = ({ rule }: Entry) => !select || (isRuleName(rule) && isSelected(select, rule));
  const baseline = new Map([...old].filter(([path]) => exists(path)));
  for (const { path, diagnostics, failure } of results) {
    if (failure) continue;
    const entries = old.get(path) ?? [];
    const recorded = mode === "write" ? diagnostics.filter(isFinding) : match(entries, diagnostics).known;
    baseline.set(path, [...entries.filter((entry) => !wasLookedFor(entry)), ...recorded.map(entryOf)]);
  }
  return baseline;
}
