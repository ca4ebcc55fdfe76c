/** Generic classes and aliases that stand in a type without their arguments, which are then `Any`. */

import { headerScope } from "../../binding/bind.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import {
  deferredMeaningOf,
  isExplicitAlias,
  type Meaning,
  meaningOfDeclaration,
} from "../../inference/annotations/meanings.ts";
import { indexItems, parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { annotationNode } from "../../inference/declarations.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import { ArgumentKind, type ClassDefNode, type Expression, NodeKind, type Span } from "../../syntax/nodes.ts";
import type { TypeVarType } from "../../types/type.ts";
import type { Reporter } from "../reporter.ts";
import { isInAnnotatedCode } from "./annotations.ts";

const needsArgument = ({ definition }: TypeVarType): boolean => definition.defaultType() === null;

function isGeneric(meaning: Meaning): boolean {
  if (meaning.is === "special") return meaning.name === "Callable";
  if (meaning.is === "alias") return meaning.definition.typeParameters().some(needsArgument);
  if (meaning.is !== "class" || meaning.cls.module.origin === Origin.UntypedLibrary) return false;
  return meaning.cls.typeParameters.some(needsArgument);
}

/** The arguments of a subscript that are types. */
function typeArguments(head: Meaning, items: readonly Expression[]): readonly Expression[] {
  if (head.is === "special" && head.name === "Literal") return [];
  if (head.is === "special" && head.name === "Annotated") return items.slice(0, 1);
  return head.is === "special" || head.is === "class" || head.is === "alias" ? items : [];
}

/** `at` is where to report, inside text whose positions are not those of the file. */
export function checkGenerics(node: Expression | null, scope: Scope, reporter: Reporter, at?: Span): void {
  const visit = (inner: Expression | null) => checkGenerics(inner, scope, reporter, at);
  switch (node?.kind) {
    case NodeKind.Name:
    case NodeKind.Attribute:
      if (isGeneric(deferredMeaningOf(node, scope))) {
        reporter.report("bare-generic", at ?? node, `\`${node.name}\` is generic, and lacks its type arguments`, {
          help: "give them in brackets, as `Any` if nothing narrower holds",
        });
      }
      break;
    case NodeKind.String:
      checkGenerics(parseQuoted(node), scope, reporter, at ?? (node.valueStart < 0 ? node : undefined));
      break;
    case NodeKind.Subscript:
      typeArguments(deferredMeaningOf(node.value, scope), indexItems(node)).forEach(visit);
      break;
    case NodeKind.List:
    case NodeKind.Tuple:
      node.items.forEach(visit);
      break;
    case NodeKind.Starred:
      visit(node.value);
      break;
    case NodeKind.Binary:
      visit(node.left);
      visit(node.right);
  }
}

export function checkSignatureGenerics({ node, declaration }: FunctionDefinition, reporter: Reporter): void {
  for (const annotation of [...node.parameters.map((one) => one.annotation), node.returns])
    checkGenerics(annotation, headerScope(declaration), reporter);
}

export function checkBaseGenerics({ args }: ClassDefNode, declaration: Declaration, reporter: Reporter): void {
  if (!isInAnnotatedCode(declaration.scope)) return;
  for (const { kind, value } of args)
    if (kind === ArgumentKind.Positional && value.kind !== NodeKind.String)
      checkGenerics(value, headerScope(declaration), reporter);
}

/** The annotation of a variable, or the value of an alias. An alias of a bare name is just another name for it. */
export function checkVariableGenerics(declaration: Declaration, reporter: Reporter): void {
  const { source, scope, target } = declaration;
  if (!isInAnnotatedCode(scope)) return;
  const annotation = annotationNode(declaration);
  if (source.kind === SourceKind.TypeAlias) checkGenerics(source.node.value, headerScope(declaration), reporter);
  else if (annotation !== null && !isExplicitAlias(declaration))
    checkGenerics(annotation, scope, reporter, source.kind === SourceKind.Assign ? target : undefined);
  else if (source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated) {
    const { value } = source.node;
    const isCompound = value?.kind === NodeKind.Subscript || value?.kind === NodeKind.Binary;
    const isType = isCompound || (value?.kind === NodeKind.String && annotation !== null);
    if (isType && declaration.binding && meaningOfDeclaration(declaration).is === "alias")
      checkGenerics(value, scope, reporter);
  }
}
