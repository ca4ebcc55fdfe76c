/** Where "go to definition" and its relatives lead. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { functionOf, overloadsOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { TypeKind } from "../../types/type.ts";
import { explanationOf } from "../descriptions/explanations.ts";
import { chosenSignature, constructorHooks } from "../names/callees.ts";
import { callOf, type Mention, mentionAt } from "../names/mentions.ts";
import { casesOf, classesOfInstance, classesOfObject } from "../names/receivers.ts";
import { isDeclaration, placeOfTarget, type Referent, targetsOf } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";

/** As `declarationsAt`, except that a call leads to the code that it runs. */
export function definitionsAt(view: View, offset: number): Place[] {
  const mention = mentionAt(view.module, offset);
  if (!mention) return [];
  const hooks = hooksRun(view, mention);
  return placesOf(hooks.length > 0 ? hooks : withoutOverloads(view, mention, defining(targetsOf(view, mention))));
}

/** Overloads give way to their implementation. In a stub, which has none, they give way to the one that is called. */
function withoutOverloads(view: View, mention: Mention, targets: readonly Referent[]): readonly Referent[] {
  const implemented = targets.filter((target) => !isDeclaration(target) || !isOverload(target));
  if (implemented.length > 0) return implemented;
  const call = callOf(mention);
  const chosen = call && chosenSignature(view, call)?.definition?.declaration;
  return chosen ? [chosen] : targets;
}

function isOverload(declaration: Declaration): boolean {
  return declaration.source.kind === SourceKind.Function && overloadsOf(declaration).includes(functionOf(declaration));
}

export function declarationsAt(view: View, offset: number): Place[] {
  const mention = mentionAt(view.module, offset);
  return mention ? placesOf(defining(targetsOf(view, mention))) : [];
}

export function typeDefinitionsAt(view: View, offset: number): Place[] {
  const mention = mentionAt(view.module, offset);
  if (mention?.is !== "name" && mention?.is !== "attribute") return [];
  const type = view.typeOf(mention.spot.node, mention.spot);
  const classes = [...classesOfInstance(type), ...classesOfObject(type)];
  const modules = casesOf(type).flatMap((one) => (one.kind === TypeKind.Module ? one.module : []));
  return placesOf([...classes.flatMap(({ declaration }) => declaration ?? []), ...modules]);
}

/** A hook may keep the next from running, as a `__new__` does that returns no instance of the class. */
function hooksRun(view: View, mention: Mention): Declaration[] {
  const declared = hooksDeclared(view, mention);
  const explanation = declared.length > 1 ? explanationOf(view, mention) : undefined;
  if (!explanation || explanation.raises || explanation.steps.some(({ isFollowed }) => !isFollowed)) return declared;
  const reached = declared.filter((hook) => {
    const { module, start } = placeOfTarget(hook);
    return explanation.steps.some(({ place }) => place?.module === module && place.start === start);
  });
  return reached.length > 0 ? reached : declared;
}

/** Those of the standard library are left out: its stubs show nothing that runs. */
function hooksDeclared(view: View, mention: Mention): Declaration[] {
  const call = callOf(mention);
  const classes = call ? classesOfObject(view.typeOf(call.node.callee, call)) : [];
  return classes
    .flatMap(constructorHooks)
    .filter(({ owner }) => owner.module.origin !== Origin.Typeshed)
    .flatMap(({ declarations }) => declarations.at(-1) ?? []);
}

/** `x += 1` and `del x` bind a name, but define nothing. */
function defining(targets: readonly Referent[]): Referent[] {
  return targets.filter(
    (one) => !isDeclaration(one) || (one.source.kind !== SourceKind.Augmented && one.source.kind !== SourceKind.Delete),
  );
}

/** A compiled module and a namespace package have no text to go to. */
function placesOf(targets: readonly Referent[]): Place[] {
  return [...new Set(targets)]
    .map(placeOfTarget)
    .filter(({ module }) => !module.isOpaque && /\.pyi?$/.test(module.path));
}
