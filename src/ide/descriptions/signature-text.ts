/** A signature as an editor shows it: with its written defaults, and with the place of each parameter. */

import { ParameterKind, type Span } from "../../syntax/nodes.ts";
import { printType } from "../../types/print.ts";
import type { CallableType, Parameter } from "../../types/type.ts";

export interface SignatureText {
  readonly label: string;
  /** In the label, one for each parameter. */
  readonly parameters: readonly Span[];
}

const LONGEST_DEFAULT = 40;
const LONGEST_LINE = 88;

export function signatureText(signature: CallableType, name: string, mayWrap = false): SignatureText {
  const oneLine = layOut(signature, name, "", ", ", "");
  return mayWrap && oneLine.label.length > LONGEST_LINE && signature.parameters.length > 0
    ? layOut(signature, name, "\n    ", ",\n    ", ",\n")
    : oneLine;
}

function layOut(signature: CallableType, name: string, opening: string, comma: string, closing: string): SignatureText {
  const { parameters, paramSpec } = signature;
  const spans: Span[] = [];
  let label = `${name}(`;
  let separator = opening;
  const append = (text: string): Span => {
    label += separator + text;
    separator = comma;
    return { start: label.length - text.length, end: label.length };
  };
  parameters.forEach((parameter, index) => {
    const previous = index > 0 ? parameters[index - 1].kind : ParameterKind.Standard;
    if (parameter.kind === ParameterKind.KeywordOnly && previous < ParameterKind.VarPositional) append("*");
    spans.push(append(parameterText(parameter, signature)));
    const endsPositional =
      parameter.kind === ParameterKind.PositionalOnly && parameters[index + 1]?.kind !== parameter.kind;
    if (endsPositional && parameter.name !== "") append("/");
  });
  if (paramSpec) append(`**${paramSpec.definition.name}`);
  return { label: `${label}${closing}) -> ${printType(signature.returnType)}`, parameters: spans };
}

export function parameterText(parameter: Parameter, signature: CallableType): string {
  const { kind, name, type, isAnnotated, isUnpacked, hasDefault } = parameter;
  if (name === "") return printType(type);
  const stars = kind === ParameterKind.VarPositional ? "*" : kind === ParameterKind.VarKeyword ? "**" : "";
  const annotation = isAnnotated ? `: ${isUnpacked && stars === "*" ? "*" : ""}${printType(type)}` : "";
  const assignment = hasDefault ? `${isAnnotated ? " = " : "="}${writtenDefault(name, signature)}` : "";
  return stars + name + annotation + assignment;
}

function writtenDefault(name: string, { definition }: CallableType): string {
  const value = definition?.node?.parameters.find((one) => one.name.name === name)?.defaultValue;
  const text = definition && value ? definition.module.text.slice(value.start, value.end) : "...";
  return text.length > LONGEST_DEFAULT || /[\r\n]/.test(text) ? "..." : text;
}
