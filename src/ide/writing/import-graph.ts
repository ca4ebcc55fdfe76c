/** Whether one more import can run at the top of a module without changing what the program does. */

import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { importsOf, packagesAround } from "../../rules/everyday/module-imports.ts";
import { NodeKind, type Statement } from "../../syntax/nodes.ts";
import { findNode } from "../../syntax/walk.ts";

export class ImportGraph {
  /** The imports that are about to be written. Two that are each harmless may close a cycle together. */
  private readonly planned = new Map<SourceModule, SourceModule[]>();

  /** If so, it counts from now on. */
  admits(importer: SourceModule, wanted: SourceModule): boolean {
    if (wanted.origin === Origin.Typeshed) return true;
    const around = packagesAround(importer);
    const run = this.runBy([
      wanted,
      ...packagesAround(wanted).filter((one) => !around.includes(one) && one !== importer),
    ]);
    const running = this.runBy([importer]);
    if (run.has(importer) || ![...run].every((module) => running.has(module) || onlyDefines(module))) return false;
    this.planned.set(importer, [...(this.planned.get(importer) ?? []), wanted]);
    return true;
  }

  private runBy(first: readonly SourceModule[]): Set<SourceModule> {
    const found = new Set(first);
    for (const module of found) {
      if (module.origin !== Origin.Project) continue;
      // A package is already being imported by the time that its modules run.
      const started = packagesAround(module);
      for (const { modules, source } of importsOf(module))
        for (const other of modules) if (other === source || !started.includes(other)) found.add(other);
      for (const other of this.planned.get(module) ?? []) found.add(other);
    }
    return found;
  }
}

function onlyDefines(module: SourceModule): boolean {
  if (module.origin !== Origin.Project) return module.origin === Origin.Typeshed;
  const isResolved = importsOf(module).every(({ modules }) => modules.length > 0);
  return isResolved && module.tree.statements.every(isDefinition);
}

function isDefinition(node: Statement): boolean {
  if (node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom) return true;
  if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return true;
  return !findNode(node, ({ kind }) => kind === NodeKind.Call);
}
