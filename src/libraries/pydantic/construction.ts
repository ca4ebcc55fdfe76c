/** What a call of a model takes, and what its validation refuses. */

import { specialise } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { ArgumentNode, Expression, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { method } from "../../synthesis/synthesis.ts";
import { isNone, noneType, parameter } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { DescribedField, GivenArgument, Initialiser, ModelFault } from "../../types/class-model.ts";
import { printType } from "../../types/print.ts";
import type { Parameter, Type } from "../../types/type.ts";
import { ANY, type InstanceType, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, membersOf } from "../../types/unions.ts";
import { type Model, OTHER_KEYWORDS, reportFault } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { asCall, calledName, flagOf, mergeOptions, positionalsOf, textOf, textSpan } from "../toolkit/reading.ts";
import { isSlipOf } from "../toolkit/uses.ts";
import { PydanticModel } from "./base-model.ts";
import { extraOf } from "./config.ts";
import type { Keys, ModelField } from "./fields.ts";
import { keysOf } from "./fields.ts";
import { hasOwnSchema, laxInput, strictInput } from "./inputs.ts";
import { preparesField } from "./validators.ts";
import { brokenConstraint, refuses } from "./values.ts";

export const VALIDATION_ERROR = "ValidationError";

export interface Input {
  readonly field: ModelField;
  readonly keys: Keys;
  readonly kind: ParameterKind;
  /** As it is declared, for this specialisation of the model. */
  readonly type: Type;
  readonly takes: Type;
  readonly isRequired: boolean;
}

/** A keyword that is no key: taken, refused, dropped as the author asked, or dropped because nothing says otherwise. */
export type Extra = "taken" | "refused" | "dropped";

export function extraPolicy(config: Options): Extra {
  const extra = extraOf(config);
  if (extra === null) return "dropped";
  return extra === "forbid" ? "refused" : "taken";
}

export function inputOf(field: ModelField, made: InstanceType, config: Options): Input {
  const type = specialise(field.type, field.owner, made, made);
  const isStrict = field.isStrict || (flagOf(config, "strict") === true && !field.options.values.has("strict"));
  const isOpen = field.isCustom || preparesField(made.cls, field.name);
  const fieldConfig = mergeOptions([config, field.options]);
  const takes = isStrict && !holdsRecord(type) ? strictInput(type) : laxInput(type, fieldConfig);
  const kind = ParameterKind.KeywordOnly;
  return { field, keys: keysOf(field, config), kind, type, takes: isOpen ? ANY : takes, isRequired: !field.hasDefault };
}

/** A nested model follows its own configuration. */
function holdsRecord(type: Type): boolean {
  return membersOf(type).some(
    (one) =>
      one.kind === TypeKind.Instance &&
      (!(one.cls.standardName || one.cls.is(ClassFlag.Enum)) || one.args.some(holdsRecord)),
  );
}

export interface Construction {
  readonly inputs: readonly Input[];
  readonly extra: Extra;
  /** False where the values are stored as they come. */
  readonly isValidated: boolean;
  /** Whether a keyword that is no key is taken all the same. */
  takes?(keyword: string): boolean;
}

export function initialiserFor(model: Model, construction: Construction): Initialiser {
  const parameters = new Map<string, Parameter>();
  for (const input of construction.inputs) {
    input.keys.names.forEach((key, index) => {
      const kind = index === 0 ? input.kind : ParameterKind.KeywordOnly;
      const takes = isThroughPath(input) || parameters.has(key) ? ANY : input.takes;
      parameters.set(key, { ...parameter(kind, key, takes), hasDefault: !input.isRequired || hasChoice(input) });
    });
  }
  const sorted = [...parameters.values()].sort((one, other) => one.kind - other.kind);
  return {
    signature: method(model.cls, "__init__", [...sorted, OTHER_KEYWORDS], noneType()),
    raises: construction.isValidated ? VALIDATION_ERROR : null,
    check: (args, site) => {
      for (const fault of argumentFaults(model, construction, args, site.at)) reportFault(site, fault);
    },
  };
}

function hasChoice({ keys }: Input): boolean {
  return keys.names.length > 1 || keys.isOpen;
}

/** The key leads to a structure that holds the value. */
function isThroughPath({ field }: Input): boolean {
  const call = asCall(field.options.values.get("validation_alias"));
  return call !== undefined && !(calledName(call).endsWith(".AliasChoices") && positionalsOf(call).every(textOf));
}

function argumentFaults(
  model: Model,
  construction: Construction,
  args: readonly GivenArgument[],
  at: Span,
): ModelFault[] {
  const { inputs, extra, isValidated } = construction;
  const keywords = args.filter(({ kind }) => kind === ArgumentKind.Keyword);
  const inputFor = (key: string): Input | undefined => inputs.find(({ keys }) => keys.names.includes(key));
  const strays = keywords.filter(({ name }) => !inputFor(name) && !construction.takes?.(name));
  const isGiven = ({ keys }: Input): boolean => keywords.some(({ name }) => keys.names.includes(name));
  const mayBeAliases = inputs.some((input) => input.keys.isOpen && !isGiven(input));
  const raises = extra === "refused" ? VALIDATION_ERROR : null;
  const keys = () => inputs.flatMap((input) => input.keys.names);
  // Where any keyword is taken, one that is a slip away from a field that is not given was still meant for it.
  const absentKeys = inputs.flatMap((input) => (isGiven(input) ? [] : input.keys.names));
  const wrong = extra === "taken" ? strays.filter(({ name }) => isSlipOf(name, absentKeys)) : strays;
  const faults = (mayBeAliases ? [] : wrong).map((stray) => {
    const fault = model.keywordFault(stray, at, raises, keys);
    const alias = inputs.find(({ field }) => field.name === stray.name)?.keys.names[0];
    return alias === undefined
      ? fault
      : { ...fault, message: `\`${model.cls.name}\` takes the field \`${stray.name}\` only as \`${alias}\`` };
  });
  if (!isValidated) return faults;
  const absent =
    keywords.length < args.length
      ? []
      : inputs.filter((input) => input.isRequired && hasChoice(input) && !isGiven(input));
  const unknown = absent.filter((input) => input.keys.isOpen);
  const missing = unknown.length > strays.length ? absent : absent.filter((input) => !input.keys.isOpen);
  faults.push(...missingFault(model, missing, at));
  for (const { name, operand, at: given } of keywords) {
    const input = inputFor(name);
    if (input && given && "value" in given && !isDynamic(input.takes))
      faults.push(...nestedFaults(input.type, (given as ArgumentNode).value));
    const reason = input && !isDynamic(input.takes) && !isThroughPath(input) ? refusal(input, operand.type) : undefined;
    if (reason) faults.push(model.fault(given ?? at, VALIDATION_ERROR, `\`${name}\` ${reason}`, { problem: "use" }));
  }
  return faults;
}

/** The keys of a display that stands for a nested model, alone or in a list. Its values are not looked at. */
function nestedFaults(type: Type, node: Expression): ModelFault[] {
  const wanted = filterUnion(type, (member) => !isNone(member));
  if (wanted.kind !== TypeKind.Instance) return [];
  if (node.kind === NodeKind.List && wanted.cls.knownAs === "list")
    return node.items.flatMap((item) => nestedFaults(wanted.args[0], item));
  const { model } = wanted.cls;
  if (
    node.kind !== NodeKind.Dict ||
    !(model instanceof PydanticModel) ||
    model.takesAnything() ||
    !model.initialiser(wanted)
  )
    return [];
  const keys = node.entries.flatMap(({ key }) => (key?.kind === NodeKind.String ? key : []));
  if (keys.length < node.entries.length || hasOwnSchema(wanted.cls)) return [];
  const args = keys.map((key) => ({
    kind: ArgumentKind.Keyword,
    name: key.value,
    operand: { type: UNKNOWN },
    at: textSpan(key),
  }));
  const construction = model.construction(wanted);
  const missing = construction.inputs.filter(
    (input) => input.isRequired && !hasChoice(input) && !keys.some(({ value }) => value === input.keys.names[0]),
  );
  return [
    ...(construction.isValidated ? missingFault(model, missing, node) : []),
    ...argumentFaults(model, construction, args, node),
  ];
}

function missingFault(model: Model, missing: readonly Input[], at: Span): ModelFault[] {
  const message = `\`${model.cls.name}\` is given no value for ${missing.map(({ field }) => `\`${field.name}\``).join(", ")}`;
  return missing.length > 0 ? [model.fault(at, VALIDATION_ERROR, message, { problem: "missing-field" })] : [];
}

function refusal({ field, type, takes }: Input, value: Type): string | undefined {
  if (!isAssignable(value, takes)) return undefined;
  if (refuses(type, value)) return `is \`${printType(type)}\`, which \`${printType(value)}\` cannot be converted to`;
  const constraint = brokenConstraint(field, value);
  return constraint && `has \`${constraint}\`, which the value breaks`;
}

export function describedInput({ field, keys, type, isRequired }: Input): DescribedField {
  const isRenamed = keys.names.length > 1 || keys.names[0] !== field.name;
  const remarks = [
    field.hasDefault ? "has a default" : isRequired && "required",
    isRenamed && `given as ${keys.names.map((key) => `\`${key}\``).join(" or ")}`,
    keys.isOpen && "has an alias that is not followed",
    field.isStrict && "strict",
  ];
  return { ...field, type, remarks: remarks.filter((remark) => remark !== false) };
}
