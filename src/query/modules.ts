/** The ways from one module to another, and between a module and its scopes. */

import { bindFile } from "../binding/bind.ts";
import type { BoundFile, Scope } from "../binding/scope.ts";
import type { ModuleLoader, SourceModule } from "../modules/source-module.ts";
import { database } from "./database.ts";
import { note, unnoted } from "./trace.ts";
import { WatchedModule } from "./watch.ts";

export function loader(): ModuleLoader {
  return database().loader;
}

/** Binding knows no types, so it outlives an analysis. */
const filesByModule = new WeakMap<SourceModule, BoundFile>();
const modulesByFile = new WeakMap<BoundFile, SourceModule>();

export function fileOf(module: SourceModule): BoundFile {
  const top = module instanceof WatchedModule ? module.top : null;
  if (top !== null) note(top.fact);
  let file = filesByModule.get(module);
  if (file === undefined) {
    const watcher = top?.isDivided ? top : null;
    file = unnoted(() => bindFile(module.tree, module.text, module.isStub, database().target, watcher));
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
