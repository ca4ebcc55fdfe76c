/** The file of a baseline, in each version of its format. */

import { parentPath, relativePath, resolvePath } from "../../modules/paths.ts";
import { compareText, type Surroundings } from "../results.ts";
import { isTable } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";

const FORMAT_VERSION = 2;
/** Stands last in the list, so that every finding's line ends in a comma and can go without touching another. */
const END = "end";

export interface Entry {
  /** Absolute. */
  readonly path: string;
  readonly rule: string;
  /** The text of its line. */
  readonly code: string;
  /** Version 1 has none. */
  readonly surroundings: Surroundings | null;
}

/** How messages name the file, and where it is. */
export interface BaselinePlace {
  readonly path: string;
  readonly name: string;
}

const CONFLICT = /^<{7}.*\n([\s\S]*?)(?:^\|{7}.*\n[\s\S]*?)?^={7}\n([\s\S]*?)^>{7}.*\n?/gm;

export const hasConflict = (text: string): boolean => /^<{7}(?: |$)/m.test(text);

export function parseEntries(text: string, { path, name }: BaselinePlace): Entry[] {
  const damaged = (cause: string) =>
    new UsageError(`${name} is not a baseline: ${cause}; restore it from version control`);
  if (hasConflict(text))
    throw new UsageError(`${name} has a merge conflict; --prune-baseline settles it, and accepts nothing new`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw damaged("it is not valid JSON");
  }
  if (!isTable(document) || typeof document.version !== "number") throw damaged("it has no format version");
  const { version, files, findings } = document;
  if (version !== 1 && version !== FORMAT_VERSION)
    throw new UsageError(`${name} has format version ${version}, but this classwise reads up to ${FORMAT_VERSION}`);

  const entryIn = (file: unknown, finding: unknown): Entry => {
    const { rule, code, in: scope = "", near } = isTable(finding) ? finding : ({} as Record<string, unknown>);
    if (typeof file !== "string" || typeof rule !== "string" || typeof code !== "string")
      throw damaged(`the findings of ${file ?? "a file"} are malformed`);
    const [before = "", statement = "", after = ""] = String(near).split(":");
    const surroundings = typeof near === "string" ? { scope: String(scope), statement, before, after } : null;
    return { path: resolvePath(parentPath(path), file), rule, code, surroundings };
  };
  if (version === FORMAT_VERSION) {
    if (!Array.isArray(findings)) throw damaged("it has no list of findings");
    return findings.filter((one) => one !== END).map((one) => entryIn(one?.file, one));
  }
  if (!isTable(files)) throw damaged("it has no table of files");
  return Object.entries(files).flatMap(([file, list]) =>
    (Array.isArray(list) ? list : [null]).map((one) => entryIn(file, one)),
  );
}

/** What either side of a merge accepted, as often as the side that has it most. */
export function parseConflicted(text: string, place: BaselinePlace): Entry[] {
  const [ours, theirs] = ["$1", "$2"].map((side) => {
    const resolved = text.replace(CONFLICT, side);
    if (hasConflict(resolved))
      throw new UsageError(`${place.name} has a merge conflict that is cut short; restore it from version control`);
    // Git took the rest from both sides, which in version 1 leaves commas astray.
    const mended = resolved.replace(/,(\n\s*[\]}])/g, "$1").replace(/([\]}])(\n\s*["{])/g, "$1,$2");
    return parseEntries(mended, place);
  });
  const unshared = ours.map((entry) => lineOf(entry, place));
  const isShared = (entry: Entry) => {
    const index = unshared.indexOf(lineOf(entry, place));
    return index >= 0 && unshared.splice(index, 1).length > 0;
  };
  return [...ours, ...theirs.filter((entry) => !isShared(entry))];
}

function lineOf({ path, rule, code, surroundings: around }: Entry, place: BaselinePlace): string {
  const fields = {
    file: relativePath(parentPath(place.path), path),
    rule,
    ...(around?.scope ? { in: around.scope } : {}),
    code,
    ...(around ? { near: [around.before, around.statement, around.after].join(":") } : {}),
  };
  return `    { ${Object.entries(fields)
    .map(([key, value]) => `"${key}": ${JSON.stringify(value)}`)
    .join(", ")} },`;
}

/** Numbers the lines that would be the same, which git could not tell apart. */
const COPY = /, "copy": \d+(?= \},$)/;

/** Sorted, with one finding a line. Git can merge changes to two lines only if a third lies between them. */
export function formatEntries(entries: readonly Entry[], place: BaselinePlace): string {
  const sorted = entries.map((entry) => lineOf(entry, place)).sort(compareText);
  let copy = 0;
  const lines = sorted.map((line, index) => {
    copy = line === sorted[index - 1] ? copy + 1 : 0;
    return `${copy === 0 ? line : line.replace(/ \},$/, `, "copy": ${copy} },`)}\n\n`;
  });
  return `{\n  "version": ${FORMAT_VERSION},\n  "findings": [\n${lines.join("")}    "${END}"\n  ]\n}\n`;
}

/**
 * The text with some entries replaced, or with null dropped, and every other line left where it is, blank ones too.
 * So two branches that prune it never conflict. Nothing if the text is not laid out as `formatEntries` does it.
 */
export function editEntries(text: string, changes: ReadonlyMap<Entry, Entry | null>, place: BaselinePlace) {
  const lines: (string | null)[] = text.split("\n");
  const positions = new Map<string, number[]>();
  for (const [index, line] of text.split("\n").entries()) {
    const key = line.replace(COPY, "");
    if (!positions.get(key)?.push(index)) positions.set(key, [index]);
  }
  for (const [old, now] of changes) {
    const index = positions.get(lineOf(old, place))?.pop();
    if (index === undefined) return undefined;
    lines[index] = now && lineOf(now, place);
  }
  return lines.filter((line) => line !== null).join("\n");
}
