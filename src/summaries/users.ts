/** Questions whose answer a use of a name anywhere in a package decides. */

import { everyExecution } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import type { Declaration } from "../binding/scope.ts";
import { fileOf, loader } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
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

/** Whether some module of the package assigns `builtins.name`. */
export function isPutAmongBuiltins(name: string, module: SourceModule): boolean {
  const putsIt = ({ target, scope }: Declaration): boolean =>
    target.kind === NodeKind.Attribute && target.name === name && originOf(target.value, scope) === "builtins";
  return isUsedInPackage(
    name,
    module,
    (other) => other.mentions("builtins") && everyExecution(fileOf(other)).some(({ stores }) => stores.some(putsIt)),
  );
}
