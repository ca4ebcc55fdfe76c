/** Spreads a program over modules, and edits those at random. */

import { mentionsOf } from "../../src/interpreter/state/mentions.ts";
import { NodeKind, type Statement } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import type { Dice } from "../data-model/dice.ts";

const MOST_MODULES = 10;

const parse = (text: string) => parseModule(text, { minor: 13, deferBodies: false, isStub: false });

const isImport = ({ kind }: Statement): boolean => kind === NodeKind.Import || kind === NodeKind.ImportFrom;

/** Each module imports only the names that it spells, so most depend on others that they do not name. */
export function scatter(source: string): Record<string, string> {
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
  for (let first = 0; first < rest.length; first += size) {
    const own = rest.slice(first, first + size);
    const [module, text] = [`part${first / size}`, own.map((piece) => piece.text).join("")];
    const used = [...new Set(text.match(/\w+/g))].filter((word) => homes.has(word));
    files[`app/${module}.py`] =
      imports + used.map((name) => `from app.${homes.get(name)} import ${name}\n`).join("") + text;
    for (const { node } of own)
      for (const name of "decorators" in node ? [node.name.name] : mentionsOf(node).bound) homes.set(name, module);
  }
  return files;
}

const REPLACEMENTS: readonly (readonly [RegExp, string])[] = [
  [/\bint\b/, "str"],
  [/\bstr\b/, "int"],
  [/\b\d+\b/, "'text'"],
  [/\bNone\b/, "1"],
  [/\bTrue\b/, "False"],
  [/\(self\b/, "(self, extra"],
  [/def (\w+)\((?=\w)/, "def $1(first, "],
  [/def (_*)/, "def $1x"],
  [/^(\s*class \w+)\(.*\):/, "$1:"],
  [/^(\s*class \w+):/, "$1(int):"],
  [/ -> .*?:/, ":"],
  [/\breturn .*/, "raise ValueError"],
  [/\breturn .*/, "return b''"],
  [/ = .*/, " = 1.5"],
  [/\.(\w+)/, ".$1x"],
  [/^( +)def /, "$1@property\n$1def "],
  [/^( +)def /, "$1@staticmethod\n$1def "],
];

function editLine(lines: readonly string[], dice: Dice): string[] {
  const at = dice.pick([...lines.keys()]);
  const indent = (line: string): number => line.length - line.trimStart().length;
  const fitting = REPLACEMENTS.filter(([pattern]) => pattern.test(lines[at]));
  if (fitting.length > 0 && dice.chance(0.6)) return lines.with(at, lines[at].replace(...dice.pick(fitting)));
  let end = at + 1;
  while (end < lines.length && indent(lines[end]) > indent(lines[at])) end++;
  const rest = lines.toSpliced(at, end - at);
  if (dice.chance(0.2)) return rest.toSpliced(dice.pick([0, ...rest.keys()]), 0, ...lines.slice(at, end));
  return dice.chance(0.5) ? rest : rest.toSpliced(at, 0, `${" ".repeat(indent(lines[at]))}pass`);
}

/** It changes a line, or moves or removes one with its block. Syntax errors are avoided, as they hide the rest. */
export function editAtRandom(text: string, dice: Dice): string {
  for (let attempt = 0; attempt < 20; attempt++) {
    const edited = editLine(text.split("\n"), dice).join("\n");
    if (edited.trim() !== text.trim() && parse(edited).problems.length === 0) return edited;
  }
  return text;
}
