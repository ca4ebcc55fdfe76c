/** Evaluates, for their findings, the annotations, defaults, decorators and bases of definitions. */

import { headerScope } from "../../binding/bind.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { isAssignable } from "../../relations/assignable.ts";
import {
  type AnnotatedAssignNode,
  ArgumentKind,
  type ClassDefNode,
  NodeKind,
  ParameterKind,
} from "../../syntax/nodes.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import { erase, freeVariables } from "../../types/substitute.ts";
import { aliasOf } from "../annotations/aliases.ts";
import { isExplicitAlias } from "../annotations/meanings.ts";
import { checkMetadata } from "../annotations/metadata.ts";
import {
  ANY_QUALIFIER,
  annotationOf,
  defersAnnotations,
  ITEM_QUALIFIERS,
  typeOf,
} from "../annotations/type-expressions.ts";
import { checkVariableParts, partsOfParameter } from "../annotations/type-variables.ts";
import { baseScope, isWrittenAsType, specialBase } from "../classes/class-bases.ts";
import { extraItemOf } from "../classes/class-fields.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { checkWithLibraries } from "../classes/libraries.ts";
import type { Context } from "../context.ts";
import { variableScope } from "../declarations.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { execute } from "../flow/assignments.ts";
import { decorateFunction } from "./decorators.ts";
import { functionOf } from "./functions.ts";
import { isImplicitlyOptional } from "./parameters.ts";

function checkTypeParameters(definition: Declaration, { findings }: Context): void {
  const header = headerScope(definition);
  if (header === definition.scope || findings === null) return;
  for (const binding of header.bindings.values())
    checkVariableParts(partsOfParameter(binding.declarations[0]), header, findings);
}

export function checkAliasStatement(declaration: Declaration, context: Context): void {
  checkTypeParameters(declaration, context);
  if (!context.findings) return;
  const alias = aliasOf(declaration);
  alias.check(context.findings);
  checkMetadata(alias.node, context.within(alias.scope), true);
}

function allowedQualifiers(scope: Scope, isName: boolean): number {
  if (!isName || scope.kind !== ScopeKind.Class || !scope.declaration) return MemberFlag.Final;
  const cls = classOfDeclaration(scope.declaration);
  if (cls.is(ClassFlag.UnknownBase)) return ANY_QUALIFIER;
  if (cls.is(ClassFlag.TypedDict)) return ITEM_QUALIFIERS;
  if (cls.is(ClassFlag.NamedTuple)) return 0;
  return MemberFlag.ClassVar | MemberFlag.Final | MemberFlag.InitVar;
}

export function checkAnnotated(node: AnnotatedAssignNode, context: Context): void {
  const { scope, findings } = context;
  const declaration = "declaration" in node.target ? scope.file.declarations[node.target.declaration] : undefined;
  if (declaration && isExplicitAlias(declaration)) {
    if (findings) aliasOf(declaration).check(findings);
    checkMetadata(node.value, context, false);
    return;
  }
  checkMetadata(node.annotation, context, variableScope(scope, null).options.isDeferred);
  annotationOf(
    node.annotation,
    variableScope(scope, findings),
    allowedQualifiers(scope, node.target.kind === NodeKind.Name),
  );
  execute({ kind: SourceKind.Annotated, node, detail: null }, context);
}

export function checkFunctionHeader(declaration: Declaration, context: Context): void {
  const definition = functionOf(declaration);
  const { node } = definition;
  checkTypeParameters(declaration, context);
  if (context.findings) definition.checkHeader(context.findings);
  definition.type();
  if (node.decorators.length > 0) decorateFunction(definition, context);
  if (context.findings && !context.scope.file.isStub) {
    const inHeader = context.within(headerScope(declaration));
    for (const { annotation } of node.parameters) checkMetadata(annotation, inHeader, defersAnnotations(context.scope));
    checkMetadata(node.returns, inHeader, defersAnnotations(context.scope));
    checkWithLibraries(definition, context);
  }
  for (const parameter of node.parameters) {
    const { defaultValue, annotation, kind } = parameter;
    if (!defaultValue) continue;
    // `...` stands for a default that is left out, as the body is.
    const isElided = defaultValue.kind === NodeKind.Constant && defaultValue.value === "...";
    if (isElided && (context.scope.file.isStub || hasTrivialBody(node))) continue;
    const value = operandOf(defaultValue, context);
    if (!annotation || kind === ParameterKind.VarPositional || isImplicitlyOptional(parameter)) continue;
    const declared = definition.parameterType(parameter);
    // A default may be what solves the function's type variables.
    const expected = erase(declared, freeVariables(declared));
    const actual = value.typeFor(expected);
    if (!isAssignable(actual, expected))
      context.report({
        kind: "mismatch",
        at: defaultValue,
        role: "default",
        name: parameter.name.name,
        actual,
        expected: declared,
      });
  }
}

export function checkClassHeader(declaration: Declaration, node: ClassDefNode, context: Context): void {
  const cls = classOfDeclaration(declaration);
  checkTypeParameters(declaration, context);
  for (const decorator of node.decorators) infer(decorator, context);
  const scope = baseScope(cls, declaration, context.findings);
  const inHeader = context.within(scope.scope);
  for (const { kind, name, value } of node.args) {
    if (name === "extra_items" && cls.is(ClassFlag.TypedDict)) extraItemOf(node, scope);
    else if (kind !== ArgumentKind.Positional || !isWrittenAsType(value, scope)) infer(value, inHeader);
    else if (!specialBase(value, declaration)) typeOf(value, scope);
  }
}
