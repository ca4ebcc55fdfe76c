/** The classes of a package that derive from one of its classes. */

import { everyExecution } from "../binding/bind.ts";
import { originalName } from "../binding/origins.ts";
import { fileOf } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { definitionNamed } from "./callees.ts";
import { classesIn } from "./classes-in.ts";
import { modulesAround } from "./other-writers.ts";

/** A class with more is a framework's base, and no mixin. */
const MAX_HEIRS = 200;

/** Those that nothing in the package derives from in turn. Empty if the package also builds the class itself. */
export function finalHeirs(cls: ClassInfo): ClassInfo[] {
  const found = new Set([cls]);
  for (const base of found) {
    for (const module of new Set([base.module, ...modulesAround(base, base.name)])) {
      if (base === cls && builds(module, cls)) return [];
      for (const other of classesIn(fileOf(module).scope)) if (other.derivesFrom(base)) found.add(other);
    }
    if (found.size > MAX_HEIRS) return [];
  }
  const heirs = [...found].slice(1);
  return heirs.filter((heir) => !heirs.some((other) => other !== heir && other.derivesFrom(heir)));
}

/** Only a module's top level is looked at in other modules, so that their functions can be edited freely. */
function builds(module: SourceModule, cls: ClassInfo): boolean {
  const file = fileOf(module);
  const executions = module === cls.module ? everyExecution(file) : [file.scope.execution];
  return executions.some(({ calls, scope }) =>
    calls.some(
      ({ callee }) => originalName(callee, scope) === cls.name && definitionNamed(callee, scope) === cls.declaration,
    ),
  );
}
