/** The `gitlab` format: a Code Quality report. */

import { entryOf } from "../project/baselines/matching.ts";
import { annotationOf } from "./annotation.ts";
import { diagnosticsOf, type Report } from "./report.ts";
import { printableJson } from "./text.ts";

const SEVERITIES = { error: "major", warning: "minor", info: "info" } as const;

/** 64-bit FNV-1a. */
function hash(text: string): string {
  let value = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text))
    value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  return value.toString(16).padStart(16, "0");
}

export function formatGitlab(report: Report): string {
  const occurrences = new Map<string, number>();
  const issues = diagnosticsOf(report).map((diagnostic) => {
    const { file, region, lines } = annotationOf(report.repository, diagnostic);
    // GitLab compares fingerprints between branches, so they must be unique and must not depend on line numbers.
    const { rule, code } = entryOf(diagnostic);
    const identity = JSON.stringify([file, { rule, code }]);
    const occurrence = (occurrences.get(identity) ?? 0) + 1;
    occurrences.set(identity, occurrence);
    return {
      description: lines[0],
      check_name: diagnostic.rule,
      fingerprint: hash(identity + occurrence),
      severity: SEVERITIES[diagnostic.severity],
      location: { path: file, lines: { begin: region?.line ?? 1, end: region?.endLine ?? 1 } },
    };
  });
  return printableJson(issues);
}
