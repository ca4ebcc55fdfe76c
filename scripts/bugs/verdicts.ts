/**
 * Whether a checker's reports catch a bug. A line can be reported for a reason that has nothing to do with its bug, so
 * a report must also speak of the right kind of fault. That is judged from its rule and message, by the same words for
 * every checker. For a bug in which `row` is unbound, "`row` is possibly unbound" fits, and neither "`key` is possibly
 * unbound" nor "`row` may be None" does.
 */

import type { Finding } from "../corpus/checkers.ts";
import { type Bug, type Kind, placesOf } from "./listing.ts";

/** These follow from installing no dependencies, or from a release's age. */
const ASIDE = /unresolved-(optional-)?import|missing-import|MissingImports|import-(not-found|untyped)|deprecated\]/i;

const NO_VALUE = /unbound|undefined|name-defined|unresolved-(name|reference)|unknown-name|checking-only|used-before/i;
const NONE = /\bNone(Type)?\b|reportOptional/;
const ON_NONE = /[`"]None(Type)?[`"]/;
const ATTRIBUTE = /attribute|member|read-before-set|__all__/i;
const SKIPPED_INITIALISER = /skipped-initialiser|super-init|MissingSuperCall/;
const CALL_SHAPE =
  /(missing|unknown|duplicate|refused)-argument|too-many|argument-count|keyword|call-(shape|arg)|CallIssue/;
const NO_OVERLOAD = /no[- ](matching[- ])?overload/i;
const OVERRIDE = /override/i;

function quotes(message: string, name: string): boolean {
  return new RegExp(`[\`"'.]${name}[\`"'(]`).test(message);
}

type Fit = (message: string, name: string) => boolean;

const unboundName: Fit = (message, name) => NO_VALUE.test(message) && quotes(message, name);
const absentAttribute: Fit = (message, name) =>
  SKIPPED_INITIALISER.test(message) || (ATTRIBUTE.test(message) && quotes(message, name) && !ON_NONE.test(message));
const otherFault: Fit = (message) => !NO_VALUE.test(message) && !OVERRIDE.test(message);

const FITS: Readonly<Record<Kind, Fit>> = {
  "none-use": (message) => NONE.test(message),
  "none-argument": (message) => NONE.test(message) || NO_OVERLOAD.test(message),
  "missing-attribute": absentAttribute,
  "attribute-unset": absentAttribute,
  "unbound-local": unboundName,
  "undefined-name": unboundName,
  "wrong-type": otherFault,
  "wrong-call-shape": (message) => CALL_SHAPE.test(message) || NO_OVERLOAD.test(message),
  "wrong-format": (message) => /format/i.test(message),
  "missing-await": (message) => /await|coroutine/i.test(message),
  "object-model": otherFault,
};

export interface Verdict {
  /** A `stray` report is on the bug's lines, and speaks of something else. */
  readonly outcome: "caught" | "cited" | "stray" | "missed";
  readonly finding?: Finding;
}

export function isCatch({ outcome }: Verdict): boolean {
  return outcome === "caught" || outcome === "cited";
}

export function judge(bug: Bug, findings: readonly Finding[]): Verdict {
  const places = placesOf(bug);
  const isPlace = (file: string, line: number) => places.get(file)?.includes(line) ?? false;
  const stands = ({ file, line }: Finding) => isPlace(file, line);
  const cites = ({ notes = [] }: Finding) =>
    [...notes.join(" ").matchAll(/([\w./-]+\.pyi?):(\d+)/g)].some(([, file, line]) => isPlace(file, Number(line)));

  const relevant = findings.filter(({ message }) => !ASIDE.test(message));
  const fitting = relevant.filter(({ message }) => FITS[bug.kind](message, bug.name));
  const verdicts: Verdict[] = [
    { outcome: "caught", finding: fitting.find(stands) },
    { outcome: "cited", finding: fitting.find(cites) },
    { outcome: "stray", finding: relevant.find(stands) },
  ];
  return verdicts.find(({ finding }) => finding !== undefined) ?? { outcome: "missed" };
}

/** How many lines have a report. */
export function countNoise(findings: readonly Finding[]): number {
  return new Set(findings.filter(({ message }) => !ASIDE.test(message)).map(({ file, line }) => `${file}:${line}`))
    .size;
}
