/** The edits that silence a file's findings with comments that name their rules. */

import type { Edit } from "../../rules/edit.ts";
import type { RuleName } from "../../rules/registry.ts";
import { LineMap } from "../../syntax/line-map.ts";
import { NodeKind, type Span } from "../../syntax/nodes.ts";
import { parseModule } from "../../syntax/parse.ts";
import { nodesAround, silencingLines } from "../ignore-lines.ts";
import { plainDiagnostic } from "../ignores.ts";
import type { FileDiagnostic } from "../results.ts";
import { editText } from "./apply.ts";

/** Hiding these would help nobody. */
const NEVER_IGNORED: readonly RuleName[] = ["syntax-error", "unreadable-file", "revealed-type", "unused-ignore"];

/** A stub may use any syntax, whatever the target. */
const parse = (text: string) => parseModule(text, { minor: 0, deferBodies: false, isStub: true });

const commentFor = (rules: Iterable<string>): string => `# classwise: ignore[${[...new Set(rules)].join(", ")}]`;

/** Each edit has the `count` of the findings that it silences. */
export function ignoreEdits(text: string, diagnostics: readonly FileDiagnostic[]) {
  const tree = parse(text);
  const lines = new LineMap(text);
  const appended = (line: number, rules: Iterable<string>): Edit => {
    const code = lines.lineText(line);
    const start = lines.lineStart(line);
    return { start: start + code.trimEnd().length, end: start + code.length, text: `  ${commentFor(rules)}` };
  };
  const choices = diagnostics
    .filter(({ rule, severity }) => severity !== "info" && !NEVER_IGNORED.includes(rule))
    .map((diagnostic) => {
      const { rule, line, column, endLine, endColumn } = diagnostic;
      const span = { start: lines.offset(line, column), end: lines.offset(endLine, endColumn) };
      const candidates = silencingLines(plainDiagnostic(rule, span, ""), { text, tree, lines });
      return { diagnostic, candidates: candidates.filter((one) => !lines.lineText(one).endsWith("\\")) };
    });

  // A line that ends inside a string takes no comment, and the parser is the one to say which those are.
  const tried = [...new Set(choices.flatMap(({ candidates }) => candidates))].sort((a, b) => a - b);
  const trial = editText(
    text,
    tried.map((line) => appended(line, ["trial"])),
  );
  const trialLines = new LineMap(trial);
  const { ignores, statements } = parse(trial);
  // Only Python 3.12 and later take one between the braces of an f-string.
  const isInString = (comment: Span) =>
    nodesAround(comment, statements).some(({ kind }) => kind === NodeKind.FormattedString);
  const usable = new Set(
    ignores.flatMap((one) => (one.coversFile || isInString(one) ? [] : trialLines.line(one.start))),
  );

  const rulesByLine = new Map<number, RuleName[]>();
  for (const { diagnostic, candidates } of choices) {
    const line = candidates.find((one) => usable.has(one));
    if (line !== undefined) rulesByLine.set(line, [...(rulesByLine.get(line) ?? []), diagnostic.rule].sort());
  }
  return [...rulesByLine].map(([line, rules]) => {
    const own = tree.ignores.find(({ tool, start }) => tool === "classwise" && lines.line(start) === line);
    const edit = own
      ? { start: own.start, end: own.end, text: commentFor([...own.rules, ...rules]) }
      : appended(line, rules);
    return { ...edit, count: rules.length };
  });
}
