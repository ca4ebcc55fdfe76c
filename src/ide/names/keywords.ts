/** From the keyword of an argument to the parameters or fields that take it. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression, FunctionDefNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind, takesKeyword } from "../../syntax/nodes.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import type { View } from "../workspace/view.ts";
import type { Keyword } from "./callees.ts";
import {
  classDefinedAt,
  classKeywords,
  constructorHooks,
  keywordDeclaration,
  keywordsAlong,
  keywordsOf,
  signaturesOfValue,
} from "./callees.ts";
import type { Mention } from "./mentions.ts";
import { calleeMention } from "./mentions.ts";
import { casesOf, classesOfInstance, classesOfObject, inheritedDeclarations } from "./receivers.ts";
import type { Spot } from "./spots.ts";
import { declarationOf, forEachSpotIn, isAt } from "./spots.ts";
import { standardNameOf } from "./standard-names.ts";
import type { Referent } from "./targets.ts";
import { attributeTargets, isDeclaration, targetsOf } from "./targets.ts";

const CONSTRUCTORS = ["__new__", "__init__"];
const REPLACERS = ["dataclasses.replace", "copy.replace"];
const REPLACING_METHODS = ["_replace", "__replace__"];
const PARTIALS = ["functools.partial", "functools.partialmethod"];

/** Where a keyword ends up. */
export interface Takers {
  readonly declarations: readonly Declaration[];
  /** It may also become the key of a dict, or reach a function that is not known. */
  readonly isOpen: boolean;
}

const OPEN: Takers = { declarations: [], isOpen: true };

const merged = (all: readonly Takers[]): Takers => ({
  declarations: [...new Set(all.flatMap(({ declarations }) => declarations))],
  isOpen: all.some(({ isOpen }) => isOpen),
});

export function keywordsNamed(view: View, mention: Mention): Keyword[] {
  const isNamed = ({ parameter }: Keyword) => parameter.name === mention.name;
  if (mention.is === "call-keyword") {
    const { spot } = mention;
    const values = [spot.node.callee, ...handedFunction(view, spot)];
    return values.flatMap((value) => keywordsOfValue(view.typeOf(value, spot))).filter(isNamed);
  }
  const cls = mention.is === "class-keyword" ? classDefinedAt(mention.spot) : undefined;
  return cls ? classKeywords(cls).filter(isNamed) : [];
}

function keywordsOfValue(called: Type): Keyword[] {
  // Both hooks get every keyword, and either may hand it on to a base.
  const ofHooks = classesOfObject(called).flatMap(({ mro }) =>
    CONSTRUCTORS.flatMap((hook) => keywordsAlong(mro, hook, 1)),
  );
  return [...signaturesOfValue(called).flatMap((signature) => keywordsOf(signature)), ...ofHooks];
}

/** The `f` of `partial(f, ...)`, and of a callee that declares `**kwargs: P.kwargs`. */
function handedFunction(view: View, call: Spot<CallNode>): Expression[] {
  const { callee, args } = call.node;
  const values = args.filter(({ kind }) => kind === ArgumentKind.Positional).map(({ value }) => value);
  if (PARTIALS.includes(standardNameOf(callee, call.scope))) return values.slice(0, 1);
  const handsOn = signaturesOfValue(view.typeOf(callee, call)).some(({ definition }) => {
    const annotation = restOf(definition?.node)?.annotation;
    return annotation?.kind === NodeKind.Attribute && annotation.name === "kwargs";
  });
  return handsOn ? values.filter((value) => signaturesOfValue(view.typeOf(value, call)).length > 0).slice(0, 1) : [];
}

const restOf = (node: FunctionDefNode | null | undefined) =>
  node?.parameters.find(({ kind }) => kind === ParameterKind.VarKeyword);

export function keywordTargets(view: View, mention: Mention): Referent[] {
  if (mention.is === "call-keyword") return [...takersOf(view, mention.spot, mention.name).declarations];
  return [...new Set(keywordsNamed(view, mention).flatMap((keyword) => keywordDeclaration(keyword) ?? []))];
}

/** Of a keyword that the call has, or that its `**` may bring. */
export function takersOf(view: View, call: Spot<CallNode>, name: string, visited = new Set<Declaration>()): Takers {
  const { callee, args } = call.node;
  const isMethod = callee.kind === NodeKind.Attribute && REPLACING_METHODS.includes(callee.name);
  const copied = isMethod ? callee.value : REPLACERS.includes(standardNameOf(callee, call.scope)) && args[0]?.value;
  const fields = copied ? attributeTargets(view.typeOf(copied, call), name).filter(isDeclaration) : [];
  if (fields.length > 0) return { declarations: fields, isOpen: false };

  const ofValue = (value: Expression) =>
    merged(casesOf(view.typeOf(value, call)).map((type) => takersOfValue(view, type, name, visited)));
  const own = ofValue(callee);
  if (own.declarations.length > 0) return own;
  const [handed] = handedFunction(view, call);
  if (handed) return ofValue(handed);
  // A decorator hides the parameters of the function that it wraps, and most hand their arguments on.
  const named = calleeMention(call);
  const wrapped = (named ? targetsOf(view, named) : []).filter(isDeclaration);
  const hidden = merged(wrapped.map((one) => takersOfFunction(view, one, name, visited)));
  return hidden.declarations.length > 0 ? hidden : own;
}

function takersOfValue(view: View, called: Type, name: string, visited: Set<Declaration>): Takers {
  const keywords = keywordsOfValue(called).filter(({ parameter }) => parameter.name === name);
  const declarations = keywords.flatMap((keyword) => keywordDeclaration(keyword) ?? []);
  // Any function may stand for a protocol's `__call__`.
  const isOpen = classesOfInstance(called).some((cls) => cls.is(ClassFlag.Protocol));
  if (declarations.length > 0) return { declarations, isOpen };
  const [cls] = classesOfObject(called);
  const fields = cls?.model ? inheritedDeclarations(cls, name) : [];
  if (fields.length > 0) return { declarations: fields.slice(0, 1), isOpen: false };
  const definitions = cls
    ? constructorHooks(cls).flatMap((hook) => hook.declarations)
    : signaturesOfValue(called).map(({ definition }) => definition?.declaration);
  if (definitions.length === 0) return OPEN;
  return merged(definitions.map((one) => (one ? takersOfFunction(view, one, name, visited) : OPEN)));
}

/** Follows the function's `**kwargs` into the calls that it is spread in. */
function takersOfFunction(view: View, definition: Declaration, name: string, visited: Set<Declaration>): Takers {
  const { source, scope } = definition;
  const parameter = keywordParameter(definition, name);
  if (parameter) return { declarations: [parameter], isOpen: false };
  const rest = source.kind === SourceKind.Function ? restOf(source.node) : undefined;
  const module = moduleOf(scope);
  if (source.kind !== SourceKind.Function || !rest || module.origin !== Origin.Project || module.isStub) return OPEN;
  if (visited.has(definition)) return merged([]);
  visited.add(definition);
  const found: Takers[] = [];
  const binding = declarationOf(rest.name, bodyScope(definition))?.binding;
  forEachSpotIn(module, source.node.body, ({ node, parent, scope }) => {
    if (node.kind !== NodeKind.Name || node === rest.name || scope.lookUp(node.name) !== binding) return;
    const isSpread =
      isAt(parent, NodeKind.Call) &&
      parent.node.args.some(({ kind, value }) => kind === ArgumentKind.DoubleStar && value === node);
    found.push(isSpread ? takersOf(view.of(module), parent, name, visited) : OPEN);
  });
  return merged(found);
}

/** The parameter of a function that can be given under this name. */
export function keywordParameter(definition: Declaration, name: string): Declaration | undefined {
  const { source } = definition;
  const parameters = source.kind === SourceKind.Function ? source.node.parameters : [];
  const parameter = parameters.find((one) => one.name.name === name && takesKeyword(one));
  return parameter && declarationOf(parameter.name, bodyScope(definition));
}
