/** The edit that takes an unused ignore comment away, or the unused names out of one. */

import type { SourceModule } from "../../modules/source-module.ts";
import type { Edit } from "../../rules/edit.ts";
import { isStatement, nodesAround } from "../ignore-lines.ts";
import type { UnusedIgnore } from "../ignores.ts";
import { linesOf } from "../locator.ts";
import { ruleNameProblem } from "../rule-policy.ts";

/** Nothing if a name may be mistyped, or the comment may be there for another version or platform. */
export function removalOf({ comment, names }: UnusedIgnore, module: SourceModule): Edit | undefined {
  const lines = linesOf(module);
  const line = lines.line(comment.start);
  const lineStart = lines.lineStart(line);
  const before = module.text.slice(lineStart, comment.start);
  const code = lineStart + before.length - before.trimStart().length;
  const around = nodesAround({ start: code, end: code }, module.tree.statements);
  if (names.some(ruleNameProblem) || around.some((node) => isStatement(node) && node.flow <= 0)) return undefined;

  const needed = names.length === 0 ? [] : comment.rules.filter((name) => !names.includes(name));
  const { start, end } = comment;
  if (needed.length > 0) return { start, end, text: `# classwise: ignore[${needed.join(", ")}]` };
  const after = lines.lineText(line).slice(end - lineStart);
  const rest = end + after.length - after.trimStart().length;
  // What follows it is another comment, or the reason for this one, which is for its author to take away.
  if (after.trim() !== "") return { start, end: rest, text: after.trimStart().startsWith("#") ? "" : "# " };
  if (before.trim() === "") return { start: lineStart, end: lines.lineStart(line + 1), text: "" };
  return { start: lineStart + before.trimEnd().length, end: rest, text: "" };
}
