/** What is inferred and not written: the types of variables, parameters and results, and the names of arguments. */

import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { awaited } from "../../datamodel/iteration.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { meaningOfDeclaration } from "../../inference/annotations/meanings.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { assignedType } from "../../inference/flow/stored-types.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { AttributeNode, CallNode, Expression, FunctionDefNode, NameNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { SILENT } from "../../types/findings.ts";
import { printType } from "../../types/print.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, NEVER, TypeKind } from "../../types/type.ts";
import { widen } from "../../types/widen.ts";
import { chosenSignature } from "../names/callees.ts";
import { mentionsIn } from "../names/mentions.ts";
import { classesOfObject } from "../names/receivers.ts";
import type { Spot } from "../names/spots.ts";
import { declarationOf, forEachSpotIn, isAt, touches } from "../names/spots.ts";
import { isDeclaration, targetsOf } from "../names/targets.ts";
import { isWritableIn } from "../names/writable.ts";
import type { View } from "../workspace/view.ts";
import { endOfParameters } from "../writing/proposals.ts";

export const HINT_KINDS = ["variableTypes", "returnTypes", "argumentNames", "parameterTypes"] as const;

export interface InlayHint {
  readonly kind: (typeof HINT_KINDS)[number];
  readonly offset: number;
  readonly label: string;
  /** The label is Python that may be written at that place. */
  readonly isWritable: boolean;
}

const LONGEST_TYPE = 60;

/** In the order of the text. */
export function inlayHints(view: View, span: Span, kinds: readonly InlayHint["kind"][]): InlayHint[] {
  const hints: InlayHint[] = [];
  const { evidence } = view.guessing();
  if (view.module.isStub) return hints;
  forEachSpotIn(view.module, span, (spot) => {
    if (isAt(spot, NodeKind.Call)) {
      if (kinds.includes("argumentNames")) hints.push(...argumentHints(view, spot));
    } else if (isAt(spot, NodeKind.FunctionDef)) {
      if (kinds.includes("returnTypes")) hints.push(...returnHints(view, spot));
      if (kinds.includes("parameterTypes") && evidence) hints.push(...parameterHints(spot, evidence));
    } else if ((isAt(spot, NodeKind.Name) || isAt(spot, NodeKind.Attribute)) && kinds.includes("variableTypes"))
      hints.push(...variableHints(view, spot));
  });
  return hints.filter(({ offset }) => touches(span, offset)).sort((a, b) => a.offset - b.offset);
}

function typeHint(kind: InlayHint["kind"], offset: number, type: Type, scope: Scope | null): InlayHint[] {
  if (isDynamic(type) || type === NEVER) return [];
  const text = printType(type);
  const shown = text.length > LONGEST_TYPE ? `${[...text].slice(0, LONGEST_TYPE).join("")}…` : text;
  const isWritable = scope !== null && shown === text && isWritableIn(text, scope);
  return [{ kind, offset, label: kind === "returnTypes" ? ` -> ${shown}` : `: ${shown}`, isWritable }];
}

const HINTED_SOURCES = [SourceKind.Assign, SourceKind.For, SourceKind.With];
const PLAIN_VALUES = [NodeKind.Number, NodeKind.String, NodeKind.FormattedString, NodeKind.Constant, NodeKind.Lambda];

function variableHints(view: View, spot: Spot<NameNode | AttributeNode>): InlayHint[] {
  const { node, scope } = spot;
  const declaration = scope.file.declarations[node.declaration];
  if (!declaration || !HINTED_SOURCES.includes(declaration.source.kind) || /^_$|^__.+__$/.test(node.name)) return [];
  const { source, binding } = declaration;
  const declarations = binding?.declarations ?? targetsOf(view, mentionsIn(spot)[0]).filter(isDeclaration);
  if (declarations.some((one) => annotationNode(one) !== null)) return [];
  const isWhole = source.kind === SourceKind.Assign && source.node.targets.includes(node);
  const type = widen(view.evaluate(node, spot, (context) => assignedType(declaration, context)));
  if (isWhole && isEvident(view, source.node.value, type, spot)) return [];
  if (binding && scope.kind === ScopeKind.Module && isTypeDefinition(declaration)) return [];
  // An annotation in a class body would make a field, or unmake an enum's member.
  const mayAnnotate =
    isWhole && source.node.targets.length === 1 && scope.kind !== ScopeKind.Class && declarations.length === 1;
  return typeHint("variableTypes", node.end, type, mayAnnotate ? scope : null);
}

function isTypeDefinition(declaration: Declaration): boolean {
  const { is } = meaningOfDeclaration(declaration);
  return is !== "variable" && is !== "type";
}

/** A literal, or a call of the very class. */
function isEvident(view: View, value: Expression, type: Type, spot: Spot): boolean {
  if (PLAIN_VALUES.includes(value.kind)) return true;
  if (value.kind !== NodeKind.Call || type.kind !== TypeKind.Instance || type.args.length > 0) return false;
  return classesOfObject(view.typeOf(value.callee, spot)).includes(type.cls);
}

/** They are not written in place, as one may need an import. A code action writes them. */
function parameterHints({ node, scope }: Spot<FunctionDefNode>, evidence: Evidence): InlayHint[] {
  const declaration = declarationOf(node.name, scope);
  return node.parameters.flatMap((parameter) => {
    const type = declaration && evidence.parameter(declaration, parameter);
    return type ? typeHint("parameterTypes", parameter.name.end, type, null) : [];
  });
}

function returnHints({ module }: View, { node, scope }: Spot<FunctionDefNode>): InlayHint[] {
  const declaration = declarationOf(node.name, scope);
  if (!declaration || node.returns || node.name.name === "__init__" || hasTrivialBody(node)) return [];
  const end = endOfParameters(node, module.text);
  const { returnType } = functionOf(declaration).signature();
  const isCoroutine = node.isAsync && returnType.kind === TypeKind.Instance && returnType.args.length === 3;
  const type = isCoroutine ? awaited(returnType, SILENT) : returnType;
  return end === undefined ? [] : typeHint("returnTypes", end, widen(type), scope);
}

function argumentHints(view: View, call: Spot<CallNode>): InlayHint[] {
  const { args } = call.node;
  const signature = args[0]?.kind === ArgumentKind.Positional ? chosenSignature(view, call) : undefined;
  const hints: InlayHint[] = [];
  for (const [index, { kind, value, start }] of args.entries()) {
    const parameter = signature?.parameters[index];
    if (kind !== ArgumentKind.Positional || !parameter || parameter.kind > ParameterKind.Standard) break;
    // The name of a positional-only parameter is no part of the interface.
    const isSaid = "name" in value && value.name === parameter.name;
    if (parameter.kind === ParameterKind.Standard && !isSaid)
      hints.push({ kind: "argumentNames", offset: start, label: `${parameter.name}=`, isWritable: false });
  }
  return hints;
}
