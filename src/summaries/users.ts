/** Questions whose answer a use of a name anywhere in a package decides. */

import { loader } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { followAspect, noteAnyUse } from "../types/footprint.ts";

/** One module that `uses` the name is all that the answer then rests on. */
export function isUsedInPackage(name: string, module: SourceModule, uses: (module: SourceModule) => boolean): boolean {
  if (uses(module)) return true;
  const user = loader()
    .mentioning(module, name, "package")
    .find((other) => other !== module && uses(other));
  if (user) followAspect(user, "text");
  else noteAnyUse(name);
  return user !== undefined;
}
