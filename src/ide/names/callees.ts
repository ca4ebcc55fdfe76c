/** What a call or a class statement hands its arguments to. */

import { bodyScope } from "../../binding/bind.ts";
import type { Declaration } from "../../binding/scope.ts";
import { applySignature } from "../../calls/apply.ts";
import { matchArguments } from "../../calls/match.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { argumentsOf } from "../../inference/expressions/call-expressions.ts";
import {
  ArgumentKind,
  type ArgumentNode,
  type CallNode,
  type ClassDefNode,
  ParameterKind,
  takesKeyword,
} from "../../syntax/nodes.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { type CallableType, isFunction, type Parameter, signaturesOf } from "../../types/type.ts";
import type { View } from "../workspace/view.ts";
import { casesOf, inheritedDeclarations } from "./receivers.ts";
import { declarationOf, type Spot } from "./spots.ts";

/** A parameter that can be given by name. */
export interface Keyword {
  readonly parameter: Parameter;
  readonly signature: CallableType;
}

export function signaturesCalled(view: View, call: Spot<CallNode>): CallableType[] {
  return signaturesOfValue(view.typeOf(call.node.callee, call));
}

export function signaturesOfValue(value: Type): CallableType[] {
  return casesOf(value).flatMap((callee) => {
    const callable = asCallable(callee);
    return callable && isFunction(callable) ? signaturesOf(callable) : [];
  });
}

/** The first signature that takes these arguments, or else the first that would with some more; -1 if none. */
export function fittingSignature(
  view: View,
  call: Spot<CallNode>,
  signatures: readonly CallableType[],
  given: readonly ArgumentNode[],
): number {
  const { node } = call;
  const args = view.evaluate(node, call, (context) => argumentsOf(given, context));
  const failures = signatures.map((one) => applySignature(one, matchArguments(one, args, node), node, null).failures);
  const complete = failures.findIndex((list) => list.length === 0);
  return complete >= 0
    ? complete
    : failures.findIndex((list) => list.every(({ kind }) => kind === "missing-arguments"));
}

/** The one signature that a finished call reaches. Nothing if no overload takes it. */
export function chosenSignature(view: View, call: Spot<CallNode>): CallableType | undefined {
  const signatures = signaturesCalled(view, call);
  return signatures[signatures.length > 1 ? fittingSignature(view, call, signatures, call.node.args) : 0];
}

export function keywordsOf(signature: CallableType, skipped = 0): Keyword[] {
  return signature.parameters
    .filter(
      ({ kind }, index) => kind === ParameterKind.KeywordOnly || (kind === ParameterKind.Standard && index >= skipped),
    )
    .map((parameter) => ({ parameter, signature }));
}

/** Where the parameter is written, or the field from which a class builder made it. */
export function keywordDeclaration({ parameter, signature: { definition } }: Keyword): Declaration | undefined {
  if (definition?.declaration) {
    const scope = bodyScope(definition.declaration);
    const written = definition.node?.parameters.find(({ name }) => name.name === parameter.name);
    return written && declarationOf(written.name, scope);
  }
  const fields = definition?.owner?.mro.flatMap(({ cls }) => cls.source.fields(cls));
  const field = fields?.find(({ parameterName }) => parameterName === parameter.name);
  if (field || !definition?.owner?.model) return field?.declaration ?? undefined;
  return inheritedDeclarations(definition.owner, parameter.name).at(0);
}

export function classDefinedAt({ node, scope }: Spot<ClassDefNode>): ClassInfo | undefined {
  const declaration = declarationOf(node.name, scope);
  return declaration && classOfDeclaration(declaration);
}

/** The metaclass's hooks that get a class statement's keywords, with how many arguments each gets before them. */
const METACLASS_HOOKS = [
  ["__prepare__", 3],
  ["__new__", 4],
  ["__init__", 4],
] as const;

/** The keywords that the statement which defines `cls` may be given, in the order in which CPython offers them. */
export function classKeywords(cls: ClassInfo): Keyword[] {
  const metaclasses = cls.header.metaclass?.cls.mro ?? [];
  const [prepare, allocate, initialise] = METACLASS_HOOKS.map(([name, skipped]) =>
    keywordsAlong(metaclasses, name, skipped),
  );
  return [...prepare, ...allocate, ...keywordsAlong(cls.mro.slice(1), "__init_subclass__", 1), ...initialise];
}

/** A hook can pass keywords on to the next in the MRO only if it has `**kwargs`. */
export function keywordsAlong(mro: readonly { readonly cls: ClassInfo }[], hook: string, skipped: number): Keyword[] {
  const keywords: Keyword[] = [];
  for (const { cls } of mro) {
    const type = cls.ownMember(hook)?.type();
    if (!type || !isFunction(type)) continue;
    const signatures = signaturesOf(type);
    keywords.push(...signatures.flatMap((signature) => keywordsOf(signature, skipped)));
    if (!signatures.some(({ parameters }) => parameters.at(-1)?.kind === ParameterKind.VarKeyword)) break;
  }
  return keywords;
}

/** The metaclass's `__call__`, `__new__` and `__init__`, as far as the class has its own. */
export function constructorHooks(cls: ClassInfo): Member[] {
  const { metaclass } = cls.header;
  return [
    metaclass && findInClass(metaclass.cls, "__call__"),
    findInClass(cls, "__new__"),
    findInClass(cls, "__init__"),
  ]
    .flatMap((member) => member ?? [])
    .filter(({ owner }) => owner.knownAs !== "object" && owner.knownAs !== "type");
}

/** The index of the parameter that takes `current`, or the next argument. */
export function parameterTaking(
  { parameters }: CallableType,
  before: readonly ArgumentNode[],
  current: ArgumentNode | undefined,
): number | null {
  const ofKind = (kind: ParameterKind) => parameters.findIndex((one) => one.kind === kind);
  const position = before.filter(({ kind }) => kind === ArgumentKind.Positional).length;
  let choices: number[];
  if (current?.kind === ArgumentKind.Keyword || current?.kind === ArgumentKind.DoubleStar) {
    const named = parameters.findIndex(({ kind, name }) => takesKeyword({ kind }) && name === current.name);
    choices = [named, ofKind(ParameterKind.VarKeyword)];
  } else if (before.some(({ kind }) => kind === ArgumentKind.Keyword)) {
    const isGiven = (name: string) => before.some((argument) => argument.name === name);
    const open = parameters.findIndex(
      ({ kind, name }, index) =>
        !isGiven(name) && (kind === ParameterKind.KeywordOnly || (takesKeyword({ kind }) && index >= position)),
    );
    choices = [open, ofKind(ParameterKind.VarKeyword)];
  } else {
    const isPositional = parameters[position]?.kind <= ParameterKind.Standard;
    choices = [isPositional ? position : ofKind(ParameterKind.VarPositional), ofKind(ParameterKind.KeywordOnly)];
  }
  return choices.find((index) => index >= 0) ?? null;
}
