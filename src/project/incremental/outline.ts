/** Splits a module into the bodies of its functions and its surface: all that others see without consulting those. */

import { type AttributeWrite, attributeWrites } from "../../binding/attribute-writes.ts";
import { bodyScope, executionsIn } from "../../binding/bind.ts";
import { needsClassCell, storeFactsOf } from "../../binding/facts.ts";
import { reflectiveNamesOf } from "../../binding/reflection.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { alwaysRaises } from "../../inference/functions/inferred-returns.ts";
import { fileOf, memoised } from "../../inference/program.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import { importTraits } from "../../modules/resolver.ts";
import { Origin } from "../../modules/source-module.ts";
import type { LineMap } from "../../syntax/line-map.ts";
import { type FunctionDefNode, NodeKind, type Span } from "../../syntax/nodes.ts";
import { linesOf } from "../locator.ts";
import { digestText } from "./digest.ts";
import type { BodyOutline, Outline } from "./journal.ts";

const BLANK_OR_COMMENT = /^\s*(?:#|$)/;

/** The functions, methods and classes that are inside no function, in source order. */
function outerDefinitions(scope: Scope): Declaration[] {
  return scope.execution.definitions.flatMap((definition) =>
    definition.source.kind === SourceKind.Class ? [definition, ...outerDefinitions(bodyScope(definition))] : definition,
  );
}

export function outerFunctions(scope: Scope): Declaration[] {
  return outerDefinitions(scope).filter(({ source }) => source.kind === SourceKind.Function);
}

/** All that the resolver and the binder tell of the module as a whole. */
function moduleFacts(module: StoredModule): string {
  const file = fileOf(module);
  return JSON.stringify([importTraits(module), reflectiveNamesOf(file), storeFactsOf(file)], (_, value: unknown) =>
    value instanceof Set ? [...value].sort() : value,
  );
}

/** Such a body binds names of the module, so it is part of the surface. */
function bindsGlobals(definition: Declaration): boolean {
  if (!definition.scope.file.mayBindOuterNames) return false;
  const executions = executionsIn(bodyScope(definition).execution);
  return executions.some(({ scope }) => [...(scope.outerNames?.values() ?? [])].includes(true));
}

const writesByMethod = memoised((classScope: Scope) => {
  const all = [...attributeWrites(classScope).values()].flat();
  const byMethod = new Map<FunctionDefNode, AttributeWrite[]>();
  for (const write of all.sort((a, b) => a.declaration.target.start - b.declaration.target.start)) {
    const earlier = byMethod.get(write.method);
    if (earlier) earlier.push(write);
    else byMethod.set(write.method, [write]);
  }
  return byMethod;
});

/** What a method assigns on its instance or class, in source order. */
export function writesOf({ scope, source }: Declaration): readonly AttributeWrite[] {
  if (scope.kind !== ScopeKind.Class || source.kind !== SourceKind.Function) return [];
  return writesByMethod(scope).get(source.node) ?? [];
}

/** What other files learn of a body without saying so. */
function traitsOf(definition: FunctionDefinition): string {
  const { text } = definition.module;
  const writes = writesOf(definition.declaration).map(({ declaration, isOnClass }) => {
    const { target, source, givesValue } = declaration;
    const summand = source.kind === SourceKind.Augmented ? source.node.value : null;
    const addsInteger = summand?.kind === NodeKind.Number && summand.form === "int";
    const isAnnotated = annotationNode(declaration) !== null;
    return [text.slice(target.start, target.end), source.kind, givesValue, isOnClass, isAnnotated, addsInteger];
  });
  const { node, declaration, isGenerator } = definition;
  return [hasTrivialBody(node), isGenerator, alwaysRaises(definition), needsClassCell(declaration), ...writes].join(
    ";",
  );
}

/** With the comments and blank lines before the first statement, and the rest of the last one's line. */
function extentOf({ name, parameters, returns, body }: FunctionDefNode, text: string, lines: LineMap): Span {
  const headerLine = lines.line((returns ?? parameters.at(-1) ?? name).end);
  let first = lines.line(body.start);
  const last = lines.line(body.end);
  const end = lines.lineStart(last) + lines.lineText(last).length;
  if (text.slice(lines.lineStart(first), body.start).trim() !== "") return { start: body.start, end };
  while (first - 1 > headerLine && BLANK_OR_COMMENT.test(lines.lineText(first - 1))) first--;
  return { start: lines.lineStart(first), end };
}

/** Null for a module in which any edit must count as a change of its surface. Call it inside `Analyzer.run`. */
export function outlineOf(module: StoredModule): Outline | null {
  if (module.origin !== Origin.Project || module.isOpaque || module.cells || module.tree.problems.length > 0)
    return null;
  const { text } = module;
  const lines = linesOf(module);
  const surface = [moduleFacts(module)];
  const bodies: BodyOutline[] = [];
  let passed = 0;
  for (const declaration of outerFunctions(fileOf(module).scope)) {
    const definition = functionOf(declaration);
    const { start, end } = extentOf(definition.node, text, lines);
    if (start < passed || bindsGlobals(declaration)) continue;
    surface.push(text.slice(passed, start), traitsOf(definition));
    bodies.push([definition.node.body.start, lines.line(start), lines.line(end), digestText(text, start, end)]);
    passed = end;
  }
  surface.push(text.slice(passed));
  return { surface: digestText(surface.join("\0")), bodies };
}
