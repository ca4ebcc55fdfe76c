/** The places in a text at which to put questions to a server: its names, found by the parser alone. */

import type { Position } from "vscode-languageserver-protocol/node";
import { LineMap } from "../../src/syntax/line-map.ts";
import { ArgumentKind, NodeKind } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";

export interface Sample {
  readonly file: string;
  readonly name: string;
  readonly position: Position;
  /** Just inside the parenthesis, if the name is called. */
  readonly inCall?: Position;
  /** The name is read, and not bound or given as a keyword. */
  readonly isUse: boolean;
  readonly isKeyword?: true;
}

export function namesOf(file: string, text: string): Sample[] {
  const lines = new LineMap(text);
  const positionOf = (offset: number): Position => {
    const line = lines.line(offset);
    return { line: line - 1, character: offset - lines.lineStart(line) };
  };
  const samples: Sample[] = [];
  const visit = (node: SyntaxNode, parent: SyntaxNode | null): void => {
    if (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) {
      const isCalled = parent?.kind === NodeKind.Call && parent.callee === node && text[node.end] === "(";
      samples.push({
        file,
        name: node.name,
        position: positionOf(node.end - node.name.length),
        isUse: parent !== null && isUse(node, parent),
        ...(isCalled && { inCall: positionOf(node.end + 1) }),
      });
    } else if (node.kind === NodeKind.Call) {
      for (const { kind, name, start } of node.args)
        if (kind === ArgumentKind.Keyword)
          samples.push({ file, name, position: positionOf(start), isUse: false, isKeyword: true });
    }
    forEachChild(node, (child) => visit(child, node));
  };
  for (const statement of parseModule(text, { minor: 14, deferBodies: false, isStub: false }).statements)
    visit(statement, null);
  return samples;
}

function isUse(node: SyntaxNode, parent: SyntaxNode): boolean {
  if ("name" in parent && parent.name === node) return false;
  if ("parameters" in parent && parent.parameters.some(({ name }) => name === node)) return false;
  if ("targets" in parent) return !parent.targets.some((target) => target === node);
  return !("target" in parent && parent.target === node);
}
