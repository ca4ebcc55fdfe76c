/** All that the interpreter asks of the rest of the analysis. `inference/` provides it. */

import type { Binding, Declaration, Scope } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Expression } from "../../syntax/nodes.ts";
import type { AnnotationRole } from "../../synthesis/fields.ts";
import type { ClassInfo } from "../../types/class-info.ts";

/** What a name of a module leads to. `null`: something that cannot be known. `undefined`: nothing. */
export type Linked = Binding | SourceModule | null | undefined;

export interface Linker {
  moduleOf(scope: Scope): SourceModule;
  scopeOf(module: SourceModule): Scope;
  /** The scope of a function whose body is about to be followed. */
  enterBody(definition: Declaration): Scope;
  imported(declaration: Declaration): Linked;
  member(module: SourceModule, name: string): Linked;
  starImported(scope: Scope, name: string): Linked;
  /** A name that the file does not bind. */
  unscoped(scope: Scope, name: string): Linked;
  /** Of a constant that names a test of the version or the platform. */
  flagTruth(test: Expression, scope: Scope): boolean | undefined;
  /** What `dataclass` takes an annotation in a class body for. */
  annotationRole(annotation: Expression, scope: Scope): AnnotationRole;
  /** The class that a name in a stub stands for. */
  stubClass(binding: Binding): ClassInfo | undefined;
}
