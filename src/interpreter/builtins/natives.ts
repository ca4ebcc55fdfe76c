/** Helpers for writing the methods of builtins. */

import { opaqueCall, release, releaseContents } from "../state/heap.ts";
import { doubt } from "../state/raising.ts";
import { ANYTHING, type Arguments, Instance, type Value } from "../state/values.ts";

/** The methods of one class, by name. Each gets the receiver as its first argument. */
export type Methods = Readonly<Record<string, (args: Arguments) => Value>>;

/** A method written in C that is not modelled: it may change what a container holds, but none of its attributes. */
export function unmodelledMethod(args: Arguments): Value {
  const [self, ...others] = args.values;
  if (self instanceof Instance) releaseContents(self);
  else release(self);
  others.forEach(release);
  doubt();
  return ANYTHING;
}

/** A function that is modelled for calls with `least` to `most` positional arguments and no others. */
export function taking(
  least: number,
  most: number,
  body: (...values: Value[]) => Value,
  otherwise: Methods[string] = opaqueCall,
) {
  return (args: Arguments): Value => {
    const count = args.positional.length;
    return count >= least && count <= most && args.are(count) ? body(...args.positional) : otherwise(args);
  };
}

/** A method of an instance. The counts leave out the receiver. `body` gives undefined for what it does not model. */
export function method(least: number, most: number, body: (self: Instance, ...values: Value[]) => Value | undefined) {
  return (args: Arguments): Value => {
    const [self, ...values] = args.positional;
    const fits =
      self instanceof Instance && values.length >= least && values.length <= most && args.are(values.length + 1);
    const result = fits ? body(self, ...values) : undefined;
    return result === undefined ? unmodelledMethod(args) : result;
  };
}

/** The methods of some classes, by the name of each, made when they are first needed. */
export function methodTables(
  make: () => Readonly<Record<string, Methods>>,
): () => Readonly<Record<string, Methods | undefined>> {
  let tables: Record<string, Methods> | undefined;
  return () => {
    tables ??= make();
    return tables;
  };
}
