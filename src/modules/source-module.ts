/** What the analysis knows of files: parsed modules, and how one names another. */

import type { SyntaxTree } from "../syntax/nodes.ts";
import type { EntryPoint } from "./entry-points.ts";
import type { Reach } from "./neighbours.ts";
import type { TextSearch } from "./text-search.ts";

export enum Origin {
  /** Found in the project or its search paths. */
  Project,
  /** Installed, with `py.typed` or stubs. */
  TypedLibrary,
  /** Installed, with no promise about its annotations. */
  UntypedLibrary,
  /** The bundled stubs of the standard library. */
  Typeshed,
}

/** There is one object for each file, so modules compare by identity. */
export interface SourceModule {
  /** Absolute; the folder, for a namespace package. */
  readonly path: string;
  /** Dotted, as it is imported. */
  readonly name: string;
  readonly origin: Origin;
  readonly isStub: boolean;
  readonly isPackage: boolean;
  /** It exists but has no readable source, as a compiled extension does, so its members are unknown. */
  readonly isOpaque: boolean;
  /** Read on first use. Empty for a namespace package. */
  readonly text: string;
  /** Parsed on first use. */
  readonly tree: SyntaxTree;
  /** Finds a word in its text. That only spares work: what it means there, the tree decides. */
  readonly words: TextSearch;
  /** Its tree has been asked for. That tells what is cheap to read, and must decide nothing. */
  readonly isParsed: boolean;
}

export interface ModuleLoader {
  /** The module that `level` dots and then `name` (dotted, maybe empty) mean inside `importer`. */
  resolve(importer: SourceModule, level: number, name: string): SourceModule | undefined;
  submodule(parent: SourceModule, name: string): SourceModule | undefined;
  /** The source file that a stub stands for, if there is one. The bundled stubs have none. */
  implementation(stub: SourceModule): SourceModule | undefined;
  /** The modules of the project around this one. The same modules come in the same array. */
  around(module: SourceModule, reach: Reach): readonly SourceModule[];
  /** The modules with this file name in the folder of a module and in those above it, within the project. Nearest first. */
  modulesAbove(module: SourceModule, fileName: string): readonly SourceModule[];
  /** The same for any other file, as text. */
  textsAbove(module: SourceModule, fileName: string): readonly string[];
  /** What the installed distributions declare in a group of entry points. */
  entryPoints(asker: SourceModule, group: string): readonly EntryPoint[];
  /** What the classes of a bundled stub do at run time, as JSON. */
  standardSummaries(stub: SourceModule): string | undefined;
  /** Whether any bundled stub has the word. With a dot before it, whether some class there has it as an attribute. */
  standardMentions(word: string): boolean;
  /** A module of the bundled standard library, whatever the project shadows. */
  standard(name: string): SourceModule | undefined;
  /** Why `resolve` found nothing and where it looked, as notes for the user. */
  explainFailure(importer: SourceModule, level: number, name: string): readonly string[];
}
