/** The edits that answer a diagnostic. */

import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { FileDiagnostic } from "../../project/results.ts";
import type { RuleName } from "../../rules/registry.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { View } from "../workspace/view.ts";

export interface Fix {
  readonly title: string;
  readonly span: Span;
  readonly text: string;
  /** It mends the mistake, and does not just hide it. */
  readonly isRepair: boolean;
}

const NOT_TO_BE_IGNORED: readonly RuleName[] = ["syntax-error", "unreadable-file", "revealed-type", "unused-ignore"];

export function spanOf(module: SourceModule, { line, column, endLine, endColumn }: FileDiagnostic): Span {
  const lines = linesOf(module);
  return { start: lines.offset(line, column), end: lines.offset(endLine, endColumn) };
}

export function fixesFor(view: View, diagnostic: FileDiagnostic): Fix[] {
  const { replacement: text, rule, line, endLine } = diagnostic;
  const span = spanOf(view.module, diagnostic);
  const repair = text === null ? [] : [{ title: `Change to \`${text}\``, span, text, isRepair: true }];
  if (NOT_TO_BE_IGNORED.includes(rule)) return repair;
  // A comment on the first or the last line covers a span of any length.
  const ignore = ignoreOn(view, line, rule) ?? (endLine > line ? ignoreOn(view, endLine, rule) : undefined);
  return ignore ? [...repair, ignore] : repair;
}

/** Nothing if the line can take no comment, as when it ends in a backslash or inside a string. */
function ignoreOn(view: View, line: number, rule: RuleName): Fix | undefined {
  const { text, tree } = view.module;
  const lines = linesOf(view.module);
  const fix = (start: number, end: number, inserted: string): Fix => ({
    title: `Ignore \`${rule}\` on this line`,
    span: { start, end },
    text: inserted,
    isRepair: false,
  });
  const existing = tree.ignores.find(
    ({ tool, rules, start }) => tool === "classwise" && rules.length > 0 && lines.line(start) === line,
  );
  if (existing)
    return fix(existing.start, existing.end, `# classwise: ignore[${[...existing.rules, rule].join(", ")}]`);

  const code = lines.lineText(line);
  const start = lines.lineStart(line) + code.trimEnd().length;
  const end = lines.lineStart(line) + code.length;
  const comment = `  # classwise: ignore[${rule}]`;
  const edited = view.withText(text.slice(0, start) + comment + text.slice(end)).module.tree;
  const isComment = edited.ignores.length > tree.ignores.length && edited.problems.length <= tree.problems.length;
  return isComment ? fix(start, end, comment) : undefined;
}
