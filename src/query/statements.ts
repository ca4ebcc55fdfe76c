/** How the statements of a module or a class are divided among facts. The watchers and the cache's outline share it. */

import { type Expression, NodeKind, type Statement } from "../syntax/nodes.ts";
import { findNode } from "../syntax/walk.ts";

/** The blocks of an `if` or a `try`, whose statements count one by one. Null for any other statement. */
export function blocksOf(node: Statement): (readonly Statement[])[] | null {
  if (node.kind === NodeKind.If) return [...node.branches.map(({ body }) => body), node.orElse];
  if (node.kind !== NodeKind.Try) return null;
  return [node.body, ...node.handlers.map(({ body }) => body), node.orElse, node.finalBody];
}

/** The names, as written, of a statement that does nothing but bind them. Null if it may matter to any other name too. */
export function namesBoundBy(node: Statement): readonly string[] | null {
  switch (node.kind) {
    case NodeKind.FunctionDef:
    case NodeKind.ClassDef:
    case NodeKind.TypeAlias:
      return [node.name.name];
    case NodeKind.Import:
      return node.modules.map(({ alias, path }) => (alias ?? path[0])?.name ?? "");
    case NodeKind.ImportFrom:
      if (node.isStar || node.path[0]?.name === "__future__") return null;
      return node.names.map(({ alias, name }) => (alias ?? name).name);
    case NodeKind.Assign:
      return plainTargets(node.targets, node.value);
    case NodeKind.AnnotatedAssign:
    case NodeKind.AugmentedAssign:
      return plainTargets([node.target], node.value);
    case NodeKind.Pass:
      return [];
    case NodeKind.ExpressionStatement:
      return node.value.kind === NodeKind.String || node.value.kind === NodeKind.Constant ? [] : null;
    default:
      return null;
  }
}

function plainTargets(targets: readonly Expression[], value: Expression | null): string[] | null {
  const names = targets.flatMap((target) => (target.kind === NodeKind.Name ? target.name : []));
  const bindsMore = value !== null && findNode(value, ({ kind }) => kind === NodeKind.Walrus) !== undefined;
  return names.length < targets.length || bindsMore ? null : names;
}
