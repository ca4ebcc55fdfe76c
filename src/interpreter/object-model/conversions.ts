/** The special methods that turn an object into a builtin value, and the result that CPython demands of each. */

import { builtin, isExactly, isInstance, some, typeOf } from "../builtins/classes.ts";
import { entriesOf, itemsOf, opaqueOperation } from "../state/heap.ts";
import { doubt, raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { ClassValue, Instance, isConstant, isUnknown, MAYBE, Marker, type Truth, type Value } from "../state/values.ts";
import { describe, subject } from "../state/wording.ts";
import { callSpecial, lacks, trySpecial } from "./calls.ts";
import { lookUp } from "./lookup.ts";

export function refuseResult(receiver: Value, name: string, wanted: string, result: Value): never {
  const type = typeOf(receiver);
  const message = `\`${name}\` must return ${wanted}, and returns ${subject(result)}`;
  return typeError("invalid-special-method", message, { callee: type ? lookUp(type, name) : undefined });
}

/** Calls a method whose result must be an instance of a builtin. Undefined if the type lacks it. */
export function convert(value: Value, name: string, knownAs: string, ...args: Value[]): Value | undefined {
  const result = trySpecial(value, name, ...args);
  if (result === undefined) return undefined;
  const fits = isInstance(result, knownAs);
  if (fits === false) refuseResult(value, name, `\`${knownAs}\``, result);
  return fits ? result : opaqueOperation(result);
}

export function hasSpecial(value: Value, name: string): Truth {
  const type = typeOf(value);
  const entry = type ? lookUp(type, name) : MAYBE;
  return entry === MAYBE ? undefined : entry !== undefined;
}

/** `__bool__`, then `__len__`; an object with neither is true. */
export function truthOf(value: Value): Truth {
  if (isConstant(value)) return Boolean(value);
  if (value instanceof Marker) {
    doubt();
    return undefined;
  }
  if (!(value instanceof Instance) && !(value instanceof ClassValue)) return true;
  if (value instanceof Instance && value.cls.stub) {
    const size = value.cls.knownAs === "types.GeneratorType" ? 1 : sizeOf(value);
    if (size !== undefined) return size > 0;
  }
  let result = convert(value, "__bool__", "bool");
  if (result === undefined) result = hasSpecial(value, "__len__") === false ? true : lengthOf(value);
  return isConstant(result) ? Boolean(result) : undefined;
}

export function sizeOf(container: Value): number | undefined {
  if (typeof container === "string") return [...container].length;
  return itemsOf(container)?.length ?? entriesOf(container)?.size;
}

export function lengthOf(value: Value): Value {
  const result = callSpecial(value, "__len__", "has no length");
  if (hasSpecial(result, "__index__") === false) refuseResult(value, "__len__", "an integer", result);
  const length = indexOf(result);
  if (typeof length === "number" && length < 0)
    raise("ValueError", {
      kind: "invalid-special-method",
      message: `\`__len__\` must not be negative, and returns ${length}`,
    });
  return typeof length === "number" ? length : some("int");
}

export function indexOf(value: Value): Value {
  if (typeof value === "boolean") return Number(value);
  if (isInstance(value, "int")) return value;
  return convert(value, "__index__", "int") ?? lacks(value, "__index__", "cannot be used as an integer");
}

export function hashOf(value: Value): Value {
  const type = typeOf(value);
  if (isConstant(value) || type === null) return some("int");
  if (lookUp(type, "__hash__") === null) lacks(value, "__hash__", "is not hashable");
  if (--run().fuel < 0) opaqueOperation(value);
  else if (isExactly(value, "tuple")) itemsOf(value)?.forEach(hashOf);
  else convert(value, "__hash__", "int");
  return some("int");
}

function asText(result: Value | undefined): Value {
  return result === undefined || isUnknown(result) ? some("str") : result;
}

export function reprOf(value: Value): Value {
  if (typeof value === "string" && /^[\w .,:/-]*$/.test(value)) return `'${value}'`;
  return typeof value !== "string" && isConstant(value) ? describe(value) : asText(convert(value, "__repr__", "str"));
}

export function strOf(value: Value): Value {
  if (typeof value === "string") return value;
  return isConstant(value) ? describe(value) : asText(convert(value, "__str__", "str"));
}

export function formatOf(value: Value, spec: Value): Value {
  if (isConstant(value) && spec === "") return strOf(value);
  return asText(convert(value, "__format__", "str", spec));
}

export function objectFormat(value: Value, spec: Value): Value {
  if (spec === "") return strOf(value);
  if (typeof spec !== "string") return opaqueOperation(value);
  return typeError(
    "missing-special-method",
    `${subject(value)} takes no format specification: its type has no \`__format__\` of its own`,
    {
      subject: value,
      help: "convert it first, as with `!s`",
    },
  );
}

/** `int(x)`, `float(x)` and `complex(x)` try these methods in turn. */
const NUMBER_METHODS: Readonly<Record<string, readonly (readonly [method: string, result: string])[]>> = {
  int: [
    ["__int__", "int"],
    ["__index__", "int"],
  ],
  float: [
    ["__float__", "float"],
    ["__index__", "int"],
  ],
  complex: [
    ["__complex__", "complex"],
    ["__float__", "float"],
    ["__index__", "int"],
  ],
};

export function numberOf(value: Value, knownAs: string): Value {
  const methods = NUMBER_METHODS[knownAs];
  const isConverted = methods.some(([method, result]) => convert(value, method, result) !== undefined);
  const mayBeParsed =
    !isPlainObject(value) || hasSpecial(value, "__trunc__") !== false || hasSpecial(value, "__buffer__") !== false;
  if (!isConverted && !mayBeParsed) lacks(value, methods[0][0], `cannot be converted to \`${knownAs}\``);
  if (!isConverted) opaqueOperation(value);
  return some(knownAs);
}

/** An instance of a class in source, which no builtin has any knowledge of. */
export function isPlainObject(value: Value): value is Instance {
  const isAbstractBase = (one: ClassValue): boolean => one.facts?.isPython === true || one === builtin("object");
  return value instanceof Instance && value.cls.mro.every((one) => !one.stub || isAbstractBase(one));
}
