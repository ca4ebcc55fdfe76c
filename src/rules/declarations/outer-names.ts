/** The errors that CPython's symbol table raises for `global` and `nonlocal`. */

import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { NodeKind, type ScopeStatementNode } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import type { Inspection } from "./inspection.ts";

export function checkOuterNames(statement: ScopeStatementNode, inspection: Inspection): void {
  const { scope } = inspection.context;
  const keyword = statement.kind === NodeKind.Global ? "global" : "nonlocal";
  if (keyword === "nonlocal" && scope.kind === ScopeKind.Module) return;
  const nodes = nodesOfScope(scope);
  for (const identifier of statement.names) {
    const { name } = identifier;
    const problem =
      conflictInScope(name, statement, scope, nodes) ?? (keyword === "nonlocal" ? missingBinding(name, scope) : null);
    if (problem) inspection.report("syntax-error", identifier, `\`${name}\` cannot be \`${keyword}\`: ${problem}`);
  }
}

function conflictInScope(
  name: string,
  statement: ScopeStatementNode,
  scope: Scope,
  nodes: readonly SyntaxNode[],
): string | null {
  if (scope.node?.kind === NodeKind.FunctionDef && scope.node.parameters.some((one) => one.name.name === name))
    return "it is a parameter";
  const isName = (node: SyntaxNode): boolean => node.kind === NodeKind.Name && node.name === name;
  for (const node of nodes) {
    const isEarlier = node.start < statement.start;
    if (isEarlier && isName(node)) return "it is used or assigned earlier in this scope";
    if (node.kind === NodeKind.AnnotatedAssign && isName(node.target) && scope.kind !== ScopeKind.Module)
      return "it is annotated in this scope";
    const isOther = (node.kind === NodeKind.Global || node.kind === NodeKind.Nonlocal) && node.kind !== statement.kind;
    if (isEarlier && isOther && node.names.some((one) => one.name === name))
      return "it is declared both `global` and `nonlocal`";
  }
  return null;
}

function missingBinding(name: string, scope: Scope): string | null {
  if (name === "__class__") return null;
  const kind = scope.lookUpOutside(scope.mangle(name))?.scope.kind ?? ScopeKind.Module;
  if (kind === ScopeKind.TypeParameters) return "it is a type parameter";
  return kind === ScopeKind.Module ? "no enclosing function binds it" : null;
}

/** What runs in the scope itself. Imports and annotations, which CPython may let pass, are left out. */
function nodesOfScope({ node: owner, file }: Scope): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  const visit = (node: SyntaxNode | null): void => {
    if (node === null || node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom) return;
    found.push(node);
    switch (node.kind) {
      case NodeKind.FunctionDef:
      case NodeKind.ClassDef:
        for (const part of [node.name, ...node.decorators]) visit(part);
        break;
      case NodeKind.AnnotatedAssign:
        for (const part of [node.target, node.value]) visit(part);
        break;
      case NodeKind.Comprehension:
        visit(node.clauses[0]?.iterable ?? null);
        break;
      case NodeKind.Lambda:
      case NodeKind.TypeAlias:
        break;
      default:
        forEachChild(node, visit);
    }
  };
  const isDefinition = owner?.kind === NodeKind.FunctionDef || owner?.kind === NodeKind.ClassDef;
  for (const statement of isDefinition ? owner.body.statements : file.tree.statements) visit(statement);
  return found;
}
