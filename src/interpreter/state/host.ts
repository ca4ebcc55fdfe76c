/** All that the interpreter asks of the rest of the analysis. `inference/` provides it. */

import type { Binding, Declaration, Scope } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { ClassInfo } from "../../types/class-info.ts";

/** What a name of a module leads to. `null`: something that cannot be known. `undefined`: nothing. */
export type Target = Binding | SourceModule | null | undefined;

export interface Host {
  moduleOf(scope: Scope): SourceModule;
  scopeOf(module: SourceModule): Scope;
  /** The scope of a function whose body is about to be followed. */
  enterBody(definition: Declaration): Scope;
  imported(declaration: Declaration): Target;
  member(module: SourceModule, name: string): Target;
  starImported(scope: Scope, name: string): Target;
  /** A name that the file does not bind. */
  unscoped(scope: Scope, name: string): Target;
  /** The class that a name in a stub stands for. */
  stubClass(binding: Binding): ClassInfo | undefined;
}
