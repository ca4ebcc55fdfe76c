/** Nodes of the syntax tree together with where they stand: under which node, and in which scope. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import type { Declaration, Scope } from "../../binding/scope.ts";
import { parseQuoted } from "../../inference/annotations/type-expressions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import type { AssignNode, Expression, TypeParameterNode } from "../../syntax/nodes.ts";
import {
  type ClassDefNode,
  type FunctionDefNode,
  type NameNode,
  NodeKind,
  type Span,
  type TypeAliasNode,
} from "../../syntax/nodes.ts";
import { parseAnnotation } from "../../syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { standsForType } from "./quoted-types.ts";

export interface Spot<Node extends SyntaxNode = SyntaxNode> {
  readonly node: Node;
  readonly parent: Spot | null;
  /** Where it is evaluated. */
  readonly scope: Scope;
  /** It is part of an annotation or a quoted type, which is not evaluated where it stands. */
  readonly isType: boolean;
}

/** Spares parsing every docstring. */
const LONGEST_QUOTED_TYPE = 1000;

export function isAt<Kind extends NodeKind>(
  spot: Spot | null | undefined,
  kind: Kind,
): spot is Spot<Extract<SyntaxNode, { kind: Kind }>> {
  return spot?.node.kind === kind;
}

/** A cursor just after a span still touches it. */
export const touches = (span: Span, offset: number): boolean => span.start <= offset && offset <= span.end;

/** Nothing if the name is read there, not bound. */
export function declarationOf(name: NameNode, scope: Scope): Declaration | undefined {
  return scope.file.declarations[name.declaration];
}

export function topSpots(module: SourceModule): Spot[] {
  const { scope } = fileOf(module);
  return module.tree.statements.map((node) => ({ node, parent: null, scope, isType: false }));
}

export function childSpots(parent: Spot): Spot[] {
  const { node, scope } = parent;
  if (node.kind === NodeKind.String) {
    const quoted = node.valueStart >= 0 && node.value.length <= LONGEST_QUOTED_TYPE ? parseQuoted(node) : null;
    return quoted && standsForType(parent) ? [{ node: quoted, parent, scope, isType: true }] : [];
  }
  const children: Spot[] = [];
  forEachChild(node, (child) => {
    children.push({ node: child, parent, scope: scopeOf(child, parent), isType: isTypeChild(child, parent) });
  });
  const commented = node.kind === NodeKind.Assign ? typeComment(node, scope) : null;
  return commented ? [...children, { node: commented, parent, scope, isType: true }] : children;
}

/** The type in a `# type:` comment, at the place where it is written. */
function typeComment({ typeComment: comment, end }: AssignNode, scope: Scope): Expression | null {
  if (comment === null) return null;
  const { text } = moduleOf(scope);
  return parseAnnotation(comment, text.indexOf(comment, text.indexOf(":", end)));
}

/** The innermost spot at the offset that `accepts` takes. Of two that meet there, the later one is tried first. */
export function findAt<T>(
  module: SourceModule,
  offset: number,
  accepts: (spot: Spot) => T | undefined,
  spots = topSpots(module),
): T | undefined {
  for (const spot of spots.filter(({ node }) => touches(extentOf(node), offset)).reverse()) {
    const found = findAt(module, offset, accepts, childSpots(spot)) ?? accepts(spot);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function forEachSpot(spots: readonly Spot[], visit: (spot: Spot) => void): void {
  for (const spot of spots) {
    visit(spot);
    forEachSpot(childSpots(spot), visit);
  }
}

/** The nearest spot of that kind around this one. */
export function enclosingSpot<Kind extends NodeKind>(
  { parent }: Spot,
  kind: Kind,
): Spot<Extract<SyntaxNode, { kind: Kind }>> | undefined {
  if (parent === null) return undefined;
  return isAt(parent, kind) ? parent : enclosingSpot(parent, kind);
}

/** Like `forEachSpot` for a whole module, but it enters only what overlaps the span. */
export function forEachSpotIn(module: SourceModule, span: Span, visit: (spot: Spot) => void): void {
  const enter = (spot: Spot): void => {
    const { start, end } = extentOf(spot.node);
    if (end < span.start || span.end < start) return;
    visit(spot);
    childSpots(spot).forEach(enter);
  };
  topSpots(module).forEach(enter);
}

/** The definitions of a module, at any depth. It enters no expression. */
export function definitionSpots(spots: readonly Spot[]): Spot<FunctionDefNode | ClassDefNode>[] {
  return spots
    .filter(({ node }) => node.kind >= NodeKind.If && node.kind <= NodeKind.ClassDef)
    .flatMap((spot) => [
      ...(isAt(spot, NodeKind.FunctionDef) || isAt(spot, NodeKind.ClassDef) ? [spot] : []),
      ...definitionSpots(childSpots(spot)),
    ]);
}

/** With the decorators of a definition, which stand before its node. */
export function extentOf(node: SyntaxNode): Span {
  return "decorators" in node && node.decorators.length > 0
    ? { start: node.decorators[0].start - "@".length, end: node.end }
    : node;
}

function scopeOf(child: SyntaxNode, { node, scope }: Spot): Scope {
  switch (node.kind) {
    case NodeKind.FunctionDef:
    case NodeKind.ClassDef:
    case NodeKind.TypeAlias:
      return scopeInDefinition(child, node, scope);
    case NodeKind.Lambda:
    case NodeKind.Comprehension: {
      const isOutside = node.kind === NodeKind.Lambda ? isDefault(child, node) : child === node.clauses[0]?.iterable;
      return isOutside ? scope : (scope.file.expressionScopes.get(node) ?? scope);
    }
    default:
      return scope;
  }
}

function scopeInDefinition(child: SyntaxNode, node: FunctionDefNode | ClassDefNode | TypeAliasNode, outer: Scope) {
  const definition = declarationOf(node.name, outer);
  if (!definition || child.start <= node.name.start) return outer;
  if (child.kind > NodeKind.Invalid) return bodyScope(definition);
  if (node.kind !== NodeKind.FunctionDef) return headerScope(definition);
  if (node.parameters.some(({ name }) => name === child)) return bodyScope(definition);
  return isDefault(child, node) ? outer : headerScope(definition);
}

function isDefault(child: SyntaxNode, { parameters }: Pick<FunctionDefNode, "parameters">): boolean {
  return parameters.some(({ defaultValue }) => defaultValue === child);
}

function isTypeChild(child: SyntaxNode, { node, isType }: Spot): boolean {
  const isBound = ({ bound, defaultValue }: TypeParameterNode) => child === bound || child === defaultValue;
  switch (node.kind) {
    case NodeKind.AnnotatedAssign:
      return child === node.annotation;
    case NodeKind.TypeAlias:
      return child !== node.name;
    case NodeKind.ClassDef:
      return node.typeParameters.some(isBound);
    case NodeKind.FunctionDef:
      return (
        child === node.returns ||
        node.parameters.some(({ annotation }) => annotation === child) ||
        node.typeParameters.some(isBound)
      );
    case NodeKind.Call:
      // What `Annotated` holds besides the type is a value, but its names have no flow either.
      return isType && child.kind !== NodeKind.String && child.kind !== NodeKind.Lambda;
    default:
      return isType;
  }
}
