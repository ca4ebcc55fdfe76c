/** Parameters that contradict each other or their class, and the demands of `TypeGuard` and `TypeIs`. */

import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { isLegacyPositional } from "../../inference/functions/parameters.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ParameterKind, type Span } from "../../syntax/nodes.ts";
import { markerOf } from "../../types/build.ts";
import { erase, freeVariables, mentions } from "../../types/substitute.ts";
import { TypeKind } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import type { Inspection } from "./inspection.ts";

type Report = (at: Span, message: string) => void;

export function checkSignature(definition: FunctionDefinition, inspection: Inspection): void {
  const report: Report = (at, message) => inspection.report("signature-definition", at, message);
  checkLegacyPositional(definition, report);
  checkUnpackedKeywords(definition, report);
  checkReceiver(definition, report);
  checkTypeGuard(definition, report);
}

function receiverCount({ owner, binding, name }: FunctionDefinition): number {
  return owner !== null && (binding !== "static" || name === "__new__") ? 1 : 0;
}

function checkLegacyPositional(definition: FunctionDefinition, report: Report): void {
  const { parameters } = definition.node;
  if (parameters[0]?.kind !== ParameterKind.Standard) return;
  for (let index = receiverCount(definition) + 1; parameters[index]?.kind === ParameterKind.Standard; index++) {
    const { name } = parameters[index];
    // Without an annotation, the underscores are more likely to hide a default than to be a convention of typing.
    if (
      parameters[index].annotation &&
      isLegacyPositional(name.name) &&
      !isLegacyPositional(parameters[index - 1].name.name)
    )
      report(name, `\`${name.name}\` is positional-only by its name, and follows a parameter that is not`);
  }
}

function checkUnpackedKeywords(definition: FunctionDefinition, report: Report): void {
  const rest = definition.node.parameters.at(-1);
  if (rest?.kind !== ParameterKind.VarKeyword || !rest.annotation) return;
  const names = definition
    .signature()
    .parameters.filter(({ kind }) => kind === ParameterKind.Standard || kind === ParameterKind.KeywordOnly)
    .map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) report(rest, `\`${twice}\` is both a parameter and a key of \`**${rest.name.name}\``);
}

function checkReceiver(definition: FunctionDefinition, report: Report): void {
  const { owner, node, name } = definition;
  const [first] = node.parameters;
  if (!owner || !first?.annotation || first.kind > ParameterKind.Standard || receiverCount(definition) === 0) return;
  const declared = definition.parameterType(first);
  const isOwnInstance = declared.kind === TypeKind.Instance && declared.cls === owner;
  if (name === "__init__" && isOwnInstance) {
    // A variable in its own place says nothing, so only one that is moved makes the result ambiguous.
    const own = owner.mro[0].args;
    if (declared.args.some((argument, index) => argument !== own[index] && mentions(argument, owner.typeParameters)))
      report(
        first.annotation,
        "the annotation of `self` in `__init__` cannot rearrange the class's own type variables",
      );
  }
  const receiver = declared.kind === TypeKind.Class ? declared.instance : declared;
  if (
    receiver.kind === TypeKind.TypeVar &&
    receiver !== owner.selfType &&
    mentions(definition.signature(), [owner.selfType])
  )
    report(node.name, `\`Self\` cannot be used where \`${first.name.name}\` is annotated with ${quoted(receiver)}`);
}

function checkTypeGuard(definition: FunctionDefinition, report: Report): void {
  const returns = definition.declaredReturn();
  const marker = returns && markerOf(returns);
  const at = definition.node.returns;
  if (!at || returns?.kind !== TypeKind.Instance || (marker !== "TypeGuard" && marker !== "TypeIs")) return;
  const parameters = definition.signature().parameters;
  const tested = parameters[parameters[0]?.kind === ParameterKind.VarPositional ? 0 : receiverCount(definition)];
  if (!tested || tested.kind > ParameterKind.VarPositional) {
    report(at, `a function that returns \`${marker}\` needs a positional parameter to narrow`);
    return;
  }
  const [narrowed] = returns.args;
  if (marker === "TypeIs" && !isAssignable(narrowed, erase(tested.type, freeVariables(tested.type))))
    report(at, `${quoted(narrowed)} is not assignable to ${quoted(tested.type)}, the type of \`${tested.name}\``);
}
