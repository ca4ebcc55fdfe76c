/** One file in one round: its text and findings before, and the proposals that still stand. */

import { spanOf } from "../ide/fixes/fixes.ts";
import { editsFor, spansAfter } from "../ide/writing/edits.ts";
import type { Proposal } from "../ide/writing/proposals.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { editText } from "../project/edits/apply.ts";
import type { FileDiagnostic, FileResult } from "../project/results.ts";
import type { Edit } from "../rules/edit.ts";
import type { Span } from "../syntax/nodes.ts";

export class Draft {
  proposals: readonly Proposal[] = [];
  edits: Edit[] = [];
  private spans: Span[] = [];

  constructor(
    readonly module: SourceModule,
    readonly before: FileResult,
  ) {}

  get text(): string {
    return editText(this.module.text, this.edits);
  }

  /** Call it inside `Analyzer.run`. */
  take(proposals: readonly Proposal[]): void {
    this.proposals = proposals;
    this.edits = proposals.length > 0 ? editsFor(this.module, proposals) : [];
    this.spans = spansAfter(this.edits);
  }

  /** The same from one round to the next. */
  keyOf({ name, edits }: Proposal): string {
    return `${this.module.path} ${name}${edits[0].text}`;
  }

  /** Where an offset of the edited text was. For one within new text, where that is inserted. */
  offsetBefore(offset: number): number {
    const index = this.spans.findLastIndex(({ start }) => start <= offset);
    if (index < 0) return offset;
    return offset < this.spans[index].end
      ? this.edits[index].start
      : this.edits[index].end + offset - this.spans[index].end;
  }

  isInNewText(offset: number): boolean {
    return this.spans.some(({ start, end }) => start <= offset && offset < end);
  }

  /** `edited` is the module with the edits. A message may change with the types, so it only tells those of one place apart. */
  newFindings({ diagnostics }: FileResult, edited: SourceModule): FileDiagnostic[] {
    const old = this.before.diagnostics.map((one) => ({ ...one, start: spanOf(this.module, one).start }));
    const isNew = (one: FileDiagnostic, isExact: boolean): boolean => {
      const start = this.offsetBefore(spanOf(edited, one).start);
      const index = old.findIndex(
        (other) => other.start === start && other.rule === one.rule && (!isExact || other.message === one.message),
      );
      return index < 0 || old.splice(index, 1).length === 0;
    };
    return diagnostics.filter((one) => isNew(one, true)).filter((one) => isNew(one, false));
  }
}
