/** Applies a file's ignore comments to its findings, and reports the comments that silence nothing. */

import type { ModuleDiagnostic } from "../rules/diagnostic.ts";
import { RULES, type RuleName } from "../rules/registry.ts";
import type { IgnoreComment, Span } from "../syntax/nodes.ts";
import { isSelected, ruleNameProblem } from "./rule-policy.ts";

/** Inside a longer span, such as a whole class, a comment is about its own line and not about the span. */
const LONGEST_SPAN_COVERED_THROUGHOUT = 40;

type LineOf = (offset: number) => number;
type Anchored = Pick<ModuleDiagnostic, "start" | "end" | "anchor">;

export function plainDiagnostic(rule: RuleName, span: Span, message: string): ModuleDiagnostic {
  return { rule, start: span.start, end: span.end, message, notes: [], help: null, replacement: null };
}

/** The brackets of `# type: ignore` hold other checkers' names, so they are not read. */
const namedRules = (comment: IgnoreComment): readonly string[] => (comment.tool === "type" ? [] : comment.rules);

function linesCovering(span: Anchored, lineOf: LineOf): number[] {
  const first = lineOf(span.start);
  const last = lineOf(Math.max(span.start, span.end - 1));
  const count = last - first + 1;
  const lines =
    count > LONGEST_SPAN_COVERED_THROUGHOUT ? [first, last] : Array.from({ length: count }, (_, i) => first + i);
  return span.anchor === undefined ? lines : [lineOf(span.anchor), ...lines];
}

export function applyIgnores(
  findings: readonly ModuleDiagnostic[],
  comments: readonly IgnoreComment[],
  lineOf: LineOf,
): { kept: readonly ModuleDiagnostic[]; unused: readonly ModuleDiagnostic[] } {
  if (comments.length === 0) return { kept: findings, unused: [] };
  const wholeFile = comments.filter((comment) => comment.coversFile);
  const byLine = new Map<number, IgnoreComment[]>();
  for (const comment of comments) {
    const line = lineOf(comment.start);
    byLine.set(line, [...(byLine.get(line) ?? []), comment]);
  }
  const commentsOn = (span: Anchored) => [
    ...wholeFile,
    ...linesCovering(span, lineOf).flatMap((line) => byLine.get(line) ?? []),
  ];

  const silenced = new Map(comments.map((comment) => [comment, new Set<RuleName>()]));
  const kept = findings.filter((finding) => {
    const silencers = commentsOn(finding).filter((comment) => {
      const names = namedRules(comment);
      return names.length === 0 || isSelected(names, finding.rule);
    });
    for (const comment of silencers) silenced.get(comment)?.add(finding.rule);
    return silencers.length === 0;
  });

  const unused = [...silenced]
    .filter(([comment]) => !commentsOn(comment).some((other) => other.rules.includes("unused-ignore")))
    .flatMap(([comment, rules]) =>
      unusedParts(comment, [...rules]).map((text) => plainDiagnostic("unused-ignore", comment, text)),
    );
  return { kept, unused };
}

function unusedParts(comment: IgnoreComment, silenced: readonly RuleName[]): string[] {
  const names = namedRules(comment);
  if (names.length === 0) return silenced.length === 0 ? [`this \`# ${comment.tool}: ignore\` silences nothing`] : [];
  return names
    .filter((name) => !silenced.some((rule) => rule === name || RULES[rule].group === name))
    .map((name) => ruleNameProblem(name) ?? `there is no \`${name}\` finding to silence here`);
}
