/** From the keyword of an argument to the parameters or fields that take it. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { takesKeyword } from "../../syntax/nodes.ts";
import type { View } from "../workspace/view.ts";
import type { Keyword } from "./callees.ts";
import {
  classDefinedAt,
  classKeywords,
  keywordDeclaration,
  keywordsAlong,
  keywordsOf,
  signaturesOfValue,
} from "./callees.ts";
import type { Mention } from "./mentions.ts";
import { calleeMention } from "./mentions.ts";
import { classesOfObject } from "./receivers.ts";
import type { Spot } from "./spots.ts";
import { declarationOf } from "./spots.ts";
import { standardNameOf } from "./standard-names.ts";
import type { Referent } from "./targets.ts";
import { attributeTargets, isDeclaration, targetsOf } from "./targets.ts";

const CONSTRUCTORS = ["__new__", "__init__"];
const REPLACERS = ["dataclasses.replace", "copy.replace"];

export function keywordsNamed(view: View, mention: Mention): Keyword[] {
  const isNamed = ({ parameter }: Keyword) => parameter.name === mention.name;
  if (mention.is === "call-keyword") return keywordsOfCall(view, mention.spot).filter(isNamed);
  const cls = mention.is === "class-keyword" ? classDefinedAt(mention.spot) : undefined;
  return cls ? classKeywords(cls).filter(isNamed) : [];
}

function keywordsOfCall(view: View, call: Spot<CallNode>): Keyword[] {
  const { callee, args } = call.node;
  const isPartial = args.length > 0 && standardNameOf(callee, call.scope) === "functools.partial";
  const called = view.typeOf(isPartial ? args[0].value : callee, call);
  // Both hooks get every keyword, and either may hand it on to a base.
  const ofHooks = classesOfObject(called).flatMap(({ mro }) =>
    CONSTRUCTORS.flatMap((hook) => keywordsAlong(mro, hook, 1)),
  );
  return [...signaturesOfValue(called).flatMap((signature) => keywordsOf(signature)), ...ofHooks];
}

export function keywordTargets(view: View, mention: Mention): Referent[] {
  const declared = keywordsNamed(view, mention).flatMap((keyword) => keywordDeclaration(keyword) ?? []);
  if (declared.length > 0 || mention.is !== "call-keyword") return [...new Set(declared)];
  const { spot, name } = mention;
  const { callee, args } = spot.node;
  if (REPLACERS.includes(standardNameOf(callee, spot.scope)))
    return attributeTargets(view.typeOf(args[0].value, spot), name);
  // A decorator hides the parameters of the function that it wraps, and most hand their arguments on.
  const named = calleeMention(spot);
  return (named ? targetsOf(view, named) : [])
    .filter(isDeclaration)
    .flatMap((one) => keywordParameter(one, name) ?? []);
}

/** The parameter of a function that can be given under this name. */
export function keywordParameter(definition: Declaration, name: string): Declaration | undefined {
  const { source } = definition;
  const parameters = source.kind === SourceKind.Function ? source.node.parameters : [];
  const parameter = parameters.find((one) => one.name.name === name && takesKeyword(one));
  return parameter && declarationOf(parameter.name, bodyScope(definition));
}
