/** Attributes that a class gets from another module of its package. */

import { hasSiteAround } from "../index/index.ts";
import { OUTSIDE_STORES } from "../index/stores.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { moduleOf } from "../query/modules.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { definitionNamed } from "./callees.ts";

/** Whether a module of the package, other than `asker`, assigns the attribute on the class or on a base. */
export function isPatchedElsewhere(cls: ClassInfo, name: string, asker: SourceModule): boolean {
  if (cls.module.origin !== Origin.Project) return false;
  return hasSiteAround(OUTSIDE_STORES, cls.module, name, ({ item: { owner, scope, givesValue } }) => {
    const patched = owner && givesValue && moduleOf(scope) !== asker ? definitionNamed(owner, scope) : null;
    return patched != null && cls.mro.some((entry) => entry.cls.declaration === patched);
  });
}
