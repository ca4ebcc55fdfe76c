/** The summaries of a module of the standard library, in the form in which the build stores them. */

import { bodyScope } from "../binding/bind.ts";
import { originalName } from "../binding/origins.ts";
import { type BoundFile, type Declaration, SourceKind } from "../binding/scope.ts";
import type { ModuleLoader } from "../modules/source-module.ts";
import { Database, enterDatabase } from "../query/database.ts";
import { ArgumentKind } from "../syntax/nodes.ts";
import type { Entry } from "./namespaces.ts";
import { entryIn } from "./namespaces.ts";
import { summarise } from "./summarise.ts";
import type { Summary } from "./summary.ts";

export interface PackedClass {
  /** The last names of its bases. */
  readonly bases: readonly string[];
  readonly entries: Readonly<Record<string, Entry<Summary>>>;
}

export type PackedModule = Readonly<Record<string, PackedClass>>;

/** A class that the module binds again is a fallback for one written in C, which has other insides. */
function isFinalDefinition({ binding, scope, target }: Declaration): boolean {
  const isReplaced = scope.execution.starImports.some(
    ({ start, path }) => start > target.start && path[0]?.name.startsWith("_"),
  );
  return binding?.declarations.length === 1 && !isReplaced;
}

export function packSummaries(file: BoundFile): string {
  // The build runs no analysis, and a summary reads no other module.
  enterDatabase(new Database({} as ModuleLoader, file.target, false));
  const classes: Record<string, PackedClass> = {};
  for (const definition of file.scope.execution.definitions) {
    const { source, scope } = definition;
    if (source.kind !== SourceKind.Class || !isFinalDefinition(definition)) continue;
    const body = bodyScope(definition);
    const entries = [...body.bindings.keys()].flatMap((name) => {
      const entry = entryIn(body, name, (method) => summarise(method));
      return entry ? [[name, entry] as const] : [];
    });
    const bases = source.node.args.filter(({ kind }) => kind === ArgumentKind.Positional);
    classes[source.node.name.name] = {
      bases: bases.map(({ value }) => originalName(value, scope)),
      entries: Object.fromEntries(entries),
    };
  }
  // Places in a source that is not shipped are of no use.
  return JSON.stringify(classes, (key, value: unknown) => (key === "at" ? undefined : value));
}
