/** The attributes that one call of a parser's methods gives its namespace. */

import { originalName } from "../../binding/origins.ts";
import { positional } from "../../calls/arguments.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind } from "../../syntax/nodes.ts";
import { boolType, intType, isKnown, known, noneType, strType } from "../../types/build.ts";
import { SILENT } from "../../types/findings.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, NEVER, TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  callOptions,
  constantOf,
  definitionName,
  flagOf,
  positionalsOf,
  textOf,
  typeOfValue,
  wordSet,
} from "../toolkit/reading.ts";

export type Attribute = readonly [name: string, type: () => Type];

/** Undefined if they are not known. */
export function attributesAddedBy(call: Written<CallNode>): readonly Attribute[] | undefined {
  const method = originalName(call.node.callee, call.scope);
  const options = callOptions(call);
  if (options.isOpen || call.node.args.some(({ kind }) => kind === ArgumentKind.Star)) return undefined;
  if (method === "set_defaults") return [...options.values].map(([name, value]) => [name, () => defaultType(value)]);
  const given = options.values.get("dest");
  if (method === "add_subparsers" && !given) return [];
  const name = given ? textOf(given) : destinationOf(positionalsOf(call).map(textOf));
  if (name === undefined) return undefined;
  if (method === "add_subparsers")
    return [[name, () => (flagOf(options, "required") ? strType() : looseUnion([strType(), noneType()]))]];
  const action = actionOf(options);
  if (action === undefined) return undefined;
  const isOption = textOf(positionalsOf(call)[0])?.startsWith("-") ?? false;
  return action === "help" || action === "version" ? [] : [[name, () => storedBy(action, options, isOption)]];
}

/** A positional argument's own name; or else the first long option, or the first short one. */
function destinationOf(flags: readonly (string | undefined)[]): string | undefined {
  if (flags.includes(undefined) || !flags[0]?.startsWith("-")) return flags.length === 1 ? flags[0] : undefined;
  return (flags.find((flag) => flag?.startsWith("--")) ?? flags[0]).replace(/^-+/, "").replaceAll("-", "_");
}

const ACTIONS = wordSet("store store_const store_true store_false append append_const extend count help version");

/** Undefined for an action of the user's, which may set any attribute. */
function actionOf({ values }: Options): string | undefined {
  const written = values.get("action");
  if (written && definitionName(written) === "argparse.BooleanOptionalAction") return "store_either";
  const name = written ? textOf(written) : "store";
  return name !== undefined && ACTIONS.has(name) ? name : undefined;
}

function defaultType(written: Written): Type {
  const type = widen(typeOfValue(written));
  return type.kind === TypeKind.Instance ? type : UNKNOWN;
}

/** Whether an option was given often follows from another, so the result is a loose union. */
function storedBy(action: string, options: Options, isOption: boolean): Type {
  const nargs = options.values.has("nargs") ? constantOf(options.values.get("nargs")) : null;
  const [fallback, constant] = ["default", "const"].map((name) => options.values.get(name));
  const item = convertedType(options.values.get("type"));
  const given = nargs === undefined ? UNKNOWN : nargs === null || nargs === "?" ? item : known("list", item);
  const constantType = constant ? defaultType(constant) : noneType();
  const results: Readonly<Record<string, Type>> = {
    store: nargs === "?" && isOption ? looseUnion([given, constantType]) : given,
    store_const: constantType,
    append: known("list", nargs === "?" ? UNKNOWN : given),
    append_const: known("list", UNKNOWN),
    extend: known("list", item),
    count: intType(),
  };
  const stored = results[action] ?? boolType();
  const isAlwaysGiven = isOption ? flagOf(options, "required") === true : nargs !== "?" && (nargs !== "*" || !fallback);
  if (isAlwaysGiven || (fallback && definitionName(fallback) === "argparse.SUPPRESS")) return stored;
  if (!fallback) return action === "store_true" || action === "store_false" ? stored : looseUnion([stored, noneType()]);
  // A default that is a string is converted as an argument is.
  const type = defaultType(fallback);
  const usual = isKnown(type, "str") && action === "store" ? item : type;
  return isAssignable(usual, stored) && !isDynamic(usual) ? stored : looseUnion([stored, usual]);
}

function convertedType(converter: Written | undefined): Type {
  if (!converter) return strType();
  const type = typeOfValue(converter);
  if (type.kind === TypeKind.Class && type.instance.kind === TypeKind.Instance)
    return unknownInstance(type.instance.cls);
  const result = callValue(type, [positional(strType())], SILENT);
  return result === NEVER ? UNKNOWN : widen(result);
}
