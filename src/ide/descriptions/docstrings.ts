/** The documentation of what a name names. */

import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import { moduleOf } from "../../query/modules.ts";
import { NodeKind, type Statement } from "../../syntax/nodes.ts";
import { inheritedDeclarations } from "../names/receivers.ts";
import { qualifiedName, sourceTargets } from "../names/stub-sources.ts";
import { isDeclaration, moduleOfTarget, nameOfTarget, ownerOf, type Referent } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";
import { describedEntry } from "./docstring-entries.ts";

/** The first docstring among the targets, or else among the members that they override. */
export function documentationOf(view: View, targets: readonly Referent[]): string | null {
  const overridden = targets.filter(isDeclaration).flatMap((target) => {
    const owner = ownerOf(target);
    return owner ? inheritedDeclarations(owner, nameOfTarget(target)) : [];
  });
  for (const target of new Set([...targets, ...overridden])) {
    const docstring = [target, ...sourceTargets(view, target)].map((one) => ownDocumentation(view, one)).find(Boolean);
    const found = docstring ?? builtInDocumentation(view, target);
    if (found) return found;
  }
  return null;
}

function ownDocumentation(view: View, target: Referent): string | undefined {
  if (!isDeclaration(target)) return docstringIn(target.tree.statements.at(0));
  const { source, scope } = target;
  switch (source.kind) {
    case SourceKind.Function:
    case SourceKind.Class:
      return docstringIn(source.node.body.statements.at(0));
    case SourceKind.Parameter:
      return scope.declaration ? parameterDocumentation(view, scope.declaration, source.node.name.name) : undefined;
    case SourceKind.Assign:
    case SourceKind.Annotated:
    case SourceKind.TypeAlias:
      return (
        docstringIn(statementAfter(source.node, scope)) ??
        commentOn(source.node, moduleOf(scope)) ??
        fieldDocumentation(view, target)
      );
    default:
      return undefined;
  }
}

function builtInDocumentation(view: View, target: Referent): string | undefined {
  const module = moduleOfTarget(target);
  if (module.origin !== Origin.Typeshed) return undefined;
  const docstring = view.surroundings.builtInDocstring(
    [module.name, ...(isDeclaration(target) ? qualifiedName(target) : [])].join("."),
  );
  return docstring && dedent(docstring);
}

function docstringIn(statement: Statement | undefined): string | undefined {
  const value = statement?.kind === NodeKind.ExpressionStatement ? statement.value : null;
  return (value?.kind === NodeKind.String && !value.isBytes && dedent(value.value)) || undefined;
}

/** A constructor's parameters are often described in the docstring of the class. */
function parameterDocumentation(view: View, definition: Declaration, name: string): string | undefined {
  const cls = ["__init__", "__new__"].includes(nameOfTarget(definition)) ? ownerOf(definition)?.declaration : null;
  return [definition.binding?.declarations ?? [definition], cls ? [cls] : []]
    .map((targets) => describedEntry(documentationOf(view, targets) ?? "", name))
    .find(Boolean);
}

function fieldDocumentation(view: View, declaration: Declaration): string | undefined {
  const cls = ownerOf(declaration)?.declaration;
  return cls ? describedEntry(ownDocumentation(view, cls) ?? "", nameOfTarget(declaration)) : undefined;
}

/** A variable is documented by a string after it. */
function statementAfter(statement: Statement, { node, file }: Scope): Statement | undefined {
  const isDefinition = node?.kind === NodeKind.FunctionDef || node?.kind === NodeKind.ClassDef;
  const statements = isDefinition ? node.body.statements : file.tree.statements;
  const index = statements.indexOf(statement);
  return index < 0 ? undefined : statements.at(index + 1);
}

/** Sphinx takes comments that begin with `#:`, above a variable or after it. */
function commentOn({ start, end }: Statement, module: SourceModule): string | undefined {
  const lines = linesOf(module);
  const after = lines.lineText(lines.line(end)).slice(end - lines.lineStart(lines.line(end)));
  const comments = [/^\s*#: ?(.*)/.exec(after)?.[1]];
  for (let line = lines.line(start) - 1; line > 0; line--) {
    const comment = /^\s*#: ?(.*)/.exec(lines.lineText(line));
    if (!comment) break;
    comments.unshift(comment[1]);
  }
  return comments.join("\n").trim() || undefined;
}

/** As `inspect.cleandoc` does it. */
function dedent(docstring: string): string {
  const [first, ...rest] = docstring.split(/\r\n?|\n/).map((line) => line.trimEnd());
  const margin = rest
    .filter((line) => line !== "")
    .reduce((least, line) => Math.min(least, line.length - line.trimStart().length), Number.POSITIVE_INFINITY);
  return [first.trimStart(), ...rest.map((line) => line.slice(margin))].join("\n").replace(/^\n+/, "").trimEnd();
}
