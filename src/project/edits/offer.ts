/** The certain fixes of a file, as the JSON output has them: a program may apply any or all of them. */

import { isNotebook } from "../../modules/notebook.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../locator.ts";
import type { FileDiagnostic } from "../results.ts";
import { withoutOverlaps } from "./apply.ts";
import { soundEdits } from "./verify.ts";

export function withEdits(module: SourceModule, diagnostics: FileDiagnostic[]): FileDiagnostic[] {
  const fixes = diagnostics.flatMap(({ fix }) => fix ?? []);
  if (fixes.length === 0 || isNotebook(module.path)) return diagnostics;
  const sound = new Set(soundEdits(module.text, withoutOverlaps(fixes)));
  return diagnostics.map((diagnostic) => {
    const { fix } = diagnostic;
    if (!fix || !sound.has(fix)) return diagnostic;
    const [start, end] = [fix.start, fix.end].map((offset) => linesOf(module).position(offset));
    return { ...diagnostic, edits: [{ ...start, endLine: end.line, endColumn: end.column, text: fix.text }] };
  });
}
