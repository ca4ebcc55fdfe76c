/** A change to the text of a module, and what is needed to make it look like the text around it. */

import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Edit } from "../../rules/edit.ts";
import type { ClassDefNode, FunctionDefNode, Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";

export interface ModuleEdit extends Place, Edit {}

export function insertion(module: SourceModule, offset: number, text: string): ModuleEdit {
  return { module, start: offset, end: offset, text };
}

/** Whole lines, put in after the line that holds the offset. */
export function linesAfter(module: SourceModule, offset: number, added: readonly string[]): ModuleEdit {
  const lines = linesOf(module);
  const line = lines.line(offset);
  const lineBreak = lineBreakOf(module);
  return insertion(module, lines.lineStart(line) + lines.lineText(line).length, lineBreak + added.join(lineBreak));
}

/** Whole lines, put in before the line that holds the offset. */
export function linesBefore(module: SourceModule, offset: number, added: readonly string[]): ModuleEdit {
  const lines = linesOf(module);
  const lineBreak = lineBreakOf(module);
  return insertion(module, lines.lineStart(lines.line(offset)), added.join(lineBreak) + lineBreak);
}

export function lineBreakOf({ text }: SourceModule): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Of the line that holds the offset. */
export function indentAt(module: SourceModule, offset: number): string {
  const lines = linesOf(module);
  return /^[ \t]*/.exec(lines.lineText(lines.line(offset)))?.[0] ?? "";
}

export function startsLine(module: SourceModule, offset: number): boolean {
  const lines = linesOf(module);
  return lines.lineStart(lines.line(offset)) + indentAt(module, offset).length === offset;
}

/** One level of indentation, as the body of this definition has it. */
export function indentUnit(module: SourceModule, { start, body }: FunctionDefNode | ClassDefNode): string {
  const first = body.statements.at(0);
  return (first && indentAt(module, first.start).slice(indentAt(module, start).length)) || "    ";
}

export function textOf({ text }: SourceModule, { start, end }: Span): string {
  return text.slice(start, end);
}

export function isDocstring(statement: Statement | undefined): boolean {
  return statement?.kind === NodeKind.ExpressionStatement && statement.value.kind === NodeKind.String;
}
