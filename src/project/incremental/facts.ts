/** Turns the analysis's uses of function bodies into facts: questions, with answers that a later run can compare. */

import { type Declaration, type Scope, ScopeKind } from "../../binding/scope.ts";
import { annotationNode, assignedValue, ownAnnotation, qualifiersOf } from "../../inference/declarations.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { type Consultation, consultBody, consultWrite, program } from "../../inference/program.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { summarise } from "../../summaries/summarise.ts";
import { widen } from "../../types/widen.ts";
import { digestText } from "./digest.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Fact, Question, Topic } from "./journal.ts";
import { BODY_SUFFIX, keyOfDefinition, outerFunctions, writesOf } from "./outline.ts";

type Found = [path: string, fact: Fact];

export const keyOfBody = (definition: Declaration): string => keyOfDefinition(definition) + BODY_SUFFIX;

function outermostFunction(inner: Scope): Declaration | null {
  let found: Declaration | null = null;
  for (let scope: Scope | null = inner; scope !== null; scope = scope.parent) {
    if (scope.kind === ScopeKind.Function) found = scope.declaration;
  }
  return found;
}

/** Makes the analysis put these questions, if it has not yet. */
export function ask(module: SourceModule, questions: readonly Question[]): void {
  if (questions.length === 0) return;
  const byKey = new Map(outerFunctions(fileOf(module).scope).map((one) => [keyOfBody(one), one]));
  for (const [body, topic] of questions) {
    const definition = byKey.get(body);
    if (definition && topic === "return") functionOf(definition).inferredReturn();
    if (definition && topic === "summary") consultBody(definition, "summary");
    const write = definition && writesOf(definition).get(topic);
    if (write) consultWrite(write.declaration);
  }
}

/**
 * A value on a cycle is discarded, and so are the others on it. An edit can change which those are and leave this
 * value as it was, so it has no answer.
 */
function answer({ declaration, purpose, asker }: Consultation): string | null {
  if (purpose === "return") return asker?.sharesCycle ? null : fingerprint(functionOf(declaration).inferredReturn());
  if (annotationNode(declaration) === null) {
    // An attribute takes the widened type, so another number or string makes no difference.
    const value = assignedValue(declaration);
    return fingerprint(value && widen(value));
  }
  return fingerprint(ownAnnotation(declaration).type ?? assignedValue(declaration), `${qualifiersOf(declaration)}`);
}

/** Of a place, only the kind of its node counts. */
function digestOfSummary(definition: Declaration): string {
  const { effects, probed, isSuspended, alwaysRaises } = summarise(definition);
  const placeless = effects.map((effect) => ({ ...effect, at: "kind" in effect.at ? effect.at.kind : null }));
  return digestText(JSON.stringify([placeless, probed, isSuspended, alwaysRaises]));
}

/** Makes each summary a fact, once in an analysis. */
export const noteSummary = memoised((definition: Declaration) => consultBody(definition, "summary"));

/**
 * What is defined inside a body is left out: other code can reach it only through a type that has no fingerprint.
 * So are libraries, where any edit counts.
 */
export function isTracked({ scope }: Declaration): boolean {
  return moduleOf(scope).origin === Origin.Project && outermostFunction(scope) === null;
}

function factOn(definition: Declaration, topic: Topic, findAnswer: () => string | null): Found[] {
  return isTracked(definition) ? [[moduleOf(definition.scope).path, [keyOfBody(definition), topic, findAnswer()]]] : [];
}

function factFrom(consultation: Consultation): Found[] {
  const { declaration, purpose } = consultation;
  if (purpose === "return") return factOn(declaration, "return", () => answer(consultation));
  if (purpose === "summary") return factOn(declaration, "summary", () => digestOfSummary(declaration));
  // The outline holds the answers to the other purposes.
  const method = purpose === "attribute" ? outermostFunction(declaration.scope) : null;
  const [topic] = (method && [...writesOf(method)].find(([, write]) => write.declaration === declaration)) ?? [];
  return method && topic ? factOn(method, topic, () => answer(consultation)) : [];
}

/** The facts that the analysis has come to rest on since the last call. */
export function takeFacts(): Found[] {
  const { consultations, consultedBodies } = program();
  const found: Found[] = [];
  // Answering may consult further bodies.
  for (let next = consultations?.pop(); next; next = consultations?.pop()) found.push(...factFrom(next));
  for (const definition of consultedBodies) found.push(...factOn(definition, "whole", () => null));
  consultedBodies.clear();
  return found;
}
