/** Types as text, in the syntax of annotations wherever there is one. */

import { ParameterKind } from "../syntax/nodes.ts";
import { isNone, isTypeVarTuple, markerOf } from "./build.ts";
import type { FunctionInfo } from "./definitions.ts";
import {
  ANY_LITERAL,
  type CallableType,
  type InstanceType,
  NamedValue,
  type Parameter,
  type TupleShape,
  type Type,
  TypeKind,
  type TypeVarType,
} from "./type.ts";
import { isSentinel } from "./widen.ts";

let expandsAliases = false;

/** With the members of each union in place of the alias that names it. */
export function printExpanded(type: Type): string {
  expandsAliases = true;
  try {
    return printType(type);
  } finally {
    expandsAliases = false;
  }
}

export function printType(type: Type): string {
  switch (type.kind) {
    case TypeKind.Unknown:
      return "Unknown";
    case TypeKind.Any:
      return "Any";
    case TypeKind.Never:
      return "Never";
    case TypeKind.Instance:
      return printInstance(type);
    case TypeKind.Class:
      return `type[${type.isBare && "cls" in type.instance ? type.instance.cls.name : printType(type.instance)}]`;
    case TypeKind.Union:
      return printUnion((expandsAliases ? null : type.spelling) ?? type.members);
    case TypeKind.Callable:
      return printCallable(type);
    case TypeKind.Overloaded:
      return `Overload[${type.overloads.map(printCallable).join(", ")}]`;
    case TypeKind.TypeVar:
      return type.narrowedTo ? `${type.definition.name} & ${printType(type.narrowedTo)}` : type.definition.name;
    case TypeKind.Module:
      return `<module ${type.module.name}>`;
    case TypeKind.Alias:
      return type.args.length === 0
        ? type.definition.name
        : `${type.definition.name}[${printArguments(type.definition.typeParameters(), type.args)}]`;
  }
}

function isPlainLiteral(type: Type): type is InstanceType {
  if (type.kind !== TypeKind.Instance) return false;
  return type.literal !== undefined && type.literal !== ANY_LITERAL && !isSentinel(type);
}

function printInstance(type: InstanceType): string {
  if (isPlainLiteral(type as Type)) return `Literal[${printLiteral(type)}]`;
  if (type.literal === ANY_LITERAL) return "LiteralString";
  if (type.literal instanceof NamedValue) return type.literal.name;
  if (isNone(type)) return "None";
  const marker = markerOf(type);
  if (marker) return `${marker}[${printType(type.args[0])}]`;
  if (type.payload?.is === "components") return `${type.payload.paramSpec.definition.name}.${type.payload.part}`;
  if (type.shape) {
    const { items, variadic } = type.shape;
    const repeatsOne = variadic === 0 && items.length === 1 && !isTypeVarTuple(items[0]);
    return `tuple[${repeatsOne ? `${printType(items[0])}, ...` : printItems(type.shape) || "()"}]`;
  }
  if (type.args.length === 0) return type.cls.name;
  return `${type.cls.name}[${printArguments(type.cls.typeParameters, type.args)}]`;
}

function printLiteral({ cls, literal }: InstanceType): string {
  if (literal instanceof NamedValue) return `${cls.name}.${literal.name}`;
  if (typeof literal === "boolean") return literal ? "True" : "False";
  if (typeof literal !== "string") return String(literal);
  const isBytes = cls.knownAs === "bytes";
  const unprintable = isBytes ? /[^ -~]|["\\]/g : /[\p{Cc}"\\]/gu;
  return `${isBytes ? "b" : ""}"${literal.replace(unprintable, escapeCharacter)}"`;
}

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

function printItems({ items, variadic }: TupleShape): string {
  const parts = items.map((item, index) => {
    if (index !== variadic) return printType(item);
    return isTypeVarTuple(item) ? `*${printType(item)}` : `*tuple[${printType(item)}, ...]`;
  });
  return parts.join(", ");
}

function printArguments(variables: readonly TypeVarType[], args: readonly Type[]): string {
  const parts = args.map((argument, index) => {
    const form = variables[index]?.definition.form;
    if (form === "TypeVarTuple" && argument.kind === TypeKind.Instance && argument.shape)
      return printItems(argument.shape);
    if (form !== "ParamSpec" || argument.kind !== TypeKind.Callable) return printType(argument);
    return printParameterTypes(argument) ?? `(${printParameters(argument)})`;
  });
  return parts.filter((part) => part !== "").join(", ") || "()";
}

function printUnion(members: readonly Type[]): string {
  const literals = members.filter(isPlainLiteral);
  const parts = new Set<string>();
  for (const member of members) {
    if (member === literals[0]) parts.add(`Literal[${literals.map(printLiteral).join(", ")}]`);
    else if (!isPlainLiteral(member) && !isNone(member)) {
      const text = printType(member);
      parts.add(text.startsWith("def ") ? `(${text})` : text);
    }
  }
  if (members.some(isNone)) parts.add("None");
  return [...parts].join(" | ");
}

/** The first argument of `Callable`, if the signature can be written with one. */
function printParameterTypes({ parameters, paramSpec, isGradual }: CallableType): string | null {
  const fixed = isGradual ? parameters.slice(0, -2) : parameters;
  const isAnonymous = (one: Parameter): boolean =>
    one.kind === ParameterKind.VarPositional ? one.isUnpacked : one.name === "" && !one.hasDefault;
  if (!fixed.every(isAnonymous)) return null;
  const types = fixed.map((one) => (one.isUnpacked ? printUnpacked(one.type) : printType(one.type)));
  const tail = paramSpec?.definition.name ?? (isGradual ? "..." : null);
  if (tail === null) return `[${types.join(", ")}]`;
  return types.length === 0 ? tail : `Concatenate[${types.join(", ")}, ${tail}]`;
}

function printUnpacked(type: Type): string {
  const shape = type.kind === TypeKind.Instance ? type.shape : null;
  return shape?.items.length === 1 ? printItems(shape) : `*${printType(type)}`;
}

/** A function whose result is inferred may return itself. */
const beingPrinted: FunctionInfo[] = [];

function printResult({ returns, definition, returnType }: CallableType): string {
  if (returns !== null || definition === null) return printType(returnType);
  if (beingPrinted.includes(definition)) return "...";
  beingPrinted.push(definition);
  try {
    return printType(returnType);
  } finally {
    beingPrinted.pop();
  }
}

function printCallable(type: CallableType): string {
  const short = type.definition ? null : printParameterTypes(type);
  if (short !== null) return `Callable[${short}, ${printType(type.returnType)}]`;
  return `def ${printSignature(type, "")}`;
}

/** `name[T](x: T) -> T`. */
export function printSignature(type: CallableType, name: string): string {
  const variables = type.typeParameters.filter((variable) => variable.definition.form !== "Self");
  const generic = variables.length === 0 ? "" : `[${variables.map(printType).join(", ")}]${name === "" ? " " : ""}`;
  return `${name}${generic}(${printParameters(type)}) -> ${printResult(type)}`;
}

const STARS: Partial<Record<ParameterKind, string>> = {
  [ParameterKind.VarPositional]: "*",
  [ParameterKind.VarKeyword]: "**",
};

function printParameters({ parameters, paramSpec }: CallableType): string {
  const parts: string[] = [];
  parameters.forEach((one, index) => {
    const previous = parameters[index - 1]?.kind ?? ParameterKind.Standard;
    if (one.kind === ParameterKind.KeywordOnly && previous < ParameterKind.VarPositional) parts.push("*");
    const stars = STARS[one.kind] ?? "";
    const type = one.isUnpacked && stars === "*" ? printUnpacked(one.type) : printType(one.type);
    const named = one.isAnnotated ? `${one.name}: ${type}` : one.name;
    const written = one.name === "" ? type : named;
    parts.push(`${stars}${written}${one.hasDefault ? " = ..." : ""}`);
    const isLastPositional = parameters[index + 1]?.kind !== ParameterKind.PositionalOnly;
    if (one.kind === ParameterKind.PositionalOnly && isLastPositional) parts.push("/");
  });
  const name = paramSpec?.definition.name;
  if (name) parts.push(`*args: ${name}.args`, `**kwargs: ${name}.kwargs`);
  return parts.join(", ");
}
