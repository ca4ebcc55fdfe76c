/** Comments that speak to a checker: `# type: ignore`, `# classwise: ignore` and `# type: T`. */

import type { Scanner } from "./scanner.ts";

const IGNORE = /#[ \t]*(type|classwise):[ \t]*ignore(?![\w-])(?:[ \t]*\[([^\]#]*)\])?/g;
const TYPE_COMMENT = /^#[ \t]*type:(?![ \t]*ignore(?![\w-]))([^#]*)/;

/** Records in the scanner what the comment from `start` to `end` says. */
export function readDirectives(scanner: Scanner, start: number, end: number): void {
  const comment = scanner.text.slice(start, end);
  const type = TYPE_COMMENT.exec(comment)?.[1].trim();
  if (type) {
    scanner.typeComment = type;
    scanner.typeCommentStart = start;
  }
  // After looking ahead, the scanner passes the same comment again.
  if (start <= (scanner.ignores.at(-1)?.start ?? -1)) return;
  for (const match of comment.matchAll(IGNORE)) {
    const rules = (match[2] ?? "").split(",").map((rule) => rule.trim());
    scanner.ignores.push({
      start: start + match.index,
      end: start + match.index + match[0].length,
      tool: match[1] === "type" ? "type" : "classwise",
      rules: rules.filter((rule) => rule !== ""),
      coversFile: scanner.previousEnd === 0,
    });
  }
}
