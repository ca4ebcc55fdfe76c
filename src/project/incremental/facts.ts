/** Turns the analysis's uses of function bodies into facts: questions, with answers that a later run can compare. */

import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { annotationNode, assignedValue, ownAnnotation, qualifiersOf } from "../../inference/declarations.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { type Consultation, consultWrite, fileOf, moduleOf, program } from "../../inference/program.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { widen } from "../../types/widen.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Fact, Question, Topic } from "./journal.ts";
import { outerFunctions, writesOf } from "./outline.ts";

type Found = [path: string, fact: Fact];

function offsetOf({ source }: Declaration): number {
  return source.kind === SourceKind.Function ? source.node.body.start : -1;
}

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
  const byOffset = new Map(outerFunctions(fileOf(module).scope).map((one) => [offsetOf(one), one]));
  for (const [body, topic] of questions) {
    const definition = byOffset.get(body);
    if (definition && topic === "return") functionOf(definition).inferredReturn();
    const write = definition && typeof topic === "number" ? writesOf(definition)[topic] : undefined;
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

/**
 * What is defined inside a body is left out: other code can reach it only through a type that has no fingerprint.
 * So are libraries, where any edit counts.
 */
function isTracked({ scope }: Declaration): boolean {
  return moduleOf(scope).origin === Origin.Project && outermostFunction(scope) === null;
}

function factOn(definition: Declaration, topic: Topic, findAnswer: () => string | null): Found[] {
  return isTracked(definition) ? [[moduleOf(definition.scope).path, [offsetOf(definition), topic, findAnswer()]]] : [];
}

function factFrom(consultation: Consultation): Found[] {
  const { declaration, purpose } = consultation;
  if (purpose === "return") return factOn(declaration, "return", () => answer(consultation));
  // The outline holds the answers to the other purposes.
  const method = purpose === "attribute" ? outermostFunction(declaration.scope) : null;
  const index = method ? writesOf(method).findIndex((write) => write.declaration === declaration) : -1;
  return method && index >= 0 ? factOn(method, index, () => answer(consultation)) : [];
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

/** The bodies in other modules that checking `reader` has followed, by path. */
export function takeFollowed(reader: SourceModule): Map<string, number[]> {
  const { followedBodies } = program();
  const found = new Map<string, number[]>();
  for (const definition of followedBodies) {
    const module = moduleOf(definition.scope);
    if (module === reader || !isTracked(definition)) continue;
    found.set(module.path, [...(found.get(module.path) ?? []), offsetOf(definition)]);
  }
  followedBodies.clear();
  return found;
}
