import { fileOf } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Origin } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { followAspect } from "../types/footprint.ts";
import { definitionNamed } from "./callees.ts";
import { modulesAround } from "./other-writers.ts";

/** Whether a module of the package, other than `asker`, gives the class the attribute as it is imported. */
export function isPatchedElsewhere(cls: ClassInfo, name: string, asker: SourceModule): boolean {
  const patches = (module: SourceModule): boolean =>
    fileOf(module).scope.execution.stores.some(({ target, scope, givesValue }) => {
      if (target.kind !== NodeKind.Attribute || target.name !== name || !givesValue) return false;
      const patched = definitionNamed(target.value, scope);
      return patched != null && cls.mro.some((entry) => entry.cls.declaration === patched);
    });
  if (cls.module.origin !== Origin.Project) return false;
  const mayPatch = (one: SourceModule): boolean =>
    one !== asker &&
    namesStoredIn(one).has(name) &&
    cls.mro.some((entry) => !entry.cls.module.isStub && one.mentions(entry.cls.name));
  const patcher = modulesAround(cls, name).find((one) => mayPatch(one) && patches(one));
  if (patcher) followAspect(patcher, "surface");
  return patcher !== undefined;
}

const STORE = /^[ \t]*(?!self\.)[\w.]+\.(\w+)[ \t]*[=:](?!=)/gm;
const storedNames = new WeakMap<SourceModule, ReadonlySet<string>>();

/** A quick look, which spares parsing the many modules that only read a name. */
function namesStoredIn(module: SourceModule): ReadonlySet<string> {
  const names = storedNames.get(module) ?? new Set([...module.text.matchAll(STORE)].map((match) => match[1]));
  storedNames.set(module, names);
  return names;
}
