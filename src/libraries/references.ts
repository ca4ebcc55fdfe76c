/** How a model tells the editor which keywords, parameters and parts of strings its library takes for names. */

import type { Declaration, Scope } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type {
  AttributeNode,
  CallNode,
  ClassDefNode,
  Expression,
  FunctionDefNode,
  Identifier,
} from "../syntax/nodes.ts";
import type { Type } from "../types/type.ts";

/** Its span is that of the name alone: `author` and `name` in `filter(author__name__in=...)` are two references. */
export interface LibraryReference extends Identifier {
  /** What it names. Empty if that is not known. */
  readonly targets: readonly (Declaration | SourceModule)[];
  /** The names that could stand there, for completion. */
  candidates?(): Iterable<string>;
}

export interface ReferenceSite<Node> {
  readonly node: Node;
  /** Where the node is evaluated. */
  readonly scope: Scope;
  /** For an expression in that scope. */
  typeOf(expression: Expression): Type;
}

/** It is asked about every call and definition around a name, whoever defines it, and answers for those that it knows. */
export interface ReferenceReader {
  /** `callee` is the full name of the definition that is called, or empty. */
  inCall?(site: ReferenceSite<CallNode>, callee: string): readonly LibraryReference[];
  /** In its name, parameters and decorators. */
  inFunction?(site: ReferenceSite<FunctionDefNode>): readonly LibraryReference[];
  /** Anywhere in its body. */
  inClass?(site: ReferenceSite<ClassDefNode>): readonly LibraryReference[];
  /** In its name, for a member whose name the library makes from another. */
  inAttribute?(site: ReferenceSite<AttributeNode>): readonly LibraryReference[];
  /** What else goes by the name of this declaration or module and cannot be edited, such as a column: a sentence. */
  outsideUse?(target: Declaration | SourceModule, renaming: PlannedRename): string | undefined;
}

export interface PlannedRename {
  /** For a module, its whole dotted name. */
  readonly newName: string;
  /** Whether the project has this as a name, an attribute or an import anywhere. */
  isUsed(name: string): boolean;
}
