/** Values as they are shown in messages and explanations. */

import { typeOf } from "../builtins/classes.ts";
import { itemsOf } from "./heap.ts";
import {
  type Arguments,
  BoundMethod,
  ClassValue,
  FunctionValue,
  Instance,
  Marker,
  ModuleValue,
  Native,
  type Value,
} from "./values.ts";

const MAX_STRING = 40;
const MAX_ITEMS = 6;

/** Much as `repr` would give it. */
export function describe(value: Value, depth = 0): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number") return String(value);
  if (typeof value === "string")
    return JSON.stringify(value.length > MAX_STRING ? `${value.slice(0, MAX_STRING)}...` : value);
  if (value instanceof Marker) return value.label;
  if (value instanceof BoundMethod) return describe(value.callee);
  if (value instanceof ModuleValue) return value.module.name;
  if (!(value instanceof Instance)) return value.name;
  const builtinName = value.cls.knownAs;
  if (builtinName === "dict" && depth === 0 && value.entries?.cells.has("__module__")) return "<namespace>";
  const items = itemsOf(value);
  if (!items || items.length > MAX_ITEMS || depth > 1 || (builtinName !== "tuple" && builtinName !== "list"))
    return `<${value.cls.name}>`;
  const inner = items.map((item) => describe(item, depth + 1)).join(", ");
  return builtinName === "list" ? `[${inner}]` : `(${inner}${items.length === 1 ? "," : ""})`;
}

export function describeArguments(args: Arguments): string {
  return [
    ...args.positional.map((value) => describe(value)),
    ...(args.hasMorePositional ? ["*?"] : []),
    ...Array.from(args.keywords, ([name, value]) => `${name}=${describe(value)}`),
    ...(args.hasMoreKeywords ? ["**?"] : []),
  ].join(", ");
}

/** As the subject of a sentence: "the class `A`", "an instance of `A`". */
export function subject(value: Value): string {
  if (value === null) return "`None`";
  if (value instanceof Marker) return `\`${value.label}\``;
  if (value instanceof ModuleValue) return `the module \`${value.module.name}\``;
  if (value instanceof ClassValue) return `the class \`${value.name}\``;
  if (value instanceof FunctionValue || value instanceof Native) return `the function \`${value.name}\``;
  return `an instance of \`${typeOf(value)?.name ?? "?"}\``;
}

/** "`a`, `b` and `c`". */
export function listed(names: readonly string[]): string {
  const all = names.map((name) => `\`${name}\``);
  return all.length <= 1 ? all.join("") : `${all.slice(0, -1).join(", ")} and ${all[all.length - 1]}`;
}
