/** What the rewrites share: a module's tree, and edits to its text. */

import { bindFile } from "../../src/binding/bind.ts";
import { NodeKind, type Statement } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";
import type { Dice } from "../data-model/dice.ts";

/** It keeps the meaning, and the order of the statements. */
export type Rewrite = (source: string, dice: Dice) => string;
export type Edit = readonly [start: number, end: number, text: string];

export const treeOf = (source: string) => parseModule(source, { minor: 14, deferBodies: false, isStub: false });

export function parse(source: string) {
  const tree = treeOf(source);
  return { tree, file: bindFile(tree, source, false, { minor: 13, platform: "linux" }) };
}

export function nodesOf(roots: readonly SyntaxNode[], isEntered = (_: SyntaxNode) => true): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  const visit = (node: SyntaxNode): void => {
    nodes.push(node);
    if (isEntered(node)) forEachChild(node, visit);
  };
  roots.forEach(visit);
  return nodes;
}

export function statementsOf(source: string): Statement[] {
  return nodesOf(treeOf(source).statements).filter(
    (node): node is Statement => node.kind >= NodeKind.ExpressionStatement && node.kind <= NodeKind.ClassDef,
  );
}

export const isSimple = ({ kind }: Statement) => kind < NodeKind.If;

export const isBareString = (node: Statement) =>
  node.kind === NodeKind.ExpressionStatement && node.value.kind === NodeKind.String;

/** What stands before the offset on its line. */
export const lineBefore = (source: string, at: number) => source.slice(source.lastIndexOf("\n", at - 1) + 1, at);

export const insertion = (at: number, text: string): Edit => [at, at, text];

export function edited(source: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => b[0] - a[0])
    .reduce((text, [start, end, next]) => text.slice(0, start) + next + text.slice(end), source);
}

export function inTurn(...rewrites: Rewrite[]): Rewrite {
  return (source, dice) => rewrites.reduce((text, rewrite) => rewrite(text, dice), source);
}
