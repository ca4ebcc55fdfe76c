/** The value of a name that a module of the standard library defines. */

import type { Binding } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { run } from "../state/run.ts";
import { ANYTHING, Native, NOT_IMPLEMENTED, type Value } from "../state/values.ts";
import { builtin, libraryClass } from "./classes.ts";
import { FUNCTIONS } from "./functions.ts";

const values = perAnalysis(() => new Map<Binding, Value | undefined>());

/** Undefined if it is not modelled. */
export function libraryValue(module: SourceModule, binding: Binding): Value | undefined {
  const known = values();
  if (!known.has(binding))
    known.set(binding, find(module.name === "typing_extensions" ? "typing" : module.name, binding));
  return known.get(binding);
}

function find(module: string, binding: Binding): Value | undefined {
  const { name } = binding;
  const functions = FUNCTIONS()[module];
  if (functions && Object.hasOwn(functions, name)) return new Native(name, functions[name]);
  if (module === "builtins" && name === "NotImplemented") return NOT_IMPLEMENTED;
  if (module === "typing" && (name === "Generic" || name === "Protocol")) return builtin(`typing.${name}`);
  const stub = run().host.stubClass(binding);
  if (stub === undefined) return undefined;
  const cls = libraryClass(stub);
  // The rest of `typing` is made of special objects, whatever its stub says.
  return cls.isOpaque && cls.knownAs.startsWith("typing") ? ANYTHING : cls;
}
