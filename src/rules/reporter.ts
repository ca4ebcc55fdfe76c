/** Collects the diagnostics of one module. */

import type { Declaration } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { moduleOf } from "../query/modules.ts";
import type { Span } from "../syntax/nodes.ts";
import type { ModuleDiagnostic, Note, Place } from "./diagnostic.ts";
import { isEchoing } from "./echoes.ts";
import type { Fix } from "./edit.ts";
import type { RuleGroup, RuleName } from "./registry.ts";
import { RULES } from "./registry.ts";

export interface Details {
  readonly notes?: readonly Note[];
  readonly help?: string | null;
  /** The name that was probably meant. It gives the help, unless there is another. */
  readonly suggestion?: string | undefined;
  /** The span is exactly the misspelt name, so the suggestion can replace it. */
  readonly isReplaceable?: boolean;
  readonly supersededBy?: ModuleDiagnostic | undefined;
  readonly fix?: Fix | undefined;
}

export class Reporter {
  /** How often anything has been reported or looked at. Work that leaves it as it was has no part in the result. */
  uses = 0;
  private readonly reported: ModuleDiagnostic[] = [];
  private readonly seen = new Set<string>();
  private anchor: number | undefined;

  constructor(
    readonly module: SourceModule,
    private readonly isGroupOn: (group: RuleGroup) => boolean = () => true,
  ) {}

  /** Whether a rule of any of these groups is shown. A check that can report no other may be left out if not. */
  shows(...groups: RuleGroup[]): boolean {
    return groups.some(this.isGroupOn);
  }

  get diagnostics(): ModuleDiagnostic[] {
    this.uses++;
    return this.reported;
  }

  anchoredAt({ start }: Span, report: () => void): void {
    this.anchor = start;
    report();
    this.anchor = undefined;
  }

  report(rule: RuleName, { start, end }: Span, message: string, details: Details = {}): void {
    // A call and its callee end alike, and may each lead to the same finding.
    const key = `${rule}:${rule === "deprecated" ? this.module.text.lastIndexOf("\n", start) : start}:${message}`;
    const { diagnostics } = this;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const { notes = [], suggestion, isReplaceable } = details;
    const help = details.help ?? (suggestion ? `did you mean \`${suggestion}\`?` : null);
    diagnostics.push({
      rule,
      start,
      end,
      message,
      notes,
      help,
      replacement: (isReplaceable && suggestion) || null,
      anchor: this.anchor,
      supersededBy: details.supersededBy,
      ...(details.fix && { fix: details.fix }),
    });
  }

  /** For a second opinion on a place: it shows only where what was said there first is not shown. */
  reportUnlessKnown(rule: RuleName, at: Span, message: string, details: Details = {}): void {
    const isKnown = (other: ModuleDiagnostic): boolean =>
      other.start < at.end && at.start < other.end && (RULES[other.rule].group === "runtime" || isEchoing(other.rule));
    this.report(rule, at, message, {
      ...details,
      supersededBy: details.supersededBy ?? this.diagnostics.find(isKnown),
    });
  }
}

export function placeOf({ target, scope }: Declaration): Place {
  return { module: moduleOf(scope), start: target.start, end: target.end };
}
