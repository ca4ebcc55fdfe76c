/** The modules of one analysis, and what has been bound of them. */

import { bindFile, bodyScope } from "../binding/bind.ts";
import type { BoundFile, Declaration, Scope } from "../binding/scope.ts";
import type { ModuleLoader, SourceModule } from "../modules/source-module.ts";
import type { Expression } from "../syntax/nodes.ts";
import { isEvaluating, noteEvaluatedBody } from "../types/footprint.ts";
import { type Lazy, runningLazy } from "../types/lazy.ts";
import type { Type } from "../types/type.ts";
import { perUniverse, universe } from "../types/universe.ts";
import type { Context } from "./context.ts";

export interface Program {
  loader: ModuleLoader | null;
  /** Hears of each expression that is checked, with its type. */
  observer: ((node: Expression, type: Type, context: Context) => void) | null;
  /** The functions whose bodies were read in a way that no `Purpose` describes, so that any edit of them matters. */
  readonly consultedBodies: Set<Declaration>;
  /** The same, but for the sake of the file being checked alone: nothing that is memoised rests on them. */
  readonly followedBodies: Set<Declaration>;
  /** The same, where only their summaries were used, as plain data. */
  readonly followedSummaries: Set<Declaration>;
  /** The narrower uses of bodies since the list was last emptied. Null unless someone keeps track. */
  consultations: Consultation[] | null;
}

/** The one thing that is wanted of a body. An edit that leaves the answer as it was disturbs no other file. */
export type Purpose = "return" | "raises" | "generator" | "attribute" | "summary";

export interface Consultation {
  /** The function, or the assignment to an attribute. */
  readonly declaration: Declaration;
  readonly purpose: Purpose;
  readonly asker: Lazy<unknown> | null;
}

export const program = perUniverse(
  (): Program => ({
    loader: null,
    observer: null,
    consultedBodies: new Set(),
    followedBodies: new Set(),
    followedSummaries: new Set(),
    consultations: null,
  }),
);

export function loader(): ModuleLoader {
  const { loader: current } = program();
  if (current === null) throw new Error("the program has no module loader");
  return current;
}

/** Binding knows no types, so it outlives an analysis. */
const filesByModule = new WeakMap<SourceModule, BoundFile>();
const modulesByFile = new WeakMap<BoundFile, SourceModule>();

export function fileOf(module: SourceModule): BoundFile {
  let file = filesByModule.get(module);
  if (file === undefined) {
    file = bindFile(module.tree, module.text, module.isStub, universe().target);
    filesByModule.set(module, file);
    modulesByFile.set(file, module);
  }
  return file;
}

export function moduleOf(scope: Scope): SourceModule {
  const module = modulesByFile.get(scope.file);
  if (module === undefined) throw new Error("a scope belongs to no module");
  return module;
}

/** The body of a function, for a purpose other than checking it. */
export function consultBody(definition: Declaration, purpose?: Exclude<Purpose, "attribute">): Scope {
  if (purpose) program().consultations?.push({ declaration: definition, purpose, asker: runningLazy() });
  else program().consultedBodies.add(definition);
  return bodyScope(definition);
}

/** Like `consultBody`, for a caller that keeps what it learns only in a `Lazy`, if at all. */
export function followBody(definition: Declaration): Scope {
  if (noteEvaluatedBody(definition)) return bodyScope(definition);
  if (runningLazy() !== null) return consultBody(definition);
  program().followedBodies.add(definition);
  return bodyScope(definition);
}

/** Like `followBody`, for a caller that uses what a summary says and looks at none of its nodes. */
export function followSummary(definition: Declaration): void {
  if (runningLazy() !== null || isEvaluating()) followBody(definition);
  else program().followedSummaries.add(definition);
}

/** Notes that the type which a method assigns to an attribute, or annotates it with, is used outside the method. */
export function consultWrite(declaration: Declaration): void {
  program().consultations?.push({ declaration, purpose: "attribute", asker: null });
}

/** Memoises `compute` for one analysis. */
export function memoised<K, V>(compute: (key: K) => V): (key: K) => V {
  const table = perUniverse(() => new Map<K, V>());
  return (key) => {
    const values = table();
    let value = values.get(key);
    if (value === undefined && !values.has(key)) {
      value = compute(key);
      values.set(key, value);
    }
    return value as V;
  };
}
