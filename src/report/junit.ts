/** The `junit` format: a test suite for each file, with a failed case for each finding. */

import { isFinding } from "../project/baselines/matching.ts";
import { displayPath } from "../project/present.ts";
import type { FileDiagnostic, FileResult } from "../project/results.ts";
import { annotationOf } from "./annotation.ts";
import type { Report } from "./report.ts";
import { printable } from "./text.ts";

/** XML cannot hold control characters, lone surrogates or the last two code points of a plane, even escaped. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

type Attributes = Readonly<Record<string, string | number | undefined>>;

function element(name: string, attributes: Attributes, children: readonly string[] = []): string[] {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(String(value))}"`,
  );
  const tag = name + written.join("");
  return children.length === 0 ? [`<${tag}/>`] : [`<${tag}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

function failedCase(diagnostic: FileDiagnostic, repository: string): string[] {
  const { file, region, lines } = annotationOf(repository, diagnostic);
  const { rule, severity, cell, line, column } = diagnostic;
  // Services merge cases of one name.
  const place = `${file}:${cell === null ? "" : `cell ${cell}:`}${line}:${column}`;
  const text = [`${place}: ${severity}[${rule}] ${lines[0]}`, ...lines.slice(1)].map(escaped).join("&#10;");
  const failure = `<failure type="${severity}" message="${escaped(lines[0])}">${text}</failure>`;
  return element("testcase", { name: `${rule} at ${place}`, classname: file, file, line: region?.line }, [failure]);
}

/** A clean file has one case that passes, since some services refuse a report with none. */
function suiteOf({ path, diagnostics, failure }: FileResult, repository: string) {
  const file = displayPath(repository, path);
  const findings = diagnostics.filter(isFinding);
  const cases = findings.map((one) => failedCase(one, repository));
  const error = failure ? element("error", { message: `internal failure: ${failure.message}` }) : [];
  if (failure || cases.length === 0) cases.push(element("testcase", { name: file, classname: file, file }, error));
  const counts = { tests: cases.length, failures: findings.length, errors: Number(failure !== null) };
  return { counts, lines: element("testsuite", { name: file, ...counts }, cases.flat()) };
}

export function formatJunit({ results, repository }: Report): string {
  const suites = results.map((result) => suiteOf(result, repository));
  const total = (key: "tests" | "failures" | "errors") => suites.reduce((sum, { counts }) => sum + counts[key], 0);
  const attributes = { name: "classwise", tests: total("tests"), failures: total("failures"), errors: total("errors") };
  const root = element(
    "testsuites",
    attributes,
    suites.flatMap(({ lines }) => lines),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.join("\n")}\n`;
}
