/** Says why a function cannot stand in for another. */

import { isAssignable } from "../../relations/assignable.ts";
import { instantiateFor } from "../../relations/instantiate.ts";
import { ParameterGroups, promisedResult } from "../../relations/signatures.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import type { CallableType, Parameter } from "../../types/type.ts";
import { quoted } from "../phrases.ts";

/** The first difference that callers of `wanted` would notice; null if it has no short description. */
export function signatureDifference(generic: CallableType, wanted: CallableType): string | null {
  const actual = generic.typeParameters.length > 0 ? instantiateFor(generic, wanted) : generic;
  const from = new ParameterGroups(actual.parameters);
  const to = new ParameterGroups(wanted.parameters);
  const byName = (name: string): Parameter | undefined =>
    [...from.positional, ...from.keywordOnly].find(
      (one) => one.name === name && one.kind !== ParameterKind.PositionalOnly,
    );
  const pairs = [
    ...to.positional.map((given, index) => ({ given, taken: from.positional[index] ?? from.varPositional })),
    ...to.keywordOnly.map((given) => ({ given, taken: byName(given.name) ?? from.varKeyword })),
  ];
  for (const { given, taken } of pairs) {
    if (!taken)
      return `it does not take \`${given.name}\`${given.kind === ParameterKind.KeywordOnly ? "" : " by position"}`;
    if (!isAssignable(given.type, taken.type))
      return `its \`${taken.name}\` takes ${quoted(taken.type)}, and callers may pass ${quoted(given.type)}`;
    if (given.hasDefault && isRequired(taken)) return `its \`${taken.name}\` has no default`;
  }
  if (!wanted.isGradual) {
    const added = actual.parameters.find((one) => isRequired(one) && !pairs.some(({ taken }) => taken === one));
    if (added) return `it requires \`${added.name}\`, which callers need not pass`;
    if (to.varPositional && !from.varPositional) return `it does not take \`*${to.varPositional.name}\``;
    if (to.varKeyword && !from.varKeyword) return `it does not take \`**${to.varKeyword.name}\``;
  }
  if (wanted.returns && !isAssignable(actual.returnType, promisedResult(wanted)))
    return `it returns ${quoted(actual.returnType)}, and callers expect ${quoted(wanted.returns)}`;
  const moved = pairs.find(({ given, taken }) =>
    from.positional.some((one) => one.name === given.name && one !== taken),
  );
  if (moved?.given.kind === ParameterKind.Standard) return `it takes \`${moved.given.name}\` in another position`;
  const renamed = pairs.find(
    ({ given, taken }) => given.kind === ParameterKind.Standard && taken !== byName(given.name),
  );
  if (!renamed) return null;
  const { name } = renamed.given;
  return renamed.taken?.kind === ParameterKind.Standard
    ? `it renames \`${name}\` to \`${renamed.taken.name}\`, and callers may pass it by name`
    : `it does not take \`${name}\` by name`;
}

function isRequired({ kind, hasDefault }: Parameter): boolean {
  return !hasDefault && kind !== ParameterKind.VarPositional && kind !== ParameterKind.VarKeyword;
}
