/** Applies a file's ignore comments to its findings, and reports the comments that silence nothing. */

import type { ModuleDiagnostic } from "../rules/diagnostic.ts";
import type { RuleName } from "../rules/registry.ts";
import type { IgnoreComment, Span } from "../syntax/nodes.ts";
import type { ParsedText } from "./ignore-lines.ts";
import { linesBelow, silencingLines } from "./ignore-lines.ts";
import { isCodeFor } from "./other-checkers/codes.ts";
import { holdsSettings, settingsSilence } from "./other-checkers/flags.ts";
import { isSilencedBy, ruleNameProblem } from "./rule-policy.ts";

export interface IgnoreOptions {
  /** `# type: ignore[code]` silences only the rules that match the code. */
  readonly matchesCodes?: boolean;
}

/** A comment, or some of the names in one of ours, that silences nothing. */
export interface UnusedIgnore {
  readonly comment: IgnoreComment;
  /** Empty when the comment is unused as a whole. */
  readonly names: readonly string[];
}

export function plainDiagnostic(rule: RuleName, span: Span, message: string): ModuleDiagnostic {
  return { rule, start: span.start, end: span.end, message, notes: [], help: null, replacement: null };
}

function silences(comment: IgnoreComment, rule: RuleName, { matchesCodes }: IgnoreOptions): boolean {
  if (holdsSettings(comment)) return settingsSilence(comment, rule);
  if (comment.rules.length === 0) return true;
  if (comment.tool === "classwise") return isSilencedBy(comment.rules, rule);
  // The codes of these two are all that keeps them from silencing a whole file.
  const isForFile = comment.coversFile && (comment.tool === "ty" || comment.tool === "pyrefly");
  return !(matchesCodes || isForFile) || comment.rules.some((code) => isCodeFor(code, rule));
}

export function applyIgnores(
  findings: readonly ModuleDiagnostic[],
  source: ParsedText,
  options: IgnoreOptions = {},
): { kept: readonly ModuleDiagnostic[]; unused: readonly UnusedIgnore[] } {
  const { ignores } = source.tree;
  const lineOf = (offset: number) => source.lines.line(offset);
  const wholeFile = ignores.filter((comment) => comment.coversFile);
  const byLine = new Map<number, IgnoreComment[]>();
  for (const comment of ignores) {
    for (const line of [lineOf(comment.start), ...linesBelow(comment, source)])
      byLine.set(line, [...(byLine.get(line) ?? []), comment]);
  }
  const commentsOn = (lines: readonly number[]) => [...wholeFile, ...lines.flatMap((line) => byLine.get(line) ?? [])];

  const silenced = new Map(ignores.map((comment) => [comment, new Set<RuleName>()]));
  const kept = findings.filter((finding) => {
    const silencers = commentsOn(silencingLines(finding, source)).filter((comment) =>
      silences(comment, finding.rule, options),
    );
    for (const comment of silencers) silenced.get(comment)?.add(finding.rule);
    return silencers.length === 0;
  });

  const excuses = (other: IgnoreComment) =>
    holdsSettings(other)
      ? settingsSilence(other, "unused-ignore")
      : other.rules.some((name) => name === "unused-ignore" || name === "reportUnnecessaryTypeIgnoreComment");
  const unused = [...silenced]
    .filter(([comment]) => !holdsSettings(comment) && !commentsOn([lineOf(comment.start)]).some(excuses))
    .flatMap(([comment, rules]) => unusedPart(comment, [...rules]) ?? []);
  return { kept, unused };
}

function unusedPart(comment: IgnoreComment, silenced: readonly RuleName[]): UnusedIgnore | undefined {
  if (comment.tool !== "classwise" || comment.rules.length === 0)
    return silenced.length === 0 ? { comment, names: [] } : undefined;
  const names = comment.rules.filter((name) => !silenced.some((rule) => isSilencedBy([name], rule)));
  return names.length > 0 ? { comment, names } : undefined;
}

export function describeUnused({ comment, names }: UnusedIgnore): ModuleDiagnostic[] {
  const messages = names.map((name) => ruleNameProblem(name) ?? `there is no \`${name}\` finding to silence here`);
  if (names.length === 0) messages.push(`this \`# ${comment.tool}: ignore\` silences nothing`);
  return messages.map((message) => plainDiagnostic("unused-ignore", comment, message));
}
