/** Spreads a program over modules. */

import { mentionsOf } from "../../src/interpreter/state/mentions.ts";
import { NodeKind, type Statement } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import type { Dice } from "../data-model/dice.ts";

const MOST_MODULES = 10;

const parse = (text: string) => parseModule(text, { minor: 13, deferBodies: false, isStub: false });

const isImport = ({ kind }: Statement): boolean => kind === NodeKind.Import || kind === NodeKind.ImportFrom;

/** Each module imports only the names that it spells, so most depend on others that they do not name. */
export function scatter(source: string, dice?: Dice): Record<string, string> {
  const { statements } = parse(source);
  const lineStart = (node: Statement): number =>
    source.lastIndexOf("\n", "decorators" in node ? (node.decorators[0] ?? node).start : node.start) + 1;
  const pieces = statements.map((node, index) => ({
    node,
    text: source.slice(lineStart(node), statements[index + 1] && lineStart(statements[index + 1])),
  }));
  const imports = pieces.flatMap(({ node, text }) => (isImport(node) ? text : [])).join("");
  const rest = pieces.filter(({ node }) => !isImport(node));
  const size = Math.max(1, Math.ceil(rest.length / MOST_MODULES));
  const homes = new Map<string, string>();
  const files: Record<string, string> = { "app/__init__.py": "" };
  const importOf = (name: string): string =>
    `from app.${homes.get(name)} import ${!name.startsWith("_") && dice?.chance(0.15) ? "*" : name}\n`;
  for (let first = 0; first < rest.length; first += size) {
    const own = rest.slice(first, first + size);
    const [module, text] = [`part${first / size}`, own.map((piece) => piece.text).join("")];
    const used = [...new Set(text.match(/\w+/g))].filter((word) => homes.has(word));
    files[`app/${module}.py`] = imports + used.map(importOf).join("") + text;
    for (const { node } of own)
      for (const name of "decorators" in node ? [node.name.name] : mentionsOf(node).bound) homes.set(name, module);
  }
  return files;
}
