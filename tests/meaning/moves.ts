/** A rewrite of one module as two. */

import { NodeKind } from "../../src/syntax/nodes.ts";
import { parse } from "./editing.ts";

/** Splits a module after its last class statement. Each half keeps its lines, and the second imports the first. */
export function withClassesMoved(source: string): { "main.py": string; "moved.py": string } | null {
  const { tree, file } = parse(source);
  const last = tree.statements.findLast(({ kind }) => kind === NodeKind.ClassDef);
  if (last === undefined) return null;
  const cut = source.indexOf("\n", last.end);
  const [head, tail] = [source.slice(0, cut), source.slice(cut)];
  const moved = [...file.scope.bindings.values()].filter(({ declarations }) => declarations[0]?.target.start < cut);
  const imports = `from moved import ${moved.map(({ name }) => name).join(", ")}`;
  return { "moved.py": `${head}\n`, "main.py": imports + "\n".repeat(head.split("\n").length - 1) + tail };
}
