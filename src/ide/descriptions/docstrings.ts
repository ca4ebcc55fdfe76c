/** The documentation of what a name names. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { moduleOf } from "../../inference/program.ts";
import { type ClassDefNode, type FunctionDefNode, NodeKind, type Statement } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { inheritedDeclarations } from "../names/receivers.ts";
import { isDeclaration, nameOfTarget, ownerOf, type Referent } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";

/** The first docstring among the targets, or else among the members that they override. */
export function documentationOf(view: View, targets: readonly Referent[]): string | null {
  const overridden = targets.filter(isDeclaration).flatMap((target) => {
    const owner = ownerOf(target);
    return owner ? inheritedDeclarations(owner, nameOfTarget(target)) : [];
  });
  for (const target of [...targets, ...overridden]) {
    const own = isDeclaration(target) ? documentingStatement(target) : target.tree.statements.at(0);
    const docstring = textOf(own) ?? inSourceOfStub(view, target);
    if (docstring) return docstring;
  }
  return null;
}

function textOf(statement: Statement | undefined): string | undefined {
  const value = statement?.kind === NodeKind.ExpressionStatement ? statement.value : null;
  return value?.kind === NodeKind.String && !value.isBytes ? dedent(value.value) : undefined;
}

/** The docstring of the definition that has the same qualified name in the source. */
function inSourceOfStub(view: View, target: Referent): string | undefined {
  const module = isDeclaration(target) ? moduleOf(target.scope) : target;
  const source = module.isStub ? view.sourceOf(module) : undefined;
  let statements = source?.tree.statements ?? [];
  for (const name of isDeclaration(target) ? qualifiedName(target) : [])
    statements = definitionsIn(statements).findLast((one) => one.name.name === name)?.body.statements ?? [];
  return textOf(statements.at(0));
}

function qualifiedName(declaration: Declaration): string[] {
  const outer = declaration.scope.declaration;
  return [...(outer ? qualifiedName(outer) : []), nameOfTarget(declaration)];
}

/** Those under an `if` or a `try` too. */
function definitionsIn(statements: readonly SyntaxNode[]): (FunctionDefNode | ClassDefNode)[] {
  return statements.flatMap((node) => {
    if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return node;
    const children: SyntaxNode[] = [];
    if (node.kind === NodeKind.If || node.kind === NodeKind.Try) forEachChild(node, (child) => children.push(child));
    return definitionsIn(children);
  });
}

/** A definition is documented by its first statement, and a variable by the statement after it. */
function documentingStatement({ source, scope }: Declaration): Statement | undefined {
  if (source.kind === SourceKind.Function || source.kind === SourceKind.Class) return source.node.body.statements.at(0);
  if (source.kind !== SourceKind.Assign && source.kind !== SourceKind.Annotated && source.kind !== SourceKind.TypeAlias)
    return undefined;
  const { node } = scope;
  const isDefinition = node?.kind === NodeKind.FunctionDef || node?.kind === NodeKind.ClassDef;
  const statements = isDefinition ? node.body.statements : scope.file.tree.statements;
  const index = statements.indexOf(source.node);
  return index < 0 ? undefined : statements.at(index + 1);
}

/** As `inspect.cleandoc` does it. */
function dedent(docstring: string): string {
  const [first, ...rest] = docstring.split(/\r\n?|\n/).map((line) => line.trimEnd());
  const margin = rest
    .filter((line) => line !== "")
    .reduce((least, line) => Math.min(least, line.length - line.trimStart().length), Number.POSITIVE_INFINITY);
  return [first.trimStart(), ...rest.map((line) => line.slice(margin))].join("\n").replace(/^\n+/, "").trimEnd();
}
