/** The documentation of what a name names. */

import type { Declaration } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { NodeKind, type Statement } from "../../syntax/nodes.ts";
import { inheritedDeclarations } from "./receivers.ts";
import { isDeclaration, nameOfTarget, ownerOf, type Target } from "./targets.ts";

/** The first docstring among the targets, or else among the members that they override. */
export function documentationOf(targets: readonly Target[]): string | null {
  const overridden = targets.filter(isDeclaration).flatMap((target) => {
    const owner = ownerOf(target);
    return owner ? inheritedDeclarations(owner, nameOfTarget(target)) : [];
  });
  for (const target of [...targets, ...overridden]) {
    const statement = isDeclaration(target) ? documentingStatement(target) : target.tree.statements.at(0);
    const value = statement?.kind === NodeKind.ExpressionStatement ? statement.value : null;
    if (value?.kind === NodeKind.String && !value.isBytes) return dedent(value.value) || null;
  }
  return null;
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
