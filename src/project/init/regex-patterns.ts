/** mypy excludes files by regular expressions. A pattern is taken for one only if both match the same files today. */

import { ancestors, isWithin } from "../../modules/paths.ts";
import { literalPattern } from "../patterns.ts";
import type { ProjectTree } from "./tree.ts";

const INNERMOST_GROUP = /(?<!\\)\((?:\?:)?((?:[^()\\]|\\.)*)\)(\?)?/;
const ATOM = /\\[^\w]|\[\^\/\][*+]|\.[*+]|\[[\w-]+\](?![*+?{])|[^\\[\]()|*+?{}^$]/y;
const MOST_ALTERNATIVES = 200;

export interface Translation {
  readonly patterns: readonly string[];
  /** No pattern says the same, so these are the files and folders that it matches now. */
  readonly isListing: boolean;
}

/** Nothing if it is not a regular expression that can be read here. */
export function translateRegex(written: string, tree: ProjectTree): Translation | undefined {
  const source = withoutVerbosity(written.trim())
    .replaceAll("\\A", "^")
    .replaceAll("\\Z", "$")
    .replaceAll("(?P<", "(?<");
  let regex: RegExp;
  try {
    regex = new RegExp(source);
  } catch {
    return undefined;
  }
  // mypy tries each folder on the way, with a slash after it, and then the file.
  const outermostMatch = (file: string): string | undefined =>
    ancestors(file)
      .filter((path) => path !== tree.root && isWithin(tree.root, path))
      .map((path) => tree.relative(path) + (path === file ? "" : "/"))
      .findLast((path) => regex.test(path));
  const wanted = tree.pythonFiles.filter(outermostMatch);

  const globs = alternativesOf(source).map(globOf);
  for (const wildcard of globs.includes(undefined) ? [] : ["", "*"]) {
    const patterns = globs.flatMap((glob) => (glob ? anchored(glob, wildcard) : []));
    if (tree.matching(patterns).join() === wanted.join()) return { patterns, isListing: false };
  }
  return { patterns: wanted.map((file) => `/${literalPattern(outermostMatch(file) ?? "")}`), isListing: true };
}

function withoutVerbosity(source: string): string {
  if (!source.startsWith("(?x)")) return source;
  return source.slice("(?x)".length).replace(/(\\.|\[[^\]]*\])|\s+|#.*/g, (_all, kept = "") => kept);
}

/** With every group multiplied out. */
function alternativesOf(source: string): string[] {
  const done: string[] = [];
  const pending = [source.replace(/(\w)\?/g, "($1)?")];
  for (let next = pending.shift(); next !== undefined; next = pending.shift()) {
    if (done.length + pending.length > MOST_ALTERNATIVES) return [source];
    const group = INNERMOST_GROUP.exec(next);
    if (!group) done.push(...next.split("|"));
    else {
      const choices = [...group[1].split("|"), ...(group[2] ? [""] : [])];
      pending.push(
        ...choices.map((one) => next.slice(0, group.index) + one + next.slice(group.index + group[0].length)),
      );
    }
  }
  return [...new Set(done)];
}

interface Glob {
  readonly body: string;
  readonly isAtStart: boolean;
  readonly isAtEnd: boolean;
}

function globOf(alternative: string): Glob | undefined {
  const [, start, middle, end] = /^(\^?)(.*?)((?<!\\)\$)?$/s.exec(alternative) ?? [];
  let body = "";
  for (ATOM.lastIndex = 0; ATOM.lastIndex < middle.length; ) {
    const atom = ATOM.exec(middle)?.[0];
    if (atom === undefined) return undefined;
    if (atom.startsWith("[^")) body += "*";
    else if (/^\.[*+]/.test(atom)) body += body === "" || body.endsWith("/") ? "**/*" : "*";
    else body += atom[0] === "[" ? atom : literalPattern(atom.slice(-1));
  }
  return body === ""
    ? undefined
    : { body: body.replace(/\/\*\*\/\*$/, "/"), isAtStart: start !== "", isAtEnd: end !== undefined };
}

/** Without `^` or `$` it may match part of a name, which `wildcard` allows for. Its writer seldom meant that. */
function anchored({ body, isAtStart, isAtEnd }: Glob, wildcard: string): string {
  const whole = body.replace(/^\*\*\/\*(?=\/)/, "").replace(/^\*\*\//, "");
  const ended = isAtEnd || /[/*]$/.test(whole) ? whole : whole + wildcard;
  if (isAtStart && whole === body) return `/${ended}`;
  const started = /^[/*]/.test(ended) ? ended.replace(/^\//, "") : wildcard + ended;
  return /\/./.test(started) ? `**/${started}` : started;
}
