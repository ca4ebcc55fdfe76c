/** What a module lists in `__all__`. */

import type { BoundFile } from "../binding/scope.ts";
import { type Expression, NodeKind, type Span, type Statement } from "../syntax/nodes.ts";

export interface ExportList {
  readonly names: Map<string, Span>;
  /** Expressions such as `other.__all__` or an imported list, whose names are added too. */
  readonly included: Expression[];
  /** Something else is added, so the list is not known whole. */
  isOpen: boolean;
}

export function exportList(file: BoundFile): ExportList | null {
  if (!file.scope.bindings.has("__all__")) return null;
  const list: ExportList = { names: new Map(), included: [], isOpen: false };
  scan(file.tree.statements, list);
  return list;
}

function isAll(node: Expression): boolean {
  return node.kind === NodeKind.Name && node.name === "__all__";
}

function scan(statements: readonly Statement[], list: ExportList): void {
  for (const node of statements) {
    if (node.flow <= 0) continue;
    switch (node.kind) {
      case NodeKind.Assign:
        if (node.targets.some(isAll)) add(node.value, list);
        break;
      case NodeKind.AnnotatedAssign:
      case NodeKind.AugmentedAssign:
        if (isAll(node.target) && node.value) add(node.value, list);
        break;
      case NodeKind.ExpressionStatement: {
        const call = node.value;
        if (call.kind !== NodeKind.Call || call.callee.kind !== NodeKind.Attribute || !isAll(call.callee.value)) break;
        const argument = call.args[0]?.value;
        if (call.callee.name === "remove" && argument?.kind === NodeKind.String) list.names.delete(argument.value);
        else if (argument) add(argument, list);
        break;
      }
      case NodeKind.If:
        for (const branch of node.branches) scan(branch.body, list);
        scan(node.orElse, list);
        break;
      case NodeKind.Try:
        for (const block of [node.body, node.orElse, ...node.handlers.map((handler) => handler.body)])
          scan(block, list);
        break;
    }
  }
}

function add(value: Expression, list: ExportList): void {
  switch (value.kind) {
    case NodeKind.String:
      list.names.set(value.value, value);
      break;
    case NodeKind.List:
    case NodeKind.Tuple:
      for (const item of value.items) add(item, list);
      break;
    case NodeKind.Starred:
      add(value.value, list);
      break;
    case NodeKind.Binary:
      add(value.left, list);
      add(value.right, list);
      break;
    case NodeKind.Name:
    case NodeKind.Attribute:
      if (!isAll(value)) list.included.push(value);
      break;
    default:
      list.isOpen = true;
  }
}
