/** What pydantic's decorators make of a function: validators, and `validate_call`. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import { UNREACHABLE } from "../../binding/flow.ts";
import type { Scope } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import type { LibraryDecoration } from "../../inference/classes/libraries.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { withType } from "../../types/build.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Parameter, Type } from "../../types/type.ts";
import { ANY, TypeKind, UNKNOWN } from "../../types/type.ts";
import { OTHER_KEYWORDS, reportFault } from "../toolkit/model.ts";
import {
  callOptions,
  definitionName,
  givenOption,
  lastPart,
  mergeOptions,
  NO_OPTIONS,
  wordSet,
} from "../toolkit/reading.ts";
import { fieldCall, metadataOf } from "./annotations.ts";
import { configIn } from "./config.ts";
import { laxInput } from "./inputs.ts";

const VALIDATORS = wordSet("model_validator field_validator validator root_validator");

export function decorate(decoration: LibraryDecoration): Type | undefined {
  const name = lastPart(decoration.name);
  if (VALIDATORS.has(name) && decoration.node.kind === NodeKind.Call) return validator(decoration, name);
  return name === "validate_call" || name === "validate_arguments" ? validating(decoration) : undefined;
}

/** The class puts the function back in place of what the decorator returns. */
function validator(decoration: LibraryDecoration, name: string): Type {
  const { decorated, definition, context } = decoration;
  if (context.findings) checkResult(decoration, name);
  // pydantic itself goes by the name of the first parameter.
  const isClassMethod = definition.node.parameters[0]?.name.name === "cls";
  if (!isClassMethod || decorated.kind !== TypeKind.Callable || decorated.binding !== "instance") return decorated;
  const [first, ...rest] = decorated.parameters;
  return decorated.with({ binding: "class", parameters: [withType(first, UNKNOWN), ...rest] });
}

function checkResult({ definition, context }: LibraryDecoration, name: string): void {
  const { node, declaration } = definition;
  const { execution } = bodyScope(declaration);
  const canEnd = execution.returns.length > 0 || execution.end !== UNREACHABLE;
  const givesValue = execution.returns.some(({ value }) => value !== null) || execution.yields.length > 0;
  if (!canEnd || givesValue || hasTrivialBody(node) || node.decorators.some(isForeign(context.scope))) return;
  const replaced =
    name.startsWith("model") || name.startsWith("root") ? "the model or its input" : "the value of the field";
  reportFault(context.site(node.name), {
    at: node.name,
    library: "pydantic",
    problem: "silent-validator",
    raises: null,
    message: `the validator \`${definition.name}\` returns nothing`,
    outcome: `pydantic puts what a validator returns in place of ${replaced}`,
    help: "return what it has checked",
  });
}

/** Another decorator may supply the result. */
function isForeign(scope: Scope): (decorator: Expression) => boolean {
  return (decorator) =>
    !/^(pydantic|builtins|typing)\./.test(
      definitionName({ node: decorator.kind === NodeKind.Call ? decorator.callee : decorator, scope }),
    );
}

/** It converts each argument as a model does a field. */
function validating({ node, decorated, definition, context }: LibraryDecoration): Type | undefined {
  if (decorated.kind !== TypeKind.Callable) return undefined;
  const call = node.kind === NodeKind.Call ? { node, scope: context.scope } : undefined;
  const given = givenOption(callOptions(call), "config");
  const config = given ? configIn(given) : NO_OPTIONS;
  definition.flags |= FunctionFlag.Opaque;
  definition.attributes = new Map<string, Type>([
    ["raw_function", decorated],
    ...["validate", "vd", "model"].map((name): [string, Type] => [name, UNKNOWN]),
  ]);
  const scope = headerScope(definition.declaration);
  let hasAlias = config.isOpen || config.values.has("alias_generator");
  const parameters = decorated.parameters.map((one) => {
    const written = definition.node.parameters.find(({ name }) => name.name === one.name);
    const metadata = written?.annotation && metadataOf({ node: written.annotation, scope });
    const values = [
      ...(metadata?.own ?? []),
      ...(written?.defaultValue ? [{ node: written.defaultValue, scope }] : []),
    ];
    const options = mergeOptions(values.map((value) => callOptions(fieldCall(value))));
    const isAliased = options.values.has("alias") || options.values.has("validation_alias");
    hasAlias ||= isAliased;
    const hasDefault =
      one.hasDefault || isAliased || options.values.has("default") || options.values.has("default_factory");
    const type = metadata?.isCustom ? ANY : laxInput(one.type, config);
    return one.isAnnotated && !one.isUnpacked ? { ...one, type, hasDefault } : one;
  });
  if (!hasAlias) return decorated.with({ parameters });
  const isRest = ({ kind }: Parameter): boolean => kind === ParameterKind.VarKeyword;
  const optional = parameters.map((one) =>
    config.values.size > 0 && one.isAnnotated ? { ...one, hasDefault: true } : one,
  );
  return decorated.with({ parameters: optional.some(isRest) ? optional : [...optional, OTHER_KEYWORDS] });
}
