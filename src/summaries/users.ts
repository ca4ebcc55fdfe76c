/** Finds the modules of a package that may use a name, where a use anywhere in them decides a verdict. */

import { everyExecution } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import type { Declaration } from "../binding/scope.ts";
import { fileOf, loader } from "../inference/program.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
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

/** Whether some module of the package assigns `builtins.name`. */
export function isPutAmongBuiltins(name: string, module: SourceModule): boolean {
  const putsIt = ({ target, scope }: Declaration): boolean =>
    target.kind === NodeKind.Attribute && target.name === name && originOf(target.value, scope) === "builtins";
  return possibleUsers(module, name).some(
    (other) => other.mentions("builtins") && everyExecution(fileOf(other)).some(({ stores }) => stores.some(putsIt)),
  );
}
