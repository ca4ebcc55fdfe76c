/** Attributes that a class gets from another module of its package. */

import { everyExecution } from "../binding/bind.ts";
import type { Declaration } from "../binding/scope.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { fileOf } from "../query/modules.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { followAspect } from "../types/footprint.ts";
import { definitionNamed } from "./callees.ts";
import { modulesAround } from "./other-writers.ts";
import { followUse } from "./users.ts";

/** Whether a module of the package, other than `asker`, assigns the attribute on the class. */
export function isPatchedElsewhere(cls: ClassInfo, name: string, asker: SourceModule): boolean {
  if (cls.module.origin !== Origin.Project) return false;
  const isPatch = ({ target, scope, givesValue }: Declaration): boolean => {
    if (target.kind !== NodeKind.Attribute || target.name !== name || !givesValue) return false;
    const patched = definitionNamed(target.value, scope);
    return patched != null && cls.mro.some((entry) => entry.cls.declaration === patched);
  };
  const namesClass = (one: SourceModule): boolean =>
    cls.mro.some((entry) => !entry.cls.module.isStub && one.mentions(entry.cls.name));
  for (const module of modulesAround(cls, name)) {
    if (module === asker || !namesStoredIn(module).has(name)) continue;
    // Whose attribute it stores depends on its imports.
    followAspect(module, "names");
    if (!namesClass(module)) continue;
    const patch = everyExecution(fileOf(module))
      .flatMap(({ stores }) => stores)
      .find(isPatch);
    if (!patch) continue;
    followUse(patch.target, module);
    return true;
  }
  return false;
}

const STORE = /^[ \t]*(?!self\.)[\w.]+\.(\w+)[ \t]*[=:](?!=)/gm;
const storedNames = new WeakMap<SourceModule, ReadonlySet<string>>();

/** A quick look, which spares parsing the many modules that only read a name. */
function namesStoredIn(module: SourceModule): ReadonlySet<string> {
  const names = storedNames.get(module) ?? new Set([...module.text.matchAll(STORE)].map((match) => match[1]));
  storedNames.set(module, names);
  return names;
}
