/** Binds arguments to parameters, as CPython does on entering a function. */

import { ParameterKind, takesKeyword } from "../../syntax/nodes.ts";
import { dict, sequence } from "../builtins/classes.ts";
import { open, release } from "../state/heap.ts";
import { doubt, typeError } from "../state/raising.ts";
import { ANYTHING, type Arguments, type Parameter, type Value } from "../state/values.ts";
import { listed } from "../state/wording.ts";

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

export function bindArguments(signature: Signature, args: Arguments, callee: Value, into: Map<string, Value>): void {
  const { name, parameters } = signature;
  const { positional } = args;
  let taken = 0;
  for (const parameter of parameters) {
    if (parameter.kind <= ParameterKind.Standard && taken < positional.length)
      into.set(parameter.name, positional[taken++]);
  }
  const leftOver = bindKeywords(signature, args, callee, into);
  const missing: string[] = [];
  for (const parameter of parameters) {
    if (parameter.kind === ParameterKind.VarPositional) {
      const rest = positional.slice(taken);
      taken = positional.length;
      if (args.hasMorePositional) rest.forEach(release);
      into.set(parameter.name, sequence("tuple", args.hasMorePositional ? null : rest));
    } else if (parameter.kind === ParameterKind.VarKeyword) {
      const rest = dict(leftOver);
      if (args.hasMoreKeywords) open(rest.entries);
      into.set(parameter.name, rest);
    } else if (!into.has(parameter.name)) {
      if (mayBeGiven(parameter, args)) into.set(parameter.name, ANYTHING);
      else if (parameter.defaultValue === undefined) missing.push(parameter.name);
      else into.set(parameter.name, parameter.defaultValue);
    }
  }
  if (taken < positional.length) refuseExcess(name, taken, positional.length, callee);
  if (missing.length > 0)
    typeError("missing-argument", `\`${name}\` is given no value for ${listed(missing)}`, { callee });
  if (!args.isExact) doubt();
}

export function refuseExcess(name: string, accepted: number, given: number, callee?: Value): never {
  const count = `${accepted} positional argument${accepted === 1 ? "" : "s"}`;
  return typeError("too-many-arguments", `\`${name}\` takes at most ${count}, and is given ${given}`, { callee });
}

function mayBeGiven(parameter: Parameter, args: Arguments): boolean {
  return (
    (args.hasMorePositional && parameter.kind <= ParameterKind.Standard) ||
    (args.hasMoreKeywords && takesKeyword(parameter))
  );
}

/** Returns those that are left for `**kwargs`. */
function bindKeywords(
  { name, parameters }: Signature,
  args: Arguments,
  callee: Value,
  into: Map<string, Value>,
): [string, Value][] {
  const leftOver: [string, Value][] = [];
  for (const [keyword, value] of args.keywords) {
    if (parameters.some((one) => one.name === keyword && takesKeyword(one))) {
      if (into.has(keyword))
        typeError("duplicate-argument", `\`${name}\` is given two values for \`${keyword}\``, {
          callee,
          name: keyword,
        });
      into.set(keyword, value);
    } else if (parameters.at(-1)?.kind === ParameterKind.VarKeyword) leftOver.push([keyword, value]);
    else {
      const candidates = parameters.filter(takesKeyword).map((one) => one.name);
      typeError("unexpected-keyword", `\`${name}\` takes no keyword \`${keyword}\``, {
        callee,
        name: keyword,
        candidates,
      });
    }
  }
  return leftOver;
}
