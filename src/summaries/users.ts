/** Finds the modules of a package that may use a name, where a use anywhere in them decides a verdict. */

import { loader } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { followAspect, noteAnyUse } from "../types/footprint.ts";

/** The module itself comes first. Only their trees can say whether they do use it. */
export function possibleUsers(module: SourceModule, name: string): SourceModule[] {
  noteAnyUse(name);
  const others = loader()
    .mentioning(module, name, "package")
    .filter((other) => other !== module);
  for (const other of others) followAspect(other, "text");
  return [module, ...others];
}
