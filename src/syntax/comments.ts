/** Comments that speak to a checker: ignore comments, other checkers' settings for one file, and `# type: T`. */

import type { IgnoreComment } from "./nodes.ts";
import type { Scanner } from "./scanner.ts";

const ANY_DIRECTIVE = /#[ \t]*(?:type|classwise|pyright|mypy):/;
const IGNORE = /#[ \t]*(type|classwise|pyright):[ \t]*ignore(?![\w-])(?:[ \t]*\[([^\]#]*)\])?/g;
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
    scanner.ignores.push({
      start: start + match.index,
      end: start + match.index + match[0].length,
      tool,
      rules: trimmed((match[2] ?? "").split(",")),
      coversFile: scanner.previousEnd === 0 && tool !== "pyright",
    });
  }
}
