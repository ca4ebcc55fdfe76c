/** Where "go to definition" and its relatives lead. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { functionOf, overloadsOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Type } from "../../types/type.ts";
import { isFunction, signaturesOf, TypeKind } from "../../types/type.ts";
import { explanationOf } from "../descriptions/explanations.ts";
import { typeOfMention } from "../descriptions/hover.ts";
import { chosenSignature, constructorHooks } from "../names/callees.ts";
import { nameAt } from "../names/links.ts";
import { callOf, type Mention } from "../names/mentions.ts";
import { casesOf, classesOfInstance, classesOfObject } from "../names/receivers.ts";
import { sourceTargets } from "../names/stub-sources.ts";
import { isDeclaration, placeOfTarget, type Referent, targetsOf } from "../names/targets.ts";
import { isProvided } from "../workspace/cells.ts";
import type { View } from "../workspace/view.ts";
import { isPythonPath } from "../workspace/workspace.ts";

export function definitionsAt(original: View, offset: number): Place[] {
  const view = original.guessing();
  const mention = nameAt(view, offset);
  return mention ? placesOf(definedTargets(view, mention)) : [];
}

/** A call of a class leads to the code that it runs, and a stub to its source. */
export function definedTargets(view: View, mention: Mention): readonly Referent[] {
  const hooks = hooksRun(view, mention);
  return inSource(view, hooks.length > 0 ? hooks : declaredTargets(view, mention));
}

export function declaredTargets(view: View, mention: Mention): readonly Referent[] {
  return withoutOverloads(view, mention, defining(targetsOf(view, mention)));
}

export function sourcePlacesAt(view: View, mention: Mention): Place[] {
  return placesOf(inSource(view, declaredTargets(view, mention)));
}

function inSource(view: View, targets: readonly Referent[]): Referent[] {
  return targets.flatMap((target) => {
    const found = defining(sourceTargets(view, target)).filter((one) => !isDeclaration(one) || !isOverload(one));
    return found.length > 0 ? found : target;
  });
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
  const mention = nameAt(view, offset);
  return mention ? placesOf(defining(targetsOf(view, mention))) : [];
}

export function typeDefinitionsAt(original: View, offset: number): Place[] {
  const view = original.guessing();
  const mention = nameAt(view, offset);
  if (!mention) return [];
  const type = typeOfMention(view, mention, targetsOf(view, mention));
  return placesOf(
    inSource(
      view,
      casesOf(type).flatMap((one) => definitionsOfType(view, mention, one)),
    ),
  );
}

function definitionsOfType(view: View, mention: Mention, type: Type): readonly Referent[] {
  if (type.kind === TypeKind.Module) return [type.module];
  // A function is its own type, and so are the special forms and type variables.
  if (isFunction(type))
    return (
      signaturesOf(type)[0].definition?.declaration?.binding?.declarations.slice(-1) ?? declaredTargets(view, mention)
    );
  if (type.kind === TypeKind.Instance && (type.payload?.is === "specialForm" || type.payload?.is === "typeVar"))
    return declaredTargets(view, mention);
  return [...classesOfInstance(type), ...classesOfObject(type)].flatMap(({ declaration }) => declaration ?? []);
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
    .filter(
      (place) =>
        !isProvided(place) && !place.module.isOpaque && (place.module.text !== "" || isPythonPath(place.module.path)),
    );
}
