/** A definition that replaces an earlier one before anything could have used it. */

import { originalName } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import type { Context } from "../../inference/context.ts";
import type { ClassDefNode, FunctionDefNode, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import { placeOf } from "../reporter.ts";
import { blockAround, type Survey } from "./survey.ts";

/** They keep no hold on what they decorate, so the name is the only way to it. */
const PLAIN_DECORATORS = ["staticmethod", "classmethod", "property", "cached_property", "abstractmethod", "dataclass"];

export function checkRedefinition(node: FunctionDefNode | ClassDefNode, { scope }: Context, survey: Survey): void {
  const declaration = scope.file.declarations[node.name.declaration];
  const all = declaration.binding?.declarations ?? [];
  const earlier = all[all.indexOf(declaration) - 1];
  const source = earlier?.source;
  if (source?.kind !== SourceKind.Function && source?.kind !== SourceKind.Class) return;
  const { name } = node.name;
  if (
    name === "_" ||
    !isPlain(source.node, scope) ||
    !isPlain(node, scope) ||
    !holds(blockAround(node, scope), source.node)
  )
    return;
  if (blockAround(source.node, scope) !== blockAround(node, scope) || isCollected(source.node, scope)) return;
  const isUse = (one: SyntaxNode): boolean => one.kind === NodeKind.Name && one.name === name && one !== node.name;
  const between = blockAround(node, scope).filter(({ start }) => start > source.node.start && start < node.start);
  const header =
    node.kind === NodeKind.ClassDef
      ? node.args.map(({ value }) => value)
      : node.parameters.flatMap(({ defaultValue }) => defaultValue ?? []);
  // A statement that is no definition may call something that uses the name.
  const mayUse = (one: Statement): boolean =>
    (one.kind === NodeKind.FunctionDef ? one.decorators : [one]).some((part) =>
      findNode(
        part,
        (inner) =>
          isUse(inner) ||
          (scope.kind !== ScopeKind.Class && one.kind === NodeKind.ExpressionStatement && inner.kind === NodeKind.Call),
      ),
    );
  if (between.some(mayUse) || header.some((part) => findNode(part, isUse))) return;
  survey.reporter.report(
    "duplicate-definition",
    node.name,
    `\`${name}\` is defined again, and replaces a definition that nothing has used`,
    {
      notes: [["the first is at ", placeOf(earlier)]],
      help: "remove or rename one of them",
    },
  );
}

function isPlain({ decorators }: FunctionDefNode | ClassDefNode, scope: Scope): boolean {
  return decorators.every((one) => PLAIN_DECORATORS.includes(originalName(one, scope)));
}

/** A base may register each subclass, and a metaclass may keep each method that its namespace is given. */
function isCollected(node: FunctionDefNode | ClassDefNode, scope: Scope): boolean {
  if (node.kind === NodeKind.ClassDef) return node.args.length > 0 && scope.kind !== ScopeKind.Module;
  const metaclass = scope.kind === ScopeKind.Class ? enclosingClass(scope)?.header.metaclass : null;
  return !!metaclass && findInClass(metaclass.cls, "__prepare__")?.owner.standardName === "";
}
