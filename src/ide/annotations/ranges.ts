/** What can be folded, and how a selection grows. Both need only the syntax. */

import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { isImportStatement } from "../imports/import-edits.ts";
import { extentOf, touches } from "../names/spots.ts";
import { startsLine } from "../workspace/edits.ts";
import { blocksOf, spanOfStatements } from "./blocks.ts";

export interface Fold extends Span {
  readonly kind?: "comment" | "imports" | "region";
}

const BRACKETED = [
  NodeKind.Call,
  NodeKind.List,
  NodeKind.Set,
  NodeKind.Dict,
  NodeKind.Tuple,
  NodeKind.Comprehension,
  NodeKind.ImportFrom,
];

/** Each covers more than one line, and no two begin on the same one. */
export function foldsOf(module: SourceModule): Fold[] {
  const { text, tree } = module;
  const lines = linesOf(module);
  const folds: Fold[] = importRuns(tree.statements);
  const strings: Span[] = [];
  const visit = (node: SyntaxNode): void => {
    const { start, end } = node;
    for (const block of blocksOf(node, text))
      folds.push({ start: block.start, end: spanOfStatements(block.statements).end });
    if (node.kind === NodeKind.String || node.kind === NodeKind.FormattedString) strings.push({ start, end });
    else if (node.kind === NodeKind.Match) folds.push({ start, end });
    else if (BRACKETED.includes(node.kind)) {
      // A closing bracket that begins its line stays in sight.
      folds.push({ start, end: startsLine(module, end - 1) ? lines.lineStart(lines.line(end)) - 1 : end });
    }
    forEachChild(node, visit);
  };
  tree.statements.forEach(visit);
  const isTall = ({ start, end }: Span) => lines.line(start) < lines.line(end);
  const tallStrings = strings.filter(isTall);
  const byLine = new Map<number, Fold>();
  for (const fold of [...folds, ...tallStrings, ...commentFolds(text, tallStrings)].filter(isTall))
    if (!byLine.has(lines.line(fold.start))) byLine.set(lines.line(fold.start), fold);
  return [...byLine.values()].sort((a, b) => a.start - b.start);
}

function importRuns(statements: readonly Statement[]): Fold[] {
  const runs: Fold[] = [];
  for (const [index, statement] of statements.entries()) {
    if (!isImportStatement(statement)) continue;
    const earlier = index > 0 && isImportStatement(statements[index - 1]) ? runs.pop() : undefined;
    runs.push({ start: (earlier ?? statement).start, end: statement.end, kind: "imports" });
  }
  return runs;
}

/** Runs of comment lines, and what lies between `# region` and `# endregion`. */
function commentFolds(text: string, strings: readonly Span[]): Fold[] {
  const runs: Fold[] = [];
  const regions: Fold[] = [];
  const open: number[] = [];
  for (const { 0: line, 1: marker, index: start } of text.matchAll(/^[ \t]*#[ \t]*((?:end)?region\b)?.*/gm)) {
    if (strings.some((string) => touches(string, start))) continue;
    const end = start + line.length;
    const last = runs.at(-1);
    if (marker === "region") open.push(start);
    else if (marker) regions.push({ start: open.pop() ?? start, end, kind: "region" });
    else if (last && /^(?:\r\n?|\n)$/.test(text.slice(last.end, start))) runs[runs.length - 1] = { ...last, end };
    else runs.push({ start, end, kind: "comment" });
  }
  return [...regions, ...runs];
}

/** Outermost first, each within the one before. */
export function selectionsAt(module: SourceModule, offset: number): Span[] {
  const spans: Span[] = [];
  let nodes: readonly SyntaxNode[] = module.tree.statements;
  for (;;) {
    const node = nodes.findLast((one) => touches(extentOf(one), offset));
    if (!node) break;
    spans.push(extentOf(node), ...partsOf(node, module.text).filter((part) => touches(part, offset)));
    const children: SyntaxNode[] = [];
    forEachChild(node, (child) => children.push(child));
    nodes = children;
  }
  const nested: Span[] = [];
  for (const { start, end } of spans) {
    const outer = nested.at(-1) ?? { start: -1, end: module.text.length };
    if (outer.start <= start && end <= outer.end && end - start < outer.end - outer.start) nested.push({ start, end });
  }
  return nested;
}

/** The stretches of a node that are no nodes themselves. */
function partsOf(node: SyntaxNode, text: string): readonly Span[] {
  const blocks = blocksOf(node, text).map(({ statements }) => spanOfStatements(statements));
  switch (node.kind) {
    case NodeKind.Attribute:
      return [{ start: node.nameStart, end: node.end }];
    case NodeKind.String:
      return node.valueStart < 0 ? [] : [{ start: node.valueStart, end: node.valueStart + node.value.length }];
    case NodeKind.Call:
      return node.args;
    case NodeKind.Dict:
      return node.entries.map(({ key, value }) => ({ start: (key ?? value).start, end: value.end }));
    case NodeKind.FunctionDef:
      return [
        ...node.parameters.map(({ start, end, defaultValue }) => ({ start, end: defaultValue?.end ?? end })),
        ...blocks,
      ];
    default:
      return blocks;
  }
}
