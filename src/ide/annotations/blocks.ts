/** The blocks of a statement, each with the place where its clause begins. */

import type { Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { extentOf } from "../names/spots.ts";

export interface Block {
  /** Of the clause's keyword. */
  readonly start: number;
  readonly statements: readonly Statement[];
}

export function blocksOf(node: SyntaxNode, text: string): Block[] {
  const blocks: Block[] = [];
  const add = (statements: readonly Statement[], start?: number) => {
    const previous = blocks.at(-1)?.statements.at(-1);
    if (statements.length > 0)
      blocks.push({ start: start ?? nextToken(text, previous?.end ?? node.start), statements });
  };
  switch (node.kind) {
    case NodeKind.FunctionDef:
    case NodeKind.ClassDef:
      add(node.body.statements);
      break;
    case NodeKind.If:
      for (const { body } of node.branches) add(body);
      add(node.orElse);
      break;
    case NodeKind.While:
    case NodeKind.For:
      add(node.body);
      add(node.orElse);
      break;
    case NodeKind.With:
      add(node.body);
      break;
    case NodeKind.Try:
      for (const body of [node.body, ...node.handlers.map((handler) => handler.body), node.orElse, node.finalBody])
        add(body);
      break;
    case NodeKind.Match:
      for (const { body, start } of node.cases) add(body, start);
      break;
  }
  return blocks;
}

function nextToken(text: string, from: number): number {
  const gap = /(?:[\s;]|#[^\r\n]*)*/y;
  gap.lastIndex = from;
  gap.test(text);
  return gap.lastIndex;
}

/** From the first statement's decorators to the end of the last. */
export function spanOfStatements(statements: readonly Statement[]): Span {
  return { start: extentOf(statements[0]).start, end: statements[statements.length - 1].end };
}
