/** What a module says about how it is imported or run. The text only says when the tree is worth parsing. */

import { NodeKind, type Statement } from "../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../syntax/walk.ts";
import { baseName } from "./paths.ts";
import type { SourceModule } from "./source-module.ts";

const PATH_EXTENDERS = ["extend_path", "declare_namespace"];

/** An `__init__.py` that spreads its package over several folders in the way that came before namespace packages. */
export function extendsPath(module: SourceModule): boolean {
  if (!PATH_EXTENDERS.some((name) => module.text.includes(name))) return false;
  const pending: SyntaxNode[] = [...module.tree.statements];
  const names = [...PATH_EXTENDERS];
  for (const node of pending) {
    if (node.kind === NodeKind.ImportFrom)
      names.push(...node.names.flatMap(({ name, alias }) => (alias && names.includes(name.name) ? alias.name : [])));
    else if (node.kind !== NodeKind.FunctionDef && node.kind !== NodeKind.ClassDef)
      forEachChild(node, (child) => pending.push(child));
  }
  return pending.some(
    (node) => node.kind === NodeKind.Call && "name" in node.callee && names.includes(node.callee.name),
  );
}

function testsName(statement: Statement): boolean {
  const test = statement.kind === NodeKind.If ? statement.branches[0]?.test : undefined;
  if (test?.kind !== NodeKind.Compare || test.operators[0] !== "==") return false;
  return test.operands.some((operand) => operand.kind === NodeKind.Name && operand.name === "__name__");
}

/** It has `if __name__ == "__main__"`, so it is meant to be run. */
export function isScript(module: SourceModule): boolean {
  return module.text.includes("__name__") && module.tree.statements.some(testsName);
}

/** A `shop.py` that imports from `shop.cart` is a member of the package `shop`, and not what that name means. */
export function importsFromNamesake(module: SourceModule): boolean {
  const name = baseName(module.path).split(".")[0];
  const isFromIt = (one: Statement): boolean =>
    one.kind === NodeKind.ImportFrom && one.level === 0 && one.path.length > 1 && one.path[0].name === name;
  return module.text.includes(`${name}.`) && module.tree.statements.some(isFromIt);
}
