/** The edits that answer a diagnostic. */

import type { SourceModule } from "../../modules/source-module.ts";
import { ignoreEdits } from "../../project/edits/add-ignores.ts";
import { soundEdits } from "../../project/edits/verify.ts";
import { linesOf } from "../../project/locator.ts";
import type { FileDiagnostic } from "../../project/results.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Importables } from "../imports/importables.ts";
import { offsetInCell } from "../workspace/cells.ts";
import type { View } from "../workspace/view.ts";
import { abstractRepairs, initialiserRepairs, receiverRepairs, slotRepairs } from "./class-repairs.ts";
import type { Repair } from "./repairs.ts";
import { awaitRepairs, importRepairs } from "./repairs.ts";

export interface Fix extends Repair {
  /** It mends the mistake, and does not just hide it. */
  readonly isRepair: boolean;
}

const UNDEFINED_NAMES: readonly string[] = ["undefined-name", "unresolved-name"];
const REPAIRS: Readonly<Record<string, (view: View, span: Span) => Repair[]>> = {
  "skipped-initialiser": initialiserRepairs,
  "missing-receiver": receiverRepairs,
  "invalid-attribute-access": slotRepairs,
  "unassignable-attribute": slotRepairs,
  "abstract-instantiation": abstractRepairs,
  "unimplemented-member": abstractRepairs,
};

export function spanOf(module: SourceModule, { cell, line, column, endLine, endColumn }: FileDiagnostic): Span {
  return { start: offsetInCell(module, cell, line, column), end: offsetInCell(module, cell, endLine, endColumn) };
}

export function mayNeedImport({ rule }: FileDiagnostic): boolean {
  return UNDEFINED_NAMES.includes(rule);
}

/** The best first. Without `importables`, no import is offered. */
export function fixesFor(view: View, diagnostic: FileDiagnostic, importables: Importables | undefined): Fix[] {
  const { module } = view;
  const { replacement: text, rule, fix, severity } = diagnostic;
  const span = spanOf(module, diagnostic);
  const certain = (fix ? soundEdits(module.text, [fix]) : []).map(({ title, start, end, text }) => ({
    title: title ?? `Fix this \`${rule}\``,
    edits: [{ module, start, end, text }],
  }));
  const others = [
    ...(importables && mayNeedImport(diagnostic) ? importRepairs(view, span, importables) : []),
    ...(REPAIRS[rule]?.(view, span) ?? []),
    ...(severity === "info" ? [] : awaitRepairs(view, span)),
    ...(text === null ? [] : [{ title: `Change to \`${text}\``, edits: [{ module, ...span, text }] }]),
  ];
  const repairs = [...certain, ...others.filter(({ title }) => title !== certain[0]?.title)];
  return [...repairs.map((repair) => ({ ...repair, isRepair: true })), ...ignoring(module, diagnostic, span)];
}

/** None if no line of the finding can take a comment. */
function ignoring(module: SourceModule, diagnostic: FileDiagnostic, span: Span): Fix[] {
  // A notebook's diagnostic counts its lines within its cell.
  const [start, end] = [span.start, span.end].map((offset) => linesOf(module).position(offset));
  const inModule = { ...diagnostic, ...start, endLine: end.line, endColumn: end.column };
  return ignoreEdits(module.text, [inModule]).map((edit) => ({
    title: `Ignore \`${diagnostic.rule}\` on this line`,
    edits: [{ module, ...edit }],
    isRepair: false,
  }));
}
