/** What there is to say about the name at a position. */

import { SourceKind } from "../../binding/scope.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import type { ModuleExplanation } from "../../explain/explanation.ts";
import { declarationType, moduleType } from "../../inference/declarations.ts";
import type { Span } from "../../syntax/nodes.ts";
import { SILENT } from "../../types/findings.ts";
import { isFunction, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import type { Keyword } from "../names/callees.ts";
import { chosenSignature, constructorHooks } from "../names/callees.ts";
import { keywordsNamed } from "../names/keywords.ts";
import { nameAt } from "../names/links.ts";
import { callOf, type Mention } from "../names/mentions.ts";
import { classesOfInstance, classesOfObject } from "../names/receivers.ts";
import { isDeclaration, type Referent, targetsOf } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";
import { describe } from "./describe.ts";
import { documentationOf } from "./docstrings.ts";
import { explanationOf } from "./explanations.ts";
import { parameterText, signatureText } from "./signature-text.ts";

export interface Hover {
  readonly span: Span;
  /** Python. */
  readonly code: string;
  /** Plain text, in paragraphs. */
  readonly texts: readonly string[];
  readonly explanation?: ModuleExplanation | undefined;
}

const INFERRED = "Inferred from how the project uses it. No check relies on this.";

export function hoverAt(original: View, offset: number): Hover | undefined {
  const view = original.guessing();
  const mention = nameAt(view, offset);
  if (!mention || mention.name === "") return undefined;
  const targets = targetsOf(view, mention);
  const keyword = keywordsNamed(view, mention).at(0);
  if (keyword) return keywordHover(view, mention, keyword, targets);
  if ((mention.is === "string" || mention.is === "link") && targets.length === 0) return undefined;
  const type = typeOfMention(view, mention, targets);
  const code = describeCall(view, mention, type) ?? describe(mention.name, type, targets);
  const isInferred =
    (mention.is === "name" || mention.is === "attribute") && view.guessedTypeOf(mention.spot.node, mention.spot);
  const texts = [
    isInferred ? INFERRED : null,
    documentationOf(view, targets) ?? documentationOfType(view, type),
    constructorDocumentation(view, mention, type),
  ].filter((text) => text !== null);
  return { span: mention, code, texts: [...new Set(texts)], explanation: explanationOf(view, mention) };
}

function keywordHover(view: View, span: Span, { parameter, signature }: Keyword, targets: readonly Referent[]): Hover {
  const owner = signature.definition && `A parameter of ${signature.definition.qualifiedName}`;
  const texts = [documentationOf(view, targets), owner].filter((text) => text !== null);
  return { span, code: parameterText(parameter, signature), texts };
}

/** What the class of a value is for. Nothing for the builtins, which would only be noise. */
function documentationOfType(view: View, type: Type): string | null {
  // An alias, a type variable or a special form is an instance of a class that says nothing of it.
  if (type.kind === TypeKind.Instance && type.payload) return null;
  const classes = new Set(
    [...classesOfInstance(type), ...classesOfObject(type)].filter(({ knownAs }) => knownAs !== "types.NoneType"),
  );
  const [cls] = classes;
  if (classes.size !== 1 || !cls.declaration || cls.module.name === "builtins") return null;
  const summary = documentationOf(view, [cls.declaration])?.split("\n\n")[0];
  return summary ? `${cls.name}: ${summary}` : null;
}

function constructorDocumentation(view: View, mention: Mention, callee: Type): string | null {
  const hooks = callOf(mention) ? classesOfObject(callee).flatMap(constructorHooks) : [];
  return documentationOf(
    view,
    hooks.flatMap(({ declarations }) => declarations),
  );
}

export function typeOfMention(view: View, mention: Mention, targets: readonly Referent[]): Type {
  const keyword = keywordsNamed(view, mention).at(0);
  if (keyword) return keyword.parameter.type;
  if (mention.is === "name") return view.typeOf(mention.spot.node, mention.spot);
  if (mention.is === "attribute") {
    const { spot } = mention;
    const isAssigned = spot.node.declaration >= 0;
    if (!isAssigned) return view.typeOf(spot.node, spot);
    return attributeOf(view.typeOf(spot.node.value, spot), spot.scope.mangle(mention.name), SILENT);
  }
  return typeOfTargets(targets);
}

export function typeOfTargets(targets: readonly Referent[]): Type {
  const isDefinition = (target: Referent) => isDeclaration(target) && target.source.kind === SourceKind.Function;
  // Overloads build on one another, whereas a variable is declared where it first stands.
  const target = targets.every(isDefinition) ? targets.at(-1) : targets.at(0);
  if (!target) return UNKNOWN;
  return isDeclaration(target) ? declarationType(target) : moduleType(target);
}

/** In a call, the one signature that takes the arguments. */
function describeCall(view: View, mention: Mention, callee: Type): string | undefined {
  const call = callOf(mention);
  const cls = classesOfObject(callee).at(0);
  if (!call || !(cls || isFunction(callee))) return undefined;
  const chosen = chosenSignature(view, call);
  return chosen && signatureText(chosen, cls ? `class ${cls.name}` : `def ${mention.name}`, true).label;
}
