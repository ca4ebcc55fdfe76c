/** Nodes of the syntax tree together with where they stand: under which node, and in which scope. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import type { Declaration, Scope } from "../../binding/scope.ts";
import { indexItems, parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { fileOf } from "../../inference/program.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import {
  type ClassDefNode,
  type FunctionDefNode,
  type NameNode,
  NodeKind,
  type Span,
  type TypeAliasNode,
} from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";

export interface Spot<Node extends SyntaxNode = SyntaxNode> {
  readonly node: Node;
  readonly parent: Spot | null;
  /** Where it is evaluated. */
  readonly scope: Scope;
  /** It is part of a type expression, so a string in it holds code. */
  readonly isType: boolean;
}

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
  const { node, scope, isType } = parent;
  if (node.kind === NodeKind.String) {
    const quoted = isType && node.valueStart >= 0 ? parseQuoted(node) : null;
    return quoted ? [{ node: quoted, parent, scope, isType }] : [];
  }
  const children: Spot[] = [];
  forEachChild(node, (child) => {
    children.push({ node: child, parent, scope: scopeOf(child, parent), isType: isTypeChild(child, parent) });
  });
  return children;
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

function isTypeChild(child: SyntaxNode, { node, parent, isType }: Spot): boolean {
  switch (node.kind) {
    case NodeKind.AnnotatedAssign:
      return child === node.annotation;
    case NodeKind.TypeAlias:
      return child !== node.name;
    case NodeKind.FunctionDef:
      return child === node.returns || node.parameters.some(({ annotation }) => annotation === child);
    case NodeKind.Call:
      return false;
    default: {
      const subscript = node.kind === NodeKind.Tuple ? parent?.node : node;
      if (!isType || subscript?.kind !== NodeKind.Subscript || child === subscript.value) return isType;
      const form = "name" in subscript.value ? subscript.value.name : "";
      const isFirst = child === subscript.index || child === indexItems(subscript)[0];
      return form !== "Literal" && (form !== "Annotated" || isFirst);
    }
  }
}
