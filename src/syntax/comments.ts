/** Comments that speak to a checker: ignore comments, other checkers' settings for one file, and `# type: T`. */

import type { IgnoreComment } from "./nodes.ts";
import type { Scanner } from "./scanner.ts";

const ANY_DIRECTIVE = /#[ \t]*(?:type|classwise|pyright|mypy|ty|pyrefly):/;
const IGNORE =
  /#[ \t]*(type|classwise|pyright|ty|pyrefly):[ \t]*ignore(-errors|-all-errors)?(?![\w-])(?:[ \t]*\[([^\]#]*)\])?/g;
const FILE_SETTINGS = /^#[ \t]*(mypy|pyright):(?![ \t]*ignore(?![\w-]))([^#]*)/;
/** A value in quotes may hold commas. */
const SETTING = /(?:"[^"]*"|[^,])+/g;
const TYPE_COMMENT = /^(#[ \t]*type:(?![ \t]*ignore(?![\w-]))[ \t]*)([^#]*)/;

const trimmed = (items: readonly string[]): string[] => items.map((item) => item.trim()).filter((item) => item !== "");

/** Records in the scanner what the comment from `start` to `end` says. */
export function readDirectives(scanner: Scanner, start: number, end: number): void {
  const comment = scanner.text.slice(start, end);
  if (!ANY_DIRECTIVE.test(comment)) return;
  const [, lead = "", type = ""] = TYPE_COMMENT.exec(comment) ?? [];
  if (type !== "") [scanner.typeComment, scanner.typeCommentStart] = [type.trimEnd(), start];
  // After looking ahead, the scanner passes the same comment again.
  if (type !== "" && start > (scanner.typeComments.at(-1)?.start ?? -1))
    scanner.typeComments.push({ start: start + lead.length, text: type.trimEnd() });
  if (start <= (scanner.ignores.at(-1)?.start ?? -1)) return;

  const settings = FILE_SETTINGS.exec(comment);
  if (settings && (start === 0 || "\r\n".includes(scanner.text[start - 1]))) {
    const tool = settings[1] as IgnoreComment["tool"];
    const rules = trimmed(settings[2].match(SETTING) ?? []);
    scanner.ignores.push({ start, end: start + settings[0].length, tool, rules, coversFile: true });
  }
  for (const match of comment.matchAll(IGNORE)) {
    const tool = match[1] as IgnoreComment["tool"];
    const isForAllErrors = match[2] !== undefined;
    if (isForAllErrors && tool !== "pyrefly") continue;
    const coversFile =
      tool === "pyrefly"
        ? isForFileInPyrefly(scanner, start, end, isForAllErrors)
        : scanner.previousEnd === 0 && tool !== "pyright";
    if (isForAllErrors && !coversFile) continue;
    scanner.ignores.push({
      start: start + match.index,
      end: start + match.index + match[0].length,
      tool,
      rules: trimmed((match[3] ?? "").split(",")),
      coversFile,
    });
  }
}

const ONLY_DOCSTRING = /^(?:\s|#.*$)*[rRuU]?("""|'''|"|')(?:(?!\1)[^\\]|\\[\s\S])*\1/my;
const CODE_ON_NEXT_LINE = /(?:(?:\r\n?|\n)[ \t]*#.*$)*(?:\r\n?|\n)[ \t]*[^\s#]/my;

/** `ignore-errors` may follow the docstring. A plain `ignore` right above code is about that line. */
function isForFileInPyrefly(
  { text, previousEnd }: Scanner,
  start: number,
  end: number,
  isForAllErrors: boolean,
): boolean {
  [ONLY_DOCSTRING.lastIndex, CODE_ON_NEXT_LINE.lastIndex] = [0, end];
  if (!isForAllErrors) return previousEnd === 0 && !CODE_ON_NEXT_LINE.test(text);
  return previousEnd === 0 || ONLY_DOCSTRING.exec(text.slice(0, start))?.[0].length === previousEnd;
}
